package org.critstore.engine;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import org.critstore.engine.state.State;

/** The threads that wait for a later commit. For any thread. */
final class CommitWaiters {
  private final Queue<Thread> waiting = new ConcurrentLinkedQueue<>();

  /** Returns false if the engine has no commit above this number in time. */
  boolean await(Engine engine, long commit, long timeoutNanos) throws InterruptedException {
    long start = System.nanoTime();
    waiting.add(Thread.currentThread());
    try {
      while (!Thread.interrupted()) {
        State state = engine.pin();
        state.unpin();
        long waited = System.nanoTime() - start;
        if (state.commit() > commit || waited >= timeoutNanos) {
          return state.commit() > commit;
        }
        LockSupport.parkNanos(
            this, Math.min(timeoutNanos - waited, engine.nanosBetweenLooks(waited)));
      }
      throw new InterruptedException(engine.path() + ": the wait for a commit was interrupted");
    } finally {
      waiting.remove(Thread.currentThread());
    }
  }

  void wakeAll() {
    if (!waiting.isEmpty()) {
      waiting.forEach(LockSupport::unpark);
    }
  }
}
