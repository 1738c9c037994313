package org.critstore;

import java.util.Arrays;
import java.util.Objects;
import org.critstore.encoding.Hex;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.KeyInterval;
import org.jspecify.annotations.Nullable;

/**
 * An interval of keys in unsigned byte order. Immutable. Its bounds mean the same whichever way it
 * is walked, and need not be keys of any index. It is empty if they cross.
 */
@SuppressWarnings("exports") // Users need not have the nullness annotations.
public final class KeyRange {
  private static final KeyRange ALL = new KeyRange(null, null);

  // Every range is kept as from, included, to to, excluded. Null is no bound.
  final byte @Nullable [] from;
  final byte @Nullable [] to;

  private KeyRange(byte @Nullable [] from, byte @Nullable [] to) {
    this.from = from;
    this.to = to;
  }

  static KeyRange of(KeyInterval keys) {
    return new KeyRange(keys.from().length == 0 ? null : keys.from(), keys.to());
  }

  int heapBytes() {
    return (from == null ? 0 : from.length) + (to == null ? 0 : to.length);
  }

  KeyInterval interval() {
    return new KeyInterval(from(), to);
  }

  /** Has no bounds. */
  public static KeyRange all() {
    return ALL;
  }

  /** The keys that start with the prefix, itself among them. */
  public static KeyRange prefix(byte[] prefix) {
    return new KeyRange(prefix.clone(), EntryCursor.aboveAllWithPrefix(prefix, prefix.length));
  }

  /** {@code from} is included and {@code to} is not. */
  public static KeyRange between(byte[] from, byte[] to) {
    return new KeyRange(from.clone(), to.clone());
  }

  /** Both bounds are included. */
  public static KeyRange closed(byte[] from, byte[] to) {
    return new KeyRange(from.clone(), EntryCursor.successor(to));
  }

  /** This key alone, which in an index with multiple values stands for all of its values. */
  public static KeyRange only(byte[] key) {
    return closed(key, key);
  }

  /** Neither bound is included. */
  public static KeyRange open(byte[] from, byte[] to) {
    return new KeyRange(EntryCursor.successor(from), to.clone());
  }

  /** {@code from} is included, and there is no upper bound. */
  public static KeyRange atLeast(byte[] from) {
    return new KeyRange(from.clone(), null);
  }

  /** {@code from} is excluded, and there is no upper bound. */
  public static KeyRange greaterThan(byte[] from) {
    return new KeyRange(EntryCursor.successor(from), null);
  }

  /** {@code to} is included, and there is no lower bound. */
  public static KeyRange atMost(byte[] to) {
    return new KeyRange(null, EntryCursor.successor(to));
  }

  /** {@code to} is excluded, and there is no lower bound. */
  public static KeyRange lessThan(byte[] to) {
    return new KeyRange(null, to.clone());
  }

  /** The keys that are in both ranges. */
  public KeyRange intersect(KeyRange other) {
    boolean ownFrom =
        other.from == null || (from != null && Arrays.compareUnsigned(from, other.from) > 0);
    boolean ownTo = other.to == null || (to != null && Arrays.compareUnsigned(to, other.to) < 0);
    return new KeyRange(ownFrom ? from : other.from, ownTo ? to : other.to);
  }

  /** The lowest key that the range can hold: the empty key if it has no lower bound. */
  public byte[] from() {
    return from == null ? new byte[0] : from.clone();
  }

  /** The lowest key above the range, or null if it has no upper bound. */
  public byte @Nullable [] to() {
    return to == null ? null : to.clone();
  }

  /** Whether the key lies within the bounds. No index is asked. */
  public boolean contains(byte[] key) {
    Objects.requireNonNull(key, "key");
    return (from == null || Arrays.compareUnsigned(from, key) <= 0)
        && (to == null || Arrays.compareUnsigned(key, to) < 0);
  }

  /** Compares {@link #from} and {@link #to}, however the ranges were made. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KeyRange range
        && Arrays.equals(from(), range.from())
        && Arrays.equals(to, range.to);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(from()) + Arrays.hashCode(to);
  }

  @Override
  public String toString() {
    return "["
        + (from == null ? "" : Hex.show(from))
        + ", "
        + (to == null ? "" : Hex.show(to))
        + ")";
  }
}
