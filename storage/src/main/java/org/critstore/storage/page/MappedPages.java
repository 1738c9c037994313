package org.critstore.storage.page;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.critstore.storage.OutOfLine;
import org.jspecify.annotations.Nullable;

/**
 * The read-only mapping of the data file, in segments of up to 1 GiB. A page or a piece is checked
 * before it is first handed out. What the system has not cached is read by a call, and checked each
 * time. For any thread.
 *
 * <p>A file that is being built is not mapped, and so is read by calls alone.
 */
public final class MappedPages {
  private static final int MIN_GROWTH = 16;
  private static final int MAX_GROWTH = Segment.PAGES / 4;

  private final ChecksummedPages pages;
  private final Residency residency = new Residency();

  /** Replaced, never changed. Readers may go on using a segment that was replaced. */
  private volatile Segment[] segments = {};

  private volatile int pageCount;

  /**
   * The mapping stays when the file is shortened, to serve when it grows again. Guarded by this.
   */
  private int mappedPages;

  public MappedPages(ChecksummedPages pages, int pageCount) {
    this.pages = pages;
    map(pageCount);
  }

  public int pageCount() {
    return pageCount;
  }

  /** The segment that has the page, if it is checked. */
  private @Nullable Segment checked(int number) {
    Segment[] all = segments;
    int index = number >>> Segment.SHIFT;
    return index < all.length && all[index].isChecked(number) ? all[index] : null;
  }

  public ByteBuffer read(long ref) {
    int number = Page.number(ref);
    int at = Segment.offset(number);
    Segment segment = checked(number);
    if (segment == null) {
      return OutOfLine.call(() -> readFirst(ref));
    } else if (!residency.mayTouch(segment.buffer, at, Page.SIZE, Residency.SAMPLE_OF_CHECKED)) {
      return OutOfLine.call(() -> check(ref));
    }
    pages.requireCurrent(segment.buffer, at, ref);
    return segment.buffer;
  }

  private ByteBuffer readFirst(long ref) {
    int number = Page.number(ref);
    Segment segment = cached(number, Segment.offset(number), Page.SIZE);
    if (segment == null || !pages.passes(segment.buffer, Segment.offset(number), ref)) {
      return check(ref);
    }
    segment.markChecked(number);
    return segment.buffer;
  }

  /** The segment in which to check bytes that start in this page, or null if a call is better. */
  private @Nullable Segment cached(int number, int at, int length) {
    Segment[] all = segments;
    int index = number >>> Segment.SHIFT;
    boolean isMapped =
        number >= Page.FIRST
            && number < pageCount
            && index < all.length
            && all[index].holds(at, length)
            && pages.file().isMappedByTheSystem();
    return isMapped
            && residency.mayTouch(
                all[index].buffer,
                at,
                length,
                length < Page.SIZE ? Residency.SAMPLE_OF_CHECKED : Residency.SAMPLE_OF_FIRST)
        ? all[index]
        : null;
  }

  /** The mapping, if the page is checked and likely to be cached. */
  public @Nullable ByteBuffer peek(long ref) {
    Segment segment = checked(Page.number(ref));
    return segment != null && residency.isAssumed() ? segment.buffer : null;
  }

  /** Returns a checked copy of the page in the file. */
  public ByteBuffer check(long ref) {
    int number = Page.number(ref);
    if (number < Page.FIRST || number >= pageCount) {
      throw pages.corrupt(ref, "it lies outside the store");
    }
    ByteBuffer copy = pages.load(ref);
    markChecked(number);
    return copy;
  }

  private void markChecked(int number) {
    Segment[] all = segments;
    int index = number >>> Segment.SHIFT;
    if (index < all.length && all[index].holds(Segment.offset(number), Page.SIZE)) {
      all[index].markChecked(number);
    }
  }

  private static int offset(Piece piece) {
    return Segment.offset(piece.page()) + (piece.offset() & (Page.SIZE - 1));
  }

  /**
   * Copies the first bytes of a piece that was checked before, or returns false. Only a piece of a
   * page or more is marked, as no two of those start in one page.
   */
  public boolean copyChecked(Piece piece, byte[] into, int at, int length) {
    Segment segment = piece.length() < Page.SIZE ? null : checked(piece.page());
    int from = offset(piece);
    if (segment == null
        || !segment.holds(from, length)
        || !residency.mayTouch(segment.buffer, from, length, Residency.SAMPLE_OF_CHECKED)) {
      return false;
    }
    // JDK 17 ends a copy that faults in silence, and throws later.
    byte last = segment.buffer.get(from + length - 1);
    into[at + length - 1] = (byte) ~last;
    segment.buffer.get(from, into, at, length);
    return into[at + length - 1] == last;
  }

  /** Copies a whole piece, and returns whether its checksum is right. It may lie past the pages. */
  public boolean load(Piece piece, byte[] into, int at) {
    Segment segment = cached(piece.page(), offset(piece), piece.length());
    boolean sound =
        (segment != null && ChecksummedPages.passes(segment.buffer, offset(piece), piece, into, at))
            || pages.load(piece, into, at);
    if (sound && piece.length() >= Page.SIZE && piece.page() < pageCount) {
      markChecked(piece.page());
    }
    return sound;
  }

  /** The pages count as checked. */
  public void write(int first, byte[] bytes, int count) {
    prepare(first, first + count);
    pages.write(first, bytes, count);
    for (int number = first; number < first + count; number++) {
      markChecked(number);
    }
  }

  /** For bytes of an extent. */
  public void writeValues(long position, byte[] bytes, int length) {
    prepare((int) (position >>> Page.SHIFT), Page.pagesFor(position + length));
    pages.writeValues(position, bytes, length);
  }

  private synchronized void prepare(int first, int end) {
    grow(end);
    uncheck(first, end);
  }

  private void uncheck(int first, int end) {
    for (int number = first; number < Math.min(end, mappedPages); number++) {
      segments[number >>> Segment.SHIFT].uncheck(number);
    }
  }

  /** Grows in large steps, as a new mapping must fault each page in again. */
  public synchronized void grow(int needed) {
    if (needed > pageCount && !pages.file().mayBeMapped()) {
      pageCount = needed; // Each write lengthens the file.
    } else if (needed > pageCount) {
      long step = Math.min(Math.max(pageCount / 8, MIN_GROWTH), MAX_GROWTH);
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
  public synchronized boolean shrink(int count) {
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
  public synchronized void release() {
    pageCount = 0;
    mappedPages = 0;
    segments = new Segment[0];
  }
}
