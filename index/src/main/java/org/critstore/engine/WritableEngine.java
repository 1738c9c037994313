package org.critstore.engine;

import java.nio.file.Path;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongConsumer;
import org.agrona.CloseHelper;
import org.critstore.engine.owner.Intake;
import org.critstore.engine.owner.WriteFailure;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.state.SnapshotUse;
import org.critstore.engine.state.State;
import org.critstore.engine.state.Timeline;
import org.critstore.storage.Locks;
import org.critstore.storage.OutOfLine;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.lock.StoreLocks;
import org.critstore.storage.version.DataFile;
import org.critstore.storage.version.PageWriter;
import org.critstore.storage.version.Version;
import org.critstore.wal.LogWriter;
import org.jspecify.annotations.Nullable;

/**
 * The engine of the one writer of a store.
 *
 * <p>A transaction holds the {@link WriterGate} from start to end, and {@code operations} for each
 * call, so that closing, statistics and the timer can come between two calls. A commit leaves the
 * gate before it waits for its sync: the next transaction builds on it, but snapshots see it only
 * once it is <i>published</i>. After a failure to make something durable, nothing more is written.
 */
public final class WritableEngine extends Engine {
  private final StoreLocks locks;
  private final WriterGate gate;
  private final ReentrantLock operations = new ReentrantLock();
  private final Timeline timeline;
  private final WriteFailure failure = new WriteFailure(path());
  private final Housekeeping housekeeping;

  /** Keeps a close away from a compaction. Taken after the gate and before operations. */
  private final ReentrantLock compaction = new ReentrantLock();

  // Guarded by operations.
  private final Committer committer;
  private volatile Intake intake;
  private DataFile store;
  private @Nullable WriteSession session;
  private @Nullable Version sessionBase;
  private long earlierSyncs;
  private long earlierCheckpoints;

  private WritableEngine(
      EngineSettings settings, StoreDirectory directory, StoreLocks locks, DataFile store) {
    super(settings, directory);
    this.locks = locks;
    gate = new WriterGate(path(), operations::isLocked);
    timeline = new Timeline(stillPinned, store.newest(), store.header().commit());
    this.store = store;
    intake = new Intake(settings, directory, store, timeline, failure);
    housekeeping = new Housekeeping(settings, this);
    committer = new Committer(this, timeline, failure, housekeeping);
  }

  /** Creates the store if there is none, and recovers it if it was not closed. */
  public static WritableEngine open(Path path, EngineSettings settings) {
    StoreDirectory directory = StoreDirectory.of(settings.disk(), path);
    StoreLocks locks = directory.lockToOpen();
    DataFile store = null;
    WritableEngine engine = null;
    try {
      boolean isNew = StoreBuilder.createIfNone(settings, directory);
      // Also for a file that exists: its creator may have died before syncing its name.
      directory.sync();
      store = DataFile.openWritable(settings.pages(directory), locks, isNew);
      directory.delete(directory.paths().partial());
      engine = new WritableEngine(settings, directory, locks, store);
      engine.recover();
      return engine;
    } catch (RuntimeException | Error e) {
      if (engine != null) {
        engine.markClosed();
        engine.release();
      }
      CloseHelper.quietCloseAll(store, locks);
      throw e;
    }
  }

  private void recover() {
    operations.lock();
    try {
      if (intake.recover()) {
        housekeeping.wake();
      }
      failure.rethrow();
    } finally {
      operations.unlock();
    }
  }

  @Override
  public State pin() {
    while (true) { // A round fails only if a newer state was published meanwhile.
      requireOpen();
      State state = timeline.tryPin();
      if (state != null) {
        return state;
      }
    }
  }

  /** Waits for the open transaction to end, and starts one. */
  public WriteSession begin() {
    requireOpen();
    gate.enter();
    return OutOfLine.call(this::startSession);
  }

  /** Null if the open transaction does not end in time. */
  public @Nullable WriteSession tryBegin(long timeoutNanos) {
    requireOpen();
    return gate.tryEnter(timeoutNanos) ? startSession() : null;
  }

  private WriteSession startSession() {
    Locks.lockEvenWithoutMemory(operations);
    try {
      requireWritable();
      State base = timeline.retainNewest();
      sessionBase = base.version();
      session = committer.newSession(base);
      return session;
    } catch (RuntimeException | Error e) {
      leave();
      throw e;
    } finally {
      operations.unlock();
    }
  }

  PageWriter takePages() {
    releaseBase();
    intake.drain();
    failure.requireNone();
    return intake.owner().lend().writer();
  }

  /** Starts a call on the open session. If this returns, {@link #endOperation} must follow. */
  public void startOperation() {
    operations.lock();
    try {
      requireWritable();
      gate.noteUse();
    } catch (RuntimeException | Error e) {
      operations.unlock();
      throw e;
    }
  }

  public void endOperation() {
    operations.unlock();
  }

  /** Notes that the open session is in a user's hands, and ends if the user drops it. */
  public void noteMayBeDropped() {
    gate.noteMayBeDropped();
  }

  /** Notes that this thread is reading through the open session. */
  public void noteUse() {
    gate.noteUse();
  }

  /** Ends the session, also if it fails. The commit may then have happened or not. */
  public void commit(WriteSession ending) {
    Timeline.Moment moment;
    Intake responsible;
    Locks.lockEvenWithoutMemory(operations);
    try {
      requireWritable();
      releaseBase();
      responsible = intake;
      moment = OutOfLine.call(() -> committer.commit(ending, responsible));
    } finally {
      try {
        rollback(ending);
      } finally {
        operations.unlock();
      }
    }
    if (settings.syncsCommits()) {
      awaitDurable(responsible, moment.commit());
    }
    try {
      timeline.publish(moment);
    } catch (Error e) {
      stopWriting(e);
      throw e;
    }
    responsible.pace();
    housekeeping.keepWithinBudget();
  }

  /** Does nothing if the session has ended. */
  public void rollback(WriteSession ending) {
    Locks.lockEvenWithoutMemory(operations);
    boolean isOpen = session == ending;
    try {
      // After a lost name, the close still uses the pages.
      if (isOpen && (!failure.exists() || failure.isLostName())) {
        committer.dropPages(ending, intake);
      }
    } finally {
      if (isOpen) {
        leave();
      }
      operations.unlock();
    }
  }

  /** Needs no memory, unless the last version of a file goes. */
  private void leave() {
    session = null;
    gate.leave();
    releaseBase();
  }

  /** For when the session reads its base no more: it would hold the pages that a merge frees. */
  private void releaseBase() {
    Version base = sessionBase;
    sessionBase = null;
    if (base != null) {
      base.release();
    }
  }

  /** Makes every commit that has returned durable. */
  public void sync() {
    requireWritable();
    long commit = timeline.published().commit();
    awaitDurable(intake, commit);
    directory.requireInPlace();
  }

  private void awaitDurable(Intake responsible, long commit) {
    try {
      responsible.log().awaitDurable(commit);
    } catch (RuntimeException | Error e) {
      stopWriting(e);
      throw e;
    }
  }

  /** Refuses all further writes, because of a failure that the caller is being told of. */
  public void stopWriting(Throwable cause) {
    failure.noteReported(cause);
  }

  private void requireWritable() {
    requireOpen();
    failure.requireNone();
  }

  /** Brings all commits into the trees, and gives back all the free space that it can. */
  public void merge() {
    WriteSession turn = begin();
    operations.lock();
    try {
      requireWritable();
      releaseBase();
      intake.shrink();
      failure.requireNone();
    } finally {
      rollback(turn);
      operations.unlock();
    }
  }

  Intake intake() {
    return intake;
  }

  /** For a transaction that has borrowed it. */
  DataFile dataFile() {
    return store;
  }

  /** Runs a step of housekeeping, unless the store is in a call. */
  boolean tryBetweenCalls(Runnable step) {
    // A listener of this store's own call may be writing to another that shares the budget.
    if (operations.isHeldByCurrentThread() || !operations.tryLock()) {
      return false;
    }
    try {
      if (isClosed() || failure.exists()) {
        housekeeping.sleep();
      } else {
        step.run();
      }
      return true;
    } catch (RuntimeException | Error e) {
      failure.note(e);
      return false;
    } finally {
      operations.unlock();
    }
  }

  /** For a step of housekeeping. Returns false if a transaction or a snapshot must end first. */
  boolean releaseMemory() {
    return session == null && committer.releaseMemory();
  }

  /** Rewrites the store into a new data file. Snapshots go on reading the old one. */
  public void compact(Compaction work) {
    requireOpen();
    if (!directory.canReplaceDataFile()) {
      InPlaceCompaction.run(this, work);
      return;
    }
    gate.enter();
    Locks.lockEvenWithoutMemory(compaction);
    try {
      State source = settleForCompaction();
      StoreBuilder.buildPartial(
          settings,
          directory,
          path(),
          store.header(),
          source.commit(),
          copy -> work.copy(source, copy));
      switchToPartial(source.commit());
    } finally {
      if (!isClosed()) {
        intake.owner().takeBack();
      }
      compaction.unlock();
      gate.leave();
    }
  }

  /** The header and the published state then stay as they are until the compaction ends. */
  private State settleForCompaction() {
    operations.lock();
    try {
      intake.owner().lend();
      requireWritable();
      if (settings.syncsCommits()) {
        // A commit may still be waiting for its sync, and readers see the new file before its name
        // is durable.
        awaitDurable(intake, timeline.newestCommit());
      }
      intake.settle();
      return timeline.published();
    } finally {
      operations.unlock();
    }
  }

  private void switchToPartial(long commit) {
    boolean replaced = false;
    operations.lock();
    try {
      directory.installPartial(path());
      replaced = true;
      directory.sync();
      Intake old = intake;
      DataFile oldStore = store;
      old.log().abandon(commit);
      store = DataFile.openWritable(settings.pages(directory), locks, true);
      earlierSyncs += old.log().syncs();
      earlierCheckpoints += old.owner().checkpoints();
      intake = new Intake(settings, directory, store, timeline, failure);
      timeline.restart(store.newest(), commit);
      retire(oldStore);
      LogWriter.delete(directory);
    } catch (RuntimeException | Error e) {
      if (replaced || !directory.isInPlace()) {
        stopWriting(e);
      }
      throw e;
    } finally {
      operations.unlock();
    }
  }

  @Override
  public void verify(LongConsumer progress) {
    State state = pin();
    try {
      startVerifier().run(state, progress);
    } finally {
      state.unpin();
    }
  }

  private Verifier startVerifier() {
    operations.lock();
    try {
      requireWritable();
      directory.requireInPlace();
      return intake.owner().betweenSteps(() -> Verifier.of(store, store.audit()));
    } finally {
      operations.unlock();
    }
  }

  @Override
  public EngineStats stats() {
    operations.lock();
    try {
      requireOpen();
      return new EngineStats(
          committer.commits(),
          earlierSyncs + intake.log().syncs(),
          earlierCheckpoints + intake.owner().checkpoints(),
          store.file().size(),
          intake.owner().freeBytes(),
          intake.log().fileBytes(),
          intake.activeBytes() + intake.owner().mergingBytes(),
          settings.budget().bytes(),
          SnapshotUse.of(stillPinned, timeline.published()));
    } finally {
      operations.unlock();
    }
  }

  /**
   * Rolls an open transaction back. Throws a failure that no caller has been told of yet, or that
   * keeps a commit that has returned from being durable.
   */
  @Override
  public void close() {
    Locks.lockEvenWithoutMemory(compaction);
    Locks.lockEvenWithoutMemory(operations);
    try {
      if (!isClosed()) {
        markClosed();
        try {
          shutDown();
        } finally {
          release();
        }
      }
    } finally {
      operations.unlock();
      compaction.unlock();
    }
  }

  private void shutDown() {
    WriteSession open = session;
    if (open != null) {
      rollback(open);
    }
    intake.retireLog();
    intake.owner().lend();
    if (failure.isLostName()) {
      intake.retireLostLog();
      failure.rethrow();
    }
    if (failure.exists()) {
      // Does not sync a log that failed to sync.
      intake.log().awaitDurable(timeline.published().commit());
      failure.requireReported();
    } else {
      intake.owner().tidyToClose();
    }
    directory.requireInPlace();
  }

  private void release() {
    try {
      housekeeping.sleep();
      intake.owner().lend();
      intake.log().close();
    } finally {
      store.close();
      closeRetired();
      locks.close();
    }
  }
}
