package org.critstore.engine.journal;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.state.Timeline;
import org.critstore.memtable.Memtable;
import org.critstore.memtable.Overlay;
import org.critstore.memtable.Redo;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.Header.LogPosition;
import org.critstore.storage.version.BackgroundTask;
import org.critstore.storage.version.DataFile;
import org.critstore.storage.version.Version;
import org.critstore.wal.LogReader;
import org.critstore.wal.LogWriter;
import org.jspecify.annotations.Nullable;

/**
 * Takes the commits to one data file: logs each, adds it to the active memtable, and has that
 * merged in the background when it is full or has waited long enough. For the holder of the
 * engine's lock, but where a method says otherwise.
 *
 * <p>A merge that cannot read or write its pages is <i>stalled</i>. Removals are still taken then,
 * and each commit with a put first tries the merge again.
 */
public final class Journal {
  /** A store that rests with more than this in memory is merged at once. */
  private static final long IDLE_BYTES = 256 << 10;

  private static final long MAX_AGE_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** Merges that only age asks for take at most this share of the time. */
  private static final int AGE_PER_MERGE_TIME = 20;

  // What it is worth to merge one page sooner, and as many pages as a checkpoint's syncs cost.
  private static final int SCANNED_POINTS_PER_PAGE = 4;
  private static final int PAGES_PER_CHECKPOINT = 10_000;

  private static final long PACE_NANOS = TimeUnit.MICROSECONDS.toNanos(500);
  private static final int MAX_PACES = 40;

  /** What a close may spend on moving pages, and may leave free at the end of the file. */
  private static final long MAX_MOVED_AT_CLOSE = 1 << 16;

  private static final long SLACK_AT_CLOSE = 1 << 20;

  public final DataFile store;
  public final CommitLog log;
  public final Checkpointer checkpointer;

  private final EngineSettings settings;
  private final StoreDirectory directory;
  private final Timeline timeline;
  private final Consumer<Throwable> onFailure;
  private final BackgroundTask job;
  private Memtable active;
  private long activeSince;
  private long commitAtLastTick;
  private boolean stallReported;
  private boolean recovering;

  // For any thread.
  private volatile double fullness;
  private volatile long activeBytes;
  private volatile long mergingBytes;
  private volatile long lastMergeNanos;
  private volatile boolean untidy;
  private volatile boolean awaited;
  private volatile boolean failed;
  private volatile @Nullable StorageException stall;

  /** A failure that ends all writing goes to {@code onFailure}, from any thread. */
  public Journal(
      EngineSettings settings,
      StoreDirectory directory,
      DataFile store,
      Timeline timeline,
      Consumer<Throwable> onFailure) {
    this.settings = settings;
    this.directory = directory;
    this.store = store;
    this.timeline = timeline;
    this.onFailure = onFailure;
    log = new CommitLog(settings, directory, store);
    checkpointer = new Checkpointer(settings, directory, store, log, timeline);
    job = new BackgroundTask(settings.background());
    active = new Memtable(settings.segmentBytes());
  }

  /**
   * Brings a store that was not closed to its last commit, and returns whether it was one. Reads
   * need not wait for the merge. The first commit does, so that it goes to a new log: a writer that
   * lost its lock may have one last append to the old log on its way.
   */
  public boolean recover() {
    Header header = store.header();
    if (!header.log().isNeeded()) {
      LogReader.requireObsolete(directory, header);
      LogWriter.delete(directory);
      return false;
    }
    long start = System.nanoTime();
    LogReader reader = openLog();
    Replay replay = new Replay(reader, store, settings);
    replay.toVerifiedEnd();
    if (reader.endsInDamage()) {
      Events.warn(
          directory.paths().data(),
          "the log has a torn or damaged record after commit "
              + reader.commit()
              + ", so recovery drops that record and any that follow it");
    }
    boolean atOnce = replay.hasRanks() || reader.hasSyncFailed();
    if (!atOnce) {
      log.resume(reader);
    }
    // The numbers of commits beyond a torn one are given up with them: if the log outlasts a
    // further crash, it must not look newer than the data file.
    long commit = atOnce ? reader.highestCommit() : reader.commit();
    // A slice would depend on records that a failed sync, if it left no mark, has only in the
    // cache.
    boolean hasRoom = directory.usableBytes() / 2 > store.file().size() + reader.fileBytes();
    Checkpointer.Plan plan = atOnce || hasRoom ? Checkpointer.Plan.WHOLE : Checkpointer.Plan.SLICED;
    Runnable merge = freeze(replay.overlay(), commit, LogPosition.NONE, plan);
    recovering = true;
    untidy = true;
    job.start(
        () -> {
          merge.run();
          if (!failed && stall == null) {
            store.closeUnseenLogs();
            guarded(log::delete);
          }
        });
    if (atOnce) {
      awaitJob();
      requireMerged();
    }
    long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
    Events.debug(
        directory.paths().data(),
        "recovered "
            + (reader.commit() - header.commit())
            + " commits from the log in "
            + millis
            + " ms");
    return true;
  }

  private LogReader openLog() {
    LogReader reader = LogReader.open(directory, store.header());
    store.keepLog(reader);
    return reader;
  }

  /** Tries a stalled merge again if this record needs it to succeed, and throws if it does not. */
  public void prepareFor(Redo redo) {
    // A new log needs a new header, and so must not come between the steps of a checkpoint.
    if (recovering || !log.exists()) {
      awaitJob();
      recovering = false;
    }
    if (stall != null && (redo.mayGrowStore() || fullness >= 1)) {
      drain();
    }
  }

  /** The commit is not yet published. */
  public Timeline.Moment append(Redo redo) {
    if (active.isEmpty()) {
      activeSince = System.nanoTime();
    }
    log.append(timeline.newestCommit() + 1, redo, active);
    Timeline.Moment moment = timeline.append(active.overlay());
    activeBytes = active.heapBytes();
    fullness =
        Math.max(
            2.0 * activeBytes / settings.budget().bytes(),
            (double) active.logBytes() / settings.logBytes());
    if (fullness >= 1) {
      awaitJob();
      guarded(this::tryStartMerge); // The commit is logged, so a failure is the next call's.
    }
    return moment;
  }

  /**
   * For any thread that holds no lock: slows a writer down that would otherwise fill its memtable
   * before the last one is merged, and then stand still.
   */
  public void pace() {
    for (int paces = 0; paces < MAX_PACES && fullness > 0.5; paces++) {
      double progress = checkpointer.progress();
      if (progress < 0 || fullness <= 0.5 + progress / 2) {
        return;
      }
      LockSupport.parkNanos(PACE_NANOS);
    }
  }

  /** Does nothing while the last merge is not done. */
  public void tryStartMerge() {
    if (job.isDone() && !failed && stall == null && log.isFileInUse()) {
      job.start(freezeActive());
    }
  }

  private Runnable freezeActive() {
    long commit = settle();
    return freeze(active.overlay(), commit, log.rotate(true), Checkpointer.Plan.SLICED);
  }

  /** Publishes the newest commit, once it is as durable as snapshots expect, and returns it. */
  public long settle() {
    Timeline.Moment newest = timeline.newest();
    if (settings.syncsCommits()) {
      log.awaitDurable(newest.commit());
    }
    timeline.publish(newest);
    return newest.commit();
  }

  /**
   * Starts a new memtable over this overlay, which has all that the trees lack. Returns its merge.
   */
  private Runnable freeze(Overlay overlay, long commit, LogPosition next, Checkpointer.Plan plan) {
    active = new Memtable(settings.segmentBytes());
    timeline.restart(store.newest(), commit, overlay, active.overlay());
    mergingBytes = overlay.memtable().heapBytes();
    activeBytes = 0;
    fullness = 0;
    return () ->
        guarded(
            () -> {
              long start = System.nanoTime();
              checkpointer.merge(overlay, commit, next, plan);
              lastMergeNanos = System.nanoTime() - start;
              mergingBytes = 0;
              stall = null;
              if (next.isNeeded()) {
                tidy(settings.slackBytes());
              }
            });
  }

  /** Does nothing unless the last merge succeeded, as both log files are needed until then. */
  private void tidy(long slack) {
    if (!failed && stall == null) {
      store.releaseUnpinned();
      boolean waits = !log.tryEmptyOtherFile();
      waits |= store.closeUnseenLogs();
      untidy = checkpointer.shrink(slack, () -> awaited) || waits || awaited;
    }
  }

  /** Keeps the failure of work that may have no caller to throw it to. */
  private void guarded(Runnable work) {
    try {
      try {
        work.run();
      } catch (Checkpointer.Stalled e) {
        directory.requireInPlace(); // The pages may be those of a later writer.
        stallReported = false;
        boolean isNew = stall == null;
        stall = e.reason;
        checkpointer.trim();
        if (isNew) {
          Events.warn(
              directory.paths().data(),
              "a merge failed, and is tried again before the next put: " + e.reason.getMessage());
        }
      }
    } catch (RuntimeException | Error e) {
      failed = true;
      onFailure.accept(e);
    }
  }

  /** For any thread. A failure has been passed on when this returns. */
  public void awaitJob() {
    awaited = true;
    try {
      job.await();
    } catch (OutOfMemoryError whileReporting) {
      onFailure.accept(whileReporting);
    } finally {
      awaited = false;
    }
  }

  /**
   * Brings all commits into the trees, or throws why not. The engine must then look for a failure.
   */
  public void drain() {
    drain(false);
  }

  private void drain(boolean isLast) {
    awaitJob();
    if (failed) {
      return;
    }
    if (stall != null) {
      guarded(() -> retry(isLast));
    } else if (isLast) {
      freeze(active.overlay(), settle(), LogPosition.NONE, Checkpointer.Plan.SLICED).run();
    } else if (!active.isEmpty()) {
      guarded(() -> freezeActive().run());
    }
    requireMerged();
  }

  boolean isStalled() {
    return stall != null;
  }

  private void requireMerged() {
    StorageException reason = stall;
    if (reason != null && !failed) {
      stallReported = true;
      throw new StorageException(reason.kind(), String.valueOf(reason.getMessage()), reason);
    }
  }

  /** Reads both memtables into one, so that later removals make room for earlier puts. */
  private void retry(boolean isLast) {
    long commit = settle();
    store.releaseUnpinned();
    Replay replay =
        checkpointer.stalling(() -> checkpointer.withPages(() -> replayOverNewVersion(commit)));
    LogPosition next = isLast ? LogPosition.NONE : log.rotate(false);
    freeze(replay.overlay(), commit, next, Checkpointer.Plan.SHORT_OF_ROOM).run();
  }

  private Replay replayOverNewVersion(long commit) {
    store.writer().transact(Version::catalog); // So that the readers of earlier attempts can go.
    store.endUseOfLogs();
    store.closeUnseenLogs();
    LogReader reader = openLog();
    Replay replay = new Replay(reader, store, settings);
    replay.toEnd();
    if (reader.commit() != commit) {
      throw reader.damaged(reader.commit() + 1, "was written, but cannot be read");
    }
    return replay;
  }

  /** After a drain: gives back all the space that it can. */
  public void shrink() {
    if (!failed && stall == null && log.isFileInUse()) {
      guarded(() -> freezeActive().run()); // Only a log file that is left can be emptied.
    }
    guarded(() -> tidy(0));
    if (!failed) {
      checkpointer.trim();
    }
  }

  /** For a transaction that has written pages of its own, after a drain. */
  public void commitPages() {
    long commit = timeline.newestCommit() + 1;
    timeline.restart(checkpointer.commit(commit), commit);
    untidy = true;
  }

  public void noteRolledBackPages() {
    untidy = true;
  }

  /** Call about once a second, while no transaction has the pages. Returns whether to go on. */
  public boolean tick() {
    boolean idle = commitAtLastTick == timeline.newestCommit();
    commitAtLastTick = timeline.newestCommit();
    if (failed || stall != null) {
      return false;
    }
    long maxAge = Math.max(MAX_AGE_NANOS, AGE_PER_MERGE_TIME * lastMergeNanos);
    if ((idle && activeBytes > IDLE_BYTES)
        || active.isEmpty()
        || scansHavePaidForAMerge()
        || System.nanoTime() - activeSince >= maxAge) {
      tryStartMerge();
    }
    if (untidy && job.isDone()) {
      job.start(() -> guarded(() -> tidy(settings.slackBytes())));
    }
    return !job.isDone() || untidy || log.isFileInUse();
  }

  private boolean scansHavePaidForAMerge() {
    long pages = Math.min(active.points(), store.header().pageCount()) + PAGES_PER_CHECKPOINT;
    return active.pointsScanned() > SCANNED_POINTS_PER_PAGE * pages;
  }

  /** Leaves the data file as the whole store, unless a failure stands in the way. */
  public void retireLog() {
    awaitJob();
    boolean known = stall != null && stallReported;
    try {
      if (log.exists()) {
        drain(true);
      }
    } catch (StorageException stalled) {
      log.awaitDurable(timeline.newestCommit());
      if (!known) {
        throw stalled;
      }
      return;
    }
    if (!failed && log.exists()) {
      log.delete();
    }
  }

  /** For when the log has lost its name, so that only the data file can keep its commits. */
  public void retireLostLog() {
    checkpointer.mergeWithoutLog();
    log.delete();
  }

  /** After the log is retired: gives free space back, with a bound on the time that takes. */
  public void shrinkToClose() {
    if (stall == null && (untidy || checkpointer.checkpoints() > 0)) {
      long start = store.writer().freed();
      long slack = Math.min(settings.slackBytes(), SLACK_AT_CLOSE);
      guarded(
          () ->
              checkpointer.shrink(
                  slack, () -> store.writer().freed() - start > MAX_MOVED_AT_CLOSE));
    }
    if (!failed) {
      store.trim();
    }
  }

  /** For any thread, as is the next. */
  public long activeBytes() {
    return activeBytes;
  }

  public long mergingBytes() {
    return mergingBytes;
  }

  /** The log and the points that are not in the trees yet. */
  long unmerged(ToLongFunction<Memtable> figure) {
    Overlay merging = timeline.newest().merging();
    return figure.applyAsLong(active)
        + (merging == null ? 0 : figure.applyAsLong(merging.memtable()));
  }
}
