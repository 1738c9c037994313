package org.critstore.engine;

import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.agrona.CloseHelper;
import org.critstore.engine.journal.Events;
import org.critstore.engine.state.State;
import org.critstore.memtable.Memtable;
import org.critstore.memtable.Overlay;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the memtables that only snapshots still read off the heap, each in a scratch file. So an
 * old snapshot costs disk, and any number of them leave the memory budget to the writer. For the
 * holder of the engine's lock.
 */
final class HeldMemtables {
  /** A smaller memtable is not worth a file. */
  private static final int LEAST_BYTES = 32 << 10;

  private final Set<State> stillPinned;
  private final StoreDirectory directory;

  /** The file is null if none could be made. */
  private final Map<Memtable, @Nullable StoreFile> moved = new HashMap<>();

  private WeakReference<@Nullable Memtable> lastActive = new WeakReference<>(null);
  private WeakReference<@Nullable Memtable> lastDrafted = new WeakReference<>(null);

  HeldMemtables(Set<State> stillPinned, StoreDirectory directory) {
    this.stillPinned = stillPinned;
    this.directory = directory;
  }

  /**
   * Moves the memtables that are held, and closes the files of those that no longer are. {@code
   * current} has every memtable that may grow or be read without a pin. Returns whether any file is
   * open.
   */
  boolean relieveHeap(List<Overlay> current) {
    Set<Memtable> held = State.memtablesOf(stillPinned, current);
    for (var files = moved.entrySet().iterator(); files.hasNext(); ) {
      Map.Entry<Memtable, @Nullable StoreFile> each = files.next();
      if (!held.remove(each.getKey())) {
        CloseHelper.quietClose(each.getValue());
        files.remove();
      }
    }
    held.stream().filter(each -> each.movableBytes() >= LEAST_BYTES).forEach(this::move);
    return !moved.isEmpty();
  }

  /** The same, but only if the store has started another memtable since the last such call. */
  boolean relieveHeapIfMovedOn(State newest) {
    if (lastActive.refersTo(newest.topMemtable())) {
      return false;
    }
    lastActive = new WeakReference<>(newest.topMemtable());
    return relieveHeap(newest.overlays());
  }

  /**
   * The same for a transaction's snapshot, but only if the transaction has left a record behind
   * that the snapshot before it may hold.
   */
  boolean relieveHeapOfEarlierDrafts(State draft) {
    Memtable earlier = lastDrafted.get();
    Memtable own = draft.topMemtable();
    if (own == earlier) {
      return false;
    }
    lastDrafted = new WeakReference<>(own);
    return earlier != null
        && earlier.movableBytes() >= LEAST_BYTES
        && relieveHeap(draft.overlays());
  }

  private void move(Memtable memtable) {
    moved.put(memtable, null);
    try {
      StoreFile scratch = directory.createScratch();
      moved.put(memtable, scratch);
      memtable.moveOffHeap(scratch);
    } catch (StorageException e) {
      Events.warn(
          directory.paths().data(),
          "the changes that a snapshot holds stay on the heap: " + e.getMessage());
    }
  }

  void close() {
    moved.values().forEach(CloseHelper::quietClose);
    moved.clear();
  }
}
