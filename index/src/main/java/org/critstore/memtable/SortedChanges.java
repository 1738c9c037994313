package org.critstore.memtable;

import java.nio.ByteBuffer;
import java.util.List;
import org.agrona.collections.IntArrayList;
import org.critstore.storage.page.ValueRef;
import org.critstore.storage.version.TreeValues;
import org.critstore.storage.version.Values;
import org.critstore.tree.Edits;
import org.critstore.tree.KeyInterval;
import org.critstore.tree.leaf.Prefetch;
import org.jspecify.annotations.Nullable;

/**
 * What a memtable does to one index, in key order and in three <i>stages</i>: it removes the
 * ranges, then it applies the early points, and then the other points. Immutable. Its parts cache
 * how they change the number of entries below the memtable.
 */
public final class SortedChanges {
  private static final byte[] LOWEST = {};
  private static final int FETCHED_AT_ONCE = 32;
  private static final int RANGES = 0;
  private static final int EARLY_POINTS = 1;
  private static final int POINTS = 2;

  final Ranges ranges;

  /** Removals, in a merge that is short of room; and otherwise none. */
  final SortedPoints early;

  final SortedPoints points;
  final Progress progress;

  /** A merge has brought the earlier stages to the tree, and this one up to a key. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
  record Progress(boolean removalsFirst, int stage, byte[] key) {
    static final Progress NONE = new Progress(false, RANGES, LOWEST);

    boolean isNone() {
      return !removalsFirst && stage == RANGES && key.length == 0;
    }

    boolean isDone() {
      return stage > POINTS;
    }
  }

  SortedChanges(Segments segments) {
    this(Ranges.NONE, new SortedPoints(segments), new SortedPoints(segments), Progress.NONE);
  }

  private SortedChanges(Ranges ranges, SortedPoints early, SortedPoints points, Progress progress) {
    this.ranges = ranges;
    this.early = early;
    this.points = points;
    this.progress = progress;
  }

  /** Whether the next edits are those that free pages for the rest. */
  public boolean hasEarlyRemovals() {
    return firstStage() < POINTS;
  }

  private int firstStage() {
    return !ranges.isEmpty() ? RANGES : early.size() > 0 ? EARLY_POINTS : POINTS;
  }

  public int pointCount() {
    return points.size();
  }

  /** Adds later points, given by ascending address. */
  SortedChanges withPoints(int[] addresses) {
    return addresses.length == 0
        ? this
        : new SortedChanges(
            ranges, early, points.with(PointSorter.sort(points.segments, addresses)), progress);
  }

  /** Adds a later removal. */
  SortedChanges withRange(KeyInterval keys) {
    Point point = new Point(points.segments);
    byte[] to = keys.to();
    int end = to == null ? points.size() : points.countBelow(to, point);
    SortedPoints rest = points.without(points.countBelow(keys.from(), point), end);
    return new SortedChanges(ranges.with(keys.from(), to), early, rest, progress);
  }

  /** The same changes with every removal before any put, so that a merge frees pages first. */
  public SortedChanges withRemovalsFirst() {
    IntArrayList removals = new IntArrayList();
    IntArrayList puts = new IntArrayList();
    Point point = new Point(points.segments);
    SortedPoints.Finger finger = new SortedPoints.Finger(() -> points);
    for (int position = 0; position < points.size(); position++) {
      int address = finger.address(position);
      (point.moveTo(address).isPut() ? puts : removals).addInt(address);
    }
    SortedPoints none = new SortedPoints(points.segments);
    return new SortedChanges(
        ranges,
        none.with(removals.toIntArray()),
        none.with(puts.toIntArray()),
        new Progress(true, RANGES, LOWEST));
  }

  void verifyValues() {
    for (PointEdits edits = new PointEdits(points); edits.next(); ) {
      ValueRef ref = edits.point.ref();
      if (ref != null) {
        Values.verify(points.segments.values(), ref);
      }
    }
  }

  /** Those of the first stage that has any. */
  public Edits firstEdits() {
    int stage = firstStage();
    return stage == RANGES ? new RangeEdits() : new PointEdits(stage == POINTS ? points : early);
  }

  /** Unlike those of a merge, the two may overlap. */
  List<Edits> rangesAndPoints() {
    return List.of(new RangeEdits(), new PointEdits(points));
  }

  /** What is left once {@link #firstEdits} are in the tree: up to a key, or all if it is null. */
  public SortedChanges afterFirstEdits(byte @Nullable [] key) {
    return after(
        key == null
            ? new Progress(progress.removalsFirst(), firstStage() + 1, LOWEST)
            : new Progress(progress.removalsFirst(), firstStage(), key));
  }

  /** What is left when a merge has come so far. */
  SortedChanges after(Progress reached) {
    if (reached.isNone()) {
      return this;
    }
    SortedChanges all =
        reached.removalsFirst() == progress.removalsFirst() ? this : withRemovalsFirst();
    return new SortedChanges(
        reached.stage() == RANGES ? ranges.from(reached.key()) : Ranges.NONE,
        rest(all.early, EARLY_POINTS, reached),
        rest(all.points, POINTS, reached),
        reached);
  }

  private static SortedPoints rest(SortedPoints part, int stage, Progress reached) {
    if (stage == reached.stage()) {
      return part.without(0, part.countBelow(reached.key(), new Point(part.segments)));
    }
    return stage > reached.stage() ? part : new SortedPoints(part.segments);
  }

  private final class RangeEdits implements Edits {
    private byte[] from = LOWEST;
    private byte @Nullable [] to = LOWEST;

    @Override
    public boolean next() {
      byte[] passed = to;
      Ranges.Range range = passed == null ? null : ranges.first(each -> each.endsAfter(passed));
      if (range != null) {
        from = range.from;
        to = range.to;
      }
      return range != null;
    }

    @Override
    public byte[] key() {
      return from;
    }

    @Override
    public @Nullable ByteBuffer value() {
      return null;
    }

    @Override
    public byte @Nullable [] end() {
      return to;
    }
  }

  private static final class PointEdits implements Edits {
    private final SortedPoints points;
    private final Point point;
    private final SortedPoints.Finger finger;
    private final int[] fetched = new int[FETCHED_AT_ONCE];
    private int position = -1;

    PointEdits(SortedPoints points) {
      this.points = points;
      point = new Point(points.segments);
      finger = new SortedPoints.Finger(() -> points);
    }

    @Override
    public boolean next() {
      if (++position >= points.size()) {
        return false;
      }
      if (position % FETCHED_AT_ONCE == 0) {
        fetch(Math.min(FETCHED_AT_ONCE, points.size() - position));
      }
      point.moveTo(fetched[position % FETCHED_AT_ONCE]);
      return true;
    }

    /** In key order the points lie all over the log, so their cache misses must overlap. */
    private void fetch(int count) {
      for (int i = 0; i < count; i++) {
        fetched[i] = finger.address(position + i);
      }
      int sum = 0;
      for (int i = 0; i < count; i++) {
        sum += Point.touchEntry(points.segments, fetched[i]);
      }
      Prefetch.keep(sum);
    }

    @Override
    public byte[] key() {
      return point.key();
    }

    @Override
    public @Nullable ByteBuffer value() {
      return point.isPut() ? point.valueBuffer() : null;
    }

    @Override
    public @Nullable ValueRef takeRef(TreeValues values) {
      ValueRef ref = point.ref();
      return ref == null ? null : values.takeLogged(ref);
    }
  }
}
