package org.critstore.storage.version;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Piece;
import org.critstore.storage.page.ValueRef;

/**
 * Appends large values to extents, in the order of arrival. They can be read after the next {@link
 * #flush}. After an exception, call {@link #abandon}. For one thread at a time.
 */
public abstract class ExtentWriter {
  /** Only a table of pieces may need a longer one. */
  public static final int MAX_PAGES = 256;

  /**
   * Nor does one grow past this share of the file, which a full disk keeps free for cleaning it.
   */
  public static final int MAX_SHARE = 8;

  private static final int MAX_PAGES_AT_LEAST = 8;

  /** An extent reserves this share of the file ahead, so that other pages do not cut it short. */
  private static final int RESERVE_SHARE = 64;

  private static final byte[] NO_BYTES = {};

  final Pager pager;
  private final FreePages free;
  private boolean fillsHoles;
  private long written;

  // The open extent, whose first page is 0 if there is none.
  private int first;
  private int pages;
  private int used;
  private boolean isHole;

  /** Its last bytes, which are not in the file yet. */
  private byte[] buffer = NO_BYTES;

  private int buffered;

  ExtentWriter(Pager pager, FreePages free) {
    this.pager = pager;
    this.free = free;
  }

  /** The open extent has grown to take in this piece. */
  abstract void added(Piece piece);

  /** Whether to take the lowest free pages however scattered they are, and cut values to fit. */
  public final void fillHoles(boolean fills) {
    fillsHoles = fills;
  }

  /** Rises with each byte. */
  final long written() {
    return written;
  }

  final boolean isOpen(int extent) {
    return extent == first;
  }

  /** The value is the bytes from 0 to the limit, at least {@link ValueRef#MIN_LENGTH}. */
  public final ValueRef write(ByteBuffer value) {
    if (value.limit() <= Math.min(room(), Piece.MAX_LENGTH)) {
      return new ValueRef(value.limit(), append(value, 0, value.limit()));
    }
    return new Parts(value.limit() > Piece.MAX_LENGTH).add(value).finish();
  }

  /** Starts a long value. */
  public final Parts startValue() {
    return new Parts(true);
  }

  /** A value that comes in parts. Other values may be written between them. */
  public final class Parts {
    private final List<Piece> pieces = new ArrayList<>();

    /** If so, its removal leaves no dead bytes behind. */
    private final boolean hasOwnExtents;

    private int length;

    Parts(boolean hasOwnExtents) {
      this.hasOwnExtents = hasOwnExtents;
      if (hasOwnExtents) {
        endExtent();
      }
    }

    /** Adds the bytes from 0 to the limit. */
    public Parts add(ByteBuffer bytes) {
      for (int at = 0; at < bytes.limit(); ) {
        int fitting = makeRoom(Math.min(bytes.limit() - at, Piece.MAX_LENGTH), true);
        add(append(bytes, at, fitting));
        at += fitting;
      }
      return this;
    }

    /** Adds all that a stream of stored bytes has left. */
    public Parts addAll(InputStream bytes) {
      byte[] part = new byte[Piece.MAX_LENGTH];
      try {
        for (int read; (read = bytes.readNBytes(part, 0, part.length)) > 0; ) {
          add(ByteBuffer.wrap(part, 0, read));
        }
        return this;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    void add(Piece piece) {
      pieces.add(piece);
      length += piece.length();
    }

    public ValueRef finish() {
      Piece piece = pieces.get(0);
      if (pieces.size() > 1) {
        ByteBuffer table = Page.wrap(new byte[pieces.size() * Piece.SIZE]);
        pieces.forEach(each -> each.appendTo(table));
        piece = appendUncut(table);
      }
      if (hasOwnExtents) {
        endExtent();
      }
      return new ValueRef(length, piece);
    }
  }

  final Piece appendUncut(ByteBuffer bytes) {
    return append(bytes, 0, makeRoom(bytes.limit(), false));
  }

  private int room() {
    return pages * Page.SIZE - used;
  }

  /** Returns how many of the bytes the open extent then has room for. */
  private int makeRoom(int length, boolean mayBeCut) {
    int reserve = Math.min(MAX_PAGES, free.end() / RESERVE_SHARE);
    int missing = Page.pagesFor(length - room());
    int most = Math.min(MAX_PAGES, Math.max(MAX_PAGES_AT_LEAST, free.end() / MAX_SHARE));
    if (first != 0 && length > room() && pages + missing <= most) {
      pages += free.takeAt(first + pages, Math.min(Math.max(missing, reserve), most - pages));
    }
    if (length > room() && !(mayBeCut && isHole && room() >= ValueRef.MIN_LENGTH)) {
      endExtent();
      startExtent(Page.pagesFor(length), reserve, mayBeCut);
    }
    return Math.min(length, room());
  }

  /** Short runs of free pages are left to trees, unless the file has too many of them. */
  private void startExtent(int needed, int reserve, boolean mayBeCut) {
    synchronized (free) {
      int start = free.find(Math.max(needed, reserve / 8));
      isHole = fillsHoles || (start == free.end() && free.count() > free.end() / 8);
      start = isHole ? free.find(mayBeCut ? 1 : needed) : start;
      pages = free.takeAt(start, Math.max(needed, reserve));
      first = start;
    }
  }

  private Piece append(ByteBuffer bytes, int at, int length) {
    if (buffered + length > Piece.MAX_LENGTH) {
      flush();
    }
    int needed = buffered + length + Page.SIZE;
    if (needed > buffer.length) {
      buffer =
          Arrays.copyOf(
              buffer, Math.max(needed, Math.min(4 * needed, Piece.MAX_LENGTH + Page.SIZE)));
    }
    bytes.get(at, buffer, buffered, length);
    Piece piece = new Piece(first, used, length, Page.checksum(buffer, buffered, length));
    buffered += length;
    used += length;
    written += length;
    added(piece);
    return piece;
  }

  /** Fills the last page with zeros, so that it keeps nothing of what it held before. */
  public final void flush() {
    if (buffered > 0) {
      int padded = buffered + Math.floorMod(-used, Page.SIZE);
      Arrays.fill(buffer, buffered, padded, (byte) 0);
      pager.writeValues(Page.position(first) + used - buffered, buffer, padded);
      buffered = 0;
    }
  }

  /** Flushes, and has the next value start an extent. */
  final void endExtent() {
    flush();
    if (first != 0) {
      free.giveBack(first + Page.pagesFor(used), first + pages);
    }
    first = 0;
    pages = 0;
    used = 0;
  }

  /** Like {@link #endExtent}, but gives up what was not flushed, and the memory. */
  final void abandon() {
    buffered = 0;
    buffer = NO_BYTES;
    endExtent();
  }

  /** Visits the pages that the open extent has taken, and not used yet. */
  final void forEachReservedPage(IntConsumer action) {
    IntStream.range(first + Page.pagesFor(used), first + pages).forEach(action);
  }
}
