package org.critstore.storage.page;

import static org.critstore.storage.page.ChainPage.PAYLOAD;
import static org.critstore.storage.page.ChainPage.PAYLOAD_SIZE;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Copies bytes of chains straight from the mapping, many pages at a time. On first use, the copy
 * that the caller needs is also the one that is checked. A copy that fails is wiped, and reading
 * its pages one by one then tells why. For any thread.
 */
public final class MappedChains {
  private final MappedPages pages;

  public MappedChains(MappedPages pages) {
    this.pages = pages;
  }

  /**
   * The short way to copy a whole chain, which works if it is one run of checked pages. Returns
   * false if it did not.
   */
  public boolean copyChain(long ref, byte[] into, int length) {
    int first = Page.number(ref);
    int count = ChainPage.pagesFor(length);
    Segment segment = pages.segmentOf(first, count);
    if (segment == null
        || segment.countChecked(first, count) < count
        || Page.level(segment.buffer, Segment.offset(first)) != count - 1) {
      return false;
    }
    long last = ref + count - 1;
    int rest = length - (count - 1) * PAYLOAD_SIZE;
    if (RunCopy.copy(segment.buffer, ref, 0, into, 0, length)
        && ChainPage.endsChain(segment.buffer, Page.base(segment.buffer, last), last, rest)) {
      return true;
    }
    wipe(into, 0, length);
    return false;
  }

  /**
   * Copies up to {@code wanted} bytes, from an offset in a page's payload to the end of its run.
   * Returns how many, which is 0 if it failed.
   */
  public int copyRun(long ref, int from, byte[] into, int at, int wanted) {
    int first = Page.number(ref);
    Segment segment = pages.segmentOf(first, 1);
    if (segment == null) {
      return 0;
    } else if (!segment.isChecked(first)) {
      pages.read(ref);
    }
    int count = ChainPage.pagesFor(from + wanted);
    int checked = segment.countChecked(first, Math.min(count, ChainPage.MAX_RUN + 1));
    if (checked == 0) {
      return 0; // The mapping has grown, and the mark went to the new segment.
    }
    int length = wanted;
    // The header comes last, so that its miss overlaps with those of the copy.
    int inRun = Page.level(segment.buffer, Segment.offset(first)) + 1;
    if (inRun < count) {
      count = inRun;
      length = inRun * PAYLOAD_SIZE - from;
    }
    if (checked < count) {
      int whole = (from + length) / PAYLOAD_SIZE;
      boolean goesOn = pages.mayCheckInMapping(first + whole - 1) && segment.holds(first, whole);
      count = goesOn ? Math.max(checked, whole) : checked;
      length = count * PAYLOAD_SIZE - from;
    }
    boolean sound =
        count <= checked
            ? RunCopy.copy(segment.buffer, ref, from, into, at, length)
            : copyAndCheck(segment, ref, checked, from, into, at, length);
    return sound ? length : wipe(into, at, length);
  }

  /**
   * The bytes end with a page, and the first {@code checked} pages need no check. Each page is
   * checked right after its copy, while that is in the nearest cache.
   */
  private static boolean copyAndCheck(
      Segment segment, long ref, int checked, int from, byte[] into, int at, int length) {
    ByteBuffer mapping = segment.buffer;
    int count = (from + length) / PAYLOAD_SIZE;
    ByteBuffer head = ChecksummedPages.COPY.get();
    try {
      for (int page = 0, offset = from; page < count; page++, offset = 0) {
        int base = Page.base(mapping, ref + page);
        int payload = at - from + page * PAYLOAD_SIZE;
        mapping.get(base, Page.bytes(head), 0, PAYLOAD);
        mapping.get(base + PAYLOAD + offset, into, payload + offset, PAYLOAD_SIZE - offset);
        boolean isMeant =
            page + 1 < count
                ? ChainPage.leadsToNeighbour(mapping, base, ref + page)
                : Page.hasStamp(head, 0, ref + page) && Page.kind(head, 0) == Page.CHAIN;
        if (!isMeant
            || (page >= checked
                && !Page.isSealed(head, PAYLOAD, into, payload, Page.number(ref) + page))) {
          return false;
        }
      }
      segment.markChecked(Page.number(ref), count);
      return true;
    } catch (InternalError fault) {
      return false;
    }
  }

  /**
   * Copies a <i>piece</i>: 512 bytes or more in adjacent pages, which have a checksum of their own.
   * Its first use then need not fetch the rest of those pages. Returns false if it failed.
   */
  public boolean copyPiece(long ref, int from, byte[] into, int length, int checksum) {
    int first = Page.number(ref);
    int count = ChainPage.pagesFor(from + length);
    Segment segment = pages.segmentOf(first, count);
    if (segment == null) {
      return false;
    }
    boolean sound;
    if (segment.isPieceChecked(first, from)) {
      sound = RunCopy.copy(segment.buffer, ref, from, into, 0, length);
    } else if (segment.countChecked(first, count) == count) {
      sound = checkPiece(segment, ref, from, into, length, checksum);
    } else if (pages.mayCheckInMapping(first)) {
      long start = System.nanoTime();
      sound = checkPiece(segment, ref, from, into, length, checksum);
      pages.guess.noteCopy(System.nanoTime() - start);
    } else {
      return false;
    }
    if (!sound) {
      wipe(into, 0, length);
    }
    return sound;
  }

  private static boolean checkPiece(
      Segment segment, long ref, int from, byte[] into, int length, int checksum) {
    try {
      if (RunCopy.copy(segment.buffer, ref, from, into, 0, length)
          && Page.checksum(into, 0, length) == checksum) {
        segment.markPieceChecked(Page.number(ref), from);
        return true;
      }
      return false;
    } catch (InternalError fault) {
      return false;
    }
  }

  /** Returns 0. */
  private static int wipe(byte[] into, int at, int length) {
    ChecksummedPages.hadMappingFault(); // Takes an error that would come in the caller's code.
    Arrays.fill(into, at, at + length, (byte) 0);
    return 0;
  }
}
