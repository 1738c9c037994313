package org.critstore.model;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.critstore.HookedStores;
import org.critstore.storage.file.Disk;

/**
 * Runs a store's background work only when told, and only as far as its next sync. The thread that
 * made it, the <i>driver</i>, waits meanwhile, so the two never race. If the driver comes to wait
 * within the store, the paused work runs to its end.
 */
final class SteppedBackground {
  private static final long POLL_NANOS = 200_000;

  private final Thread driver = Thread.currentThread();
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final Queue<Runnable> timers = new ConcurrentLinkedQueue<>();
  private final AtomicReference<State> state = new AtomicReference<>(State.IDLE);
  private volatile Thread worker;
  private volatile boolean settling;
  private volatile boolean runsAtOnce;

  private enum State {
    IDLE,
    RUNNING,
    PAUSED,
    FINISHING
  }

  /** Unless it {@code defers}, each task runs within the call that starts it. */
  SteppedBackground(boolean defers) {
    runsAtOnce = !defers;
  }

  Disk disk() {
    return HookedStores.disk(
        (method, file, arguments) -> {
          if (method.equals("sync") && Thread.currentThread() == worker) {
            pause();
          }
        });
  }

  void execute(Runnable task) {
    if (runsAtOnce) {
      task.run();
    } else {
      tasks.add(task);
    }
  }

  void schedule(Runnable task) {
    timers.add(task);
  }

  /** As if a second had passed. A sweep writes, so no transaction may be open. */
  void fireTimers() {
    settle();
    boolean before = runsAtOnce;
    runsAtOnce = true;
    for (int due = timers.size(); due > 0; due--) {
      timers.remove().run();
    }
    runsAtOnce = before;
  }

  void step() {
    settle();
    if (state.compareAndSet(State.PAUSED, State.RUNNING)) {
      LockSupport.unpark(worker);
    } else if (!tasks.isEmpty()) {
      state.set(State.RUNNING);
      worker = new Thread(this::work, "model-background");
      worker.setDaemon(true);
      worker.start();
    }
    settle();
  }

  /** The store's files rest from when this returns until the next call on the store. */
  void settle() {
    settling = true;
    while (state.get() == State.RUNNING || state.get() == State.FINISHING) {
      LockSupport.parkNanos(POLL_NANOS);
    }
    settling = false;
  }

  private void work() {
    try {
      while (state.get() == State.RUNNING && !tasks.isEmpty()) {
        tasks.remove().run();
      }
    } finally {
      state.set(State.IDLE);
    }
  }

  private void pause() {
    state.compareAndSet(State.RUNNING, State.PAUSED);
    while (state.get() == State.PAUSED) {
      if (!settling && isDriverWaiting()) {
        state.compareAndSet(State.PAUSED, State.FINISHING);
      } else {
        LockSupport.parkNanos(POLL_NANOS);
      }
    }
  }

  private boolean isDriverWaiting() {
    Thread.State now = driver.getState();
    return now != Thread.State.RUNNABLE && now != Thread.State.BLOCKED;
  }
}
