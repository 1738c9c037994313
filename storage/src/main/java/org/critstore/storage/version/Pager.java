package org.critstore.storage.version;

import java.nio.ByteBuffer;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.ChecksummedPages;
import org.critstore.storage.page.MappedChains;
import org.critstore.storage.page.MappedPages;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.PageCheck;
import org.jspecify.annotations.Nullable;

/**
 * Finds the page behind a ref. Reading takes no lock.
 *
 * <p>Whoever may not write the data file but needs pages of their own numbers those <i>private
 * pages</i> after the file's, and keeps them in a scratch file.
 */
public final class Pager {
  private final StoreDirectory directory;
  private final ChecksummedPages dataFile;
  private final MappedPages mapped;
  private final MappedChains chains;
  private final PageCheck check;
  private final int firstPrivatePage;

  /** Has the pages before this pager's own private ones. */
  private final @Nullable Pager parent;

  private final int firstOwnPage;
  private volatile @Nullable ChecksummedPages scratch;
  private volatile int scratchPages;

  Pager(DataFile.Settings settings, StoreFile file, int pageCount, boolean readOnly) {
    directory = settings.directory();
    check = settings.check();
    dataFile = new ChecksummedPages(file, 0, check);
    mapped = new MappedPages(dataFile, pageCount);
    chains = new MappedChains(mapped);
    firstPrivatePage = readOnly ? pageCount : Integer.MAX_VALUE;
    firstOwnPage = firstPrivatePage;
    parent = null;
  }

  Pager(Pager parent, int firstOwnPage) {
    this.parent = parent;
    this.firstOwnPage = firstOwnPage;
    directory = parent.directory;
    check = parent.check;
    dataFile = parent.dataFile;
    mapped = parent.mapped;
    chains = parent.chains;
    firstPrivatePage = Math.min(parent.firstPrivatePage, firstOwnPage);
  }

  /** A buffer that holds the page at {@link Page#base}. Do not change it or move its position. */
  public ByteBuffer read(long ref) {
    return Page.number(ref) < firstPrivatePage ? mapped.read(ref) : readPrivate(ref);
  }

  /**
   * Brings the headers of pages into the processor's cache, where that is cheap. What it reads goes
   * to {@code sink}, so that the compiler must keep the reads.
   */
  public void touch(long[] refs, int count, int[] sink) {
    mapped.touch(refs, count, sink);
  }

  /** Like {@link #read}, but null unless that is cheap. What it holds may be another page. */
  public @Nullable ByteBuffer peek(long ref) {
    return Page.number(ref) < firstPrivatePage ? mapped.peek(ref) : null;
  }

  /** See {@link MappedChains#copyChain}. */
  boolean copyChain(long ref, byte[] into, int length) {
    return Page.number(ref) < firstPrivatePage && chains.copyChain(ref, into, length);
  }

  /** See {@link MappedChains#copyRun}. */
  int copyRun(long ref, int from, byte[] into, int at, int wanted) {
    return Page.number(ref) < firstPrivatePage ? chains.copyRun(ref, from, into, at, wanted) : 0;
  }

  /** See {@link MappedChains#copyPiece}. */
  public boolean copyPiece(long ref, int from, byte[] into, int length, int checksum) {
    return Page.number(ref) < firstPrivatePage
        && chains.copyPiece(ref, from, into, length, checksum);
  }

  private ByteBuffer readPrivate(long ref) {
    if (parent != null && Page.number(ref) < firstOwnPage) {
      return parent.read(ref);
    }
    ChecksummedPages pages = scratch;
    if (pages == null) {
      throw corrupt(ref, "it lies outside the store");
    }
    return pages.load(ref);
  }

  /** Like {@link #read}, but checks a page in the file even if that was done before. */
  public ByteBuffer reread(long ref) {
    return Page.number(ref) < firstPrivatePage ? mapped.check(ref) : readPrivate(ref);
  }

  public StorageException corrupt(long ref, String problem) {
    return dataFile.corrupt(ref, problem);
  }

  /** No structure has more pages than this. It bounds what a damaged length can claim. */
  public long pageLimit() {
    return (parent != null ? parent.pageLimit() : mapped.pageCount()) + scratchPages;
  }

  /** For one thread at a time, as are the methods below. */
  void write(int first, byte[] run, int count) {
    if (first < firstOwnPage) {
      mapped.write(first, run, count);
      return;
    }
    ChecksummedPages pages = scratch;
    if (pages == null) {
      pages = new ChecksummedPages(directory.createScratch(), firstOwnPage, check);
      scratch = pages;
    }
    pages.write(first, run, count);
    scratchPages = Math.max(scratchPages, first + count - firstOwnPage);
  }

  /** For any thread. Private pages are never synced. */
  void syncEarly() {
    if (firstOwnPage == Integer.MAX_VALUE) {
      dataFile.file().syncEarly();
    }
  }

  /** Makes the file at least {@code pageCount} pages long. */
  void grow(int pageCount) {
    mapped.grow(pageCount);
  }

  void shrink(int pageCount) {
    mapped.shrink(pageCount);
  }

  void close() {
    if (parent == null) {
      mapped.release();
      dataFile.file().close();
    }
    ChecksummedPages pages = scratch;
    if (pages != null) {
      pages.file().close();
    }
  }
}
