package org.critstore.storage.page;

import static org.critstore.storage.page.ChainPage.PAYLOAD;
import static org.critstore.storage.page.ChainPage.PAYLOAD_SIZE;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Copies the payload of a chain's adjacent pages out of a mapping. This waits for memory all the
 * time, so the order of the reads decides its speed. Each header is read before its payload, as
 * going back for it upsets the processor's prefetching.
 */
final class RunCopy {
  private static final int MIN_STREAMED_PAGES = 16;

  /** What is copied from one stream at a time. */
  private static final int TURN_BYTES = 512;

  private static final int TURNS_PER_PAGE = Page.SIZE / TURN_BYTES;

  /** Each stream is so many turns further into its page, so that one at a time meets a new page. */
  private static final int STAGGER = 2;

  private RunCopy() {}

  /**
   * Starts at offset {@code from} in the payload of the first page. Returns false, having copied
   * any bytes, unless the headers show that the pages are the ones meant. Checks no checksum.
   */
  static boolean copy(ByteBuffer mapping, long ref, int from, byte[] into, int at, int length) {
    int pages = (length - 1) / PAYLOAD_SIZE;
    if (from > 0 || pages < MIN_STREAMED_PAGES) {
      return inOrder(mapping, ref, from, into, at, length);
    }
    int done = pages * PAYLOAD_SIZE;
    try {
      return inStreams(mapping, ref, pages, into, at)
          && inOrder(mapping, ref + pages, 0, into, at + done, length - done);
    } catch (InternalError fault) {
      // A stream may start in a page that is not meant.
      Arrays.fill(into, at, at + length, (byte) 0);
      throw fault;
    }
  }

  /** Little stands between the copies, so that the misses of one page overlap with the next's. */
  private static boolean inOrder(
      ByteBuffer mapping, long first, int from, byte[] into, int at, int length) {
    long ref = first;
    int base = Page.base(mapping, ref);
    int offset = from;
    int done = 0;
    for (; length - done > PAYLOAD_SIZE - offset; ref++, base += Page.SIZE, offset = 0) {
      if (!ChainPage.leadsToNeighbour(mapping, base, ref)) {
        return false;
      }
      mapping.get(base + PAYLOAD + offset, into, at + done, PAYLOAD_SIZE - offset);
      done += PAYLOAD_SIZE - offset;
    }
    if (!Page.hasStamp(mapping, base, ref)) {
      return false;
    }
    mapping.get(base + PAYLOAD + offset, into, at + done, length - done);
    return true;
  }

  /**
   * For full pages that another follows. The processor fetches three distant streams faster than
   * one, if little else is done between their turns.
   */
  private static boolean inStreams(ByteBuffer mapping, long ref, int pages, byte[] into, int at) {
    int turns = pages * TURNS_PER_PAGE;
    int apart = (pages / 3 - 1) * TURNS_PER_PAGE + STAGGER; // The rest is a short fourth stream.
    for (int first = 0; first < apart; first++) {
      for (int turn = first; turn < turns; turn += apart) {
        if (!copyTurn(mapping, ref, turn, into, at)) {
          return false;
        }
      }
    }
    return true;
  }

  private static boolean copyTurn(ByteBuffer mapping, long ref, int turn, byte[] into, int at) {
    int page = (turn * TURN_BYTES) >>> Page.SHIFT;
    int from = Segment.offset(Page.number(ref)) + turn * TURN_BYTES;
    int to = at + turn * TURN_BYTES - page * PAYLOAD;
    if (turn != page * TURNS_PER_PAGE) {
      mapping.get(from, into, to - PAYLOAD, TURN_BYTES);
    } else if (ChainPage.leadsToNeighbour(mapping, from, ref + page)) {
      mapping.get(from + PAYLOAD, into, to, TURN_BYTES - PAYLOAD);
    } else {
      return false;
    }
    return true;
  }
}
