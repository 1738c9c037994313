package org.critstore.storage.page;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Up to 1 GiB of the mapping, and what in it has passed its checks. The methods take page numbers
 * of the whole file. Any thread may use it, and a lost mark only repeats a check.
 */
final class Segment {
  static final int SHIFT = 30 - Page.SHIFT;
  static final int PAGES = 1 << SHIFT;

  private static final VarHandle WORDS = MethodHandles.arrayElementVarHandle(long[].class);

  final ByteBuffer buffer;

  /**
   * A bit for each page. In an extent it stands for the piece of a page or more that starts there.
   */
  private final long[] checked;

  Segment(ByteBuffer mapping, @Nullable Segment shorter) {
    buffer = mapping.order(ByteOrder.LITTLE_ENDIAN);
    int words = (pages() + 63) >>> 6;
    checked = shorter == null ? new long[words] : Arrays.copyOf(shorter.checked, words);
  }

  private int pages() {
    return buffer.capacity() >>> Page.SHIFT;
  }

  private static int index(int number) {
    return number & (PAGES - 1);
  }

  static int offset(int number) {
    return index(number) << Page.SHIFT;
  }

  /** Whether it has the bytes that start at this offset. */
  boolean holds(int offset, int length) {
    return length <= buffer.capacity() - offset;
  }

  void markChecked(int number) {
    WORDS.getAndBitwiseOr(checked, index(number) >>> 6, 1L << number);
  }

  void uncheck(int number) {
    WORDS.getAndBitwiseAnd(checked, index(number) >>> 6, ~(1L << number));
  }

  boolean isChecked(int number) {
    int word = index(number) >>> 6;
    return word < checked.length && (checked[word] & 1L << number) != 0;
  }
}
