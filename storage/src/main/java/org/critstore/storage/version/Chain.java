package org.critstore.storage.version;

import static org.critstore.storage.page.ChainPage.NEXT;
import static org.critstore.storage.page.ChainPage.PAYLOAD;
import static org.critstore.storage.page.ChainPage.PAYLOAD_SIZE;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.critstore.storage.page.ChainPage;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.page.Page;

/** Reads bytes that do not fit in a page, and are kept in a linked list of {@link ChainPage}s. */
public final class Chain extends InputStream {
  /**
   * A greater length is checked against the pages before it is allocated. It may come from a
   * damaged leaf, or from one that was reused under a snapshot that another thread closed.
   */
  private static final int TRUSTED_LENGTH = 1 << 20;

  private static final ByteBuffer NO_PAGE = ByteBuffer.allocate(0);

  private final Pager pager;
  private long nextRef;

  /** The bytes after the current page. */
  private int remaining;

  // The current page.
  private long ref;
  private ByteBuffer page = NO_PAGE;
  private int position;
  private int end;
  private int run;

  /** The chain's pages must stay as they are while this is read. */
  public Chain(Pager pager, ChainRef chain) {
    this.pager = pager;
    nextRef = chain.ref();
    remaining = chain.length();
    if (remaining < 0 || remaining / PAYLOAD_SIZE > pager.pageLimit()) {
      throw pager.corrupt(nextRef, "the chain that starts there is longer than the store");
    }
  }

  /** Changes nothing if it throws. */
  private boolean advance() {
    if (remaining == 0) {
      return false;
    }
    enter(pager.read(nextRef));
    return true;
  }

  private void enter(ByteBuffer next) {
    requireContinues(next);
    ref = nextRef;
    page = next;
    int base = Page.base(page, ref);
    position = base + PAYLOAD;
    end = position + Math.min(remaining, PAYLOAD_SIZE);
    run = Page.level(page, base);
    remaining -= end - position;
    nextRef = Page.ref(page.getInt(base + NEXT), Page.stamp(ref));
  }

  private void requireContinues(ByteBuffer read) {
    int base = Page.base(read, nextRef);
    int next = read.getInt(base + NEXT);
    int ownRun = Page.level(read, base);
    if (Page.kind(read, base) != Page.CHAIN
        || Page.count(read, base) != Math.min(remaining, PAYLOAD_SIZE)
        || (next == 0) != (remaining <= PAYLOAD_SIZE)
        || ownRun < run - 1
        || (ownRun > 0 && next != Page.number(nextRef) + 1)) {
      throw pager.corrupt(nextRef, "it does not continue the chain that leads to it");
    }
  }

  /** How many whole pages of the run come before the last of the next {@code bytes}. */
  private int pagesToPass(int bytes) {
    return Math.max(0, Math.min(run - 1, (bytes - 1) / PAYLOAD_SIZE));
  }

  /** Returns the bytes that those pages hold. */
  private int pass(int pages) {
    nextRef += pages;
    run -= pages;
    remaining -= pages * PAYLOAD_SIZE;
    return pages * PAYLOAD_SIZE;
  }

  @Override
  public int available() {
    return end - position + remaining;
  }

  @Override
  public int read() {
    return position < end || advance() ? page.get(position++) & 0xFF : -1;
  }

  @Override
  public int read(byte[] into, int at, int wanted) {
    Objects.checkFromIndexSize(at, wanted, into.length);
    int total = Math.min(wanted, available());
    int here = Math.min(total, end - position);
    page.get(position, into, at, here);
    position += here;
    copyPages(0, into, at + here, at + total);
    return total == 0 && wanted > 0 ? -1 : total;
  }

  /** Copies from offset {@code from} of the next page on, a run of adjacent pages at a time. */
  private void copyPages(int from, byte[] into, int at, int stop) {
    for (int to = at, offset = from; to < stop; offset = 0) {
      int length = pager.copyRun(nextRef, offset, into, to, stop - to);
      if (length == 0) {
        length = Math.min(PAYLOAD_SIZE - offset, stop - to);
        enter(pager.read(nextRef));
        page.get(position + offset, into, to, length);
      } else {
        offset -= pass(ChainPage.pagesFor(offset + length) - 1);
        enter(pager.read(nextRef));
      }
      position += offset + length;
      to += length;
    }
  }

  /** Reads only one page of each run that it passes. */
  @Override
  public long skip(long wanted) {
    int skipped = (int) Math.max(0, Math.min(wanted, available()));
    int left = skipped;
    while (left > end - position) {
      left -= end - position;
      position = end;
      left -= pass(pagesToPass(left));
      advance();
    }
    position += left;
    return skipped;
  }

  public static byte[] read(Pager pager, ChainRef chain) {
    if (chain.length() < 0 || chain.length() > TRUSTED_LENGTH) {
      new Chain(pager, chain).skip(chain.length());
    }
    byte[] bytes = new byte[chain.length()];
    read(pager, chain, bytes);
    return bytes;
  }

  /** Copies as many leading bytes as fit. */
  public static void read(Pager pager, ChainRef chain, byte[] into) {
    int length = chain.length();
    if (length <= 0 || length > into.length || !pager.copyChain(chain.ref(), into, length)) {
      read(pager, chain, 0, into, Math.min(length, into.length));
    }
  }

  /** Copies bytes that the chain has, from an offset in its first page on. */
  public static void read(Pager pager, ChainRef chain, int from, byte[] into, int length) {
    new Chain(pager, chain).copyPages(from, into, 0, length);
  }

  /** The action may free the page that it is given. */
  public static void forEachPage(Pager pager, ChainRef chain, LongConsumer action) {
    Chain reader = new Chain(pager, chain);
    while (reader.advance()) {
      action.accept(reader.ref);
    }
  }

  public static void free(PageWriter writer, ChainRef chain) {
    forEachPage(writer.pager(), chain, writer::free);
  }
}
