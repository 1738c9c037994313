package org.critstore.memtable;

import java.util.Arrays;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.tree.Tree;
import org.critstore.tree.leaf.ReadAheadBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Walks changes beside a cursor of what lies below them. Between two changes, steps go through the
 * tree's buffer and cost nothing more. A long run of removed keys is passed by rank, so that a
 * drained queue is no slower than a full one.
 */
abstract class OverlayCursor extends EntryCursor {
  static final int MAX_SKIPPED = 16;

  private static final byte[] LOWEST = {};
  private static final byte[] ABOVE_ALL = new byte[Tree.MAX_KEY_LENGTH + 1];

  static {
    Arrays.fill(ABOVE_ALL, (byte) 0xFF);
  }

  final EntryCursor below;
  boolean forward;
  boolean belowIsOnEntry;

  /** Whether the current entry is that of the cursor below. */
  boolean restsBelow;

  private final IndexView view;
  private final ReadAheadBuffer buffer;
  private final byte @Nullable [] from;
  private final byte @Nullable [] to;

  OverlayCursor(IndexView view, EntryCursor below, byte @Nullable [] from, byte @Nullable [] to) {
    this.view = view;
    this.below = below;
    this.from = from;
    this.to = to;
    buffer = below.readAhead();
  }

  /** Gets ready for the entries from the key on, or for those below it. Null is above all keys. */
  abstract void position(byte @Nullable [] key, boolean stepsFollow);

  /** Passes the current entry. */
  abstract void advance();

  /**
   * Goes on to the nearest entry that is not removed, or leaves the range, and returns null. After
   * too many removed keys it returns one of them instead.
   */
  abstract byte @Nullable [] settle();

  final void positionBelow(byte @Nullable [] key, boolean stepsFollow) {
    if (key == null) {
      belowIsOnEntry = place == Place.NEW ? below.previous() : below.seekBelow(ABOVE_ALL);
    } else if (forward) {
      belowIsOnEntry = stepsFollow ? below.startAt(key) : below.seek(key);
    } else {
      belowIsOnEntry = below.seekBelow(key);
    }
  }

  final void stepBelow() {
    belowIsOnEntry = forward ? below.next() : below.previous();
  }

  final boolean isPastTheEnd(byte[] key) {
    return forward
        ? to != null && Arrays.compareUnsigned(key, to) >= 0
        : from != null && Arrays.compareUnsigned(key, from) < 0;
  }

  /** Takes the entry below, and those that follow it before the next change. */
  final byte @Nullable [] restBelow(byte @Nullable [] nextChange) {
    below.narrowReadAhead(nextChange, forward);
    return rest(Place.ON_ENTRY, true);
  }

  final byte @Nullable [] restHere() {
    buffer.hide();
    return rest(Place.ON_ENTRY, false);
  }

  final byte @Nullable [] leave() {
    buffer.hide();
    return rest(forward ? Place.AFTER : Place.BEFORE, false);
  }

  private byte @Nullable [] rest(Place where, boolean isBelow) {
    place = where;
    restsBelow = isBelow;
    return null;
  }

  private boolean arrive() {
    for (byte[] removed = settle(); removed != null; removed = settle()) {
      long rank = forward ? view.rank(removed) : view.rank(removed) - 1;
      byte[] key = rank < 0 || rank >= view.size() ? null : view.keyAt(rank);
      if (key == null || isPastTheEnd(key)) {
        leave();
        break;
      }
      if (Integer.signum(Arrays.compareUnsigned(key, removed)) != (forward ? 1 : -1)) {
        throw new IndexOutOfBoundsException("the counts of a branch lead a cursor back");
      }
      position(forward ? key : successor(key), false);
    }
    return isOnEntry();
  }

  private boolean step() {
    advance();
    return arrive();
  }

  private boolean goUpFrom(byte[] key, boolean stepsFollow) {
    forward = true;
    position(from != null && Arrays.compareUnsigned(key, from) < 0 ? from : key, stepsFollow);
    return arrive();
  }

  private boolean goDownFrom(byte @Nullable [] key) {
    forward = false;
    position(key == null || (to != null && Arrays.compareUnsigned(key, to) > 0) ? to : key, false);
    return arrive();
  }

  @Override
  public final boolean next() {
    return buffer.next()
        || switch (place) {
          case NEW, BEFORE -> startAt(LOWEST);
          case ON_ENTRY -> forward ? step() : startAt(successor(key()));
          case AFTER -> false;
        };
  }

  @Override
  public final boolean previous() {
    return buffer.previous()
        || switch (place) {
          case NEW, AFTER -> goDownFrom(null);
          case ON_ENTRY -> forward ? goDownFrom(key()) : step();
          case BEFORE -> false;
        };
  }

  @Override
  public final boolean seek(byte[] key) {
    return goUpFrom(key, false);
  }

  @Override
  public final boolean startAt(byte[] key) {
    return goUpFrom(key, true);
  }

  @Override
  public final boolean seekBelow(byte[] key) {
    return goDownFrom(key);
  }

  @Override
  public final boolean seekRank(long rank) {
    return seek(rank >= 0 && rank < view.size() ? view.keyAt(rank) : ABOVE_ALL);
  }

  @Override
  public final ReadAheadBuffer readAhead() {
    return buffer;
  }

  @Override
  public final void narrowReadAhead(byte @Nullable [] limit, boolean upwards) {
    if (restsBelow) {
      below.narrowReadAhead(limit, upwards);
    }
  }

  @Override
  public int compareKey(byte[] other) {
    return below.compareKey(other);
  }

  @Override
  public int keyLength() {
    return below.keyLength();
  }

  @Override
  public byte[] key() {
    return below.key();
  }

  @Override
  public int key(byte[] into) {
    return below.key(into);
  }

  @Override
  public byte[] value() {
    return below.value();
  }

  @Override
  public int value(byte[] into) {
    return below.value(into);
  }
}
