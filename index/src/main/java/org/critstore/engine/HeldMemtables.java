package org.critstore.engine;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.critstore.engine.owner.Events;
import org.critstore.engine.state.State;
import org.critstore.memtable.Memtable;
import org.critstore.memtable.Overlay;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the memtables that only snapshots still read off the heap, in scratch files. So an old
 * snapshot costs disk, and any number of them leave the memory budget to the writer. For the holder
 * of the engine's lock.
 */
final class HeldMemtables {
  /** A smaller memtable is not worth a file. */
  private static final int LEAST_BYTES = 32 << 10;

  /** Memtables share a file up to this size, so that many small ones need few descriptors. */
  private static final int SHARED_BYTES = 16 << 20;

  private final Set<State> stillPinned;
  private final StoreDirectory directory;

  /** The file is null if the memtable could not be moved. */
  private final Map<Memtable, @Nullable StoreFile> moved = new HashMap<>();

  /** The last one takes the next memtable. */
  private final List<StoreFile> files = new ArrayList<>();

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
    // A state that has lost its last pin may be in the set for a moment more.
    List<State> pinned = stillPinned.stream().filter(state -> state.pins() > 0).toList();
    Set<Memtable> held = State.memtablesOf(pinned, current);
    moved.keySet().retainAll(held);
    closeUnusedFiles();
    for (Memtable memtable : held) {
      if (!moved.containsKey(memtable) && memtable.movableBytes() >= LEAST_BYTES) {
        move(memtable);
      }
    }
    return !files.isEmpty();
  }

  private void closeUnusedFiles() {
    List<StoreFile> unused = new ArrayList<>(files);
    unused.removeAll(new HashSet<>(moved.values()));
    files.removeAll(unused);
    unused.forEach(StoreFile::close);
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
      directory.requireScratchRoom(memtable.movableBytes());
      if (files.isEmpty() || files.get(files.size() - 1).size() >= SHARED_BYTES) {
        files.add(directory.createScratch());
      }
      StoreFile scratch = files.get(files.size() - 1);
      moved.put(memtable, scratch);
      memtable.moveOffHeap(scratch);
    } catch (StorageException e) {
      Events.warn(
          directory.paths().data(),
          "the changes that a snapshot holds stay on the heap: " + e.getMessage());
    }
  }

  void close() {
    moved.clear();
    closeUnusedFiles();
  }
}
