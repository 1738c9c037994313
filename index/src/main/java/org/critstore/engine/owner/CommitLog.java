package org.critstore.engine.owner;

import java.util.Arrays;
import java.util.Objects;
import org.agrona.CloseHelper;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.memtable.Memtable;
import org.critstore.memtable.Redo;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.Header.LogPosition;
import org.critstore.storage.version.DataFile;
import org.critstore.storage.version.LoggedValues;
import org.critstore.wal.LogReader;
import org.critstore.wal.LogWriter;
import org.jspecify.annotations.Nullable;

/**
 * The log of one data file, which the first commit that needs it creates. Memtables read their
 * records through mappings of its files, so a file that a snapshot may read is replaced rather than
 * emptied. For the committing thread; but any may wait for a sync, and the owner empties the file
 * that a merge has retired.
 */
public final class CommitLog {
  private final EngineSettings settings;
  private final StoreDirectory directory;
  private final DataFile store;
  private volatile @Nullable LogWriter log;

  /** For each file, the epoch of the first version that may read what it holds. */
  private final long[] readSince = new long[2];

  /** The epoch of the checkpoint that retired the other file. */
  private long retiredAt;

  CommitLog(EngineSettings settings, StoreDirectory directory, DataFile store) {
    this.settings = settings;
    this.directory = directory;
    this.store = store;
  }

  boolean exists() {
    return log != null;
  }

  /** Takes over the log that a writer left behind, and makes it durable. */
  void resume(LogReader end) {
    LogWriter writer = LogWriter.resume(directory, store.header(), end, settings.syncsCommits());
    log = writer;
    LogPosition position = writer.position(store.header());
    if (!position.equals(store.header().log())) {
      store.requireLog(position);
    }
  }

  /** Starts a log, which needs a new header. No checkpoint may be running. */
  LogWriter create() {
    LogWriter writer = LogWriter.create(directory, store.header(), settings.syncsCommits());
    log = writer;
    store.requireLog(writer.position());
    Arrays.fill(readSince, store.header().epoch());
    return writer;
  }

  /**
   * Writes the large values of the next commit, and fills {@code logged} with what the log gets.
   */
  void writeValues(long commit, Redo redo, Redo logged) {
    LoggedValues values = store.loggedValues();
    values.writeCommit(
        Math.min(readSince[0], readSince[1]), () -> redo.writeLargeValues(values, logged));
    Objects.requireNonNull(log).dependOn(store.file(), commit);
  }

  /** Appends a record, and adds it to the memtable. */
  void append(long commit, Redo redo, Memtable memtable) {
    LogWriter writer = Objects.requireNonNull(log);
    long position = writer.append(commit, redo.record(), redo.size());
    if (!memtable.append(redo.record(), 0, redo.size(), writer.file(), position)) {
      throw new IllegalStateException("the transaction was used by two threads at once");
    }
    memtable.noteCommit(commit);
  }

  /** Where the next record goes. */
  LogPosition position() {
    LogWriter writer = log;
    return writer == null ? LogPosition.NONE : writer.position();
  }

  /** Whether the next record's file has earlier ones. */
  boolean isFileInUse() {
    LogWriter writer = log;
    return writer != null && !writer.isAtStartOfFile();
  }

  /** Goes on in the other file if that is empty, and returns the new position. */
  synchronized LogPosition rotate() {
    LogWriter writer = log;
    if (writer != null && isOtherFileRetired(writer) && writer.isOtherFileEmpty()) {
      writer.rotate();
    }
    return position();
  }

  private boolean isOtherFileRetired(LogWriter writer) {
    return store.header().log().slot() == writer.slot();
  }

  /**
   * Whether the other file has only records that no header needs. Until it is emptied, that stays
   * so.
   */
  synchronized boolean hasRetiredFile() {
    LogWriter writer = log;
    return writer != null && isOtherFileRetired(writer) && !writer.isOtherFileEmpty();
  }

  /** For the owner. A file that a snapshot may still read is replaced, or else left as it is. */
  void emptyRetiredFile(boolean mayReplace) {
    LogWriter writer = log;
    if (writer == null || !hasRetiredFile()) {
      return;
    }
    int slot = writer.slot() ^ 1;
    if (!store.file().mayChangeWhileMapped() || !store.isReadSince(readSince[slot])) {
      writer.emptyOtherFile();
      readSince[slot] = retiredAt;
    } else if (mayReplace) {
      tryReplaceOtherFile(writer);
    }
  }

  /** If no new file can be made, as on a full disk, the log goes on in the one that it is in. */
  private void tryReplaceOtherFile(LogWriter writer) {
    try {
      writer.prepareReplacement();
    } catch (StorageException e) {
      if (e.kind() != StorageException.Kind.IO) {
        throw e;
      }
      Events.warn(
          directory.paths().data(),
          "a log file that snapshots read could not be replaced: " + e.getMessage());
      return;
    }
    int slot = writer.slot() ^ 1;
    StoreFile replaced = writer.replaceOtherFile();
    store.keptLogs().keep(replaced, readSince[slot], () -> replaced.resize(0));
    readSince[slot] = retiredAt;
  }

  /** Notes a durable checkpoint with all commits up to this one. */
  void checkpointed(long commit) {
    retiredAt = store.header().epoch();
    markDurable(commit);
  }

  /** Returns once a commit that was appended or checkpointed is durable. */
  public void awaitDurable(long commit) {
    LogWriter writer = log;
    if (writer != null) {
      writer.awaitDurable(commit);
    }
  }

  /** Notes that the commits up to this one are durable without the log. */
  void markDurable(long commit) {
    LogWriter writer = log;
    if (writer != null) {
      writer.markDurable(commit);
    }
  }

  /** For when the data file is the whole store. A later commit starts a new log. */
  void delete() {
    LogWriter writer = log;
    if (writer != null && !store.isReadSince(0)) {
      writer.emptyFilesLongerThan(Math.min(settings.segmentBytes(), LogWriter.PREFILL));
    }
    close();
    log = null;
    LogWriter.delete(directory);
  }

  /**
   * For when another data file has all commits. The log stays open for the snapshots of this one.
   */
  public void abandon(long commit) {
    markDurable(commit);
    LogWriter writer = log;
    if (writer != null) {
      store.keptLogs().keepInUse(writer);
    }
  }

  public void close() {
    CloseHelper.quietClose(log);
  }

  public long syncs() {
    LogWriter writer = log;
    return writer == null ? 0 : writer.syncs();
  }

  public long syncNanos() {
    LogWriter writer = log;
    return writer == null ? 0 : writer.syncNanos();
  }

  public long fileBytes() {
    LogWriter writer = log;
    return writer == null ? 0 : writer.fileBytes();
  }
}
