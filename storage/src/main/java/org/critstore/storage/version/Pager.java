package org.critstore.storage.version;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import org.critstore.storage.BackgroundTask;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.ChecksummedPages;
import org.critstore.storage.page.MappedPages;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Piece;
import org.jspecify.annotations.Nullable;

/**
 * Finds the page behind a ref, and the bytes of a piece. Reading takes no lock.
 *
 * <p>Whoever may not write the data file but needs pages of their own numbers those <i>private
 * pages</i> after the file's, and keeps them in a scratch file.
 */
public final class Pager {
  private static final int NO_PRIVATE_PAGES = Integer.MAX_VALUE;
  private static final int BATCHES_PER_SYNC = 8;

  private final DataFile.Settings settings;
  private final ChecksummedPages dataFile;
  private final MappedPages mapped;
  private final int firstPrivatePage;

  /** Has the pages before this pager's own private ones. */
  private final @Nullable Pager parent;

  private final int firstOwnPage;
  private final boolean trustsEarlierChecks;
  private volatile @Nullable ChecksummedPages scratch;
  private volatile int scratchPages;

  /** Keeps the disk at work while more is written, so that a checkpoint finds little left to do. */
  private final BackgroundTask earlySync;

  private final AtomicLong unsyncedBytes = new AtomicLong();

  Pager(DataFile.Settings settings, StoreFile file, int pageCount, boolean readOnly) {
    this.settings = settings;
    dataFile = new ChecksummedPages(file, 0, settings.check());
    mapped = new MappedPages(dataFile, pageCount);
    firstPrivatePage = readOnly ? pageCount : NO_PRIVATE_PAGES;
    firstOwnPage = firstPrivatePage;
    parent = null;
    trustsEarlierChecks = true;
    earlySync = new BackgroundTask(settings.background());
  }

  Pager(Pager parent, int firstOwnPage) {
    this.parent = parent;
    this.firstOwnPage = firstOwnPage;
    settings = parent.settings;
    dataFile = parent.dataFile;
    mapped = parent.mapped;
    trustsEarlierChecks = firstOwnPage != NO_PRIVATE_PAGES;
    firstPrivatePage =
        trustsEarlierChecks ? Math.min(parent.firstPrivatePage, firstOwnPage) : NO_PRIVATE_PAGES;
    earlySync = parent.earlySync;
  }

  /**
   * For the values that the log refers to, which may lie past the pages that a reader knows of. A
   * reader checks those each time, as a writer that lost its lock may log one that no one keeps.
   */
  public Pager ofLog() {
    return isPrivate() ? new Pager(this, NO_PRIVATE_PAGES) : this;
  }

  boolean isPrivate() {
    return firstPrivatePage != NO_PRIVATE_PAGES;
  }

  /** A buffer that holds the page at {@link Page#base}. Do not change it or move its position. */
  public ByteBuffer read(long ref) {
    return Page.number(ref) < firstPrivatePage
        ? mapped.read(ref)
        : scratchWith(Page.number(ref)).load(ref);
  }

  /** Like {@link #read}, but checks a page in the file even if that was done before. */
  public ByteBuffer reread(long ref) {
    return Page.number(ref) < firstPrivatePage ? mapped.check(ref) : read(ref);
  }

  /** Like {@link #read}, but null unless that is cheap. What it holds may be another page. */
  public @Nullable ByteBuffer peek(long ref) {
    return mapped.peek(ref);
  }

  private ChecksummedPages scratchWith(int number) {
    if (parent != null && number < firstOwnPage) {
      return parent.scratchWith(number);
    }
    ChecksummedPages pages = scratch;
    if (pages == null) {
      throw corrupt(number, "it lies outside the store");
    }
    return pages;
  }

  /** Copies the first bytes of a piece, or leaves zeros and throws. */
  void read(Piece piece, byte[] into, int at, int length) {
    if (trustsEarlierChecks
        && piece.extent() < firstPrivatePage
        && mapped.copyChecked(piece, into, at, length)) {
      return;
    }
    byte[] whole = length == piece.length() ? into : new byte[piece.length()];
    boolean sound = false;
    try {
      sound = load(piece, whole, whole == into ? at : 0);
    } finally {
      if (!sound) {
        Arrays.fill(into, at, at + length, (byte) 0);
      }
    }
    if (!sound) {
      throw damaged(piece);
    } else if (whole != into) {
      System.arraycopy(whole, 0, into, at, length);
    }
  }

  /** Copies a whole piece, and returns whether its checksum is right. */
  boolean load(Piece piece, byte[] into, int at) {
    return piece.extent() < firstPrivatePage
        ? mapped.load(piece, into, at)
        : scratchWith(piece.extent()).load(piece, into, at);
  }

  StorageException damaged(Piece piece) {
    int last = piece.extent() + piece.extentPages() - 1;
    return dataFile.corrupt(
        "a value in pages " + piece.page() + " to " + last,
        "its checksum is wrong, or the file ends before it");
  }

  public StorageException corrupt(long ref, String problem) {
    return dataFile.corrupt(ref, problem);
  }

  /** No tree or chain has more pages than this. It bounds what a damaged length can claim. */
  public long pageLimit() {
    return (parent != null ? parent.pageLimit() : mapped.pageCount()) + scratchPages;
  }

  /** The same for a value. */
  boolean couldHold(int bytes) {
    return bytes <= pageLimit() * Page.SIZE || bytes <= dataFile.file().size();
  }

  /** For any thread. */
  void write(int first, byte[] run, int count) {
    if (isPrivate()) {
      scratchUpTo(first + count).write(first, run, count);
    } else {
      mapped.write(first, run, count);
      noteWritten(Page.position(count));
    }
  }

  /** The same for bytes of an extent. */
  void writeValues(long position, byte[] bytes, int length) {
    if (isPrivate()) {
      scratchUpTo(Page.pagesFor(position + length)).writeValues(position, bytes, length);
    } else {
      mapped.writeValues(position, bytes, length);
      noteWritten(length);
    }
  }

  private synchronized ChecksummedPages scratchUpTo(int end) {
    ChecksummedPages pages = scratch;
    if (pages == null) {
      pages =
          new ChecksummedPages(
              settings.directory().createScratch(), firstOwnPage, settings.check());
      scratch = pages;
    }
    scratchPages = Math.max(scratchPages, end - firstOwnPage);
    return pages;
  }

  private void noteWritten(long bytes) {
    long unsynced = unsyncedBytes.addAndGet(bytes);
    if (unsynced > Page.position(BATCHES_PER_SYNC * settings.batchPages())
        && earlySync.isDone()
        && unsyncedBytes.compareAndSet(unsynced, 0)) {
      earlySync.start(dataFile.file()::syncEarly);
    }
  }

  /** Makes the file at least {@code pageCount} pages long. */
  void grow(int pageCount) {
    mapped.grow(pageCount);
  }

  void sync() {
    unsyncedBytes.set(0);
    dataFile.file().sync();
  }

  boolean shrink(int pageCount) {
    return mapped.shrink(pageCount);
  }

  void close() {
    if (parent == null) {
      earlySync.cancel();
      mapped.release();
      dataFile.file().close();
    }
    ChecksummedPages pages = scratch;
    if (pages != null) {
      pages.file().close();
    }
  }

  /** Whether its file has lost its name. */
  public boolean isReplaced() {
    return dataFile.file().isReplaced();
  }
}
