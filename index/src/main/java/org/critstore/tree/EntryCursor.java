package org.critstore.tree;

import java.util.Arrays;
import org.critstore.tree.leaf.ReadAheadBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Walks a range of an {@link IndexView}. A new cursor is on no entry, and its first step goes to
 * either end. A move that returns false leaves it just past that end. After a change in the view's
 * transaction, a cursor that is on an entry must seek before it steps or reads.
 */
public abstract class EntryCursor {
  /** Where a cursor is. */
  protected enum Place {
    NEW,
    BEFORE,
    ON_ENTRY,
    AFTER
  }

  protected Place place = Place.NEW;

  public final boolean isOnEntry() {
    return place == Place.ON_ENTRY;
  }

  /** Steps and reads through it are as good as those of this cursor. Always the same object. */
  public ReadAheadBuffer readAhead() {
    return new ReadAheadBuffer();
  }

  /**
   * Lets the buffer step only in one direction from this entry, and only to keys that come before
   * the limit, if there is one. The next move of this cursor undoes it.
   */
  public void narrowReadAhead(byte @Nullable [] limit, boolean upwards) {}

  public abstract boolean next();

  public abstract boolean previous();

  /** Goes to the first entry of the range at or above the key. */
  public abstract boolean seek(byte[] key);

  /** Like {@link #seek}, when steps are likely to follow. */
  public boolean startAt(byte[] key) {
    return seek(key);
  }

  public final boolean seekAbove(byte[] key) {
    return seek(successor(key));
  }

  /** Goes to the last entry of the range below the key. */
  public abstract boolean seekBelow(byte[] key);

  public boolean seekAtOrBelow(byte[] key) {
    return seekBelow(successor(key));
  }

  /** Like {@link #seekAtOrBelow}, from an entry above the key. It throws if it is led back. */
  public boolean skipBackTo(byte[] key) {
    return seekAtOrBelow(key);
  }

  /** Goes to the entry with this rank in the view, on a cursor without bounds. */
  public abstract boolean seekRank(long rank);

  /** Goes to the longest key that starts {@code text} and is at most {@code limit} bytes long. */
  public final boolean seekLongestPrefix(byte[] text, int limit) {
    // The last key at or below the text is a prefix, or else shows how long one can be at most.
    int length = Math.min(Math.min(limit, text.length), Tree.MAX_KEY_LENGTH);
    boolean found = length >= 0 && seekAtOrBelow(Arrays.copyOf(text, length));
    while (found) {
      int shared = sharedBytes(text);
      if (shared == keyLength()) {
        return true;
      }
      length = Math.min(shared, length - 1);
      found = length >= 0 && skipBackTo(Arrays.copyOf(text, length));
    }
    return false;
  }

  /** How many leading bytes the current key has in common with the text. */
  protected int sharedBytes(byte[] text) {
    int differsAt = Arrays.mismatch(key(), text);
    return differsAt < 0 ? text.length : differsAt;
  }

  /** Negative, zero or positive as the current key is below, at or above the other. */
  public int compareKey(byte[] other) {
    return Arrays.compareUnsigned(key(), other);
  }

  public int keyLength() {
    return key().length;
  }

  public abstract byte[] key();

  /** Copies as much as fits, and returns the whole length. */
  public int key(byte[] into) {
    return copy(key(), into);
  }

  public abstract byte[] value();

  /** Copies as much as fits, and returns the whole length. */
  public int value(byte[] into) {
    return copy(value(), into);
  }

  protected static int copy(byte[] bytes, byte[] into) {
    System.arraycopy(bytes, 0, into, 0, Math.min(bytes.length, into.length));
    return bytes.length;
  }

  /** The next possible key. */
  public static byte[] successor(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }

  /** The lowest key above all that start with the first {@code length} bytes, or null. */
  public static byte @Nullable [] aboveAllWithPrefix(byte[] bytes, int length) {
    int kept = length;
    while (kept > 0 && bytes[kept - 1] == (byte) 0xFF) {
      kept--;
    }
    if (kept == 0) {
      return null;
    }
    byte[] above = Arrays.copyOf(bytes, kept);
    above[kept - 1]++;
    return above;
  }
}
