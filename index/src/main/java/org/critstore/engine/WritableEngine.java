package org.critstore.engine;

import java.nio.file.Path;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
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
  final ReentrantLock operations = new ReentrantLock();
  final Timeline timeline;
  private final Overlaps overlaps;
  final WriteFailure failure = new WriteFailure(path());
  private final Housekeeping housekeeping;

  /** Keeps a close away from a compaction. Taken after the gate and before operations. */
  final ReentrantLock compaction = new ReentrantLock();

  // Guarded by operations.
  final Committer committer;
  private volatile Intake intake;
  private volatile DataFile store;
  private @Nullable WriteSession session;
  private @Nullable Version sessionBase;

  /** The work on the data files that compactions have replaced. */
  private FileWork earlier = FileWork.NONE;

  private WritableEngine(
      EngineSettings settings, StoreDirectory directory, StoreLocks locks, DataFile store) {
    super(settings, directory);
    this.locks = locks;
    gate = new WriterGate(path(), operations::isLocked);
    overlaps = new Overlaps(settings.transactionBytes(), gate);
    timeline = new Timeline(stillPinned, waiters::wakeAll, store.newest(), store.header().commit());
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
    return begin(null, committer::newSession);
  }

  /** The same, with a wait that an interrupt ends by a {@link CancellationException}. */
  public WriteSession beginInterruptibly() {
    return begin(() -> false, committer::newSession);
  }

  /** The first argument is as for {@link WriterGate#enter(BooleanSupplier)}. */
  WriteSession begin(@Nullable BooleanSupplier isAbandoned, Function<State, WriteSession> open) {
    requireOpen();
    gate.enter(isAbandoned);
    return OutOfLine.call(() -> startSession(open));
  }

  /** Null if the open transaction does not end in time. */
  public @Nullable WriteSession tryBegin(long timeoutNanos) {
    requireOpen();
    return gate.tryEnter(timeoutNanos) ? startSession(committer::newSession) : null;
  }

  private WriteSession startSession(Function<State, WriteSession> open) {
    Locks.lockEvenWithoutMemory(operations);
    try {
      requireWritable();
      State base = timeline.retainNewest();
      sessionBase = base.version();
      if (held.relieveHeapIfMovedOn(base)) {
        housekeeping.wake();
      }
      session = open.apply(base);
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

  public WriterGate gate() {
    return gate;
  }

  /**
   * Ends the session, also if it fails; the commit may then have happened or not. Returns its
   * number.
   */
  public long commit(WriteSession ending) {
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
    publish(responsible, moment);
    responsible.pace();
    housekeeping.keepWithinBudget();
    return moment.commit();
  }

  /** Shows a commit to snapshots, once it is as durable as they expect. */
  void publish(Intake responsible, Timeline.Moment moment) {
    if (settings.syncsCommits()) {
      awaitDurable(responsible, moment.commit());
    }
    try {
      timeline.publish(moment);
    } catch (Error e) {
      stopWriting(e);
      throw e;
    }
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
    if (isOpen) {
      ending.ended();
    }
  }

  /** Needs no memory, unless the last version of a file goes. */
  private void leave() {
    session = null;
    gate.leave();
    releaseBase();
  }

  /** For when the session reads its base no more: it would hold the pages that a merge frees. */
  void releaseBase() {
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

  void awaitDurable(Intake responsible, long commit) {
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

  void requireWritable() {
    requireOpen();
    failure.requireNone();
  }

  public Overlaps overlaps() {
    return overlaps;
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

  /** Rewrites the store in full pages. Snapshots go on reading the old ones. */
  public void compact(Compaction work) {
    requireOpen();
    if (directory.canReplaceDataFile()) {
      CompactionToNewFile.run(this, work);
    } else {
      InPlaceCompaction.run(this, work);
    }
  }

  /** For a compaction, whose file is durable under the partial name. */
  void switchToPartial(long commit) {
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
      earlier = earlier.plus(old);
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

  /** Has many commits merged first, or else the next backup would get their leaves too. */
  @Override
  Checkpointed pinForBackup() {
    intake.owner().awaitMerge();
    operations.lock();
    try {
      requireOpen();
      intake.settleAndMergeIfLarge();
    } finally {
      operations.unlock();
    }
    intake.owner().awaitMerge();
    State state = pin();
    try {
      if (!failure.exists()) {
        awaitDurable(
            intake, state.commit()); // After a power loss its number must not mean another.
      }
      return new Checkpointed(state, store.header());
    } catch (RuntimeException | Error e) {
      state.unpin();
      throw e;
    }
  }

  @Override
  long nanosBetweenLooks(long waited) {
    return Long.MAX_VALUE;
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
          earlier.plus(intake),
          new EngineStats.Contention(overlaps.conflicts.get(), gate.waiting(), gate.waitedNanos()),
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
