package org.critstore;

import java.lang.ref.Cleaner;
import org.agrona.CloseHelper;
import org.critstore.engine.Engine;
import org.critstore.engine.owner.Events;

/**
 * Ends a snapshot or a transaction that was dropped without a close. It watches the guard, which
 * every index, cursor, view and stream of theirs holds, and checks after each read.
 */
final class LeakWatch implements Runnable {
  /** Its thread starts with the first watch, which a program that uses callbacks never needs. */
  private static final Cleaner CLEANER = Cleaner.create();

  private final Engine engine;
  private final String what;
  private final String thread = Thread.currentThread().getName();
  private volatile Runnable release;
  private final Cleaner.Cleanable registration;

  /** The guard's reachability orders this before the cleaner's read. */
  private boolean cancelled;

  /** {@code release} must not refer to the guard. */
  LeakWatch(ReadGuard guard, Engine engine, String what, Runnable release) {
    this.engine = engine;
    this.what = what;
    this.release = release;
    registration = CLEANER.register(guard, this);
  }

  /** For one thread at a time. */
  void alsoRun(Runnable further) {
    Runnable first = release;
    release = () -> CloseHelper.closeAll(first::run, further::run);
  }

  /** The caller keeps the guard reachable until this returns. */
  void cancel() {
    cancelled = true;
    registration.clean();
  }

  @Override
  public void run() {
    if (!cancelled && !engine.isClosed()) {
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
