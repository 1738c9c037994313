package org.critstore.engine.owner;

import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.critstore.memtable.Overlay;
import org.critstore.storage.page.Header;
import org.critstore.storage.version.DataFile;
import org.critstore.storage.version.Version;
import org.critstore.wal.LogReader;
import org.critstore.wal.LogWriter;
import org.jspecify.annotations.Nullable;

/**
 * What the log of a store that was not closed adds to its trees.
 *
 * @param mustMergeAtOnce whether the log cannot be relied on until the merge is done
 */
record Recovery(Overlay overlay, long commit, Merge.Plan plan, boolean mustMergeAtOnce) {
  /** Null if the store was closed. */
  static @Nullable Recovery run(Checkpointer file) {
    Header header = file.store.header();
    if (!header.log().isNeeded()) {
      LogReader.requireObsolete(file.directory, header);
      LogWriter.delete(file.directory);
      file.store.startRun(header.commit());
      return null;
    }
    long start = System.nanoTime();
    Path path = file.directory.paths().data();
    LogReader reader = openLog(file);
    Replay replay = new Replay(reader, file.store, file.settings, () -> prepareForSpill(file));
    replay.toVerifiedEnd();
    start(file, replay.extents());
    file.store.startRun(reader.commit());
    if (reader.endsInDamage()) {
      Events.warn(
          path,
          "the log has a torn or damaged record after commit "
              + reader.commit()
              + ", so recovery drops that record and any that follow it");
    }
    boolean atOnce = replay.hasRanks() || reader.hasSyncFailed();
    if (!atOnce) {
      file.log.resume(reader);
    }
    long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
    Events.debug(
        path,
        "recovered "
            + (reader.commit() - header.commit())
            + " commits from the log in "
            + millis
            + " ms");
    // The numbers of commits beyond a torn one are given up with them: if the log outlasts a
    // further crash, it must not look newer than the data file.
    long commit = atOnce ? reader.highestCommit() : reader.commit();
    // A slice would depend on what a failed sync, if it left no mark, has only in the cache.
    boolean hasRoom =
        file.directory.usableBytes() / 2 > file.store.file().size() + reader.fileBytes();
    return new Recovery(
        replay.overlay(), commit, atOnce || hasRoom ? Merge.Plan.WHOLE : Merge.Plan.SLICED, atOnce);
  }

  /** No page may be written before all that the log refers to is known. */
  private static void prepareForSpill(Checkpointer file) {
    if (!file.store.isStarted()) {
      try (LogReader ahead = LogReader.open(file.directory, file.store.header())) {
        start(file, new WholeRecords(ahead, file.store).allExtents());
      }
    }
    file.store.adoptLoggedValues(true);
  }

  private static void start(Checkpointer file, Map<Integer, Integer> extents) {
    if (!file.store.isStarted()) {
      file.store.start(extents);
      file.timeline.restart(file.store.newest(), file.store.header().commit());
    }
  }

  /** Reads the open store's own log, up to its newest commit, for a further attempt at a merge. */
  static Overlay replayAgain(Checkpointer file, long commit) {
    DataFile store = file.store;
    store.releaseUnpinned();
    return file.stalling(
        () -> {
          store
              .writer()
              .transact(Version::catalog); // So that the readers of earlier attempts can go.
          store.keptLogs().endUse();
          store.keptLogs().closeUnseen();
          LogReader reader = openLog(file);
          Replay replay =
              new Replay(reader, store, file.settings, () -> store.adoptLoggedValues(false));
          replay.toEnd();
          if (reader.commit() != commit) {
            throw reader.damaged(reader.commit() + 1, "was written, but cannot be read");
          }
          return replay.overlay();
        });
  }

  private static LogReader openLog(Checkpointer file) {
    LogReader reader = LogReader.open(file.directory, file.store.header());
    file.store.keptLogs().keepInUse(reader);
    return reader;
  }
}
