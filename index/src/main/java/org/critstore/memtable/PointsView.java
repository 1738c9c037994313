package org.critstore.memtable;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.tree.leaf.Prefetch;
import org.jspecify.annotations.Nullable;

/**
 * An index with some keys put or removed. It asks for the points at each use, so that neither it
 * nor a cursor keeps them on the heap.
 */
record PointsView(
    Segments segments, Supplier<SortedPoints> points, IndexView below, BooleanSupplier isHeld)
    implements IndexView {
  private static final byte[] NO_BYTES = {};

  private Point newPoint() {
    return new Point(segments);
  }

  private @Nullable Point find(byte[] key) {
    Point point = newPoint();
    int address = points.get().find(key, point);
    return address < 0 ? null : point.moveTo(address);
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    Point point = find(key);
    return point == null ? below.get(key) : point.isPut() ? point.value() : null;
  }

  @Override
  public int get(byte[] key, byte[] into) {
    Point point = find(key);
    return point == null ? below.get(key, into) : point.isPut() ? point.value(into) : -1;
  }

  /** What a point adds to the number of entries. It is looked up once, when first asked for. */
  private int gain(int address) {
    Point point = newPoint().moveTo(address);
    int gain = (point.isPut() ? 1 : 0) - (below.get(point.key(), NO_BYTES) >= 0 ? 1 : 0);
    OverlayView.requireHeld(isHeld);
    return gain;
  }

  @Override
  public long size() {
    SortedPoints all = points.get();
    return below.size() + all.gainBefore(all.size(), this::gain);
  }

  @Override
  public long rank(byte[] key) {
    SortedPoints all = points.get();
    return below.rank(key) + all.gainBefore(all.countBelow(key, newPoint()), this::gain);
  }

  /**
   * Finds the last point with no more entries before it. The key is that one's, or else below's.
   */
  @Override
  public byte[] keyAt(long rank) {
    Point point = newPoint();
    SortedPoints all = points.get();
    SortedPoints.Finger finger = new SortedPoints.Finger(() -> all);
    int low = 0;
    for (int high = all.size(); low < high; ) {
      int middle = (low + high) >>> 1;
      byte[] key = point.moveTo(finger.address(middle)).key();
      long before = below.rank(key) + all.gainBefore(middle, this::gain);
      if (before == rank && point.isPut()) {
        return key;
      } else if (before <= rank) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return below.keyAt(rank - all.gainBefore(low, this::gain));
  }

  @Override
  public EntryCursor cursor(byte @Nullable [] from, byte @Nullable [] to) {
    return new Walk(this, from, to);
  }

  private static final class Walk extends OverlayCursor {
    private static final int FETCHED_AT_ONCE = 8;

    private final Segments segments;
    private final Supplier<SortedPoints> points;
    private final int size;
    private final SortedPoints.Finger finger;
    private final Point point;

    // The next point in the cursor's direction, or the one that it is on. No key means no point.
    private int position;
    private byte @Nullable [] pointKey;

    /** The sign of the key below compared with the point's, while the cursor is on the point. */
    private int order;

    /** The points that may be loaded before more are fetched. */
    private int unused;

    Walk(PointsView view, byte @Nullable [] from, byte @Nullable [] to) {
      super(view, view.below.cursor(from, to), from, to);
      points = view.points;
      segments = view.segments;
      size = points.get().size();
      finger = new SortedPoints.Finger(points);
      point = view.newPoint();
    }

    @Override
    void position(byte @Nullable [] key, boolean stepsFollow) {
      int pointsBelow = key == null ? size : points.get().countBelow(key, point);
      unused = 2; // Most seeks, and most scans where changes are sparse, need only one point.
      load(forward ? pointsBelow : pointsBelow - 1);
      positionBelow(key, stepsFollow);
    }

    /** In key order the points lie all over the log, so their cache misses must overlap. */
    private void fetchAhead() {
      int sum = 0;
      unused = Math.min(FETCHED_AT_ONCE, forward ? size - position : position + 1);
      for (int i = 0; i < unused; i++) {
        sum += Point.touchEntry(segments, finger.address(forward ? position + i : position - i));
      }
      Prefetch.keep(sum);
      segments.pointsScanned += unused;
    }

    private void load(int target) {
      position = target;
      boolean exists = target >= 0 && target < size;
      if (exists && --unused == 0) {
        fetchAhead();
      }

      byte[] key = exists ? point.moveTo(finger.address(target)).key() : null;
      pointKey = key == null || isPastTheEnd(key) ? null : key;
    }

    @Override
    void advance() {
      if (restsBelow) {
        stepBelow();
      } else {
        passPoint();
      }
    }

    private void passPoint() {
      if (belowIsOnEntry && order == 0) {
        stepBelow();
      }
      load(forward ? position + 1 : position - 1);
    }

    @Override
    byte @Nullable [] settle() {
      for (int skipped = 0; ; skipped++) {
        byte[] key = pointKey;
        if (key == null) {
          return belowIsOnEntry ? restBelow(null) : leave();
        }
        order = belowIsOnEntry ? Integer.signum(below.compareKey(key)) : 0;
        if (order == (forward ? -1 : 1)) {
          return restBelow(key);
        } else if (point.isPut()) {
          return restHere();
        } else if (skipped == MAX_SKIPPED) {
          return key;
        }
        passPoint();
      }
    }

    private byte[] pointKey() {
      return Objects.requireNonNull(pointKey);
    }

    @Override
    public int compareKey(byte[] other) {
      return restsBelow ? below.compareKey(other) : Arrays.compareUnsigned(pointKey(), other);
    }

    @Override
    public int keyLength() {
      return restsBelow ? below.keyLength() : point.keyLength();
    }

    @Override
    public byte[] key() {
      return restsBelow ? below.key() : pointKey().clone();
    }

    @Override
    public int key(byte[] into) {
      return restsBelow ? below.key(into) : copy(pointKey(), into);
    }

    @Override
    public byte[] value() {
      return restsBelow ? below.value() : point.value();
    }

    @Override
    public int value(byte[] into) {
      return restsBelow ? below.value(into) : point.value(into);
    }
  }
}
