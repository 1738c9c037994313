package org.critstore.storage;

import java.util.concurrent.Executor;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Work beside the writer. It runs once: in the background, or in the thread that waits for it if
 * that comes first. So no failure to start or to finish a thread can leave a waiter behind. Waiting
 * ignores interrupts.
 */
public final class BackgroundTask {
  private final Executor background;
  private volatile boolean done = true;

  /** Held while the work runs. Waiting for a monitor would block a virtual thread's carrier. */
  private final ReentrantLock lock = new ReentrantLock();

  // Guarded by the lock.
  private @Nullable Runnable work;
  private @Nullable Throwable failure;

  public BackgroundTask(Executor background) {
    this.background = background;
  }

  public boolean isDone() {
    return done;
  }

  /** The last work must be done. */
  public void start(Runnable next) {
    Locks.lockEvenWithoutMemory(lock);
    try {
      work = next;
      done = false;
    } finally {
      lock.unlock();
    }
    Daemons.startOrRun(background, this::run);
  }

  private void run() {
    Locks.lockEvenWithoutMemory(lock);
    Runnable pending = work;
    try {
      if (pending != null) {
        work = null;
        pending.run();
      }
    } catch (RuntimeException | Error e) {
      failure = e;
    } finally {
      done = true;
      lock.unlock();
    }
  }

  /** Returns once the work has ended, or throws its failure. */
  public void await() {
    Throwable cause;
    Locks.lockEvenWithoutMemory(lock);
    try {
      run();
      cause = failure;
      failure = null;
    } finally {
      lock.unlock();
    }
    if (cause instanceof Error error) {
      throw error;
    } else if (cause instanceof RuntimeException exception) {
      throw exception;
    }
  }

  /** Waits only if the work has begun, and forgets its failure. */
  public void cancel() {
    Locks.lockEvenWithoutMemory(lock);
    try {
      work = null;
      failure = null;
      done = true;
    } finally {
      lock.unlock();
    }
  }
}
