package org.critstore.memtable;

import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Removed ranges of keys, of which no two touch: an immutable treap that shares its nodes with the
 * one that it was made from. Its depth follows from random priorities, and not from the keys.
 */
final class Ranges {
  static final Ranges NONE = new Ranges(null);

  private static final long UNKNOWN = -1;

  private final @Nullable Node root;

  /** From one key, included, to another, excluded. Null is no upper bound. */
  static final class Range {
    final byte[] from;
    final byte @Nullable [] to;
    private final int priority = ThreadLocalRandom.current().nextInt();
    private volatile long hidden = UNKNOWN;

    private Range(byte[] from, byte @Nullable [] to) {
      this.from = from;
      this.to = to;
    }

    boolean endsAfter(byte[] key) {
      return to == null || Arrays.compareUnsigned(key, to) < 0;
    }

    boolean startsAfter(byte[] key) {
      return Arrays.compareUnsigned(from, key) > 0;
    }

    boolean contains(byte[] key) {
      return !startsAfter(key) && endsAfter(key);
    }

    long hidden(ToLongFunction<Range> count) {
      long known = hidden;
      if (known == UNKNOWN) {
        known = count.applyAsLong(this);
        hidden = known;
      }
      return known;
    }
  }

  private static final class Node {
    final Range range;
    final @Nullable Node left;
    final @Nullable Node right;
    volatile long hidden = UNKNOWN;

    Node(@Nullable Node left, Range range, @Nullable Node right) {
      this.left = left;
      this.range = range;
      this.right = right;
    }
  }

  private Ranges(@Nullable Node root) {
    this.root = root;
  }

  boolean isEmpty() {
    return root == null;
  }

  /** The first range that passes a test, which all later ones pass too. */
  @Nullable Range first(Predicate<Range> test) {
    Range found = null;
    for (Node node = root; node != null; ) {
      boolean passes = test.test(node.range);
      found = passes ? node.range : found;
      node = passes ? node.left : node.right;
    }
    return found;
  }

  @Nullable Range firstEndingAfter(byte[] key) {
    return first(range -> range.endsAfter(key));
  }

  /** The last range that starts at or below the key. */
  @Nullable Range lastStartingBy(byte[] key) {
    Range found = null;
    for (Node node = root; node != null; ) {
      boolean passes = !node.range.startsAfter(key);
      found = passes ? node.range : found;
      node = passes ? node.right : node.left;
    }
    return found;
  }

  @Nullable Range around(byte[] key) {
    Range range = lastStartingBy(key);
    return range != null && range.endsAfter(key) ? range : null;
  }

  /** Tests a range, given the entries that those before it hide. */
  @FunctionalInterface
  interface Test {
    boolean passes(Range range, long hiddenBefore);
  }

  /** The entries hidden by the ranges that pass a test, which come first. */
  long hiddenWhile(Test test, ToLongFunction<Range> count) {
    long sum = 0;
    for (Node node = root; node != null; ) {
      long before = sum + hidden(node.left, count);
      boolean passes = test.passes(node.range, before);
      sum = passes ? before + node.range.hidden(count) : sum;
      node = passes ? node.right : node.left;
    }
    return sum;
  }

  private static long hidden(@Nullable Node node, ToLongFunction<Range> count) {
    if (node == null) {
      return 0;
    }
    long known = node.hidden;
    if (known == UNKNOWN) {
      known = hidden(node.left, count) + node.range.hidden(count) + hidden(node.right, count);
      node.hidden = known;
    }
    return known;
  }

  Ranges with(byte[] from, byte @Nullable [] to) {
    Range before = lastStartingBy(from);
    boolean joinsBefore =
        before != null && (before.to == null || Arrays.compareUnsigned(from, before.to) <= 0);
    byte[] start = before != null && joinsBefore ? before.from : from;
    Range after = to == null ? null : around(to);
    Range joined = new Range(start, after != null ? after.to : to);
    Node below = keepFirst(root, range -> Arrays.compareUnsigned(range.from, start) < 0);
    Node above = keepLast(root, range -> !joined.endsAfter(range.from));
    return new Ranges(join(join(below, new Node(null, joined, null)), above));
  }

  /** The keys from this one on. */
  Ranges from(byte[] key) {
    Range cut = around(key);
    Ranges later = new Ranges(keepLast(root, range -> range.startsAfter(key)));
    return cut == null ? later : later.with(key, cut.to);
  }

  private static @Nullable Node keepFirst(@Nullable Node node, Predicate<Range> test) {
    if (node == null || !test.test(node.range)) {
      return node == null ? null : keepFirst(node.left, test);
    }
    Node right = keepFirst(node.right, test);
    return right == node.right ? node : new Node(node.left, node.range, right);
  }

  private static @Nullable Node keepLast(@Nullable Node node, Predicate<Range> test) {
    if (node == null || !test.test(node.range)) {
      return node == null ? null : keepLast(node.right, test);
    }
    Node left = keepLast(node.left, test);
    return left == node.left ? node : new Node(left, node.range, node.right);
  }

  private static @Nullable Node join(@Nullable Node lower, @Nullable Node upper) {
    if (lower == null || upper == null) {
      return lower == null ? upper : lower;
    }
    return lower.range.priority > upper.range.priority
        ? new Node(lower.left, lower.range, join(lower.right, upper))
        : new Node(join(lower, upper.left), upper.range, upper.right);
  }
}
