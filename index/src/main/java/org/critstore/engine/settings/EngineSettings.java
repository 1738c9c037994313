package org.critstore.engine.settings;

import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.critstore.storage.Daemons;
import org.critstore.storage.file.Disk;
import org.critstore.storage.file.LocalDisk;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.page.Page;
import org.critstore.storage.version.DataFile;
import org.critstore.storage.version.SpaceMap;
import org.critstore.tree.Tree;

/**
 * How an engine runs.
 *
 * @param background runs merges and writes of pages beside the writer
 * @param later runs a short task about a second from now
 * @param segmentBytes so much of the log is on the heap before a mapping takes its place
 * @param logBytes a memtable with so much on the disk is merged, and in a small store a smaller one
 */
public record EngineSettings(
    Disk disk,
    Executor background,
    Executor later,
    boolean syncsCommits,
    MemoryBudget budget,
    int segmentBytes,
    long logBytes) {
  private static final int MIN_SEGMENT = 256 << 10;
  private static final int MAX_SEGMENT = 4 << 20;

  /** Bounds the time that a recovery takes. */
  private static final long MAX_LOG = 512 << 20;

  private static final long LEAST_LOG_LIMIT = 32 << 20;

  // So many bytes cost as much to write again as a further write, or a further sync.
  private static final int WORTH_A_WRITE = 8 << 10;
  private static final int WORTH_A_SYNC = 256 << 10;

  private static final int MAX_BATCH_PAGES = 256;
  private static final int MAX_TRANSACTION = 256 << 20;

  /** The real disk, and threads that end when the store is idle. */
  public static EngineSettings local(boolean syncsCommits, MemoryBudget budget) {
    return new EngineSettings(
        LocalDisk.INSTANCE,
        Daemons.POOL,
        task -> Timer.schedule(task),
        syncsCommits,
        budget,
        (int) Math.max(MIN_SEGMENT, Math.min(budget.bytes() / 32, MAX_SEGMENT)),
        4 * Math.min(budget.bytes(), MAX_LOG / 4));
  }

  /** One thread for all stores, which ends when nothing waits for it. */
  private static final class Timer {
    private static final long RETRY_NANOS = 100_000_000;
    private static final ScheduledThreadPoolExecutor THREAD =
        new ScheduledThreadPoolExecutor(1, task -> Daemons.create(task, "critstore-timer"));

    static {
      THREAD.setKeepAliveTime(500, TimeUnit.MILLISECONDS);
      THREAD.allowCoreThreadTimeOut(true);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The tasks report their own failures.
    static void schedule(Runnable task) {
      THREAD.schedule(() -> runEvenWithoutMemory(task), 1, TimeUnit.SECONDS);
    }

    /** Each task schedules its successor, so a lost one would end the store's upkeep. */
    private static void runEvenWithoutMemory(Runnable task) {
      while (true) {
        try {
          task.run();
          return;
        } catch (OutOfMemoryError passing) {
          LockSupport.parkNanos(RETRY_NANOS);
        }
      }
    }
  }

  public DataFile.Settings pages(StoreDirectory directory) {
    int batchPages = (int) Math.min(budget.bytes() / 4 / Page.SIZE, MAX_BATCH_PAGES);
    return new DataFile.Settings(directory, Tree::isWellFormed, batchPages, background);
  }

  /**
   * A transaction whose changes take more memory writes them to pages, and commits by a checkpoint.
   */
  public int transactionBytes() {
    return (int) Math.min(budget.bytes() / 4, MAX_TRANSACTION);
  }

  /**
   * A memtable is merged once it takes so much disk. A merge costs the more, the larger the trees
   * are. The limit is there for what a memtable makes dead, which is little if it fills a small
   * store.
   */
  public long memtableDiskBytes(SpaceMap.Bytes store, boolean isMostlyLive) {
    long least = Math.max(LEAST_LOG_LIMIT, budget.bytes() / 4);
    return isMostlyLive && store.used() < least / 2
        ? logBytes
        : Math.min(logBytes, Math.max(least, store.inTrees() / 2 + store.inExtents() / 8));
  }

  /**
   * The same for its heap. A merge into very large trees costs the same however many changes it
   * brings, so there the next memtable gets less while it runs.
   */
  public long memtableHeapBytes(SpaceMap.Bytes store) {
    return store.inTrees() > 4 * MAX_LOG ? budget.bytes() / 4 * 3 : budget.bytes() / 2;
  }

  /** A commit with so many bytes of large values writes them to extents itself. */
  public long directBytes() {
    return syncsCommits
        ? Math.min(budget.bytes() / 8, WORTH_A_SYNC)
        : Math.min(budget.bytes() / 16, WORTH_A_WRITE);
  }

  /** A merge replaces at least so much between two checkpoints. */
  public long sliceBytes() {
    return Math.min(budget.bytes() / 8, 16 << 20);
  }

  /** So much free space stays in the file. */
  public long slackBytes() {
    return Math.max(2 * sliceBytes(), 8 * Page.SIZE);
  }

  /** So much room on the disk is kept for removing entries. */
  public long reservedBytes() {
    return Math.max(sliceBytes() / 16, 8 * Page.SIZE);
  }
}
