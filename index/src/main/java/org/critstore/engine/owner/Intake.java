package org.critstore.engine.owner;

import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.state.Timeline;
import org.critstore.memtable.Memtable;
import org.critstore.memtable.Overlay;
import org.critstore.memtable.Redo;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.page.Header.LogPosition;
import org.critstore.storage.version.DataFile;
import org.critstore.wal.LogRecord;
import org.jspecify.annotations.Nullable;

/**
 * Takes the commits to one data file: logs each, adds it to the active memtable, and hands that to
 * the {@link FileOwner} when it is full or has waited long enough. For the holder of the engine's
 * lock, but where a method says otherwise.
 *
 * <p>While the owner is stalled, removals are still taken, and each commit with a put first tries
 * the merge again.
 */
public final class Intake {
  /** A store that rests with more than this in memory is merged at once. */
  private static final long IDLE_BYTES = 256 << 10;

  private static final long MAX_AGE_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** Merges that only age asks for take at most this share of the time. */
  private static final int AGE_PER_MERGE_TIME = 20;

  /** A logged change of 128 bytes makes a merge write a page, which is 32 times as much. */
  private static final int FILE_BYTES_PER_LOGGED_BYTE = 640;

  private static final long PACE_NANOS = TimeUnit.MICROSECONDS.toNanos(500);
  private static final int MAX_PACES = 40;

  private final EngineSettings settings;
  private final DataFile store;
  private final Timeline timeline;
  private final WriteFailure failure;
  private final Checkpointer checkpointer;
  private final CommitLog log;
  private final FileOwner owner;
  private final DiskRoom room;

  /** What the log gets of a commit whose large values go to extents. */
  private final Redo withRefs = new Redo(LogRecord.MAX_SIZE);

  private Memtable active;

  private long activeSince;
  private long commitAtLastTick;
  private boolean recovering;

  /** The last stall that a caller was told of. */
  private @Nullable StorageException reported;

  // For any thread.
  private volatile double fullness;
  private volatile long activeBytes;

  public Intake(
      EngineSettings settings,
      StoreDirectory directory,
      DataFile store,
      Timeline timeline,
      WriteFailure failure) {
    this.settings = settings;
    this.store = store;
    this.timeline = timeline;
    this.failure = failure;
    checkpointer = new Checkpointer(settings, directory, store, timeline);
    log = checkpointer.log;
    owner = new FileOwner(checkpointer, failure);
    room = new DiskRoom(checkpointer);
    startMemtable();
  }

  public FileOwner owner() {
    return owner;
  }

  public CommitLog log() {
    return log;
  }

  /**
   * Brings a store that was not closed to its last commit, and returns whether it was one. Reads
   * need not wait for the merge. The first commit does, so that it goes to a new log: a writer that
   * lost its lock may have one last append to the old log on its way.
   */
  public boolean recover() {
    Recovery found = Recovery.run(checkpointer);
    if (found != null) {
      recovering = true;
      mergeReplayed(found.overlay(), found.commit(), LogPosition.NONE, found.plan());
      if (found.mustMergeAtOnce()) {
        awaitMerged();
      }
    }
    return found != null;
  }

  /** Whether a record must be committed by a checkpoint, as the log has no room for it. */
  public boolean mustBypassLog(Redo redo) {
    if (redo.size() > LogRecord.MAX_SIZE) {
      return !writesValues(redo) || redo.size() - redo.largeValueBytes() > LogRecord.MAX_SIZE;
    }
    return !redo.isEmpty()
        && !redo.mayGrowStore()
        && room.lacksForRemovals(redo)
        && owner.stall() == null;
  }

  /** Fewer large values stay in the log until the merge, which is cheaper than a further write. */
  private boolean writesValues(Redo redo) {
    return redo.size() >= settings.directBytes()
        && redo.mayGrowStore()
        && redo.largeValueBytes() >= settings.directBytes();
  }

  /** Returns the record for the log. If it throws, the store is as it was, unless it has failed. */
  public Redo admit(Redo redo) {
    if (recovering) {
      owner.awaitMerge();
      recovering = false;
      if (owner.phase() == FileOwner.Phase.STALLED) {
        writeHeader(this::recordRun);
      }
    }
    if (owner.phase() == FileOwner.Phase.STALLED && (redo.mayGrowStore() || fullness >= 1)) {
      drain();
    }
    if (redo.mayGrowStore() && !room.admits(redo)) {
      shrink();
      room.require(redo);
    }
    failure.requireNone();
    if (!log.exists()) {
      writeHeader(log::create);
    }
    if (!writesValues(redo)) {
      return redo;
    }
    log.writeValues(timeline.newestCommit() + 1, redo, withRefs);
    return withRefs;
  }

  /** For when commits go on in the old log: backups must not take them for the last writer's. */
  private boolean recordRun() {
    store.requireLog(store.header().log());
    return true;
  }

  private void writeHeader(Supplier<?> write) {
    try {
      owner.betweenSteps(write);
    } catch (RuntimeException | Error e) {
      failure.noteReported(e);
      throw e;
    }
  }

  /** For a record from {@link #admit}. The commit is not yet published. */
  public Timeline.Moment append(Redo redo) {

    if (active.isEmpty()) {
      activeSince = System.nanoTime();
    }
    log.append(timeline.newestCommit() + 1, redo, active);
    Timeline.Moment moment = timeline.append(active.overlay());
    activeBytes = active.heapBytes();
    double filled = measureFullness();
    if (filled >= 0.5) {
      makeRoom(filled >= 1);
    }
    return moment;
  }

  /** Values in extents count half, as the merge need not write them again. */
  private double measureFullness() {
    long budget = settings.budget().bytes();
    long heapLimit = settings.memtableHeapBytes(store.bytes());
    long diskLimit = settings.memtableDiskBytes(store.bytes(), active.isMostlyLive());
    long heap = Math.max(budget - heapLimit, Math.min(heapLimit, budget - owner.mergingBytes()));
    double filled =
        Math.max(
            (double) activeBytes / heap,
            (active.logBytes() + active.diskBytes()) / (2.0 * diskLimit));
    fullness = filled;
    return filled;
  }

  /** The commit is logged, so a failure is the next call's. */
  private void makeRoom(boolean isFull) {
    try {
      owner.requestSpareLog();
      if (isFull) {
        owner.awaitMerge();
      }
      if (isFull && measureFullness() >= 1) {
        tryStartMerge();
      }
    } catch (RuntimeException | Error e) {
      failure.note(e);
    }
  }

  /**
   * For any thread that holds no lock: slows a writer down that would otherwise fill its memtable
   * before the last one is merged, and then stand still.
   */
  public void pace() {
    for (int paces = 0;
        paces < MAX_PACES && fullness > 0.5 + owner.progress() / 2 && owner.progress() < 1;
        paces++) {
      LockSupport.parkNanos(PACE_NANOS);
    }
  }

  /** Does nothing unless the owner can take it. */
  public void tryStartMerge() {
    if (owner.takesMerge() && log.isFileInUse()) {
      owner.requestSpareLog();
      handOver(false);
    }
  }

  /**
   * Publishes all commits, and starts their merge if it would write more than a few percent of the
   * file. A failure is the next write's.
   */
  public void settleAndMergeIfLarge() {
    try {
      if (!failure.exists()) {
        settle();
        if (active.logBytes() > store.file().size() / FILE_BYTES_PER_LOGGED_BYTE) {
          tryStartMerge();
        }
      }
    } catch (RuntimeException | Error e) {
      failure.note(e);
    }
  }

  private void handOver(boolean isLast) {
    long commit = settle();
    Overlay full = active.overlay();
    startMemtable();
    timeline.freeze(full, active.overlay());
    owner.start(
        new Merge(
            checkpointer,
            full,
            commit,
            isLast ? LogPosition.NONE : log.rotate(),
            Merge.Plan.SLICED),
        full.memtable().heapBytes());
  }

  /** The overlay has all that the newest trees lack. */
  private void mergeReplayed(Overlay overlay, long commit, LogPosition next, Merge.Plan plan) {
    startMemtable();
    timeline.restart(store.newest(), commit, overlay, active.overlay());
    owner.start(
        new Merge(checkpointer, overlay, commit, next, plan), overlay.memtable().heapBytes());
  }

  private void startMemtable() {
    store.loggedValues().seal();
    active = new Memtable(settings.segmentBytes(), store.writer().pager());

    activeBytes = 0;
    fullness = 0;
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
   * Brings all commits into the trees, or throws why not. The engine must then look for a failure.
   */
  public void drain() {
    drain(!active.isEmpty(), false);
  }

  /** The last merge is followed by no log. */
  private void drain(boolean isNeeded, boolean isLast) {
    owner.awaitMerge();
    try {
      if (owner.phase() == FileOwner.Phase.STALLED) {
        retry(isLast);
      } else if (owner.takesMerge() && isNeeded) {
        if (!isLast) {
          owner.awaitSpareLog();
        }
        handOver(isLast);
      }
    } catch (Checkpointer.Stalled e) {
      checkpointer.directory.requireInPlace();
      throw report(e.reason);
    } catch (RuntimeException | Error e) {
      failure.note(e);
    }
    awaitMerged();
  }

  private void awaitMerged() {
    owner.awaitMerge();
    if (owner.phase() == FileOwner.Phase.STALLED) {
      throw report(Objects.requireNonNull(owner.stall()));
    }
  }

  private StorageException report(StorageException reason) {
    reported = owner.stall();
    return new StorageException(reason.kind(), String.valueOf(reason.getMessage()), reason);
  }

  /** Reads both memtables into one, so that later removals make room for earlier puts. */
  private void retry(boolean isLast) {
    long commit = settle();
    store.loggedValues().seal();
    Overlay both = owner.betweenSteps(() -> Recovery.replayAgain(checkpointer, commit));
    mergeReplayed(both, commit, isLast ? LogPosition.NONE : log.rotate(), Merge.Plan.SHORT_OF_ROOM);
  }

  /** Like {@link #drain}, and gives back all the space that it can. */
  public void shrink() {
    drain();
    drain(log.isFileInUse(), false); // Only a log file that is left can be emptied.
    owner.tidyFully();
  }

  /**
   * For a transaction that has borrowed the pages. Throws if it has taken the room for removals.
   */
  public void requireReserve() {
    room.requireReserve();
  }

  /** For a transaction that has borrowed the pages, and made them the newest version. */
  public void commitPages() {
    checkpointer.commitPages();
  }

  /** Call about once a second. Returns whether to go on. */
  public boolean tick() {
    withRefs.clearAndKeep(0);
    boolean idle = commitAtLastTick == timeline.newestCommit();
    commitAtLastTick = timeline.newestCommit();
    if (owner.stall() != null) {
      return false;
    }
    long maxAge = Math.max(MAX_AGE_NANOS, AGE_PER_MERGE_TIME * owner.lastMergeNanos);
    if ((idle && activeBytes > IDLE_BYTES)
        || active.isEmpty()
        || System.nanoTime() - activeSince >= maxAge) {
      tryStartMerge();
    }
    return owner.resumeTidying() || log.isFileInUse();
  }

  /** Leaves the data file as the whole store, unless a failure stands in the way. */
  public void retireLog() {
    owner.awaitMerge();
    boolean known = reported != null && reported == owner.stall();
    try {
      drain(log.exists(), true);
    } catch (StorageException stalled) {
      log.awaitDurable(timeline.newestCommit());
      if (!known) {
        throw stalled;
      }
    }
  }

  /**
   * For the borrower, when the log has lost its name, so that only the data file can keep its
   * commits.
   */
  public void retireLostLog() {
    checkpointer.mergeWithoutLog();
  }

  /** For any thread. */
  public long activeBytes() {
    return activeBytes;
  }
}
