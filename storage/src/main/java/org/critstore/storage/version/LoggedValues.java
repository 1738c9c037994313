package org.critstore.storage.version;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.critstore.storage.page.Piece;
import org.jspecify.annotations.Nullable;

/**
 * The extents that commits write, and that so far only the log refers to. They are neither free nor
 * in the space map until a merge adopts them. For the committing thread, but for {@link
 * #takeSealed}.
 */
public final class LoggedValues extends ExtentWriter {
  private final FreePages free;

  /** Those of the active memtable, the open one last. */
  private final List<Extent> active = new ArrayList<>();

  /** Those of memtables that have been handed over. */
  private final Queue<Extent> sealed = new ConcurrentLinkedQueue<>();

  private long birth;

  LoggedValues(Pager pager, FreePages free) {
    super(pager, free);
    this.free = free;
  }

  /**
   * Runs an action that writes the values of one commit, which no version before this epoch will
   * see. If it fails, their new extents are free again.
   */
  public void writeCommit(long firstEpoch, Runnable write) {
    birth = firstEpoch;
    int kept = active.size();
    try {
      write.run();
      flush();
    } catch (RuntimeException | Error e) {
      abandon();
      while (active.size() > kept) {
        Extent unused = active.remove(active.size() - 1);
        free.giveBack(unused.first(), unused.end());
      }
      throw e;
    }
  }

  @Override
  void added(Piece piece) {
    long born = piece.offset() == 0 ? birth : active.remove(active.size() - 1).birth();
    active.add(new Extent(piece.extent(), piece.extentPages(), 0, born));
  }

  /** Ends the active memtable's extents, for the next merge to adopt. */
  public void seal() {
    abandon();
    sealed.addAll(active);
    active.clear();
  }

  /** For one that a recovery has found. */
  void addSealed(Extent extent) {
    sealed.add(extent);
  }

  /** For the file's owner. Null if none is left. */
  @Nullable Extent takeSealed() {
    return sealed.poll();
  }

  void forEachPage(IntConsumer action) {
    Stream.concat(sealed.stream(), active.stream())
        .forEach(extent -> IntStream.range(extent.first(), extent.end()).forEach(action));
    forEachReservedPage(action);
  }
}
