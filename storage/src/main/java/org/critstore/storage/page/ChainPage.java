package org.critstore.storage.page;

/**
 * The layout of a page in a chain. All pages of a chain have one birth, and all but the last are
 * full.
 *
 * <pre>
 *  0  page header, whose count is the number of payload bytes
 * 20  u32  number of the next page, or 0
 * 24  payload
 * </pre>
 */
public final class ChainPage {
  public static final int NEXT = Page.HEADER_SIZE;
  public static final int PAYLOAD = NEXT + Integer.BYTES;
  public static final int PAYLOAD_SIZE = Page.SIZE - PAYLOAD;

  private ChainPage() {}
}
