package org.critstore.engine;

import org.critstore.engine.owner.Intake;
import org.critstore.engine.owner.WriteFailure;
import org.critstore.engine.state.State;
import org.critstore.engine.state.Timeline;
import org.critstore.memtable.Redo;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.version.PageWriter;

/**
 * Turns the changes of a transaction into a commit: a record in the log, or a checkpoint if the
 * transaction has written pages of its own. For the holder of the engine's lock.
 */
final class Committer implements WriteSession.Host {
  private static final int KEPT_RECORD_BYTES = 16 << 10;

  private final WritableEngine engine;
  private final int recordBytes;

  private final Timeline timeline;
  private final WriteFailure failure;
  private final Housekeeping housekeeping;
  private Redo redo;
  private long commits;

  Committer(
      WritableEngine engine, Timeline timeline, WriteFailure failure, Housekeeping housekeeping) {
    this.engine = engine;
    recordBytes = engine.settings.transactionBytes();
    redo = new Redo(recordBytes);

    this.timeline = timeline;
    this.failure = failure;
    this.housekeeping = housekeeping;
  }

  WriteSession newSession(State base) {
    return new WriteSession(base, unsharedRedo(), recordBytes, this);
  }

  @Override
  public PageWriter takePages() {
    return engine.takePages();
  }

  @Override
  public StoreDirectory directory() {
    return engine.directory;
  }

  @Override
  public void pin(State draft) {
    if (engine.held.relieveHeapOfEarlierDrafts(draft)) {
      housekeeping.wake();
    }
    draft.pinAsSuperseded(engine.stillPinned);
  }

  /** For when no session is open. Returns false if a scratch file waits for a snapshot to end. */
  boolean releaseMemory() {
    unsharedRedo().clearAndKeep(KEPT_RECORD_BYTES);
    return !engine.held.relieveHeap(timeline.newest().state().overlays());
  }

  /**
   * A record that a snapshot has read is not used again, as a read that races with the end of its
   * session could lead the snapshot to the later contents.
   */
  private Redo unsharedRedo() {
    if (redo.isShared()) {
      redo = new Redo(recordBytes);
    }
    return redo;
  }

  /** The commit is not yet published. */
  Timeline.Moment commit(WriteSession ending, Intake intake) {
    return ending.needsCheckpoint() || intake.mustBypassLog(ending.redo())
        ? commitPages(ending, intake)
        : commitRecord(ending, intake);
  }

  private Timeline.Moment commitRecord(WriteSession ending, Intake intake) {
    dropPages(ending, intake);
    if (ending.redo().isEmpty()) {
      return timeline.newest();
    }
    Redo logged = intake.admit(ending.redo());
    try {
      Timeline.Moment moment = intake.append(logged);
      commits++;
      housekeeping.wake();
      return moment;
    } catch (RuntimeException | Error e) {
      failure.noteReported(e);
      throw e;
    }
  }

  /** Until the pages are a version, an exception leaves the store as it was. */
  private Timeline.Moment commitPages(WriteSession ending, Intake intake) {
    boolean decided = false;
    try {
      ending.spill();
      if (ending.mayGrowStore()) {
        intake.requireReserve();
      }
      ending.commitPages();
      decided = true;
      intake.commitPages();
      intake.owner().takeBack();
      commits++;
      housekeeping.wake();
      return timeline.newest();
    } catch (RuntimeException | Error e) {
      if (decided || e instanceof Error) {
        failure.noteReported(e);
      }
      throw e;
    }
  }

  void dropPages(WriteSession ending, Intake intake) {
    try {
      if (ending.hasPages()) {
        ending.rollbackPages();
        intake.owner().takeBack();
        housekeeping.wake();
      }
    } catch (RuntimeException | Error e) {
      failure.noteReported(e);
      throw e;
    }
  }

  long commits() {
    return commits;
  }
}
