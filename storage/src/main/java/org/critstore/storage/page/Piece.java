package org.critstore.storage.page;

import java.nio.ByteBuffer;

/**
 * Adjacent bytes in an <i>extent</i>, a run of pages that have no headers.
 *
 * <pre>
 *  0  u32  number of the extent's first page
 *  4  u32  offset from there
 *  8  u32  length
 * 12  u32  CRC32C of the bytes
 * </pre>
 */
public record Piece(int extent, int offset, int length, int checksum) {
  public static final int SIZE = 16;

  /** The most bytes of a value in one piece, which is what a read of any of them must check. */
  public static final int MAX_LENGTH = 256 << 10;

  public static Piece at(ByteBuffer bytes, int at) {
    return new Piece(
        bytes.getInt(at), bytes.getInt(at + 4), bytes.getInt(at + 8), bytes.getInt(at + 12));
  }

  public ByteBuffer appendTo(ByteBuffer out) {
    return out.putInt(extent).putInt(offset).putInt(length).putInt(checksum);
  }

  /** Whether it can be looked for in a file, and has at most so many bytes. */
  public boolean isPlausible(int maxLength) {
    return extent >= Page.FIRST
        && offset >= 0
        && length > 0
        && length <= maxLength
        && (position() + length) >>> Page.SHIFT < Integer.MAX_VALUE;
  }

  public long position() {
    return Page.position(extent) + offset;
  }

  /** The number of the page in which it starts. */
  public int page() {
    return extent + (offset >>> Page.SHIFT);
  }

  /** How many pages its extent has at least. */
  public int extentPages() {
    return Page.pagesFor((long) offset + length);
  }
}
