package org.critstore.tree;

import java.util.Arrays;
import org.critstore.tree.key.Separators;
import org.jspecify.annotations.Nullable;

/** The keys from one, included, to another, excluded. Null is no upper bound. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record KeyInterval(byte[] from, byte @Nullable [] to) {
  public static final KeyInterval ALL = new KeyInterval(new byte[0], null);

  /** The key alone; or if it is long, all that start like it, so that the bounds stay short. */
  public static KeyInterval around(byte[] key) {
    if (key.length < Separators.MAX_LENGTH) {
      return new KeyInterval(key, EntryCursor.successor(key));
    }
    byte[] prefix = Arrays.copyOf(key, Separators.MAX_LENGTH);
    return new KeyInterval(prefix, abovePrefix(prefix));
  }

  /** The part in which a child's keys lie, given the separators beside it, if it has any. */
  public KeyInterval between(byte @Nullable [] lower, byte @Nullable [] upper) {
    boolean open = upper != null && upper.length == Separators.MAX_LENGTH;
    byte[] end = upper != null && open ? abovePrefix(upper) : upper;
    KeyInterval above = lower == null ? this : atLeast(lower);
    return end == null ? above : above.lessThan(end);
  }

  private static byte @Nullable [] abovePrefix(byte[] prefix) {
    return EntryCursor.aboveAllWithPrefix(prefix, prefix.length);
  }

  public boolean contains(byte[] key) {
    return Arrays.compareUnsigned(from, key) <= 0
        && (to == null || Arrays.compareUnsigned(key, to) < 0);
  }

  public boolean isEmpty() {
    return !contains(from);
  }

  /** The keys that are in both. */
  public KeyInterval within(KeyInterval other) {
    KeyInterval above = atLeast(other.from);
    return other.to == null ? above : above.lessThan(other.to);
  }

  /** Whether the upper bound is at or above the key. */
  public boolean reaches(byte[] key) {
    return to == null || Arrays.compareUnsigned(key, to) <= 0;
  }

  /** The smallest interval that holds this and one that starts no lower. */
  public KeyInterval through(KeyInterval other) {
    return other.to != null && reaches(other.to) ? this : new KeyInterval(from, other.to);
  }

  /** Whether the key is in the interval, or is an excluded bound of it. */
  public boolean touches(byte[] key) {
    return Arrays.compareUnsigned(from, EntryCursor.successor(key)) <= 0 && reaches(key);
  }

  /** The part that is not below the key. */
  public KeyInterval atLeast(byte[] key) {
    return Arrays.compareUnsigned(key, from) > 0 ? new KeyInterval(key, to) : this;
  }

  public KeyInterval lessThan(byte[] key) {
    return reaches(key) ? new KeyInterval(from, key) : this;
  }
}
