package org.critstore.tree.key;

import java.util.Arrays;

/**
 * The bits of a key.
 *
 * <p>Each byte counts as nine bits: one that says that the byte is present, then its own eight from
 * the highest. Past its end a key is all zeros. So any two keys differ at some bit, and the key
 * with a 0 at the first such bit, their <i>crit bit</i>, is the lower in unsigned byte order. A
 * bit's <i>position</i> is 16 times the byte's index, plus 0 to 8.
 *
 * <p>A crit-bit trie over sorted keys has one <i>node</i> for each pair of neighbours, holding
 * their crit bit; the lowest position is the root. A search follows the wanted key's bits without
 * reading a stored key, and ends at the <i>candidate</i>: the stored key that shares the most
 * leading bits with it. If the candidate differs, their crit bit says where the key belongs: beside
 * the first subtree on the same path whose node tests a later bit.
 */
public final class CritBit {
  /** In place of a position, for equal keys. */
  public static final int SAME = -1;

  /** The symbol past the end of a key. */
  public static final int END = 0;

  private CritBit() {}

  /** The nine bits of a byte. */
  public static int symbol(byte value) {
    return 0x100 | (value & 0xFF);
  }

  public static int symbol(byte[] key, int index) {
    return index < key.length ? symbol(key[index]) : END;
  }

  public static int byteIndex(int position) {
    return position >>> 4;
  }

  /** 0 or 1. */
  public static int bit(byte[] key, int position) {
    return -mask(key, position);
  }

  /** The bit, in all places of an int. */
  public static int mask(byte[] key, int position) {
    int index = byteIndex(position);
    return index < key.length ? (key[index] | 0x100) << (23 + (position & 15)) >> 31 : 0;
  }

  /** The crit bit of keys that first differ at this byte index, by these symbols. */
  public static int position(int index, int symbol, int otherSymbol) {
    return index << 4 | Integer.numberOfLeadingZeros(symbol ^ otherSymbol) - 23;
  }

  public static int between(byte[] key, byte[] other) {
    return between(key, other, other.length);
  }

  /** The other key is the first {@code otherLength} bytes of its array. */
  public static int between(byte[] key, byte[] other, int otherLength) {
    int index = Arrays.mismatch(key, 0, key.length, other, 0, otherLength);
    if (index < 0) {
      return SAME;
    }
    return position(index, symbol(key, index), index < otherLength ? symbol(other[index]) : END);
  }
}
