package org.critstore.storage.page;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The read-only mapping of the data file, in segments of up to 1 GiB. A page is checked before it
 * is first handed out. Any thread may read; one at a time may change.
 *
 * <p>A file that is being built is not mapped, and each read of it makes a checked copy.
 */
public final class MappedPages {
  private static final int MIN_GROWTH = 16;
  private static final int MAX_GROWTH = Segment.PAGES / 4;

  private final ChecksummedPages pages;
  final CacheGuess guess = new CacheGuess();

  /** Replaced, never changed. Readers may go on using a segment that was replaced. */
  private volatile Segment[] segments = {};

  private volatile int pageCount;

  /** The mapping stays when the file is shortened, to serve when it grows again. */
  private int mappedPages;

  public MappedPages(ChecksummedPages pages, int pageCount) {
    this.pages = pages;
    map(pageCount);
  }

  public int pageCount() {
    return pageCount;
  }

  public ByteBuffer read(long ref) {
    int number = Page.number(ref);
    Segment[] all = segments;
    int index = number >>> Segment.SHIFT;
    if (index < all.length && all[index].isChecked(number)) {
      ByteBuffer buffer = all[index].buffer;
      pages.requireCurrent(buffer, Segment.offset(number), ref);
      return buffer;
    }
    return readFirst(ref);
  }

  private ByteBuffer readFirst(long ref) {
    int number = Page.number(ref);
    if (mayCheckInMapping(number)) {
      Segment segment = segments[number >>> Segment.SHIFT];
      // Reading on from the page before needs no clock: a fault's read-ahead is then no waste.
      boolean timed = !segment.isChecked(number - 1);
      long start = timed ? System.nanoTime() : 0;
      if (pages.passes(segment.buffer, Segment.offset(number), ref)) {
        if (timed) {
          guess.noteCopy(System.nanoTime() - start);
        }
        segment.markChecked(number);
        return segment.buffer;
      }
    }
    long start = System.nanoTime();
    ByteBuffer page = check(ref);
    guess.noteCall(System.nanoTime() - start);
    return page;
  }

  boolean mayCheckInMapping(int number) {
    return guess.isCached()
        && number >= Page.FIRST
        && number < pageCount
        && pages.file().isMappedByTheSystem();
  }

  /** Null unless the pages are in the store, and in one segment. */
  @Nullable Segment segmentOf(int first, int count) {
    Segment[] all = segments;
    int index = first >>> Segment.SHIFT;
    boolean inStore = first >= Page.FIRST && count <= pageCount - first;
    return inStore && index < all.length && all[index].holds(first, count) ? all[index] : null;
  }

  /** Only pages that were checked, as a fault on another would read far ahead. */
  public void touch(long[] refs, int count, int[] sink) {
    Segment[] all = segments;
    for (int i = 0; i < count; i++) {
      int number = Page.number(refs[i]);
      int index = number >>> Segment.SHIFT;
      if (index < all.length && all[index].isChecked(number)) {
        sink[i] = all[index].buffer.get(Segment.offset(number));
      }
    }
  }

  /** Checks the page in the file, whether or not that was done before. */
  public ByteBuffer check(long ref) {
    int number = Page.number(ref);
    if (number < Page.FIRST || number >= pageCount) {
      throw pages.corrupt(ref, "it lies outside the store");
    }
    ByteBuffer copy = pages.load(ref);
    if (!pages.file().mayBeMapped()) {
      return copy;
    }
    Segment segment = segments[number >>> Segment.SHIFT];
    segment.markChecked(number);
    return segment.buffer;
  }

  /** The pages count as checked. */
  public void write(int first, byte[] bytes, int count) {
    grow(first + count);
    uncheck(first, first + count);
    pages.write(first, bytes, count);
    for (int number = first; number < Math.min(first + count, mappedPages); number++) {
      segments[number >>> Segment.SHIFT].markChecked(number);
    }
  }

  private void uncheck(int first, int end) {
    for (int number = first; number < Math.min(end, mappedPages); number++) {
      segments[number >>> Segment.SHIFT].uncheck(number);
    }
  }

  /** Grows in large steps, as a new mapping must fault each page in again. */
  public void grow(int needed) {
    if (needed > pageCount && !pages.file().mayBeMapped()) {
      pageCount = needed; // Each write lengthens the file.
    } else if (needed > pageCount) {
      long step = Math.min(Math.max(pageCount / 4, MIN_GROWTH), MAX_GROWTH);
      int grown = (int) Math.min(Math.max(needed, pageCount + step), Integer.MAX_VALUE);
      if (pages.file().size() < Page.position(grown)) {
        pages.file().resize(Page.position(grown));
      }
      map(grown);
    }
  }

  /**
   * Gives up the pages from {@code count} on, which no header, snapshot or reader may still need.
   * Returns false if the platform keeps the file at its length; the next writer to open it then
   * cuts it to the header's page count.
   */
  public boolean shrink(int count) {
    int before = pageCount;
    pageCount = Math.min(count, before);
    uncheck(count, before);
    long length = Page.position(count);
    return pages.file().size() <= length || pages.file().tryShorten(length);
  }

  private void map(int count) {
    if (count > mappedPages && pages.file().mayBeMapped()) {
      Segment[] all = Arrays.copyOf(segments, ((count - 1) >>> Segment.SHIFT) + 1);
      for (int index = mappedPages >>> Segment.SHIFT; index < all.length; index++) {
        int first = index << Segment.SHIFT;
        int length = Math.min(count - first, Segment.PAGES);
        ByteBuffer buffer = pages.file().map(Page.position(first), length << Page.SHIFT);
        all[index] = new Segment(buffer, all[index]);
      }
      segments = all;
      mappedPages = count;
    }
    pageCount = count;
  }

  /** Lets the garbage collector unmap the file once no reader holds a buffer. */
  public void release() {
    pageCount = 0;
    mappedPages = 0;
    segments = new Segment[0];
  }

  /** The mapping, if the page has been checked. */
  public @Nullable ByteBuffer peek(long ref) {
    int number = Page.number(ref);
    Segment[] all = segments;
    int index = number >>> Segment.SHIFT;
    return index < all.length && all[index].isChecked(number) ? all[index].buffer : null;
  }
}
