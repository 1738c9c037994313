package org.critstore.wal;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.agrona.CloseHelper;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.Header;
import org.jspecify.annotations.Nullable;

/**
 * Reads the commits that follow a checkpoint, in order: from the place that the header names, and
 * then from the start of the other. It may be asked again as a live writer adds more.
 */
public final class LogReader implements AutoCloseable {
  private final StoreDirectory directory;
  private final LogFile first;
  private final LogFile second;
  private final boolean writerSyncs;
  private LogFile current;
  private long position;
  private long commit;
  private long lastSurveyed;
  private boolean unreadInSecond;

  private LogReader(
      StoreDirectory directory, StoreFile firstFile, StoreFile secondFile, Header checkpoint) {
    this.directory = directory;
    int slot = checkpoint.log().slot();
    writerSyncs =
        requireHeader(firstFile, checkpoint, slot).syncsCommits()
            || checkpoint.log().syncsCommits();
    requireHeader(secondFile, checkpoint, slot ^ 1);
    first = new LogFile(firstFile, checkpoint.log().id());
    second = new LogFile(secondFile, checkpoint.log().id());
    current = first;
    position = LogHeader.start(checkpoint);
    commit = checkpoint.commit();
  }

  /** Opens the log that the checkpoint needs. */
  public static LogReader open(StoreDirectory directory, Header checkpoint) {
    StoreFile first = openNeeded(directory, checkpoint.log().slot());
    StoreFile second = null;
    try {
      second = openNeeded(directory, checkpoint.log().slot() ^ 1);
      return new LogReader(directory, first, second, checkpoint);
    } catch (RuntimeException | Error e) {
      CloseHelper.quietCloseAll(first, second);
      throw e;
    }
  }

  private static StoreFile openNeeded(StoreDirectory directory, int slot) {
    Path path = directory.paths().log(slot);
    StoreFile file = directory.openIfPresent(path);
    if (file == null) {
      throw StorageException.corrupt(
          path,
          "this log is missing, and the store was not closed; put it back, or salvage the store");
    }
    return file;
  }

  private static LogHeader requireHeader(StoreFile file, Header checkpoint, int slot) {
    LogHeader header = LogHeader.read(file);
    if (header == null) {
      throw StorageException.corrupt(file.path(), "the header of this log is damaged");
    }
    requireSameStore(file, header, checkpoint);
    if (!header.continues(checkpoint, slot)) {
      throw StorageException.corrupt(
          file.path(), "this log is not the one that continues the data file");
    }
    return header;
  }

  private static void requireSameStore(StoreFile file, LogHeader header, Header checkpoint) {
    if (header.storeId() != checkpoint.storeId()) {
      throw StorageException.corrupt(
          file.path(), "this log belongs to another store; move it back to that one, or delete it");
    }
  }

  /** For a checkpoint that needs no log: checks that any log beside it has nothing to add. */
  public static void requireObsolete(StoreDirectory directory, Header checkpoint) {
    for (int slot = 0; slot < 2; slot++) {
      try (StoreFile file = directory.openIfPresent(directory.paths().log(slot))) {
        if (file != null && hasLaterCommits(file, checkpoint)) {
          throw StorageException.corrupt(
              file.path(),
              "this log is newer than the data file; put the matching data file back, or delete the"
                  + " log to give up its commits");
        }
      }
    }
  }

  private static boolean hasLaterCommits(StoreFile file, Header checkpoint) {
    LogHeader header = LogHeader.read(file);
    if (header == null) {
      return false; // A crash cut its creation short.
    }
    requireSameStore(file, header, checkpoint);
    return new LogFile(file, header.logId()).find(LogHeader.SIZE, checkpoint.commit() + 1) != null;
  }

  /**
   * The payload of the next commit, in an array that has the record's header before it. Valid until
   * the next call, or null if there is none yet.
   */
  public @Nullable ByteBuffer next() {
    ByteBuffer payload = current.payload(position, commit + 1);
    if (payload == null && current == first) {
      payload = second.payload(LogHeader.SIZE, commit + 1);
      if (payload != null) {
        current = second;
        position = LogHeader.SIZE;
      }
    }
    if (payload != null) {
      commit++;
      position += LogRecord.HEADER_SIZE + payload.remaining();
    }
    return payload;
  }

  /** Goes back before the record that was just read, so that the log ends there for now. */
  public void unread(ByteBuffer payload) {
    commit--;
    position -= LogRecord.HEADER_SIZE + payload.remaining();
  }

  /** The file of the record that was read last. */
  public StoreFile file() {
    return current.file();
  }

  /** Where in that file the next record would be. */
  public long position() {
    return position;
  }

  boolean isInSecondFile() {
    return current == second;
  }

  /** Whether a writer has put another file where this reader expects the log to go on. */
  public boolean isOutdated() {
    return current == first && second.file().isReplaced();
  }

  /** If so, the records that were read may not be on the disk, and no sync will put them there. */
  public boolean hasSyncFailed() {
    return LogHeader.hasSyncFailed(first.file()) || LogHeader.hasSyncFailed(second.file());
  }

  /** The last commit that was read, or else the checkpoint's. */
  public long commit() {
    return commit;
  }

  /**
   * The last commit that the records not yet read know to have been durable. If {@link #next} ends
   * before it, the log is damaged; an end at or after it is a tail that a crash tore.
   */
  public long commitKnownDurable() {
    long known = survey(current, position);
    return current == first ? Math.max(known, survey(second, LogHeader.SIZE)) : known;
  }

  private long survey(LogFile file, long from) {
    LogFile.Survey survey = file.survey(from, commit + 1);
    lastSurveyed = Math.max(lastSurveyed, survey.lastCommit());
    unreadInSecond |= file == second && survey.found();
    return survey.durableCommit();
  }

  /** After {@link #commitKnownDurable}: the last commit in the log, be it beyond a torn one. */
  public long highestCommit() {
    return Math.max(commit, lastSurveyed);
  }

  /** After {@link #commitKnownDurable}: whether the first file is torn, and the second goes on. */
  boolean isTornBeforeSecondFile() {
    return current == first && unreadInSecond;
  }

  /** For a log without a live writer: whether a record that is not sound follows the last read. */
  public boolean endsInDamage() {
    return highestCommit() > commit
        || current.hasBytesFrom(position)
        || (current == first && second.startsWithUnsoundRecord());
  }

  /**
   * If the writer promises that snapshots see only durable commits, makes those read so far so.
   *
   * @param values the data file, if any of them refers to values in it
   */
  public void syncAsTheWriterWould(@Nullable StoreFile values) {
    if (writerSyncs) {
      if (values != null) {
        sync(values);
      }
      sync(first.file());
      sync(second.file());
    }
  }

  /** A file's failure is told only once, so the next writer must learn of it from the mark. */
  private void sync(StoreFile file) {
    try {
      file.sync();
    } catch (StorageException e) {
      try (StoreFile writable = directory.open(first.file().path(), true)) {
        LogHeader.markSyncFailed(writable);
      } catch (StorageException unmarked) {
        e.addSuppressed(unmarked);
      }
      throw e;
    }
  }

  public Path dataFile() {
    return directory.paths().data();
  }

  public long fileBytes() {
    return first.file().size() + second.file().size();
  }

  /** An error about the commit with this number, at the place where reading stands. */
  public StorageException damaged(long damagedCommit, String problem) {
    return StorageException.corrupt(
        current.file().path(),
        "the log is damaged near byte " + position + ": commit " + damagedCommit + " " + problem);
  }

  @Override
  public void close() {
    first.file().close();
    second.file().close();
  }
}
