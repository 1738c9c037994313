package org.critstore.engine;

import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.critstore.engine.owner.Events;
import org.jspecify.annotations.Nullable;

/**
 * Lets in one transaction at a time. The right to write belongs to no thread, and waiting for it
 * ignores interrupts but keeps the flag.
 *
 * <p>Waiters get in by order of arrival. A running thread may pass them, which saves waking one for
 * each short transaction, but only for a moment after a waiter last had its turn.
 *
 * <p>A transaction that was dropped ends when the garbage collector finds it. As writers that wait
 * allocate nothing, they ask for a collection when the open transaction has long been idle.
 */
public final class WriterGate {
  /** How long a thread waits for a transaction that it may have handed to another. */
  private static final long HANDOVER_NANOS = TimeUnit.SECONDS.toNanos(2);

  private static final long PASSING_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  /**
   * An interrupt ends no shorter wait, so a thread that has its flag set can pass other commits.
   */
  private static final long SHORT_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private static final long LONG_WAIT_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final Path store;
  private final BooleanSupplier isInCall;
  private final long longWaitNanos;
  private final AtomicReference<@Nullable Holder> holder = new AtomicReference<>();

  /** Not a semaphore's queue, where a waiter would lose its place by waking to report. */
  private final Queue<Thread> waiters = new ConcurrentLinkedQueue<>();

  private final AtomicInteger waiting = new AtomicInteger();
  private final AtomicLong waitedNanos = new AtomicLong();
  private volatile @Nullable Thread lastUser;
  private volatile long lastTurn = System.nanoTime() - PASSING_NANOS;

  /** Whether the open transaction has had a call since a waiter last looked. */
  private volatile boolean used;

  private volatile boolean mayBeDropped;

  // Guarded by this.
  private long idleSince;
  private long idleNanosToCollect;

  /** Who began the open transaction. The name is kept, as pools rename their threads. */
  private record Holder(String thread, long sinceNanos) {}

  WriterGate(Path store, BooleanSupplier isInCall) {
    this(store, isInCall, LONG_WAIT_NANOS);
  }

  WriterGate(Path store, BooleanSupplier isInCall, long longWaitNanos) {
    this.isInCall = isInCall;
    this.store = store;
    this.longWaitNanos = longWaitNanos;
  }

  void enter() {
    enter(null);
  }

  /**
   * Fails if the open transaction is the caller's own and no other thread takes it up.
   *
   * @param isAbandoned asked whenever the thread wakes; null for a wait that nothing ends
   * @throws CancellationException if that says so, or is not null and the thread is interrupted
   */
  void enter(@Nullable BooleanSupplier isAbandoned) {
    while (lastUser == Thread.currentThread()) {
      if (tryEnter(HANDOVER_NANOS / 2, isAbandoned)) {
        return;
      }
      if (lastUser == Thread.currentThread() && mayBeDropped) {
        System.gc();
      }
      if (tryEnter(HANDOVER_NANOS / 2, isAbandoned)) {
        return;
      }
      if (lastUser == Thread.currentThread()) {
        throw new IllegalStateException(
            "this thread has a transaction open, and would wait for it forever; commit or close it"
                + " first, or give beginWrite a timeout if another thread will");
      }
    }
    tryEnter(Long.MAX_VALUE, isAbandoned);
  }

  boolean tryEnter(long timeoutNanos) {
    return tryEnter(timeoutNanos, null);
  }

  private boolean tryEnter(long timeoutNanos, @Nullable BooleanSupplier isAbandoned) {
    long now = System.nanoTime();
    boolean mayPass = waiters.isEmpty() || now - lastTurn < PASSING_NANOS;
    return (mayPass && tryTake(now)) || await(timeoutNanos, isAbandoned);
  }

  private boolean tryTake(long now) {
    Thread self = Thread.currentThread();
    if (holder.get() != null || !holder.compareAndSet(null, new Holder(self.getName(), now))) {
      return false;
    }
    noteUse();
    return true;
  }

  private boolean await(long timeoutNanos, @Nullable BooleanSupplier isAbandoned) {
    Thread self = Thread.currentThread();
    boolean interrupted = false;
    boolean entered = false;
    long reportAfter = longWaitNanos;
    long cancelAfter = Long.MAX_VALUE;
    waiters.add(self);
    long start = startWait();
    try {
      while (true) {
        long now = System.nanoTime();
        long waited = now - start;
        if (waiters.peek() == self && tryTake(now)) {
          lastTurn = now;
          entered = true;
          return true;
        }
        if (waited >= cancelAfter || (isAbandoned != null && isAbandoned.getAsBoolean())) {
          throw new CancellationException(store + ": the wait for the turn to write was cancelled");
        } else if (isTimeToCollect(now)) {
          System.gc();
        } else if (waited >= reportAfter) {
          report(now, waited);
          reportAfter = 2 * waited;
        } else if (waited >= timeoutNanos) {
          return false;
        } else {
          long rest = Math.min(Math.min(timeoutNanos, cancelAfter), reportAfter) - waited;
          LockSupport.parkNanos(this, Math.min(rest, longWaitNanos / 2));
          interrupted |= Thread.interrupted();
          cancelAfter = interrupted && isAbandoned != null ? SHORT_WAIT_NANOS : cancelAfter;
        }
      }
    } finally {
      endWait(start);
      waiters.remove(self);
      if (!entered) {
        LockSupport.unpark(waiters.peek());
      }
      if (interrupted) {
        self.interrupt();
      }
    }
  }

  /** Counts a writer as waiting, and returns the argument for {@link #endWait}. */
  long startWait() {
    waiting.incrementAndGet();
    return System.nanoTime();
  }

  void endWait(long start) {
    waitedNanos.addAndGet(System.nanoTime() - start);
    waiting.decrementAndGet();
  }

  int waiting() {
    return waiting.get();
  }

  long waitedNanos() {
    return waitedNanos.get();
  }

  /** True after a long wait's time without a call, and again each time that has doubled. */
  private synchronized boolean isTimeToCollect(long now) {
    if (used || !mayBeDropped || isInCall.getAsBoolean()) {
      used = false;
      idleSince = now;
      idleNanosToCollect = longWaitNanos;
    }
    boolean isTime = now - idleSince >= idleNanosToCollect;
    idleNanosToCollect = isTime ? 2 * (now - idleSince) : idleNanosToCollect;
    return isTime;
  }

  private void report(long now, long waitedNanos) {
    Holder open = holder.get();
    if (open == null) {
      return;
    }
    Instant began = Instant.now().minusNanos(now - open.sinceNanos());
    String event =
        "thread \"%s\" has waited %d s to write; thread \"%s\" began the open transaction at %s"
            .formatted(
                Thread.currentThread().getName(),
                TimeUnit.NANOSECONDS.toSeconds(waitedNanos),
                open.thread(),
                began.truncatedTo(ChronoUnit.MILLIS));
    Events.debug(store, event);
  }

  /** Notes that this thread is using the open transaction. */
  public void noteUse() {
    if (lastUser != Thread.currentThread()) {
      lastUser = Thread.currentThread();
    }
    if (!used) {
      used = true;
    }
  }

  /** Notes that the open transaction is in a user's hands, and ends if the user drops it. */
  public void noteMayBeDropped() {
    mayBeDropped = true;
  }

  void leave() {
    if (mayBeDropped) {
      mayBeDropped = false;
    }
    lastUser = null;
    holder.set(null);
    LockSupport.unpark(waiters.peek());
  }
}
