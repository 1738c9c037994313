package org.critstore.engine.owner;

import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.storage.Daemons;
import org.critstore.storage.Locks;
import org.critstore.storage.StorageException;
import org.critstore.storage.page.Page;
import org.critstore.storage.version.DataFile;
import org.jspecify.annotations.Nullable;

/**
 * The one owner of a data file's pages and headers: a worker with a queue of jobs. It lives while
 * there is work.
 *
 * <p>A job runs in <i>steps</i>, each of which ends with a durable checkpoint, and the most urgent
 * job takes the next step. Whoever waits for a job takes steps too, so a worker that never starts
 * leaves no one waiting. For any thread.
 */
public final class FileOwner {
  /** What the owner is doing. */
  enum Phase {
    IDLE,
    MERGING,
    /** It is giving space back, which no commit waits for. */
    TIDYING,
    /** A transaction, a compaction or the close has the file. */
    LENT,
    /** A merge could not read or write its pages. Nothing was lost, and it can be tried again. */
    STALLED,
    /** Nothing more is written. */
    FAILED
  }

  /** The most urgent first. Each is in the queue at most once. */
  private enum Job {
    SPARE_LOG,
    MERGE,
    TIDY
  }

  /** The progress that counts for the work that follows a merge. */
  private static final double NEARLY_DONE = 0.9;

  /** After a merge, so many times its size may be cleaned before the next one starts. */
  private static final int CLEANING_PER_MERGE = 4;

  // The pages that a close may write to give space back, and the bytes that it leaves alone.
  private static final long WORK_AT_CLOSE = 1 << 18;
  private static final long SLACK_AT_CLOSE = 1 << 20;

  private final Checkpointer checkpointer;
  private final Reclaimer reclaimer;
  private final DataFile store;
  private final CommitLog log;
  private final WriteFailure failure;
  private final EngineSettings settings;

  /** Held for a step. Fair, so that others get in between two. */
  private final ReentrantLock turn = new ReentrantLock(true);

  // Guarded by this.
  private final Set<Job> queue = EnumSet.noneOf(Job.class);
  private boolean hasWorker;

  /** Where the cleaning ends that the last merge may do. Guarded by {@code turn}. */
  private long cleaningEnd;

  private volatile @Nullable Job running;
  private volatile @Nullable Merge merge;
  private volatile @Nullable StorageException stall;
  private volatile boolean lent;
  private volatile boolean needsSpareLog;
  private volatile boolean untidy;
  private volatile long mergingBytes;
  volatile long lastMergeNanos;

  FileOwner(Checkpointer checkpointer, WriteFailure failure) {
    this.checkpointer = checkpointer;
    this.failure = failure;
    store = checkpointer.store;
    log = checkpointer.log;
    settings = checkpointer.settings;
    reclaimer = new Reclaimer(checkpointer);
  }

  Phase phase() {
    if (failure.exists()) {
      return Phase.FAILED;
    } else if (lent) {
      return Phase.LENT;
    } else if (merge != null) {
      return Phase.MERGING;
    } else if (stall != null) {
      return Phase.STALLED;
    }
    return running == null ? Phase.IDLE : Phase.TIDYING;
  }

  /** Whether a memtable may be handed over. */
  boolean takesMerge() {
    Phase now = phase();
    return now == Phase.IDLE || now == Phase.TIDYING;
  }

  /** Why the last merge failed, if it did. */
  @Nullable StorageException stall() {
    return stall;
  }

  /** The last merge must be done or stalled. */
  void start(Merge next, long heapBytes) {
    mergingBytes = heapBytes;
    needsSpareLog = needsSpareLog && log.hasRetiredFile();
    merge = next;
    submit(Job.MERGE);
  }

  /**
   * Has the retired log file made ready for the next memtable, even if a snapshot still reads it.
   */
  void requestSpareLog() {
    if (!needsSpareLog) {
      needsSpareLog = true;
      if (log.hasRetiredFile()) {
        submit(Job.SPARE_LOG);
      }
    }
  }

  /** Starts on what waited for snapshots to end. Returns whether any work is left. */
  boolean resumeTidying() {
    if (untidy && takesMerge()) {
      submit(Job.TIDY);
    }
    return untidy || phase() != Phase.IDLE;
  }

  private void submit(Job job) {
    enqueue(job);
    wake();
  }

  private synchronized void enqueue(Job job) {
    queue.add(job);
  }

  private void wake() {
    if (needsWorker()) {
      Daemons.startOrRun(settings.background(), this::work);
    }
  }

  private synchronized boolean needsWorker() {
    return !hasWorker && nextJob(Job.TIDY) != null;
  }

  private synchronized @Nullable Job nextJob(Job leastUrgent) {
    Job next = queue.isEmpty() ? null : queue.iterator().next();

    return next == null || next.compareTo(leastUrgent) > 0 || lent || failure.exists()
        ? null
        : next;
  }

  private synchronized @Nullable Job takeJob(Job leastUrgent) {
    Job job = nextJob(leastUrgent);
    queue.remove(job);
    return job;
  }

  private void work() {
    while (!turn.isHeldByCurrentThread() && tryBecomeWorker()) {
      try {
        runJobs(Job.TIDY, () -> true);
      } finally {
        resign();
      }
    }
  }

  private synchronized boolean tryBecomeWorker() {
    boolean becomes = needsWorker();
    hasWorker |= becomes;
    return becomes;
  }

  private synchronized void resign() {
    hasWorker = false;
  }

  private void runJobs(Job leastUrgent, BooleanSupplier isNeeded) {
    for (boolean stepped = true; stepped; ) {
      stepped = isNeeded.getAsBoolean() && step(leastUrgent);
    }
  }

  /** Returns false if there was none to take. */
  private boolean step(Job leastUrgent) {
    Locks.lockEvenWithoutMemory(turn);
    try {
      Job job = takeJob(leastUrgent);
      running = job;
      if (job != null && advance(job)) {
        enqueue(job);
      }
      return job != null;
    } catch (RuntimeException | Error e) {
      failure.note(e);
      return false;
    } finally {
      running = null;
      turn.unlock();
    }
  }

  /** Returns whether the job has more steps. */
  private boolean advance(Job job) {
    return switch (job) {
      case SPARE_LOG -> {
        log.emptyRetiredFile(needsSpareLog);
        yield false;
      }
      case MERGE -> advanceMerge(Objects.requireNonNull(merge));
      case TIDY -> stall == null && tidy(settings.slackBytes(), this::isWanted);
    };
  }

  /** A merge ends with some cleaning, as endless merges would otherwise leave no time for it. */
  private boolean advanceMerge(Merge current) {
    if (!current.isDone()) {
      return mergeSlice(current);
    }
    long slack = settings.slackBytes();
    if (log.exists()
        && reclaimer.work() < cleaningEnd
        && reclaimer.mustClean(slack)
        && reclaimer.clean(slack)) {
      return true;
    }
    untidy = true;
    if (log.exists()) {
      enqueue(Job.TIDY);
    }
    merge = null;
    return false;
  }

  /** Returns false if it has stalled. */
  private boolean mergeSlice(Merge current) {
    try {
      current.step();
    } catch (Checkpointer.Stalled e) {
      checkpointer.directory.requireInPlace(); // The pages may be those of a later writer.
      if (stall == null) {
        checkpointer.warn("a merge failed, and is tried again before the next put", e.reason);
      }
      stall = e.reason;
      reclaimer.trim();
      merge = null;
      return false;
    }
    if (current.isDone()) {
      stall = null;
      mergingBytes = 0;
      lastMergeNanos = current.nanos;
      cleaningEnd = reclaimer.work() + CLEANING_PER_MERGE * current.diskBytes / Page.SIZE;
      enqueue(Job.SPARE_LOG);
    }
    return true;
  }

  /** Whether tidying should end its step early. */
  private boolean isWanted() {
    return merge != null || turn.hasQueuedThreads();
  }

  /** Returns whether more steps follow. */
  private boolean tidy(long slack, BooleanSupplier enough) {
    store.releaseUnpinned();
    log.emptyRetiredFile(false);
    boolean waits = store.keptLogs().closeUnseen() || log.hasRetiredFile();
    boolean more = reclaimer.step(slack, enough);
    untidy = more || waits || reclaimer.waitsForSnapshots(slack);
    return more;
  }

  /** Returns once no merge is under way. The caller must then look for a stall and a failure. */
  public void awaitMerge() {
    runJobs(Job.MERGE, () -> merge != null);
    wake();
  }

  /** The same for the merge, and then for a log file to go on in. */
  void awaitSpareLog() {
    requestSpareLog();
    runJobs(Job.MERGE, () -> true);
    wake();
  }

  /** Gives back all the space that it can, now. No merge may be under way. */
  void tidyFully() {
    betweenSteps(
        () -> {
          try {
            reclaimer.endRound();
            for (boolean more = true; more; ) {
              more = takesMerge() && tidy(0, () -> false);
            }
            if (!failure.exists()) {
              reclaimer.trim();
            }
          } catch (RuntimeException | Error e) {
            failure.note(e);
          }
          return true;
        });
  }

  /** Waits for the step under way, and runs the action before the next. */
  public <T> T betweenSteps(Supplier<T> action) {
    Locks.lockEvenWithoutMemory(turn);
    try {
      return action.get();
    } finally {
      turn.unlock();
    }
  }

  /** Stops all work until {@link #takeBack}. A merge that is under way ends first. */
  public DataFile lend() {
    runJobs(Job.MERGE, () -> merge != null);
    Locks.lockEvenWithoutMemory(turn);
    lent = true;
    turn.unlock();
    return store;
  }

  /** What the borrower has freed is given back from the next tick on. */
  public void takeBack() {
    untidy = true;
    lent = false;
  }

  /** For the borrower, after the last merge: gives space back, in a bounded time. */
  public void tidyToClose() {
    if (stall == null && (untidy || checkpointer.checkpoints.get() > 0)) {
      long slack = Math.min(settings.slackBytes(), SLACK_AT_CLOSE);
      long end = reclaimer.work() + WORK_AT_CLOSE;
      reclaimer.turnToCleaning();
      while (reclaimer.step(slack, () -> false)) {
        if (reclaimer.work() >= end) {
          reclaimer.turnToCutting();
        }
      }
    }
    store.trim();
  }

  /** How far the work is that the next memtable must wait for, from 0 to 1. */
  double progress() {
    Merge current = merge;
    if (current != null) {
      return NEARLY_DONE * current.progress();
    }
    return running == Job.SPARE_LOG ? NEARLY_DONE : 1;
  }

  /** Does not wait for a step. */
  public long freeBytes() {
    if (turn.tryLock()) {
      try {
        store.reclaim();
      } finally {
        turn.unlock();
      }
    }
    return store.freeBytes();
  }

  public long mergingBytes() {
    return mergingBytes;
  }

  public long checkpoints() {
    return checkpointer.checkpoints.get();
  }
}
