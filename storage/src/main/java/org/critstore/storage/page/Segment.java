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

  /** A byte has a bit for each stretch of a page in which a piece may start. */
  private static final int MIN_PIECE = Page.SIZE / Byte.SIZE;

  private static final VarHandle WORDS = MethodHandles.arrayElementVarHandle(long[].class);

  final ByteBuffer buffer;

  /** A bit for each page. */
  private final long[] checked;

  /** Null until a piece is read. A mark may outlive its piece, as we trust what we write there. */
  private byte @Nullable [] checkedPieces;

  Segment(ByteBuffer mapping, @Nullable Segment shorter) {
    buffer = mapping.order(ByteOrder.LITTLE_ENDIAN);
    int words = (pages() + 63) >>> 6;
    checked = shorter == null ? new long[words] : Arrays.copyOf(shorter.checked, words);
    byte[] pieces = shorter == null ? null : shorter.checkedPieces;
    checkedPieces = pieces == null ? null : Arrays.copyOf(pieces, pages());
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

  boolean holds(int first, int count) {
    return index(first) + count <= pages();
  }

  void markChecked(int number) {
    WORDS.getAndBitwiseOr(checked, index(number) >>> 6, 1L << number);
  }

  /** With one atomic write for each word, as such a write holds up the reads after it. */
  void markChecked(int first, int count) {
    for (int at = index(first), end = at + count; at < end; at = (at | 63) + 1) {
      int bits = Math.min(end - at, Long.SIZE);
      WORDS.getAndBitwiseOr(checked, at >>> 6, (-1L >>> (Long.SIZE - bits)) << at);
    }
  }

  void uncheck(int number) {
    WORDS.getAndBitwiseAnd(checked, index(number) >>> 6, ~(1L << number));
  }

  boolean isChecked(int number) {
    int word = index(number) >>> 6;
    return word < checked.length && (checked[word] & 1L << number) != 0;
  }

  /** How many of these pages come before the first that is not checked. */
  int countChecked(int first, int count) {
    int found = 0;
    while (found < count && index(first) + found < pages()) {
      int at = index(first) + found;
      int ones = Long.numberOfTrailingZeros(~(checked[at >>> 6] >>> at));
      found += ones;
      if (ones < Long.SIZE - (at & 63)) {
        break;
      }
    }
    return Math.min(found, count);
  }

  private static byte pieceBit(int from) {
    return (byte) (1 << (from / MIN_PIECE));
  }

  /** For a page that it holds, as is the method below. */
  boolean isPieceChecked(int number, int from) {
    byte[] marks = checkedPieces;
    return marks != null && (marks[index(number)] & pieceBit(from)) != 0;
  }

  void markPieceChecked(int number, int from) {
    byte[] marks = checkedPieces;
    if (marks == null) {
      marks = new byte[pages()];
      checkedPieces = marks;
    }
    marks[index(number)] |= pieceBit(from);
  }
}
