package org.critstore.engine;

import java.util.HashSet;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import org.critstore.engine.state.State;
import org.critstore.engine.state.Timeline;
import org.critstore.memtable.Redo;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.version.PageWriter;
import org.jspecify.annotations.Nullable;

/**
 * The part of a concurrent transaction that is in the engine. Its session builds on a pinned state,
 * beside other writers, until it takes the <i>turn</i>. From then on it is the engine's open
 * session. For one thread at a time, but any may {@link #end} it.
 */
public final class Overlap implements WriteSession.Host {
  /** Each has so much heap to itself, and reserves more in such steps. */
  private static final int STEP_BYTES = 16 << 10;

  private final WritableEngine engine;
  private final WriteSession session;
  private final Timeline.Moment start;

  /** The time at which its state was the newest. */
  public final long startTime;

  /** Null once it has the turn, or has ended. */
  private final AtomicReference<@Nullable State> pinned;

  private final AtomicReference<@Nullable Runnable> onEnd;
  private volatile @Nullable Thread waiter;
  private boolean hasTurn;
  private boolean isUndone;

  /** Guarded by this. */
  private long reserved;

  /** An operation needs pages, and so the turn. It may be half done. */
  public static final class Outgrown extends RuntimeException {
    private static final long serialVersionUID = 1;

    Outgrown() {
      super(null, null, false, false);
    }
  }

  /** Once this returns, {@code onEnd} runs when the transaction has ended, before any sync. */
  public Overlap(WritableEngine engine, LongSupplier clock, Runnable onEnd) {
    engine.requireWritable();
    this.engine = engine;
    this.onEnd = new AtomicReference<>(onEnd);
    pinned = new AtomicReference<>();
    Timeline.Pinned newest = engine.timeline.pinNewest(clock);
    try {
      start = newest.moment();
      startTime = newest.time();
      int maxBytes = engine.settings.transactionBytes();
      session = new WriteSession(newest.state(), new Redo(maxBytes), maxBytes, this);
      pinned.set(newest.state());
    } catch (Error e) {
      newest.state().unpin();
      throw e;
    }
  }

  public WriteSession session() {
    return session;
  }

  @Override
  public PageWriter takePages() {
    if (!hasTurn) {
      throw new Outgrown();
    }
    return engine.takePages();
  }

  @Override
  public StoreDirectory directory() {
    return engine.directory;
  }

  @Override
  public void pin(State draft) {
    if (hasTurn) {
      engine.committer.pin(draft);
    } else {
      // The engine would move its memtable off the heap, though that still grows.
      draft.pinAsSuperseded(new HashSet<>());
    }
  }

  /** As {@link WriteSession#pin}, before the turn. No other thread releases the base meanwhile. */
  public synchronized State pinDraft() {
    State base = pinned.get();
    if (base == null) {
      throw new IllegalStateException("the transaction is closed");
    }
    State draft = session.pin();
    base.tryPin(); // The engine knows the base, and so keeps and counts what the draft reads.
    return draft.pinnedCopy(
        () -> {
          draft.unpin();
          base.unpin();
        });
  }

  /** Whether it may go on beside others with so much heap, and what its changes take. */
  public boolean tryHold(long bytes) {
    long beyond = bytes + session.heapBytes() - STEP_BYTES;
    return beyond <= 0 || tryReserve(beyond);
  }

  private synchronized boolean tryReserve(long total) {
    if (total > reserved) {
      long more = total - reserved + STEP_BYTES;
      if (pinned.get() == null || !engine.overlaps().tryReserve(more)) {
        return false;
      }
      reserved += more;
    }
    return true;
  }

  private synchronized void release(State base) {
    if (reserved > 0) {
      engine.overlaps().giveBack(reserved);
      reserved = 0;
    }
    base.unpin();
  }

  public boolean hasChanges() {
    return !session.redo().isEmpty();
  }

  /**
   * Waits for the turn, and moves the session to the newest state. Returns whether that has undone
   * its changes, as it does if asked to or if the store has changed.
   *
   * @throws CancellationException if the thread is interrupted meanwhile, or the transaction ends
   */
  public boolean takeTurn(boolean undo) {
    isUndone = undo;
    waiter = Thread.currentThread();
    try {
      engine.begin(() -> pinned.get() == null, this::moveTo);
    } finally {
      waiter = null;
    }
    return isUndone;
  }

  private WriteSession moveTo(State newest) {
    State base = pinned.getAndSet(null);
    if (base == null) {
      throw new CancellationException();
    }
    hasTurn = true;
    // A compaction is no commit, but may code the values anew.
    isUndone |=
        base.commit() != newest.commit() || base.version().pager() != newest.version().pager();
    release(base);
    session.moveTo(newest, isUndone);
    return session;
  }

  public void noteConflict() {
    engine.overlaps().conflicts.incrementAndGet();
  }

  /** Commits a transaction without changes, which takes its place after the state that it read. */
  public long commitReads() {
    end();
    engine.publish(engine.intake(), start);
    return start.commit();
  }

  /** Rolls back, unless the transaction has ended. */
  public void end() {
    try {
      State base = pinned.getAndSet(null);
      if (base == null) {
        engine.rollback(session);
      } else {
        release(base);
        LockSupport.unpark(waiter);
      }
    } finally {
      ended();
    }
  }

  @Override
  public void ended() {
    Runnable action = onEnd.getAndSet(null);
    if (action != null) {
      action.run();
    }
  }
}
