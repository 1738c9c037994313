package org.critstore.engine.owner;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.state.State;
import org.critstore.engine.state.Timeline;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.Header.LogPosition;
import org.critstore.storage.page.Page;
import org.critstore.storage.version.Checkpoint;
import org.critstore.storage.version.DataFile;

/**
 * Makes new trees of a data file visible and durable. For its owner, or whoever has borrowed it.
 */
final class Checkpointer {
  /** A job replaces at least this share of the file between two checkpoints. */
  private static final int MAX_SLICES = 16;

  final EngineSettings settings;
  final StoreDirectory directory;
  final DataFile store;
  final CommitLog log;
  final Timeline timeline;
  final AtomicLong checkpoints = new AtomicLong();

  /** Pages could not be read or written. Nothing was lost, and a later attempt may succeed. */
  static final class Stalled extends RuntimeException {
    private static final long serialVersionUID = 1;

    final StorageException reason;

    Stalled(StorageException reason) {
      super(reason);
      this.reason = reason;
    }
  }

  Checkpointer(
      EngineSettings settings, StoreDirectory directory, DataFile store, Timeline timeline) {
    this.settings = settings;
    this.directory = directory;
    this.store = store;
    this.timeline = timeline;
    log = new CommitLog(settings, directory, store);
  }

  /** For work on pages that no header leads to yet, whose failure is a {@link Stalled}. */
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

  /** How many pages to replace before the next checkpoint, which makes them the room for more. */
  long slicePages() {
    long usual =
        Math.max(settings.sliceBytes(), Page.position(store.header().pageCount()) / MAX_SLICES);
    long room = Math.min(directory.usableBytes(), 4 * usual) + store.reusableBytes();
    return Math.max(1, Math.min(usual, room / 4) / Page.SIZE);
  }

  /** For a checkpoint with new commits, or with a part of them. */
  void finish(Checkpoint checkpoint) {
    store.finishCheckpoint(checkpoint);
    checkpoints.incrementAndGet();
    directory.requireInPlace();
  }

  /** Takes a checkpoint after a change that leaves all entries as they are. */
  void rearrange(Runnable change) {
    Header last = store.header();
    Checkpoint checkpoint =
        stalling(
            () -> {
              change.run();
              return store.beginCheckpoint(last.commit(), last.log());
            });
    timeline.rebase(checkpoint.version());
    store.finishCheckpoint(checkpoint);
  }

  /** Makes the newest version the next commit. The log has nothing that it lacks. */
  void commitPages() {
    long commit = timeline.newestCommit() + 1;
    Checkpoint checkpoint = store.beginCheckpoint(commit, log.position());
    finish(checkpoint);
    log.markDurable(commit);
    timeline.restart(checkpoint.version(), commit);
  }

  /** Makes the newest state durable in one step, whatever became of earlier merges. */
  void mergeWithoutLog() {
    State newest = timeline.newest().state();
    store.loggedValues().seal();
    store.adoptLoggedValues(false);
    Merger.mergeAll(store.writer(), newest);
    store.finishCheckpoint(store.beginCheckpoint(newest.commit(), LogPosition.NONE));
    log.markDurable(newest.commit());
    log.delete();
  }

  void warn(String event, StorageException cause) {
    Events.warn(directory.paths().data(), event + ": " + cause.getMessage());
  }
}
