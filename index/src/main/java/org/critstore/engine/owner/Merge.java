package org.critstore.engine.owner;

import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.critstore.engine.state.Catalog;
import org.critstore.memtable.Overlay;
import org.critstore.storage.BackgroundTask;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.Header.LogPosition;
import org.critstore.storage.page.Page;
import org.critstore.storage.version.Checkpoint;
import org.critstore.storage.version.DataFile;
import org.jspecify.annotations.Nullable;

/** The job that brings one memtable into the trees, a slice of the keys in each step. */
final class Merge {
  private static final long SLOW_MILLIS = 1000;

  /** How a merge goes about its work. */
  enum Plan {
    /** In slices of the keys, so that the pages that one frees are the room for the next. */
    SLICED,
    /** The same, but all removals come before any put. */
    SHORT_OF_ROOM,
    /** With one checkpoint, and copies of all values, so that it relies on no earlier write. */
    WHOLE
  }

  private final Checkpointer checkpointer;
  private final DataFile store;
  private final CommitLog log;
  private final long commit;
  private final LogPosition next;
  private final Plan plan;
  private final BackgroundTask logSync;
  final long diskBytes;

  /** The time that its steps have taken. */
  long nanos;

  // Null once it is done, so that the memtable can go.
  private @Nullable Overlay overlay;
  private volatile @Nullable Merger merger;
  private volatile boolean done;

  /** The overlay ends with this commit. The log goes on at {@code next}, or is deleted. */
  Merge(Checkpointer checkpointer, Overlay overlay, long commit, LogPosition next, Plan plan) {
    this.checkpointer = checkpointer;
    this.overlay = overlay;
    this.commit = commit;
    this.next = next;
    this.plan = plan;
    diskBytes = overlay.memtable().diskBytes();
    store = checkpointer.store;
    log = checkpointer.log;
    logSync = new BackgroundTask(checkpointer.settings.background());
  }

  boolean isDone() {
    return done;
  }

  void step() {
    long start = System.nanoTime();
    Merger started = merger;
    long pages = plan == Plan.WHOLE ? Long.MAX_VALUE : checkpointer.slicePages();
    try {
      done = mergeSlice(started != null ? started : begin(pages), pages);
    } finally {
      logSync.cancel(); // The merge's own failure comes first, and the log remembers its own.
    }
    nanos += System.nanoTime() - start;
    if (done) {
      end();
    }
  }

  private Merger begin(long slicePages) {
    Overlay changes = Objects.requireNonNull(overlay);
    store.adoptLoggedValues(plan == Plan.WHOLE);
    store.writer().values().fillHoles(plan == Plan.SHORT_OF_ROOM);
    if (Math.min(changes.memtable().points(), store.bytes().inTrees() / Page.SIZE) > slicePages) {
      // The first of several slices needs this, and the disk is idle while the changes are sorted.
      logSync.start(() -> log.awaitDurable(commit));
    }
    Merger started =
        checkpointer.stalling(
            () -> new Merger(store.writer(), changes, plan == Plan.SHORT_OF_ROOM));
    merger = started;
    return started;
  }

  /** Returns whether it was the last. */
  private boolean mergeSlice(Merger running, long pages) {
    Header last = store.header();
    Checkpoint checkpoint =
        checkpointer.stalling(
            () -> {
              store.writer().transact(base -> running.step(Catalog.of(base), pages).root());
              return running.isDone()
                  ? store.beginCheckpoint(commit, next)
                  : store.beginCheckpoint(last.commit(), last.log().reaching(commit));
            });
    checkpointer.timeline.rebase(checkpoint.version(), running.rest());
    if (!running.isDone()) {
      log.awaitDurable(commit); // Only the log makes whole commits of these trees.
    }
    checkpointer.finish(checkpoint);
    logSync.await();
    return running.isDone();
  }

  private void end() {
    overlay = null;
    merger = null;
    store.writer().values().endMerge();
    log.checkpointed(commit);
    store.keptLogs().endUse();
    if (!next.isNeeded()) {
      store.keptLogs().closeUnseen();
      log.delete();
    }
    long millis = TimeUnit.NANOSECONDS.toMillis(nanos);
    if (millis >= SLOW_MILLIS) {
      Events.debug(store.file().path(), "wrote a slow checkpoint in " + millis + " ms");
    }
  }

  /** From 0 to about 1, for any thread. */
  double progress() {
    Merger running = merger;
    return done ? 1 : running == null ? 0 : running.progress();
  }
}
