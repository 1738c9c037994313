package org.critstore.tree.key;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Reads, compares and copies bytes of a page. {@link ByteBuffer#mismatch} is of no use here: it
 * kills the JVM if the mapped file was truncated.
 */
public final class Bytes {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle CHARS =
      MethodHandles.byteArrayViewVarHandle(char[].class, ByteOrder.LITTLE_ENDIAN);

  private Bytes() {}

  public static int u16(byte[] bytes, int at) {
    return (char) CHARS.get(bytes, at);
  }

  public static void putU16(byte[] bytes, int at, int value) {
    CHARS.set(bytes, at, (char) value);
  }

  public static void putI32(byte[] bytes, int at, int value) {
    INTS.set(bytes, at, value);
  }

  public static int i32(byte[] bytes, int at) {
    return (int) INTS.get(bytes, at);
  }

  public static long i64(byte[] bytes, int at) {
    return (long) LONGS.get(bytes, at);
  }

  public static void putI64(byte[] bytes, int at, long value) {
    LONGS.set(bytes, at, value);
  }

  /**
   * How many of the {@code length} bytes at {@code at} equal those of the key from {@code from} on,
   * up to the first that does not. The bytes must lie past the page header.
   */
  public static int matching(ByteBuffer page, int at, byte[] key, int from, int length) {
    int done = 0;
    for (; done + Long.BYTES <= length; done += Long.BYTES) {
      long difference = page.getLong(at + done) ^ (long) LONGS.get(key, from + done);
      if (difference != 0) {
        return done + (Long.numberOfTrailingZeros(difference) >>> 3);
      }
    }
    if (done < length && from + length >= Long.BYTES) {
      // One overlapping word, as a loop over the last bytes would end in a mispredicted branch.
      int back = length - Long.BYTES;
      long difference = page.getLong(at + back) ^ (long) LONGS.get(key, from + back);
      difference >>>= (done - back) << 3;
      return difference == 0 ? length : done + (Long.numberOfTrailingZeros(difference) >>> 3);
    }
    while (done < length && page.get(at + done) == key[from + done]) {
      done++;
    }
    return done;
  }

  /** Between two arrays. One or two words need no call. */
  public static void copy(byte[] from, int at, byte[] into, int to, int length) {
    if (length >= Long.BYTES && length <= 2 * Long.BYTES) {
      int last = length - Long.BYTES;
      putI64(into, to, i64(from, at));
      putI64(into, to + last, i64(from, at + last));
    } else {
      System.arraycopy(from, at, into, to, length);
    }
  }
}
