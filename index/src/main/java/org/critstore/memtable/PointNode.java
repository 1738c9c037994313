package org.critstore.memtable;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A node of {@link SortedPoints}. Its <i>items</i> are points in a leaf, and children in a branch.
 * It never changes, but for caches that any thread may fill, always with the same values.
 */
final class PointNode {
  static final int MAX_ITEMS = 32;

  /** A longer prefix in each node would take more heap than the budget counts for its points. */
  private static final int MAX_PREFIX = 128;

  /** Of each point, or of each child's first point. */
  final int[] addresses;

  final PointNode @Nullable [] children;

  /** In a branch, the number of points up to the end of each child. */
  private final int[] ends;

  private @Nullable Heads heads;

  /** For each item: 0 if unknown, or else twice the number of entries that it adds, plus 1. */
  private int @Nullable [] gains;

  /** Bytes that all items' keys start with, and the next four of each. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
  private record Heads(byte[] prefix, int[] words) {
    /** Negative or positive if the key is below or above all that have the prefix. */
    int placeOf(byte[] key) {
      int length = prefix.length;
      return length == 0
          ? 0
          : Arrays.compareUnsigned(key, 0, Math.min(length, key.length), prefix, 0, length);
    }

    int wordOf(byte[] key) {
      int word = 0;
      for (int at = prefix.length; at < prefix.length + Integer.BYTES; at++) {
        word = word << Byte.SIZE | (at < key.length ? key[at] & 0xFF : 0);
      }
      return word ^ Integer.MIN_VALUE;
    }
  }

  private PointNode(int[] addresses, PointNode @Nullable [] children, int[] ends) {
    this.addresses = addresses;
    this.children = children;
    this.ends = ends;
  }

  int size() {
    return start(addresses.length);
  }

  /** The number of points in the items before this one. */
  int start(int item) {
    return children == null || item == 0 ? item : ends[item - 1];
  }

  /** The child that has the point at this position in a branch. */
  int childAt(int position) {
    int found = Arrays.binarySearch(ends, position);
    return found >= 0 ? found + 1 : -found - 1;
  }

  /** The item with this key, or else -1 minus the number of items below it. */
  int search(byte[] key, Point point) {
    Heads known = heads(point);
    int side = known.placeOf(key);
    if (side != 0) {
      return side < 0 ? -1 : -1 - addresses.length;
    }
    int word = known.wordOf(key);
    int low = 0;
    for (int high = addresses.length - 1; low <= high; ) {
      int middle = (low + high) >>> 1;
      int order = Integer.compare(known.words[middle], word);
      order = order != 0 ? order : point.moveTo(addresses[middle]).compareKey(key);
      if (order == 0) {
        return middle;
      } else if (order < 0) {
        low = middle + 1;
      } else {
        high = middle - 1;
      }
    }
    return -1 - low;
  }

  /** The child of a branch where the key is or belongs. */
  int childFor(byte[] key, Point point) {
    int found = search(key, point);
    return found >= 0 ? found : Math.max(0, -found - 2);
  }

  private Heads heads(Point point) {
    Heads known = heads;
    if (known == null) {
      byte[] first = point.moveTo(addresses[0]).key();
      int shared =
          point
              .moveTo(addresses[addresses.length - 1])
              .sharedBytes(first, 0, Math.min(first.length, MAX_PREFIX));
      int[] words = new int[addresses.length];
      for (int item = 0; item < words.length; item++) {
        words[item] =
            (int) (point.moveTo(addresses[item]).keyWord(shared) >>> 32) ^ Integer.MIN_VALUE;
      }
      known = new Heads(Arrays.copyOf(first, shared), words);
      heads = known;
    }
    return known;
  }

  /** What the first {@code items} add to the number of entries, given what each point adds. */
  int gain(int items, IntUnaryOperator gainOfPoint) {
    int[] known = gains;
    if (known == null) {
      known = new int[addresses.length];
      gains = known;
    }
    int sum = 0;
    for (int item = 0; item < items; item++) {
      int gain = known[item];
      if (gain == 0) {
        gain = 2 * gainOf(item, gainOfPoint) + 1;
        known[item] = gain;
      }
      sum += gain >> 1;
    }
    return sum;
  }

  private int gainOf(int item, IntUnaryOperator gainOfPoint) {
    return children == null
        ? gainOfPoint.applyAsInt(addresses[item])
        : children[item].gain(children[item].addresses.length, gainOfPoint);
  }

  /** Gathers the items of the nodes that take one node's place, with what it has cached of them. */
  static final class Builder {
    private static final int[] NO_ENDS = {};

    private final @Nullable PointNode old;
    private final int[] addresses;
    private final PointNode @Nullable [] children;
    private final int[] sizes;
    private final int @Nullable [] gains;
    private final int[] words;
    private @Nullable Heads heads;
    private int count;

    /** For exactly {@code items} items. */
    Builder(@Nullable PointNode old, boolean isBranch, int items) {
      this.old = old;
      addresses = new int[items];
      children = isBranch ? new PointNode[items] : null;
      sizes = isBranch ? new int[items] : NO_ENDS;
      gains = old == null || old.gains == null ? null : new int[items];
      heads = old == null || items > MAX_ITEMS ? null : old.heads;
      words = heads == null ? NO_ENDS : new int[items];
    }

    /** Takes over items of the old node. */
    void keep(int from, int to) {
      PointNode source = Objects.requireNonNull(old);
      int length = to - from;
      System.arraycopy(source.addresses, from, addresses, count, length);
      if (children != null) {
        System.arraycopy(Objects.requireNonNull(source.children), from, children, count, length);
        for (int item = from; item < to; item++) {
          sizes[count + item - from] = source.ends[item] - source.start(item);
        }
      }
      int[] known = source.gains;
      if (gains != null && known != null) {
        System.arraycopy(known, from, gains, count, length);
      }
      if (heads != null) {
        System.arraycopy(heads.words, from, words, count, length);
      }
      count += length;
    }

    void add(int address, Point point) {
      if (heads != null) {
        byte[] prefix = heads.prefix;
        if (point.moveTo(address).sharedBytes(prefix, 0, prefix.length) == prefix.length) {
          words[count] = (int) (point.keyWord(prefix.length) >>> 32) ^ Integer.MIN_VALUE;
        } else {
          heads = null;
        }
      }
      addresses[count++] = address;
    }

    void add(PointNode child, Point point) {
      Objects.requireNonNull(children)[count] = child;
      sizes[count] = child.size();
      add(child.addresses[0], point);
    }

    /** Adds as few nodes as hold the items, of even sizes. */
    void build(List<PointNode> into) {
      int nodes = (count + MAX_ITEMS - 1) / MAX_ITEMS;
      for (int from = 0; nodes > 0; nodes--) {
        int to = from + (count - from) / nodes;
        into.add(node(from, to));
        from = to;
      }
    }

    private PointNode node(int from, int to) {
      boolean whole = to - from == addresses.length;
      int[] ends = children == null ? NO_ENDS : part(sizes, from, to);
      for (int item = 1; item < ends.length; item++) {
        ends[item] += ends[item - 1];
      }
      PointNode node =
          new PointNode(
              part(addresses, from, to),
              children == null || whole ? children : Arrays.copyOfRange(children, from, to),
              ends);
      node.gains = gains == null ? null : part(gains, from, to);
      node.heads = heads == null ? null : new Heads(heads.prefix, part(words, from, to));
      return node;
    }

    private static int[] part(int[] all, int from, int to) {
      return to - from == all.length ? all : Arrays.copyOfRange(all, from, to);
    }
  }
}
