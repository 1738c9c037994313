package org.critstore.wal;

import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.agrona.CloseHelper;
import org.critstore.storage.Locks;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.Header.LogPosition;
import org.jspecify.annotations.Nullable;

/**
 * Appends commits to one of two files, while a merge retires the other, which is then emptied. One
 * thread at a time appends and rotates; any may wait for a sync, and those that wait together share
 * one.
 */
public final class LogWriter implements AutoCloseable {
  /** Only a shorter record gains from a file that was filled with zeros in advance. */
  private static final int SHORT_RECORD = 16 << 10;

  /** Zeros are written so many at a time. Without syncs, a shorter log gets none. */
  public static final int PREFILL = 256 << 10;

  private static final int MAX_PREFILL = 4 << 20;

  /** With less than so many prefills of room, one would take what is kept for removing entries. */
  private static final int AMPLE_ROOM = 16;

  private final StoreDirectory directory;
  private final long storeId;
  private final long logId;
  private final boolean syncsCommits;
  private final Slot[] slots;
  private volatile int current;
  private long position = LogHeader.SIZE;

  /** After a prefill has lacked room, so many bytes are appended before the disk is asked again. */
  private long untilPrefill;

  private final ReentrantLock syncLock = new ReentrantLock();
  private final Condition syncEnded = syncLock.newCondition();
  private final AtomicLong syncs = new AtomicLong();
  private final AtomicLong syncNanos = new AtomicLong();

  private volatile long appended;

  /** The data file, once a record refers to values in it; and the last commit that does. */
  private volatile @Nullable StoreFile values;

  private volatile long lastWithValues;

  // Written under syncLock.
  private volatile long durable;
  private boolean syncing;
  private @Nullable Throwable failure;

  private static final class Slot {
    volatile StoreFile file;
    volatile long length = LogHeader.SIZE;
    volatile long lastCommit;

    /** Whether the last sync took this file in. Guarded by {@code syncLock}. */
    boolean syncing;

    Slot(StoreFile file) {
      this.file = file;
    }
  }

  private LogWriter(
      StoreDirectory directory,
      long storeId,
      long logId,
      boolean syncsCommits,
      long commit,
      StoreFile[] files) {
    this.storeId = storeId;
    this.directory = directory;
    this.logId = logId;
    this.syncsCommits = syncsCommits;
    slots = new Slot[] {new Slot(files[0]), new Slot(files[1])};
    appended = commit;
    durable = commit;
  }

  /** Creates an empty, durable log that continues the checkpoint, in place of any other. */
  public static LogWriter create(
      StoreDirectory directory, Header checkpoint, boolean syncsCommits) {
    long logId = ThreadLocalRandom.current().nextLong() | 1;
    StoreFile[] files = new StoreFile[2];
    try {
      for (int slot = 0; slot < files.length; slot++) {
        files[slot] = directory.createLog(directory.paths().log(slot));
        new LogHeader(checkpoint.storeId(), logId, slot, syncsCommits).write(files[slot]);
        files[slot].sync();
      }
      directory.sync();
      return new LogWriter(
          directory, checkpoint.storeId(), logId, syncsCommits, checkpoint.commit(), files);
    } catch (RuntimeException | Error e) {
      CloseHelper.quietCloseAll(files);
      throw e;
    }
  }

  /**
   * Goes on where a reader has found the end of the log, after {@link
   * LogReader#commitKnownDurable}, and makes all that it has read durable.
   */
  public static LogWriter resume(
      StoreDirectory directory, Header checkpoint, LogReader end, boolean syncsCommits) {
    StoreFile[] files = new StoreFile[2];
    try {
      Arrays.setAll(files, slot -> directory.open(directory.paths().log(slot), true));
      LogWriter log =
          new LogWriter(
              directory,
              checkpoint.storeId(),
              checkpoint.log().id(),
              syncsCommits,
              end.commit(),
              files);
      log.current = checkpoint.log().slot() ^ (end.isInSecondFile() ? 1 : 0);
      log.position = end.position();
      if (end.highestCommit() > end.commit()
          || files[log.current].size() > end.position() + MAX_PREFILL + SHORT_RECORD) {
        // Records beyond a torn one must not come to follow the new ones.
        files[log.current].resize(end.position());
      }
      // Otherwise the other file is older, and a reader may have it mapped.
      if (end.isTornBeforeSecondFile()) {
        files[log.current ^ 1].resize(LogHeader.SIZE);
      }
      for (Slot slot : log.slots) {
        slot.length = slot.file.size();
        sync(slot.file);
      }
      return log;
    } catch (RuntimeException | Error e) {
      CloseHelper.quietCloseAll(files);
      throw e;
    }
  }

  private static void sync(StoreFile file) {
    try {
      file.sync();
    } catch (StorageException e) {
      try {
        LogHeader.markSyncFailed(file);
      } catch (StorageException second) {
        e.addSuppressed(second);
      }
      throw e;
    }
  }

  /** Deletes a log that no header needs. */
  public static void delete(StoreDirectory directory) {
    directory.delete(directory.paths().log(0));
    directory.delete(directory.paths().log(1));
  }

  /** Where the next record goes. */
  public LogPosition position() {
    return new LogPosition(logId, current, position, 0, syncsCommits);
  }

  /** The place at which a checkpoint continues, as this writer would record it. */
  public LogPosition position(Header checkpoint) {
    LogPosition log = checkpoint.log();
    return new LogPosition(
        logId, log.slot(), LogHeader.start(checkpoint), log.mustReach(), syncsCommits);
  }

  /** The file, 0 or 1, that gets the next record. */
  public int slot() {
    return current;
  }

  public boolean isAtStartOfFile() {
    return position == LogHeader.SIZE;
  }

  /** The file that gets the next record. */
  public StoreFile file() {
    return slots[current].file;
  }

  public long fileBytes() {
    return slots[0].length + slots[1].length;
  }

  public long syncs() {
    return syncs.get();
  }

  public long syncNanos() {
    return syncNanos.get();
  }

  /**
   * The payload fills {@code record} from {@link LogRecord#HEADER_SIZE} to {@code size}. Returns
   * its position.
   */
  public long append(long commit, byte[] record, int size) {
    Slot slot = slots[current];
    LogRecord.seal(record, size, logId, commit, durable);
    long end = position + size;
    boolean isShort = size < SHORT_RECORD && (syncsCommits || end > PREFILL);
    untilPrefill -= size;
    if (isShort && end > slot.length && untilPrefill < 0) {
      prefill(slot);
    }
    if (isShort && end <= slot.length && !syncsCommits) {
      slot.file.overwrite(position, record, size);
    } else {
      slot.file.write(position, record, size);
    }
    position = end;
    slot.length = Math.max(slot.length, end);
    slot.lastCommit = commit;
    appended = commit;
    return end - size;
  }

  /** Over blocks that are there, a sync is faster, and a write needs no system call. */
  private void prefill(Slot slot) {
    long bytes =
        syncsCommits
            ? Math.min(Math.max(slot.length, SHORT_RECORD), PREFILL)
            : Math.min(slot.length, MAX_PREFILL);
    if (directory.usableBytes() > AMPLE_ROOM * Math.max(bytes, PREFILL)) {
      byte[] zeros = new byte[(int) Math.min(bytes, PREFILL)];
      for (long at = slot.length, end = at + bytes; at < end; slot.length = at) {
        // Aligned, so that the system caches them in large units.
        int length = (int) Math.min(zeros.length, PREFILL - at % PREFILL);
        slot.file.write(at, zeros, length);
        at += length;
      }
    } else {
      untilPrefill = PREFILL;
    }
  }

  /** Notes that the next commit is durable only once the data file is synced too. */
  public void dependOn(StoreFile data, long commit) {
    if (values == null) {
      values = data;
      data.onSyncFailure(
          () -> {
            if (lastWithValues > durable) {
              LogHeader.markSyncFailed(file());
            }
          });
    }
    lastWithValues = commit;
    if (data.hasSyncFailed()) {
      LogHeader.markSyncFailed(file());
    }
  }

  /** Goes on in the other file, which must be empty. */
  public void rotate() {
    current ^= 1;
    position = LogHeader.SIZE;
  }

  public boolean isOtherFileEmpty() {
    return slots[current ^ 1].length == LogHeader.SIZE;
  }

  /** For when a durable checkpoint has the other file's commits, and no one reads them from it. */
  public void emptyOtherFile() {
    StoreFile old = slots[current ^ 1].file;
    old.resize(LogHeader.SIZE);
    old.requireInPlace();
    reopenOtherFile();
    old.close(); // From Java 22 on, this ends its mappings.
  }

  /** Makes an empty file for {@link #replaceOtherFile}. A failure leaves the log as it was. */
  public void prepareReplacement() {
    try (StoreFile fresh = directory.createLog(directory.paths().partial())) {
      new LogHeader(storeId, logId, current ^ 1, syncsCommits).write(fresh);
      fresh.sync();
    } catch (RuntimeException e) {
      directory.deleteQuietly(directory.paths().partial());
      throw e;
    }
  }

  /**
   * For when someone still reads the other file. Returns it, for the caller to close afterwards.
   */
  public StoreFile replaceOtherFile() {
    int slot = current ^ 1;
    StoreFile old = slots[slot].file;
    old.requireInPlace();
    directory.installPartial(directory.paths().log(slot));
    directory.sync();
    reopenOtherFile();
    return old;
  }

  private void reopenOtherFile() {
    Slot slot = slots[current ^ 1];
    StoreFile opened = directory.open(directory.paths().log(current ^ 1), true);
    syncLock.lock();
    try {
      while (syncing && slot.syncing) {
        syncEnded.awaitUninterruptibly();
      }
      slot.file = opened;
      slot.length = LogHeader.SIZE;
    } finally {
      syncLock.unlock();
    }
  }

  /** Gives the blocks of a log that no one needs back at once, though it may still be mapped. */
  public void emptyFilesLongerThan(long bytes) {
    for (Slot slot : slots) {
      if (slot.length > bytes) {
        slot.file.tryShorten(LogHeader.SIZE);
      }
    }
  }

  /** Returns once the commit, which was appended or checkpointed, is durable. */
  public void awaitDurable(long commit) {
    syncLock.lock();
    try {
      while (durable < commit) {
        if (failure != null) {
          throw failure instanceof StorageException known
              ? new StorageException(known.kind(), String.valueOf(known.getMessage()), known)
              : unavailable("a sync of the log was cut short", failure);
        }
        if (syncing) {
          syncEnded.awaitUninterruptibly();
        } else {
          lead(commit);
        }
      }
    } finally {
      syncLock.unlock();
    }
  }

  /** Syncs for everyone who waits. The lock is free meanwhile, so that more can join the next. */
  private void lead(long wanted) {
    syncing = true;
    // A merge needs only the file that it retires, and should not wait for the newer commits.
    long newest = appended;
    long last0 = slots[0].lastCommit;
    long last1 = slots[1].lastCommit;
    long retiring = Math.min(last0, last1);
    boolean both = wanted > retiring;
    long target = both ? newest : Math.min(retiring, newest);
    slots[0].syncing = last0 > durable && (both || last0 == retiring);
    slots[1].syncing = last1 > durable && (both || last1 == retiring);
    StoreFile data = lastWithValues > durable ? values : null;
    Throwable error = null;
    long start = System.nanoTime();
    syncLock.unlock();
    try {
      if (data != null) {
        data.sync();
      }
      for (Slot slot : slots) {
        if (slot.syncing) {
          sync(slot.file);
        }
      }
      directory.requireInPlace();
    } catch (StorageException e) {
      error = e;
    } catch (Throwable e) {
      error = e; // Kept as it is, as there may be no memory to wrap it.
      throw e;
    } finally {
      Locks.lockEvenWithoutMemory(syncLock);
      syncing = false;
      syncs.incrementAndGet();
      syncNanos.addAndGet(System.nanoTime() - start);
      syncEnded.signalAll();
      if (error == null) {
        durable = Math.max(durable, target);
      } else {
        failure = error;
      }
    }
  }

  /** Notes that a checkpoint has made the commits up to this one durable. */
  public void markDurable(long commit) {
    syncLock.lock();
    try {
      durable = Math.max(durable, commit);
      syncEnded.signalAll();
    } finally {
      syncLock.unlock();
    }
  }

  /** Those who still wait for a sync get an error. */
  @Override
  public void close() {
    syncLock.lock();
    try {
      while (syncing) {
        syncEnded.awaitUninterruptibly();
      }
      failure =
          failure != null ? failure : unavailable("the log was closed before it was synced", null);
      slots[0].file.close();
      slots[1].file.close();
    } finally {
      syncLock.unlock();
    }
  }

  private StorageException unavailable(String why, @Nullable Throwable cause) {
    return new StorageException(StorageException.Kind.IO, slots[0].file.path() + ": " + why, cause);
  }
}
