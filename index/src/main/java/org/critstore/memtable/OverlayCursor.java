package org.critstore.memtable;

import java.util.Arrays;
import java.util.Objects;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.Tree;
import org.critstore.tree.leaf.ReadAheadBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Walks the changes of a {@link SortedView} beside a cursor of what lies below them. Between two
 * changes, steps go through the tree's buffer and cost nothing more. A long run of removed keys is
 * passed by rank, so that a drained queue is no slower than a full one.
 */
final class OverlayCursor extends EntryCursor {
  private static final int MAX_SKIPPED = 16;
  private static final int FETCHED_AT_ONCE = 8;
  private static final byte[] LOWEST = {};
  private static final byte[] ABOVE_ALL = new byte[Tree.MAX_KEY_LENGTH + 1];

  static {
    Arrays.fill(ABOVE_ALL, (byte) 0xFF);
  }

  private final SortedView view;
  private final EntryCursor below;
  private final ReadAheadBuffer buffer;
  private final byte @Nullable [] from;
  private final byte @Nullable [] to;
  private final SortedPoints.Finger finger;
  private final Point point;

  /** 1 on the way up, and -1 on the way down. */
  private int direction;

  private boolean belowIsOnEntry;

  /**
   * Negative if the entry below comes before the point, and so is the current one; zero if the
   * point takes its place.
   */
  private int order;

  // The next point in the cursor's direction, or the one that it is on. No key means no point.
  private int position;
  private byte @Nullable [] pointKey;
  private int pointCount;

  /** The points that may be loaded before more are fetched. */
  private int fetched;

  /** No range lies between the entry below and this one. Null if none is left. */
  private Ranges.@Nullable Range range;

  OverlayCursor(SortedView view, byte @Nullable [] from, byte @Nullable [] to) {
    this.view = view;
    this.from = from;
    this.to = to;
    below = view.below().cursor(from, to);
    buffer = below.readAhead();
    finger = new SortedPoints.Finger(view.points());
    point = new Point(view.segments());
  }

  @Override
  public boolean next() {
    return buffer.next()
        || switch (place) {
          case NEW, BEFORE -> startAt(LOWEST);
          case ON_ENTRY -> direction > 0 ? step() : startAt(successor(key()));
          case AFTER -> false;
        };
  }

  @Override
  public boolean previous() {
    return buffer.previous()
        || switch (place) {
          case NEW, AFTER -> seekBelow(ABOVE_ALL);
          case ON_ENTRY -> direction > 0 ? seekBelow(key()) : step();
          case BEFORE -> false;
        };
  }

  @Override
  public boolean seek(byte[] key) {
    return goUpFrom(key, false);
  }

  @Override
  public boolean startAt(byte[] key) {
    return goUpFrom(key, true);
  }

  private boolean goUpFrom(byte[] key, boolean stepsFollow) {
    direction = 1;
    position(from != null && Arrays.compareUnsigned(key, from) < 0 ? from : key, stepsFollow);
    return settle();
  }

  @Override
  public boolean seekBelow(byte[] key) {
    direction = -1;
    position(to != null && Arrays.compareUnsigned(key, to) > 0 ? to : key, false);
    return settle();
  }

  @Override
  public boolean seekRank(long rank) {
    return seek(rank >= 0 && rank < view.size() ? view.keyAt(rank) : ABOVE_ALL);
  }

  /**
   * Gets ready for the entries from the key on, or for those below it. It starts past a range that
   * has the key, so that it reads none of the removed pages.
   */
  private void position(byte[] key, boolean stepsFollow) {
    SortedPoints points = view.points().get();
    pointCount = points.size();
    fetched = 2; // Most seeks, and most scans where changes are sparse, need only one point.
    loadPoint(points.countBelow(key, point) - (direction > 0 ? 0 : 1));
    Ranges.Range nearest = findRange(key);
    if (nearest != null && nearest.contains(key)) {
      passRange(nearest, stepsFollow);
    } else {
      positionBelow(key, stepsFollow);
    }
  }

  private void positionBelow(byte[] key, boolean stepsFollow) {
    if (direction > 0) {
      belowIsOnEntry = stepsFollow ? below.startAt(key) : below.seek(key);
    } else {
      boolean goesToLast = key == ABOVE_ALL && place == Place.NEW;
      belowIsOnEntry = goesToLast ? below.previous() : below.seekBelow(key);
    }
  }

  private boolean step() {
    advance();
    return settle();
  }

  /** Passes the entry below or the point, whichever comes first, or both if they have one key. */
  private void advance() {
    if (order <= 0) {
      belowIsOnEntry = direction > 0 ? below.next() : below.previous();
    }
    if (order >= 0) {
      loadPoint(position + direction);
    }
  }

  private void loadPoint(int target) {
    position = target;
    byte[] key = null;
    if (target >= 0 && target < pointCount) {
      if (--fetched == 0) {
        fetched = finger.fetch(target, direction, FETCHED_AT_ONCE, view.segments());
      }
      key = point.moveTo(finger.address(target)).key();
    }
    pointKey = key == null || isPastTheEnd(key) ? null : key;
  }

  private boolean isPastTheEnd(byte[] key) {
    return direction > 0
        ? to != null && Arrays.compareUnsigned(key, to) >= 0
        : from != null && Arrays.compareUnsigned(key, from) < 0;
  }

  /** Goes on to the nearest entry that is not removed, and returns whether there is one. */
  private boolean settle() {
    for (int skipped = 1; belowIsOnEntry || pointKey != null; skipped++) {
      byte[] key = pointKey;
      order = key == null ? -1 : belowIsOnEntry ? direction * below.compareKey(key) : 1;
      Ranges.Range hiding = order < 0 ? rangeOverBelow() : null;
      if (order < 0 ? hiding == null : point.isPut()) {
        place = Place.ON_ENTRY;
        narrowReadAhead(null, direction > 0);
        return true;
      } else if (skipped > MAX_SKIPPED) {
        skipByRank(key());
        skipped = 0;
      } else if (hiding != null) {
        passRange(hiding, true);
      } else {
        advance();
      }
    }
    buffer.hide();
    place = direction > 0 ? Place.AFTER : Place.BEFORE;
    return false;
  }

  /** Gets ready for the first entry past a removed key. */
  private void skipByRank(byte[] removed) {
    long rank = view.rank(removed) - (direction > 0 ? 0 : 1);
    byte[] key = rank < 0 || rank >= view.size() ? null : view.keyAt(rank);
    if (key == null || isPastTheEnd(key)) {
      belowIsOnEntry = false;
      pointKey = null;
    } else if (direction * Arrays.compareUnsigned(key, removed) <= 0) {
      throw new IndexOutOfBoundsException("the counts of a branch lead a cursor back");
    } else {
      position(direction > 0 ? key : successor(key), false);
    }
  }

  /** Notes the range that has the key, or else the next one, and returns it. */
  private Ranges.@Nullable Range findRange(byte[] key) {
    Ranges all = view.ranges().get();
    range = direction > 0 ? all.firstEndingAfter(key) : all.lastStartingBy(key);
    return range;
  }

  /** The range that hides the entry below, if any. */
  private Ranges.@Nullable Range rangeOverBelow() {
    return hasReached(range) && hasReached(findRange(below.key())) ? range : null;
  }

  private boolean hasReached(Ranges.@Nullable Range ahead) {
    return ahead != null
        && (direction > 0
            ? below.compareKey(ahead.from) >= 0
            : ahead.to == null || below.compareKey(ahead.to) < 0);
  }

  private void passRange(Ranges.Range removed, boolean stepsFollow) {
    byte[] end = direction > 0 ? removed.to : removed.from;
    if (end == null) {
      belowIsOnEntry = false;
    } else {
      positionBelow(end, stepsFollow);
    }
  }

  @Override
  public ReadAheadBuffer readAhead() {
    return buffer;
  }

  /** The buffer also stops before the next change. It serves nothing while a point is current. */
  @Override
  public void narrowReadAhead(byte @Nullable [] limit, boolean upwards) {
    if (order < 0) {
      byte[] rangeEdge = range == null ? null : upwards ? range.from : range.to;
      below.narrowReadAhead(nearer(nearer(pointKey, rangeEdge), limit), upwards);
    } else {
      buffer.hide();
    }
  }

  private byte @Nullable [] nearer(byte @Nullable [] one, byte @Nullable [] other) {
    return other == null || (one != null && direction * Arrays.compareUnsigned(one, other) < 0)
        ? one
        : other;
  }

  private byte[] pointKey() {
    return Objects.requireNonNull(pointKey);
  }

  @Override
  public int compareKey(byte[] other) {
    return order < 0 ? below.compareKey(other) : Arrays.compareUnsigned(pointKey(), other);
  }

  @Override
  public int keyLength() {
    return order < 0 ? below.keyLength() : pointKey().length;
  }

  @Override
  public byte[] key() {
    return order < 0 ? below.key() : pointKey().clone();
  }

  @Override
  public int key(byte[] into) {
    return order < 0 ? below.key(into) : copy(pointKey(), into);
  }

  @Override
  public byte[] value() {
    return order < 0 ? below.value() : point.value();
  }

  @Override
  public int value(byte[] into) {
    return order < 0 ? below.value(into) : point.value(into);
  }
}
