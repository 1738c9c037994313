package org.critstore.engine.owner;

import java.nio.file.Path;
import java.util.function.ToLongFunction;
import org.critstore.memtable.Memtable;
import org.critstore.memtable.Overlay;
import org.critstore.memtable.Redo;
import org.critstore.storage.StorageException;
import org.critstore.storage.page.Page;
import org.critstore.storage.version.ExtentWriter;

/**
 * Refuses puts a little before the disk is full. A commit costs its pages only later, in a merge,
 * and removing entries needs some room too, as does cleaning an extent. For the holder of the
 * engine's lock.
 */
final class DiskRoom {
  /** The file system is asked again after so much may have been taken. */
  private static final long MAX_ALLOWANCE = 256 << 20;

  private static final long NEW_LOG_BYTES = 3 * Page.SIZE;

  private final Checkpointer file;
  private long allowance;
  private long removalAllowance;
  private boolean refusing;

  DiskRoom(Checkpointer file) {
    this.file = file;
  }

  /** Whether there is room to log and to merge a record. */
  boolean admits(Redo redo) {
    allowance -= 3L * redo.size() + (long) redo.operations() * Page.SIZE;
    return allowance >= 0 || measure(redo.size(), redo.operations());
  }

  void require(Redo redo) {
    if (!measure(redo.size(), redo.operations())) {
      throw refusal();
    }
  }

  /**
   * Whether a record without puts should bypass the log, as another program has taken the room that
   * was kept for it. The free pages of the data file may still do.
   */
  boolean lacksForRemovals(Redo redo) {
    removalAllowance -= redo.size();
    if (removalAllowance < 0) {
      long spare = file.directory.usableBytes() - redo.size() - NEW_LOG_BYTES;
      removalAllowance = Math.min(spare >> 1, MAX_ALLOWANCE);
    }
    return removalAllowance < 0;
  }

  /** Throws if a transaction whose pages are written has taken the room for removals. */
  void requireReserve() {
    if (!measure(0, 0)) {
      throw refusal();
    }
  }

  /** Logs only the first refusal since the disk last had room to spare. */
  private StorageException refusal() {
    Path path = file.directory.paths().data();
    if (!refusing) {
      refusing = true;
      Events.warn(path, "puts are refused, as the disk is nearly full");
    }
    return StorageException.diskFull(path);
  }

  /** At worst the entries fill their pages by half, and each splits a leaf. */
  private boolean measure(long bytes, long points) {
    long usable = Math.min(file.directory.usableBytes(), Long.MAX_VALUE / 2) - bytes;
    long treeBytes = Page.position(file.store.header().pageCount()) - file.store.freeBytes();
    long merge =
        2 * (unmerged(Memtable::logBytes) + bytes)
            + Math.min((unmerged(Memtable::points) + points) * Page.SIZE, Math.max(treeBytes, 0));
    long values =
        file.store.bytes().inExtents() + unmerged(each -> each.diskBytes() - each.logBytes());
    long oneExtent =
        Math.min(values / ExtentWriter.MAX_SHARE, Page.position(ExtentWriter.MAX_PAGES));
    long reserved = Math.max(file.settings.reservedBytes(), oneExtent);
    long spare =
        Math.min(usable - reserved / 2, usable + file.store.reusableBytes() - reserved - merge);
    allowance = Math.min(spare / 2, MAX_ALLOWANCE);
    refusing &= spare < reserved;
    return spare >= 0;
  }

  private long unmerged(ToLongFunction<Memtable> figure) {
    return file.timeline.newest().state().overlays().stream()
        .map(Overlay::memtable)
        .mapToLong(figure)
        .sum();
  }
}
