package org.critstore.storage.page;

import java.nio.ByteBuffer;

/**
 * The layout of a page in a chain. All pages of a chain have one birth, and all but the last are
 * full.
 *
 * <pre>
 *  0  page header, whose count is the number of payload bytes
 *  5  u8   run: at least so many of the chain's next pages follow this one in the file
 * 20  u32  number of the next page, or 0
 * 24  payload
 * </pre>
 */
public final class ChainPage {
  public static final int NEXT = Page.HEADER_SIZE;
  public static final int PAYLOAD = NEXT + Integer.BYTES;
  public static final int PAYLOAD_SIZE = Page.SIZE - PAYLOAD;
  public static final int MAX_RUN = 255;

  private ChainPage() {}

  /** How many pages hold the first {@code bytes} of a chain, of which there are some. */
  public static int pagesFor(int bytes) {
    return (bytes - 1) / PAYLOAD_SIZE + 1;
  }

  /** Whether this is the full page that is meant, and the chain goes on right after it. */
  static boolean leadsToNeighbour(ByteBuffer page, int base, long ref) {
    return Page.has(page, base, Page.CHAIN, PAYLOAD_SIZE, ref)
        && page.getInt(base + NEXT) == Page.number(ref) + 1;
  }

  /** Whether this is the page that is meant, and the chain ends in it after so many bytes. */
  static boolean endsChain(ByteBuffer page, int base, long ref, int bytes) {
    return Page.has(page, base, Page.CHAIN, bytes, ref)
        && Page.level(page, base) == 0
        && page.getInt(base + NEXT) == 0;
  }
}
