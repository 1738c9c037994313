package org.critstore.guard;

import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.agrona.CloseHelper;
import org.critstore.engine.Engine;
import org.critstore.engine.owner.Events;
import org.critstore.storage.Daemons;
import org.jspecify.annotations.Nullable;

/**
 * Ends a snapshot or a transaction that was dropped without a close. It watches the guard, which
 * every index, cursor, view and stream of theirs holds, and checks after each read.
 *
 * <p>A {@link java.lang.ref.Cleaner} would double the cost of a short snapshot, as it takes a
 * global lock twice. Here each thread has a cache line of slots that keep its watches reachable.
 * One daemon thread waits for dropped guards, for as long as any is watched.
 */
final class LeakWatch extends PhantomReference<ReadGuard> {
  private static final int LINES = 64;
  private static final int SLOTS_IN_LINE = 16;
  private static final int NO_SLOT = -1;
  private static final long IDLE_MILLIS = 1000;

  private static final ReferenceQueue<ReadGuard> DROPPED = new ReferenceQueue<>();
  private static final AtomicReferenceArray<@Nullable LeakWatch> SLOTS =
      new AtomicReferenceArray<>(LINES * SLOTS_IN_LINE);

  /** The watches that found their line full. */
  private static final Set<LeakWatch> OTHERS = ConcurrentHashMap.newKeySet();

  /** Whether the daemon thread runs. Changed under the lock of this class. */
  private static volatile boolean patrolled;

  private final Engine engine;
  private final String what;
  private final String thread = Thread.currentThread().getName();
  private int slot = NO_SLOT;

  // The guard's reachability orders changes of these before the daemon thread's reads.
  private Runnable release;
  private boolean cancelled;

  private LeakWatch(ReadGuard guard, Engine engine, String what, Runnable release) {
    super(guard, DROPPED);
    this.engine = engine;
    this.what = what;
    this.release = release;
  }

  /** {@code release} must not refer to the guard. If this throws, it never runs. */
  static LeakWatch start(ReadGuard guard, Engine engine, String what, Runnable release) {
    LeakWatch watch = new LeakWatch(guard, engine, what, release);
    try {
      watch.keep();
      if (!patrolled) {
        startPatrol();
      }
      return watch;
    } catch (Error e) {
      watch.cancel();
      throw e;
    } finally {
      Reference.reachabilityFence(guard);
    }
  }

  private void keep() {
    int first = (int) (Thread.currentThread().getId() % LINES) * SLOTS_IN_LINE;
    for (int at = first; at < first + SLOTS_IN_LINE; at++) {
      if (SLOTS.get(at) == null && SLOTS.compareAndSet(at, null, this)) {
        slot = at;
        return;
      }
    }
    OTHERS.add(this);
  }

  void alsoRun(Runnable further) {
    Runnable first = release;
    release = () -> CloseHelper.closeAll(first::run, further::run);
  }

  /** Call once, and keep the guard reachable until this returns. */
  void cancel() {
    cancelled = true;
    if (slot == NO_SLOT) {
      OTHERS.remove(this);
    } else {
      SLOTS.setRelease(slot, null);
    }
  }

  private static synchronized void startPatrol() {
    if (!patrolled) {
      Daemons.create(LeakWatch::patrol, "critstore-cleaner").start();
      patrolled = true;
    }
  }

  /** Clears the flag before it looks, so that a watch which it misses starts another thread. */
  private static synchronized boolean staysOnPatrol() {
    patrolled = false;
    boolean watching = !OTHERS.isEmpty();
    for (int at = 0; at < SLOTS.length() && !watching; at++) {
      watching = SLOTS.get(at) != null;
    }
    patrolled = watching;
    return watching;
  }

  private static void patrol() {
    do {
      try {
        if (DROPPED.remove(IDLE_MILLIS) instanceof LeakWatch watch && !watch.cancelled) {
          watch.endDropped();
        }
      } catch (InterruptedException | RuntimeException | Error ignored) {
        // No caller is left to tell, and the other watches still need this thread.
      }
    } while (staysOnPatrol());
  }

  private void endDropped() {
    cancel();
    if (!engine.isClosed()) {
      try {
        release.run();
      } finally {
        Events.warn(
            engine.path(),
            "a %s that thread \"%s\" began was dropped without close(), and has been closed"
                .formatted(what, thread));
      }
    }
  }
}
