package org.critstore.wal;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.Page;
import org.jspecify.annotations.Nullable;

/** Finds sound records in one log file, through a window of it in memory. */
final class LogFile {
  private static final int MIN_READ = 512;
  private static final int MAX_READ = 256 << 10;

  /** Each old snapshot of a read-only store may keep a log file open. */
  private static final int MAX_KEPT = 8 << 10;

  private static final long MAX_BYTES_IN_VAIN = 16L * LogRecord.MAX_SIZE;

  private final StoreFile file;
  private final long logId;
  private byte[] bytes = new byte[MIN_READ];
  private ByteBuffer window = Page.wrap(bytes);
  private long windowStart;
  private int windowLength;

  /** Doubles while reading goes on, so that polling is cheap and a long replay is too. */
  private int readSize = MIN_READ;

  /** What searches have checksummed of records that were not sound, since the last survey began. */
  private long bytesInVain;

  LogFile(StoreFile file, long logId) {
    this.file = file;
    this.logId = logId;
  }

  StoreFile file() {
    return file;
  }

  /** The payload, valid until the next call, if the record of this commit is at the position. */
  @Nullable ByteBuffer payload(long position, long commit) {
    int size = sizeOfRecord(position, commit, commit);
    if (size == 0) {
      windowLength = 0; // A writer may have filled the place since it was read.
      readSize = MIN_READ;
      size = sizeOfRecord(position, commit, commit);
    }
    if (size == 0) {
      dropLargeWindow();
      return null;
    }
    return slice(position, size);
  }

  /** The payload, valid until the next call, of the record that was found last. */
  ByteBuffer payload(Found found) {
    return slice(found.position(), found.size());
  }

  private ByteBuffer slice(long position, int size) {
    return window
        .slice(offset(position) + LogRecord.HEADER_SIZE, size - LogRecord.HEADER_SIZE)
        .order(ByteOrder.LITTLE_ENDIAN);
  }

  /** A sound record. */
  record Found(long position, int size, long commit, long durableCommit) {
    long end() {
      return position + size;
    }
  }

  /** The first sound record of {@code firstCommit} or later from the position on, if any. */
  @Nullable Found find(long from, long firstCommit) {
    for (long position = from;
        load(position, LogRecord.HEADER_SIZE);
        position = skipZeros(position + 1)) {
      int size = sizeOfRecord(position, firstCommit, Long.MAX_VALUE);
      if (size > 0) {
        int at = offset(position);
        return new Found(
            position, size, LogRecord.commit(window, at), LogRecord.durableCommit(window, at));
      }
      // Torn records do not overlap, so they add up to no more than the file.
      if (bytesInVain > MAX_BYTES_IN_VAIN && bytesInVain > 2 * file.size()) {
        throw StorageException.corrupt(
            file.path(), "the log is damaged near byte " + position + ": its records overlap");
      }
    }
    dropLargeWindow();
    return null;
  }

  /** What the sound records of {@code firstCommit} and later, from the position on, tell. */
  Survey survey(long from, long firstCommit) {
    long first = 0;
    long last = 0;
    long durable = 0;
    bytesInVain = 0;
    long end = file.size(); // A live writer must not keep this going.
    for (Found found = find(from, firstCommit);
        found != null;
        found = found.end() < end ? find(found.end(), firstCommit) : null) {
      first = first == 0 ? found.commit() : first;
      last = Math.max(last, found.commit());
      durable = Math.max(durable, found.durableCommit());
    }
    dropLargeWindow();
    return new Survey(first, last, durable);
  }

  /**
   * The commit of the first such record, the highest of any, and the last that any knows to have
   * been durable; all 0 if there is none.
   */
  record Survey(long firstCommit, long lastCommit, long durableCommit) {
    boolean found() {
      return lastCommit != 0;
    }
  }

  /** Whether anything but zeros follows, with which a writer fills the file in advance. */
  boolean hasBytesFrom(long from) {
    for (long position = from; load(position, 1); position = skipZeros(position + 1)) {
      if (window.get(offset(position)) != 0) {
        return true;
      }
    }
    return false;
  }

  /** Passes the zeros that the window has from a position on. No record starts with one. */
  private long skipZeros(long position) {
    int at = offset(position);
    while (at < windowLength && bytes[at] == 0) {
      at++;
    }
    return windowStart + at;
  }

  /** Sound records may be left from before the checkpoint. */
  boolean startsWithUnsoundRecord() {
    boolean isSound = sizeOfRecord(LogHeader.SIZE, 0, Long.MAX_VALUE) > 0;
    dropLargeWindow();
    return !isSound && hasBytesFrom(LogHeader.SIZE);
  }

  /** 0 unless a sound record of one of these commits is at the position, and now in the window. */
  private int sizeOfRecord(long position, long firstCommit, long lastCommit) {
    if (!load(position, LogRecord.HEADER_SIZE)) {
      return 0;
    }
    int size = LogRecord.size(window, offset(position), logId);
    if (size == 0) {
      return 0;
    }
    long commit = LogRecord.commit(window, offset(position));
    if (commit < firstCommit || commit > lastCommit || !load(position, size)) {
      return 0;
    }
    boolean sound =
        LogRecord.commit(window, offset(position)) == commit
            && LogRecord.isSealed(window, offset(position), size, logId);
    bytesInVain += sound ? 0 : size;
    return sound ? size : 0;
  }

  private int offset(long position) {
    return (int) (position - windowStart);
  }

  /** False if the file ends too early. */
  private boolean load(long position, int length) {
    if (position >= windowStart && position + length <= windowStart + windowLength) {
      return true;
    }
    if (length > MAX_READ && position + length > file.size()) {
      return false;
    }
    int wanted = Math.max(length, readSize);
    if (wanted > bytes.length) {
      dropLargeWindow();
      allocateWindow(wanted);
    }
    readSize = Math.min(readSize * 2, MAX_READ);
    windowStart = position;
    windowLength = 0;
    windowLength = file.read(position, bytes, wanted);
    return windowLength >= length;
  }

  /** So that the heap holds one large record at a time, and none for a file that was read. */
  private void dropLargeWindow() {
    if (bytes.length > MAX_KEPT) {
      allocateWindow(MIN_READ);
    }
  }

  private void allocateWindow(int size) {
    bytes = new byte[size];
    window = Page.wrap(bytes);
    windowLength = 0;
  }
}
