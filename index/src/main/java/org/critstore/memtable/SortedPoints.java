package org.critstore.memtable;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import org.critstore.tree.leaf.Prefetch;
import org.jspecify.annotations.Nullable;

/**
 * The last point of each key, in key order: an immutable B-tree that shares its nodes with the one
 * that it was made from. A point's <i>position</i> is the number of points before it. Recursion
 * goes only as deep as the tree, which is at most eight levels.
 */
final class SortedPoints {
  // Bounds on the keys that an insert holds in memory.
  private static final int KEYS_AT_ONCE = 1024;
  private static final int KEY_BYTES_AT_ONCE = 64 << 10;

  final Segments segments;
  private final @Nullable PointNode root;

  SortedPoints(Segments segments) {
    this(segments, null);
  }

  private SortedPoints(Segments segments, @Nullable PointNode root) {
    this.segments = segments;
    this.root = root;
  }

  int size() {
    return root == null ? 0 : root.size();
  }

  /** The key's position, or else -1 minus the number of points below it. */
  private int search(byte[] key, Point point) {
    if (root == null) {
      return -1;
    }
    int before = 0;
    PointNode node = root;
    while (node.children != null) {
      int child = node.childFor(key, point);
      before += node.start(child);
      node = node.children[child];
    }
    int found = node.search(key, point);
    return found >= 0 ? found + before : found - before;
  }

  /** The address of the key's point, or -1. */
  int find(byte[] key, Point point) {
    int position = search(key, point);
    return position < 0 ? -1 : new Finger(() -> this).address(position);
  }

  int countBelow(byte[] key, Point point) {
    int found = search(key, point);
    return found >= 0 ? found : -found - 1;
  }

  /**
   * Finds the points at positions, and quickly if they are near each other. It holds one leaf, and
   * asks for the tree each time that it leaves that. For one thread.
   */
  static final class Finger {
    private final Supplier<SortedPoints> tree;
    private int[] leaf = {};
    private int leafStart;

    Finger(Supplier<SortedPoints> tree) {
      this.tree = tree;
    }

    int address(int position) {
      if (position < leafStart || position >= leafStart + leaf.length) {
        PointNode node = Objects.requireNonNull(tree.get().root);
        leafStart = 0;
        while (node.children != null) {
          int child = node.childAt(position - leafStart);
          leafStart += node.start(child);
          node = node.children[child];
        }
        leaf = node.addresses;
      }
      return leaf[position - leafStart];
    }

    /**
     * In key order the points lie all over the log, so their cache misses must overlap. Fetches at
     * most so many from a position on, upwards if the direction is 1, and returns how many.
     */
    int fetch(int position, int direction, int most, Segments segments) {
      int sum = Point.touchEntry(segments, address(position));
      int item = position - leafStart;
      int count = Math.min(most, direction > 0 ? leaf.length - item : item + 1);
      for (int i = 1; i < count; i++) {
        sum += Point.touchEntry(segments, leaf[item + i * direction]);
      }
      Prefetch.keep(sum);
      return count;
    }
  }

  /** What the points before a position add to the number of entries, given what each one adds. */
  long gainBefore(int position, IntUnaryOperator gainOfPoint) {
    long sum = 0;
    int rest = position;
    for (PointNode node = root; node != null && rest > 0; ) {
      int items = node.children == null ? rest : node.childAt(rest);
      sum += node.gain(items, gainOfPoint);
      rest -= node.start(items);
      node = node.children == null || rest == 0 ? null : node.children[items];
    }
    return sum;
  }

  /** Adds points that are sorted by key, in place of any with the same keys. */
  SortedPoints with(int[] sorted) {
    if (sorted.length == 0) {
      return this;
    }
    Point point = new Point(segments);
    List<PointNode> nodes = new ArrayList<>();
    if (root == null) {
      PointNode.Builder leaves = new PointNode.Builder(null, false, sorted.length);
      for (int address : sorted) {
        leaves.add(address, point);
      }
      leaves.build(nodes);
      return new SortedPoints(segments, rootOf(nodes, point));
    }
    PointNode top = root;
    for (int from = 0; from < sorted.length; ) {
      Insert insert = new Insert(sorted, from, point);
      nodes.clear();
      insert.into(top, 0, insert.count, nodes);
      from += insert.count;
      top = rootOf(nodes, point);
    }
    return new SortedPoints(segments, top);
  }

  private static PointNode rootOf(List<PointNode> nodes, Point point) {
    while (nodes.size() > 1) {
      PointNode.Builder parents = new PointNode.Builder(null, true, nodes.size());
      nodes.forEach(node -> parents.add(node, point));
      nodes.clear();
      parents.build(nodes);
    }
    return nodes.get(0);
  }

  private static final class Insert {
    private final int[] addresses;
    private final byte[][] keys;
    private final Point point;
    private int count;

    /** Takes as many of the points from one on as its bounds allow. */
    Insert(int[] sorted, int from, Point point) {
      this.point = point;
      addresses = Arrays.copyOfRange(sorted, from, Math.min(sorted.length, from + KEYS_AT_ONCE));
      keys = new byte[addresses.length][];
      for (int bytes = 0; count < keys.length && bytes < KEY_BYTES_AT_ONCE; count++) {
        keys[count] = point.moveTo(addresses[count]).key();
        bytes += keys[count].length;
      }
    }

    /** Adds the nodes that take the place of one that gets some of the points. */
    void into(PointNode node, int from, int to, List<PointNode> result) {
      if (node.children == null) {
        intoLeaf(node, from, to, result);
        return;
      }
      List<PointNode> made = new ArrayList<>(2);
      // For each child that changes: its item, and where its replacements end.
      int[] changes = new int[2 * Math.min(to - from, node.addresses.length)];
      int changed = 0;
      int child = node.childFor(keys[from], point);
      for (int start = from, end = from + 1; start < to; end++) {
        int next = end < to ? node.childFor(keys[end], point) : -1;
        if (next != child) {
          into(node.children[child], start, end, made);
          changes[changed++] = child;
          changes[changed++] = made.size();
          start = end;
          child = next;
        }
      }
      PointNode.Builder items =
          new PointNode.Builder(node, true, node.addresses.length - changed / 2 + made.size());
      int kept = 0;
      for (int i = 0, taken = 0; i < changed; i += 2) {
        items.keep(kept, changes[i]);
        kept = changes[i] + 1;
        while (taken < changes[i + 1]) {
          items.add(made.get(taken++), point);
        }
      }
      items.keep(kept, node.addresses.length);
      items.build(result);
    }

    private void intoLeaf(PointNode leaf, int from, int to, List<PointNode> result) {
      int[] found = new int[to - from];
      int size = leaf.addresses.length;
      for (int i = from; i < to; i++) {
        found[i - from] = leaf.search(keys[i], point);
        size += found[i - from] < 0 ? 1 : 0;
      }
      PointNode.Builder items = new PointNode.Builder(leaf, false, size);
      int kept = 0;
      for (int i = from; i < to; i++) {
        int item = found[i - from];
        items.keep(kept, item >= 0 ? item : -item - 1);
        kept = item >= 0 ? item + 1 : -item - 1;
        items.add(addresses[i], point);
      }
      items.keep(kept, leaf.addresses.length);
      items.build(result);
    }
  }

  /** Lacks the points from one position to before another. */
  SortedPoints without(int from, int to) {
    if (root == null || from >= to) {
      return this;
    }
    PointNode top = without(root, from, to, new Point(segments));
    while (top != null && top.children != null && top.children.length == 1) {
      top = top.children[0];
    }
    return new SortedPoints(segments, top);
  }

  private static @Nullable PointNode without(PointNode node, int from, int to, Point point) {
    if (from <= 0 && to >= node.size()) {
      return null;
    }
    int first = Math.max(from, 0);
    int last = Math.min(to, node.size()) - 1;
    List<PointNode> nodes = new ArrayList<>(2);
    if (node.children != null) {
      first = node.childAt(first);
      last = node.childAt(last);
      for (int child = first; child <= last; child += Math.max(1, last - first)) {
        int start = node.start(child);
        PointNode rest = without(node.children[child], from - start, to - start, point);
        if (rest != null) {
          nodes.add(rest);
        }
      }
    }
    int count = node.addresses.length - (last + 1 - first) + nodes.size();
    PointNode.Builder items = new PointNode.Builder(node, node.children != null, count);
    items.keep(0, first);
    nodes.forEach(rest -> items.add(rest, point));
    items.keep(last + 1, node.addresses.length);
    nodes.clear();
    items.build(nodes);
    return nodes.get(0);
  }
}
