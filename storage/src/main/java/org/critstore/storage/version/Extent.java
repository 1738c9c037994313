package org.critstore.storage.version;

import java.nio.ByteBuffer;
import org.critstore.storage.page.Page;

/**
 * A run of pages that holds large values, and how many of its bytes the trees refer to. The space
 * map stores it as:
 *
 * <pre>
 * 0  u32  number of the first page
 * 4  u32  pages
 * 8  u32  live bytes
 * </pre>
 *
 * @param birth no version before this epoch sees any of its values
 */
public record Extent(int first, int pages, int liveBytes, long birth) {
  static final int SIZE = 12;

  static Extent at(ByteBuffer bytes, int at) {
    return new Extent(
        bytes.getInt(at), bytes.getInt(at + 4), bytes.getInt(at + 8), DeadPages.UNKNOWN_BIRTH);
  }

  void appendTo(ByteBuffer out) {
    out.putInt(first).putInt(pages).putInt(liveBytes);
  }

  /** The number of the page after its last. */
  public int end() {
    return first + pages;
  }

  public long deadBytes() {
    return Page.position(pages) - liveBytes;
  }

  /** Whether it lies within a store of so many pages, and has room for its live bytes. */
  boolean isPlausible(int pageCount) {
    return first >= Page.FIRST
        && pages > 0
        && pages <= pageCount - first
        && liveBytes >= 0
        && deadBytes() >= 0;
  }
}
