package org.critstore.model;

import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.critstore.engine.owner.Merger;
import org.critstore.storage.file.Disk;
import org.critstore.storage.file.FileHandle;
import org.critstore.storage.file.LocalDisk;

/**
 * Runs a store's background work only when told, and only as far as its next sync of the data file.
 * The thread that made it, the <i>driver</i>, waits meanwhile, so the two never race. If the driver
 * comes to wait for a lock of the store, the paused work runs to its end.
 */
final class SteppedBackground {
  private static final long POLL_NANOS = 200_000;
  private static final String MERGER = Merger.class.getName();

  private final Thread driver = Thread.currentThread();
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final Queue<Runnable> timers = new ConcurrentLinkedQueue<>();
  private final AtomicReference<State> state = new AtomicReference<>(State.IDLE);

  private final boolean hasWindowsRules;

  private volatile Thread worker;

  private volatile boolean runsAtOnce;
  private volatile boolean failsNextMerge;

  private enum State {
    IDLE,
    RUNNING,
    PAUSED,
    FINISHING
  }

  /** Unless it {@code defers}, each task runs within the call that starts it. */
  SteppedBackground(boolean defers, boolean hasWindowsRules) {
    this.hasWindowsRules = hasWindowsRules;
    runsAtOnce = !defers;
  }

  /** The real disk without its syncs, which only a loss of power would miss. */
  Disk disk() {
    return withoutSyncs(Disk.class, LocalDisk.INSTANCE, false);
  }

  private <T> T withoutSyncs(Class<T> type, T real, boolean pauses) {
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          if (method.getName().startsWith("sync")) {
            if (pauses && Thread.currentThread() == worker) {
              pause();
            }
            return null;
          } else if (method.getName().equals("hasWindowsRules")) {
            return hasWindowsRules;
          } else if (pauses && method.getName().equals("write") && isWriteToFail()) {
            throw new IOException("No space left on device");
          }
          try {
            Object result = method.invoke(real, arguments);
            return result instanceof FileHandle file
                ? withoutSyncs(
                    FileHandle.class,
                    file,
                    arguments != null && arguments[0].toString().endsWith(".db"))
                : result;
          } catch (InvocationTargetException e) {
            throw e.getCause();
          }
        };
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }

  /** Has one write of pages fail in the next background merge, which the next put then retries. */
  void failNextMerge() {
    failsNextMerge = true;
  }

  private boolean isWriteToFail() {
    // A worker that is finishing may go on to the retry, whose failure would be the driver's.
    if (!failsNextMerge
        || state.get() != State.RUNNING
        || Thread.currentThread() != worker
        || StackWalker.getInstance()
            .walk(frames -> frames.noneMatch(frame -> frame.getClassName().equals(MERGER)))) {
      return false;
    }
    failsNextMerge = false;
    return true;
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

    while (state.get() == State.RUNNING || state.get() == State.FINISHING) {
      LockSupport.parkNanos(POLL_NANOS);
    }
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
      if (LockSupport.getBlocker(driver) != null) {
        state.compareAndSet(State.PAUSED, State.FINISHING);
      } else {
        LockSupport.parkNanos(POLL_NANOS);
      }
    }
  }
}
