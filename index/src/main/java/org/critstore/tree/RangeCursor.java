package org.critstore.tree;

import java.util.Arrays;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.ValueRef;
import org.critstore.tree.key.CritBit;
import org.critstore.tree.leaf.LeafReader;
import org.critstore.tree.leaf.LeafSearch;
import org.critstore.tree.leaf.Prefetch;
import org.critstore.tree.leaf.ReadAheadBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Walks a tree. A bound is looked up only when the {@link ReadAheadBuffer} is filled, so a step
 * compares no keys.
 */
public final class RangeCursor extends EntryCursor {
  /** The entries that are copied at a time: few at first, as most cursors do not go far. */
  private static final int MIN_REACH = 10;

  private final Tree tree;
  private final TreePath path;
  private final byte @Nullable [] from;
  private final byte @Nullable [] to;

  private final ReadAheadBuffer buffer = new ReadAheadBuffer();

  /** The entries that were copied since the last seek, up to a limit. */
  private int copied;

  /** A null bound is no bound. */
  public RangeCursor(Tree tree, byte @Nullable [] from, byte @Nullable [] to) {
    this.tree = tree;
    this.from = from;
    this.to = to;
    path = new TreePath(tree);
  }

  @Override
  public ReadAheadBuffer readAhead() {
    return buffer;
  }

  @Override
  public boolean next() {
    return buffer.widen().next()
        || switch (place) {
          case NEW, BEFORE -> first();
          case ON_ENTRY -> settleForward(buffer.slot() + 1, true);
          case AFTER -> false;
        };
  }

  @Override
  public boolean previous() {
    return buffer.widen().previous()
        || switch (place) {
          case NEW, AFTER -> last();
          case ON_ENTRY -> settleBackward(buffer.slot() - 1, true);
          case BEFORE -> false;
        };
  }

  private boolean first() {
    if (from != null) {
      return startAt(from);
    }
    if (tree.isEmpty()) {
      return leave(Place.AFTER);
    }
    path.descendToEdge(true);
    return settleForward(0, false);
  }

  private boolean last() {
    if (to != null) {
      return seekBelow(to);
    }
    if (tree.isEmpty()) {
      return leave(Place.BEFORE);
    }
    path.descendToEdge(false);
    return settleBackward(path.count - 1, false);
  }

  @Override
  public boolean seek(byte[] key) {
    return seek(key, false);
  }

  @Override
  public boolean startAt(byte[] key) {
    return seek(key, true);
  }

  private boolean seek(byte[] key, boolean stepsFollow) {
    if (tree.isEmpty()) {
      return leave(Place.AFTER);
    }
    byte[] target = from != null && Arrays.compareUnsigned(key, from) < 0 ? from : key;
    path.descend(target);
    copied = 0;
    return settleForward(path.lowerBound(target), stepsFollow);
  }

  @Override
  public boolean seekBelow(byte[] key) {
    if (tree.isEmpty()) {
      return leave(Place.BEFORE);
    }
    byte[] target = to != null && Arrays.compareUnsigned(key, to) > 0 ? to : key;
    path.descend(target);
    return settleBackward(path.lowerBound(target) - 1, false);
  }

  @Override
  public boolean seekAtOrBelow(byte[] key) {
    if (tree.isEmpty() || (to != null && Arrays.compareUnsigned(key, to) >= 0)) {
      return last();
    }
    path.descend(key);
    return settleBackward(path.upperBound(key) - 1, false);
  }

  @Override
  public boolean skipBackTo(byte[] key) {
    int start = buffer.slot();
    int[] route = path.route();
    boolean found = seekAtOrBelow(key);
    int order = path.compareRoute(route);
    if (found && (order > 0 || (order == 0 && buffer.slot() >= start))) {
      throw path.ledBack();
    }
    return found;
  }

  @Override
  public boolean seekRank(long rank) {
    return (rank >= 0 && rank < tree.size)
        ? settleForward(path.descendToRank(rank), false)
        : leave(Place.AFTER);
  }

  @Override
  protected int sharedBytes(byte[] text) {
    int critBit = LeafSearch.critBit(tree.pager, path.leaf, path.base, buffer.slot(), text);
    return critBit == CritBit.SAME ? text.length : CritBit.byteIndex(critBit);
  }

  /**
   * For two cursors on one key: takes both past the pages that they share, or else past some
   * records that are the same. Returns whether they moved.
   */
  public boolean passShared(RangeCursor other) {
    boolean shares = path.refs[0] == other.path.refs[0];
    if (shares) {
      int level = path.passShared(other.path);
      stepAt(level);
      other.stepAt(level);
    }
    return shares || buffer.passSameRecords(other.buffer);
  }

  private boolean stepAt(int level) {
    copied = Page.SIZE; // A leaf that differs is read to its end.
    return path.step(true, level) ? settleForward(0, true) : leave(Place.AFTER);
  }

  /**
   * True only if the two entries have one value. Reads nothing outside the leaves. The arrays are
   * room to work in.
   */
  public boolean isKnownToHaveValueOf(RangeCursor other, byte[] own, byte[] others) {
    ValueRef ref = valueRef();
    if (ref != null) {
      return tree.pager == other.tree.pager && ref.equals(other.valueRef());
    }
    int length = buffer.value(own);
    return length != ReadAheadBuffer.UNKNOWN
        && length == other.buffer.value(others)
        && Arrays.equals(own, 0, length, others, 0, length);
  }

  private @Nullable ValueRef valueRef() {
    return LeafReader.valueRef(path.leaf, path.base, buffer.slot());
  }

  /** Takes this slot of the leaf, or the first of the next leaf if it is past the end. */
  private boolean settleForward(int wanted, boolean copy) {
    int target = wanted;
    if (target == path.count) {
      if (!path.step(true)) {
        return leave(Place.AFTER);
      }
      target = 0;
    }
    int end = to == null ? path.count : path.lowerBound(to);
    return target < end ? enter(target, end - 1, copy) : leave(Place.AFTER);
  }

  private boolean settleBackward(int wanted, boolean copy) {
    int target = wanted;
    if (target < 0) {
      if (!path.step(false)) {
        return leave(Place.BEFORE);
      }
      target = path.count - 1;
    }
    int start = from == null ? 0 : path.lowerBound(from);
    return target >= start ? enter(target, start, copy) : leave(Place.BEFORE);
  }

  /** If steps are likely, copies some of the entries from the target to the slot {@code limit}. */
  private boolean enter(int target, int limit, boolean copy) {
    place = Place.ON_ENTRY;
    buffer.moveTo(target);
    if (copy) {
      fillBuffer(Math.min(target, limit), target, Math.max(target, limit));
    } else {
      copied = 0;
    }
    return true;
  }

  private void fillBuffer(int lowest, int slot, int highest) {
    if (copied >= Math.max(MIN_REACH, path.count / 4)) {
      if (slot > lowest) {
        Prefetch.pageDownwards(path.leaf, path.base);
      }
      buffer.copyPage(path.leaf, path.base, lowest, highest);
    } else {
      int reach = copied < MIN_REACH ? MIN_REACH - copied : copied;
      int first = Math.max(lowest, slot - reach + 1);
      int last = Math.min(highest, slot + reach - 1);
      buffer.copyRecords(path.leaf, path.base, first, last);
      copied += last - first + 1;
    }
    tree.read(path.refs[0], 0); // The file may have been cut while the cursor rested in this leaf.
  }

  private boolean leave(Place outside) {
    buffer.moveTo(0);
    place = outside;
    return false;
  }

  @Override
  public int keyLength() {
    return LeafReader.keyLength(path.leaf, path.base, buffer.slot());
  }

  @Override
  public byte[] key() {
    byte[] key = buffer.key();
    return key != null ? key : LeafReader.key(tree.pager, path.leaf, path.base, buffer.slot());
  }

  @Override
  public int key(byte[] into) {
    int length = buffer.key(into);
    return length != ReadAheadBuffer.UNKNOWN
        ? length
        : LeafReader.copyKey(tree.pager, path.leaf, path.base, buffer.slot(), into);
  }

  @Override
  public byte[] value() {
    byte[] value = buffer.value();
    return value != null
        ? value
        : LeafReader.value(tree.pager, path.leaf, path.base, buffer.slot());
  }

  @Override
  public int value(byte[] into) {
    int length = buffer.value(into);
    return length != ReadAheadBuffer.UNKNOWN
        ? length
        : LeafReader.copyValue(tree.pager, path.leaf, path.base, buffer.slot(), into);
  }

  @Override
  public int compareKey(byte[] other) {
    int order = buffer.compareKey(other);
    if (order != ReadAheadBuffer.UNKNOWN) {
      return order;
    }
    int critBit = LeafSearch.critBit(tree.pager, path.leaf, path.base, buffer.slot(), other);
    return critBit == CritBit.SAME ? 0 : 1 - 2 * CritBit.bit(other, critBit);
  }

  @Override
  public void narrowReadAhead(byte @Nullable [] limit, boolean upwards) {
    if (!buffer.hasCopy()) {
      return;
    }
    if (upwards) {
      buffer.narrow(buffer.slot(), limit == null ? path.count : path.lowerBound(limit) - 1);
    } else {
      buffer.narrow(limit == null ? 0 : path.upperBound(limit), buffer.slot());
    }
  }
}
