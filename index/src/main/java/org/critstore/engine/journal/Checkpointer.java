package org.critstore.engine.journal;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.state.Catalog;
import org.critstore.engine.state.State;
import org.critstore.engine.state.Timeline;
import org.critstore.memtable.Overlay;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.Header.LogPosition;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Root;
import org.critstore.storage.version.BackgroundTask;
import org.critstore.storage.version.Checkpoint;
import org.critstore.storage.version.DataFile;
import org.critstore.storage.version.PageWriter;
import org.critstore.storage.version.Version;
import org.critstore.tree.Descriptor;
import org.critstore.tree.write.TreeMerger;
import org.jspecify.annotations.Nullable;

/**
 * Writes the trees of one data file and makes them durable: for a merge, for a transaction that has
 * written pages of its own, and to give free space back. For one thread at a time, but where a
 * method says otherwise.
 */
public final class Checkpointer {
  private static final long SLOW_MERGE_MILLIS = 1000;

  /** A merge replaces at least this share of the file between two checkpoints. */
  private static final int MAX_SLICES = 16;

  private final EngineSettings settings;
  private final StoreDirectory directory;
  private final DataFile store;
  private final CommitLog log;
  private final Timeline timeline;
  private final AtomicLong checkpoints = new AtomicLong();

  /** Held while pages are written in the background. Fair, so that others get in between slices. */
  private final ReentrantLock pages = new ReentrantLock(true);

  private final BackgroundTask logSync;
  private boolean lastMergeHadSlices;
  private volatile @Nullable Merger merging;

  /** Pages could not be read or written. Nothing was lost, and a later attempt may succeed. */
  static final class Stalled extends RuntimeException {
    private static final long serialVersionUID = 1;

    final StorageException reason;

    Stalled(StorageException reason) {
      super(reason);
      this.reason = reason;
    }
  }

  /** How a merge goes about its work. */
  enum Plan {
    /** In slices of the keys, so that the pages that one frees are the room for the next. */
    SLICED,
    /** The same, but all removals come before any put. */
    SHORT_OF_ROOM,
    /** With one checkpoint, so that the trees never depend on the log for a part of a commit. */
    WHOLE
  }

  Checkpointer(
      EngineSettings settings,
      StoreDirectory directory,
      DataFile store,
      CommitLog log,
      Timeline timeline) {
    this.settings = settings;
    this.directory = directory;
    this.store = store;
    this.log = log;
    this.timeline = timeline;
    logSync = new BackgroundTask(settings.background());
  }

  /**
   * Merges the timeline's merging overlay, which ends with this commit. The log goes on at next.
   */
  void merge(Overlay overlay, long commit, LogPosition next, Plan plan) {
    long start = System.nanoTime();
    if (plan != Plan.WHOLE && lastMergeHadSlices) {
      // The first of several slices needs this, and the disk is idle while the changes are sorted.
      logSync.start(() -> log.awaitDurable(commit));
    }
    lastMergeHadSlices = false;
    try {
      Merger merger =
          stalling(() -> new Merger(store.writer(), overlay, plan == Plan.SHORT_OF_ROOM));
      merging = merger;
      while (mergeSlice(merger, commit, next, plan == Plan.WHOLE ? Long.MAX_VALUE : slicePages())) {
        lastMergeHadSlices = true;
      }
      logSync.await();
    } finally {
      merging = null;
      logSync.cancel(); // The merge's own failure comes first, and the log remembers its own.
    }
    log.checkpointed(commit);
    store.endUseOfLogs();
    long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
    if (millis >= SLOW_MERGE_MILLIS) {
      Events.debug(directory.paths().data(), "wrote a slow checkpoint in " + millis + " ms");
    }
  }

  private long slicePages() {
    long usual =
        Math.max(settings.sliceBytes(), Page.position(store.header().pageCount()) / MAX_SLICES);
    long room = Math.min(directory.usableBytes(), 4 * usual) + store.reusableBytes();
    return Math.max(1, Math.min(usual, room / 4) / Page.SIZE);
  }

  /** Returns whether more is left. */
  private boolean mergeSlice(Merger merger, long commit, LogPosition next, long pageCount) {
    Header last = store.header();
    Checkpoint checkpoint =
        writePages(
            () -> {
              store.writer().transact(base -> merger.step(Catalog.of(base), pageCount).root());
              return merger.isDone()
                  ? store.beginCheckpoint(commit, next)
                  : store.beginCheckpoint(last.commit(), last.log().reaching(commit));
            });
    timeline.rebase(checkpoint.version(), merger.rest());
    if (!merger.isDone()) {
      log.awaitDurable(commit); // Only the log makes whole commits of these trees.
    }
    finish(checkpoint);
    return !merger.isDone();
  }

  private Checkpoint writePages(Supplier<Checkpoint> writer) {
    pages.lock();
    try {
      return stalling(writer);
    } finally {
      pages.unlock();
    }
  }

  <T> T stalling(Supplier<T> action) {
    try {
      return action.get();
    } catch (IndexOutOfBoundsException | NegativeArraySizeException e) {
      throw new Stalled(StorageException.inconsistent(store.file().path(), e));
    } catch (StorageException e) {
      boolean mayPass =
          e.kind() != StorageException.Kind.LOCKED && e.kind() != StorageException.Kind.DISPLACED;
      throw mayPass ? new Stalled(e) : e;
    }
  }

  private void finish(Checkpoint checkpoint) {
    store.finishCheckpoint(checkpoint);
    checkpoints.incrementAndGet();
    directory.requireInPlace();
  }

  /** Makes the newest version durable as this commit. The log has nothing that it lacks. */
  Version commit(long commit) {
    Checkpoint checkpoint = store.beginCheckpoint(commit, log.position());
    finish(checkpoint);
    log.markDurable(commit);
    return checkpoint.version();
  }

  /** Makes the newest state durable in one step, whatever became of earlier merges. */
  void mergeWithoutLog() {
    State newest = timeline.newest().state();
    Merger.mergeAll(store.writer(), newest);
    store.finishCheckpoint(store.beginCheckpoint(newest.commit(), LogPosition.NONE));
    log.markDurable(newest.commit());
  }

  /** For any thread: how far the merge is, from 0 to about 1; or negative if none is running. */
  double progress() {
    Merger merger = merging;
    return merger == null ? -1 : merger.progress();
  }

  /**
   * Gives the free space back if there is much more than {@code slack} bytes of it: moves the pages
   * at the end of the file into the holes, until {@code enough} says so, and cuts the end off.
   * Pages that a snapshot sees are not free. Returns whether such pages may yet make it worth a new
   * try.
   */
  boolean shrink(long slack, BooleanSupplier enough) {
    try {
      return moveAndCut(slack / Page.SIZE, enough);
    } catch (Stalled e) { // No commit depends on it.
      trim();
      Events.warn(
          directory.paths().data(), "free space could not be given back: " + e.reason.getMessage());
      return false;
    }
  }

  private boolean moveAndCut(long slackPages, BooleanSupplier enough) {
    DataFile.Usage usage = usage();
    int occupied = usage.pageCount() - usage.free();
    int limit = occupied + occupied / 64;
    if (usage.usedEnd() - limit > occupied / 4 + slackPages) {
      rewrite(() -> store.writer().transact(base -> moveBelow(limit, Catalog.of(base), enough)));
      usage = usage();
    } else if (usage.mapEnd() - Math.max(limit, usage.usedEnd()) > occupied / 8 + slackPages) {
      rewrite(() -> {});
      usage = usage();
    }
    if (usage.freeAtEnd() > occupied / 8 + slackPages) {
      Header last = store.header();
      publish(
          writePages(
              () -> {
                store.forgetFreeEnd();
                return store.beginCheckpoint(last.commit(), last.log());
              }));
      trim();
    }
    return usage.dead() > slackPages;
  }

  private void rewrite(Runnable change) {
    Header last = store.header();
    publish(
        writePages(
            () -> {
              change.run();
              store.moveSpaceMap();
              return store.beginCheckpoint(last.commit(), last.log());
            }));
  }

  private void publish(Checkpoint checkpoint) {
    timeline.rebase(checkpoint.version(), null);
    store.finishCheckpoint(checkpoint);
  }

  private Root moveBelow(int limit, Catalog catalog, BooleanSupplier enough) {
    PageWriter writer = store.writer();
    Map<String, Catalog.Listing> moved = new HashMap<>();
    catalog.forEach(
        (name, listing) -> {
          if (!enough.getAsBoolean()) {
            Descriptor tree = new TreeMerger(writer, listing.descriptor(), enough).moveBelow(limit);
            moved.put(name, listing.with(tree));
          }
        });
    Descriptor own = Catalog.descriptor(catalog.with(writer, moved).root());
    return new TreeMerger(writer, own, enough).moveBelow(limit).root();
  }

  private DataFile.Usage usage() {
    return withPages(store::usage);
  }

  /** Cuts off the free pages that no header counts, such as those of a failed merge. */
  void trim() {
    withPages(
        () -> {
          store.forgetFreeEnd();
          store.trim();
          return true;
        });
  }

  /** For any thread but a transaction's that has the pages: waits for the slice under way. */
  public <T> T withPages(Supplier<T> action) {
    pages.lock();
    try {
      return action.get();
    } finally {
      pages.unlock();
    }
  }

  /** Does not wait for a merge. */
  public long freeBytes() {
    if (pages.tryLock()) {
      try {
        store.reclaim();
      } finally {
        pages.unlock();
      }
    }
    return store.freeBytes();
  }

  public long checkpoints() {
    return checkpoints.get();
  }
}
