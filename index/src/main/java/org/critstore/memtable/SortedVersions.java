package org.critstore.memtable;

import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the changes to one index. The order of its first so many changes, a <i>version</i>, depends
 * on those changes alone, and is made by adding to an earlier version. So nothing that is kept here
 * can be stale, and losing it costs only time. For any thread.
 *
 * <p>The versions that are kept form a ladder, whose rungs are the further apart the older they
 * are. A rollback or an old snapshot therefore finds one within a fixed multiple of the distance
 * that it goes back.
 */
final class SortedVersions {
  private static final int RUNG_RATIO = 8;

  private final IndexChanges changes;
  private final SortedChanges nothing;

  /** Others wait for the result, rather than sort the same points. */
  private final ReentrantLock lock = new ReentrantLock();

  // Guarded by lock. The rungs ascend.
  private final List<Version> rungs = new ArrayList<>(0);
  private boolean wasCut;

  /** The old version that was last asked for. It stays, as the next is likely to follow it. */
  private int lastOld;

  private volatile @Nullable Version newest;

  /** The collector may take it, so that snapshots which are held cannot fill the heap. */
  private static final class Version extends SoftReference<SortedChanges> {
    final int count;

    Version(int count, SortedChanges sorted) {
      super(sorted);
      this.count = count;
    }
  }

  SortedVersions(IndexChanges changes, Segments segments) {
    this.changes = changes;
    nothing = new SortedChanges(segments);
  }

  /** The newest version, if it has from {@code least} to {@code most} changes. */
  @Nullable SortedChanges newestWithin(int least, int most) {
    Version known = newest;
    return known != null && known.count >= least && known.count <= most ? known.get() : null;
  }

  /** The changes before an address. */
  SortedChanges before(int end) {
    lock.lock();
    try {
      return version(changes.countBefore(end));
    } finally {
      lock.unlock();
    }
  }

  private SortedChanges version(int count) {
    rungs.removeIf(rung -> rung.refersTo(null));
    int above = rungs.size();
    SortedChanges sorted = null;
    while (sorted == null && above > 0) {
      Version rung = rungs.get(--above);
      sorted = rung.count <= count ? rung.get() : null;
    }
    int done = sorted == null ? 0 : rungs.get(above++).count;
    sorted = sorted == null ? nothing : sorted;
    // Who has gone back once may go back further. All others are spared the rungs on the way.
    boolean laysRungs = wasCut || above < rungs.size();
    while (done < count) {
      int next = laysRungs ? count - (count - done) / RUNG_RATIO : count;
      sorted = changes.extend(sorted, done, next);
      rungs.add(above++, new Version(next, sorted));
      done = next;
    }
    wasCut = false;
    lastOld = above < rungs.size() ? count : lastOld;
    thinBelow(above - 1);
    noteNewest();
    return sorted;
  }

  private void thinBelow(int top) {
    for (int rung = top - 1; rung > 0; rung--) {
      long from = rungs.get(top).count;
      long newer = Math.max(from - rungs.get(rung + 1).count, 1);
      if (from - rungs.get(rung - 1).count <= RUNG_RATIO * newer
          && rungs.get(rung).count != lastOld) {
        rungs.remove(rung);
        top--;
      }
    }
  }

  private void noteNewest() {
    newest = rungs.isEmpty() ? null : rungs.get(rungs.size() - 1);
  }

  /** Forgets the versions with more changes, while {@code cut} takes those from the index. */
  void truncate(int count, Runnable cut) {
    lock.lock();
    try {
      wasCut |= rungs.removeIf(rung -> rung.count > count);
      noteNewest();
      cut.run();
    } finally {
      lock.unlock();
    }
  }
}
