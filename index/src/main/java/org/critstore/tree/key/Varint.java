package org.critstore.tree.key;

import java.nio.ByteBuffer;

/**
 * A number that is not negative, in 1 to 9 bytes of seven bits each: the lowest first, with the top
 * bit set in all but the last. Only the shortest form is valid, so {@link #size} of what was read
 * is the number of bytes that it took.
 */
public final class Varint {
  public static final int MAX_SIZE = 9;
  public static final long INVALID = -1;

  private static final int BITS = 7;
  private static final int MORE = 1 << BITS;

  private Varint() {}

  public static int size(long number) {
    return (Long.SIZE - Long.numberOfLeadingZeros(number | 1) + BITS - 1) / BITS;
  }

  /** Returns where the number ends. */
  public static int write(long number, byte[] into, int at) {
    int end = at;
    long rest = number;
    for (; rest >= MORE; rest >>>= BITS) {
      into[end++] = (byte) (rest | MORE);
    }
    into[end] = (byte) rest;
    return end + 1;
  }

  /** Gives {@link #INVALID} unless a number ends before {@code end} and within the array. */
  public static long read(byte[] bytes, int at, int end) {
    int room = Math.min(MAX_SIZE, Math.min(end, bytes.length) - at);
    long number = 0;
    for (int i = 0; i < room; i++) {
      byte next = bytes[at + i];
      number |= (long) (next & (MORE - 1)) << (BITS * i);
      if (next >= 0) {
        return next == 0 && i > 0 ? INVALID : number;
      }
    }
    return INVALID;
  }

  /** The same for a number that fits an int, and was valid when it was written. */
  public static int readInt(ByteBuffer bytes, int at) {
    int number = bytes.get(at);
    for (int i = 1; number < 0 && i < Integer.BYTES + 1; i++) {
      number = (number & ((1 << (BITS * i)) - 1)) | (bytes.get(at + i) << (BITS * i));
    }
    return number;
  }
}
