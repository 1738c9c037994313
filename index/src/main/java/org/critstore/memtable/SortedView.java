package org.critstore.memtable;

import java.lang.invoke.VarHandle;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/**
 * An index without some ranges of its keys, and then with some keys put or removed. The entries
 * below that no range hides are <i>kept</i>. It asks for the ranges and the points at each use, so
 * that neither it nor a cursor holds them on the heap.
 */
record SortedView(
    Segments segments,
    Supplier<Ranges> ranges,
    Supplier<SortedPoints> points,
    IndexView below,
    BooleanSupplier isHeld)
    implements IndexView {
  private static final byte[] NO_BYTES = {};

  @Override
  public byte @Nullable [] get(byte[] key) {
    EntryCursor cursor = cursor(key, EntryCursor.successor(key));
    return cursor.seek(key) ? cursor.value() : null;
  }

  @Override
  public int get(byte[] key, byte[] into) {
    EntryCursor cursor = cursor(key, EntryCursor.successor(key));
    return cursor.seek(key) ? cursor.value(into) : -1;
  }

  @Override
  public long size() {
    SortedPoints all = points.get();
    long hidden = ranges.get().hiddenWhile((range, before) -> true, this::hiddenBy);
    return below.size() - hidden + all.gainBefore(all.size(), this::gain);
  }

  @Override
  public long rank(byte[] key) {
    SortedPoints all = points.get();
    return keptBefore(key) + all.gainBefore(all.countBelow(key, new Point(segments)), this::gain);
  }

  /** Finds the last point with no more entries before it. The key is that one's, or a kept one. */
  @Override
  public byte[] keyAt(long rank) {
    Point point = new Point(segments);
    SortedPoints all = points.get();
    SortedPoints.Finger finger = new SortedPoints.Finger(() -> all);
    int low = 0;
    for (int high = all.size(); low < high; ) {
      int middle = (low + high) >>> 1;
      byte[] key = point.moveTo(finger.address(middle)).key();
      long before = keptBefore(key) + all.gainBefore(middle, this::gain);
      if (before == rank && point.isPut()) {
        return key;
      } else if (before <= rank) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    long kept = rank - all.gainBefore(low, this::gain);
    Ranges.Test isPassed = (range, hidden) -> start(range) - hidden <= kept;
    return below.keyAt(kept + ranges.get().hiddenWhile(isPassed, this::hiddenBy));
  }

  @Override
  public EntryCursor cursor(byte @Nullable [] from, byte @Nullable [] to) {
    return new OverlayCursor(this, from, to);
  }

  private long keptBefore(byte[] key) {
    Ranges all = ranges.get();
    Ranges.Range around = all.around(key);
    long hidden = all.hiddenWhile((range, before) -> !range.endsAfter(key), this::hiddenBy);
    return (around == null ? below.rank(key) : start(around)) - hidden;
  }

  private long start(Ranges.Range range) {
    return range.from.length == 0 ? 0 : below.rank(range.from);
  }

  /** The entries below that a range hides. They are counted once, when first asked for. */
  private long hiddenBy(Ranges.Range range) {
    long count = (range.to == null ? below.size() : below.rank(range.to)) - start(range);
    requireHeld();
    return count;
  }

  /** What a point adds to the number of entries. It is looked up once, when first asked for. */
  private int gain(int address) {
    Point point = new Point(segments).moveTo(address);
    byte[] key = point.key();
    boolean isKept = ranges.get().around(key) == null && below.get(key, NO_BYTES) >= 0;
    int gain = (point.isPut() ? 1 : 0) - (isKept ? 1 : 0);
    requireHeld();
    return gain;
  }

  /** Call between a read of what lies below and keeping its result for other readers. */
  private void requireHeld() {
    VarHandle.acquireFence();
    if (!isHeld.getAsBoolean()) {
      throw new IllegalStateException("the snapshot was closed while it was in use");
    }
  }
}
