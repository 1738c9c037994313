package org.critstore.tree.leaf;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.critstore.storage.page.Page;
import org.critstore.tree.key.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * A cursor's slot in its leaf, and a private copy of the records that lie ahead of it. Copying them
 * overlaps their cache misses, and a read of the copy needs no guard against the page's reuse.
 *
 * <p>The methods that step or read give up outside the copy, and on a record that is malformed or
 * has its key in a chain. Of any other long record they read only the key. They never throw, as no
 * guard is there to report damage.
 */
public final class ReadAheadBuffer {
  /** In place of a length. No array is this long. */
  public static final int UNKNOWN = Integer.MAX_VALUE;

  private static final int TWO_WORDS = 2 * Long.BYTES;

  /** At i, the mask for the first i - 8 bytes of a word. */
  private static final long[] MASKS = new long[Long.BYTES + TWO_WORDS + 1];

  static {
    for (int i = Long.BYTES + 1; i < MASKS.length; i++) {
      MASKS[i] = MASKS[i - 1] << Byte.SIZE | 0xFF;
    }
  }

  /** The leaf's prefix, at its offset in the page; then bounds, then records, then two words. */
  private byte[] bytes = {};

  private int prefixLength;

  // The masks for the prefix in the first two words of a key, and those words of the prefix.
  private long firstMask;
  private long secondMask;
  private long firstWord;
  private long secondWord;

  /** Where the bounds of slot 0 would be. */
  private int boundsAt;

  /** From a record's offset in the page to that in {@link #bytes}. */
  private int shift;

  // The slots that are copied, if any.
  private int firstCopied = Integer.MAX_VALUE;
  private int lastCopied = -1;

  // The slots that steps may reach now.
  private int first = Integer.MAX_VALUE;
  private int last = -1;

  /** Whether the cursor is on a recent change, and not on the record in the slot. */
  private boolean isHidden;

  private int slot;

  // The record in that slot.
  private int suffixAt;
  private int keyLength = UNKNOWN;
  private int valueAt;
  private int valueLength = UNKNOWN;

  public int slot() {
    return slot;
  }

  /** Goes to a slot, without a copy. */
  public void moveTo(int target) {
    slot = target;
    close();
  }

  /** Forgets the copy. */
  public void close() {
    firstCopied = Integer.MAX_VALUE;
    lastCopied = -1;
    keyLength = UNKNOWN;
    valueLength = UNKNOWN;
    hide();
  }

  /** Gives up on steps and reads until it is narrowed or widened. */
  public void hide() {
    first = Integer.MAX_VALUE;
    last = -1;
    isHidden = true;
  }

  public boolean hasCopy() {
    return lastCopied >= 0;
  }

  /** Keeps steps within these slots of the copy. */
  public void narrow(int from, int to) {
    first = Math.max(firstCopied, from);
    last = Math.min(lastCopied, to);
    isHidden = false;
  }

  /** Lets steps reach all of the copy again. */
  public ReadAheadBuffer widen() {
    narrow(firstCopied, lastCopied);
    return this;
  }

  /** Copies the records of the slots {@code from} to {@code to}, among which is the cursor's. */
  public void copyRecords(ByteBuffer leaf, int base, int from, int to) {
    prefixLength = Leaf.prefixLength(leaf, base);
    int bounds = Leaf.boundsAt(leaf, base, from);
    int boundsLength = (to - from + 2) * Leaf.BOUND_SIZE;
    int start = leaf.getChar(bounds + boundsLength - Leaf.BOUND_SIZE);
    int length = leaf.getChar(bounds) - start;
    int prefixEnd = Leaf.PREFIX + prefixLength;
    int recordsAt = prefixEnd + boundsLength;
    reserve(recordsAt + length);
    leaf.get(base + start, bytes, recordsAt, length);
    leaf.get(bounds, bytes, prefixEnd, boundsLength);
    leaf.get(base + Leaf.PREFIX, bytes, Leaf.PREFIX, prefixLength);
    boundsAt = prefixEnd - from * Leaf.BOUND_SIZE;
    shift = recordsAt - start;
    open(from, to);
  }

  /** The same with the whole page, which need not wait for the bounds to arrive from memory. */
  public void copyPage(ByteBuffer leaf, int base, int from, int to) {
    reserve(Page.SIZE);
    leaf.get(base, bytes, 0, Page.SIZE);
    prefixLength = Leaf.prefixLength(leaf, base);
    boundsAt = Leaf.boundsAt(leaf, base) - base;
    shift = 0;
    open(from, to);
  }

  private void reserve(int size) {
    if (size + TWO_WORDS > bytes.length) {
      bytes = new byte[size + TWO_WORDS];
    }
  }

  private void open(int from, int to) {
    firstCopied = from;
    lastCopied = to;
    int inWords = Math.min(prefixLength, TWO_WORDS);
    firstMask = MASKS[inWords + Long.BYTES];
    secondMask = MASKS[inWords];
    firstWord = Bytes.i64(bytes, Leaf.PREFIX);
    secondWord = Bytes.i64(bytes, Leaf.PREFIX + Long.BYTES);
    widen().enter(slot);
  }

  public boolean next() {
    return slot < last && enter(slot + 1);
  }

  public boolean previous() {
    return slot > first && enter(slot - 1);
  }

  /** Steps two buffers past the short records that are the same, and returns whether it did. */
  public boolean passSameRecords(ReadAheadBuffer other) {
    int start = slot;
    int prefixEnd = Leaf.PREFIX + prefixLength;
    if (hasCopy()
        && other.hasCopy()
        && Arrays.equals(
            bytes,
            Leaf.PREFIX,
            prefixEnd,
            other.bytes,
            Leaf.PREFIX,
            Leaf.PREFIX + other.prefixLength)) {
      while (slot < last && other.slot < other.last && hasRecordOf(other)) {
        next();
        other.next();
      }
    }
    return slot > start;
  }

  private boolean hasRecordOf(ReadAheadBuffer other) {
    return valueLength != UNKNOWN
        && valueLength == other.valueLength
        && Arrays.equals(
            bytes,
            suffixAt,
            valueAt + valueLength,
            other.bytes,
            other.suffixAt,
            other.valueAt + valueLength);
  }

  private boolean enter(int target) {
    int bounds = Bytes.i32(bytes, boundsAt + target * Leaf.BOUND_SIZE);
    int at = Leaf.start(bounds) + shift;
    int end = Leaf.end(bounds) + shift;
    // Only a leaf that was built from a forged one fails these checks.
    boolean inside = at > prefixLength && at < end && end <= bytes.length - TWO_WORDS;
    int form = inside ? bytes[at] & 0xFF : 0;
    boolean isShort = LeafRecord.isShort(form);
    int length = isShort ? form : Bytes.u16(bytes, at + 1);
    slot = target;
    suffixAt = at + LeafRecord.headSize(form);
    valueAt = suffixAt + length - prefixLength;
    if (inside && length >= prefixLength && valueAt <= end && !LeafRecord.hasKeyChain(form)) {
      keyLength = length;
      valueLength = isShort ? end - valueAt : UNKNOWN;
    } else {
      keyLength = UNKNOWN;
      valueLength = UNKNOWN;
    }
    return true;
  }

  /** Compares the record's key with another, even if it is hidden; or returns {@link #UNKNOWN}. */
  public int compareKey(byte[] other) {
    if (keyLength == UNKNOWN || other.length < prefixLength) {
      return UNKNOWN;
    }
    int prefixEnd = Leaf.PREFIX + prefixLength;
    int order = Arrays.compareUnsigned(bytes, Leaf.PREFIX, prefixEnd, other, 0, prefixLength);
    return order != 0
        ? order
        : Arrays.compareUnsigned(bytes, suffixAt, valueAt, other, prefixLength, other.length);
  }

  /** Copies the key and returns its length, or returns {@link #UNKNOWN} if it does not fit. */
  public int key(byte[] into) {
    int length = keyLength;
    if (isHidden || length > into.length) {
      return UNKNOWN;
    }
    if (length <= TWO_WORDS && into.length >= TWO_WORDS) {
      copyShortKey(into, length);
    } else {
      System.arraycopy(bytes, Leaf.PREFIX, into, 0, prefixLength);
      System.arraycopy(bytes, suffixAt, into, prefixLength, length - prefixLength);
    }
    return length;
  }

  /**
   * The same for an array that has another key of this leaf. It also gives up, and copies nothing,
   * unless the two keys share their first {@code shared} bytes.
   */
  public int keySharing(int shared, byte[] into) {
    int length = keyLength;
    if (isHidden || length > into.length || length < shared) {
      return UNKNOWN;
    }
    int keyAt = suffixAt - prefixLength;
    int at = prefixLength;
    for (; at < shared; at++) {
      if (bytes[keyAt + at] != into[at]) {
        return UNKNOWN;
      }
    }
    Bytes.copy(bytes, keyAt + at, into, at, length - at);
    return length;
  }

  /** Needs no call and no branch on the length, which makes a scan a tenth faster. */
  private void copyShortKey(byte[] into, int length) {
    int at = suffixAt - prefixLength;
    long head = blend(Bytes.i64(bytes, at), firstWord, firstMask);
    long tail = blend(Bytes.i64(bytes, at + Long.BYTES), secondWord, secondMask);
    Bytes.putI64(into, 0, blend(Bytes.i64(into, 0), head, MASKS[length + Long.BYTES]));
    Bytes.putI64(into, Long.BYTES, blend(Bytes.i64(into, Long.BYTES), tail, MASKS[length]));
  }

  private static long blend(long outside, long inside, long mask) {
    return outside ^ ((outside ^ inside) & mask);
  }

  /** Null in place of {@link #UNKNOWN}. */
  public byte @Nullable [] key() {
    if (isHidden || keyLength == UNKNOWN) {
      return null;
    }
    byte[] key = new byte[keyLength];
    key(key);
    return key;
  }

  /** Null in place of {@link #UNKNOWN}. */
  public byte @Nullable [] value() {
    return isHidden || valueLength == UNKNOWN
        ? null
        : Arrays.copyOfRange(bytes, valueAt, valueAt + valueLength);
  }

  /** Copies the value and returns its length, or returns {@link #UNKNOWN} if it does not fit. */
  public int value(byte[] into) {
    int length = valueLength;
    if (isHidden || length > into.length) {
      return UNKNOWN;
    }
    Bytes.copy(bytes, valueAt, into, 0, length);
    return length;
  }
}
