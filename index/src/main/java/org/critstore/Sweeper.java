package org.critstore;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.critstore.engine.Engine;
import org.critstore.engine.WritableEngine;
import org.critstore.engine.owner.Events;
import org.critstore.engine.state.State;
import org.critstore.layer.expiry.ExpiringIndex;

/**
 * Removes the expired entries of a store. While any index has expiry, it looks about once a second,
 * and then removes them in short transactions, between which other writers get their turn.
 */
final class Sweeper {
  private static final int ENTRIES_A_STEP = 512;

  private final Store store;
  private final Engine engine;
  private final AtomicBoolean scheduled = new AtomicBoolean();

  /** The indexes that may have expiry. Only a transaction removes one. */
  private final Set<String> names = ConcurrentHashMap.newKeySet();

  /** Those whose last sweep failed, which has been logged. */
  private final Set<String> failing = ConcurrentHashMap.newKeySet();

  /** Whether an index with expiry has been seen, or in a read-only store suspected. */
  private volatile boolean seenExpiry;

  /** Whether the store may have been opened with such indexes, which the first sweep finds. */
  private volatile boolean unsurveyed;

  Sweeper(Store store, Engine engine) {
    this.store = store;
    this.engine = engine;
  }

  /** Call once, before the store is used. */
  void start() {
    if (engine instanceof WritableEngine) {
      State state = engine.pin();
      try {
        unsurveyed = state.mayHaveExpiry();
      } finally {
        state.unpin();
      }
      schedule();
    }
  }

  /** If not, no snapshot needs to know the time. */
  boolean mayHaveExpiry() {
    return unsurveyed || seenExpiry;
  }

  /**
   * The same for a state that was just pinned, and may have an index that was created meanwhile.
   */
  boolean mayHaveExpiry(State state) {
    if (!(engine instanceof WritableEngine) && state.mayHaveExpiry()) {
      seenExpiry = true;
    }
    return mayHaveExpiry();
  }

  /** Call before the index is committed. */
  void watch(String name) {
    seenExpiry = true;
    names.add(name);
    schedule();
  }

  private void schedule() {
    if ((unsurveyed || !names.isEmpty())
        && !engine.isClosed()
        && scheduled.compareAndSet(false, true)) {
      try {
        engine.runLater(this::run);
      } catch (OutOfMemoryError e) {
        scheduled.set(false);
        throw e;
      }
    }
  }

  private void run() {
    try {
      sweep();
    } finally {
      scheduled.set(false);
      schedule();
    }
  }

  /** A failure in one index does not keep the others from being swept. */
  private void sweep() {
    if (unsurveyed) {
      survey();
    }
    for (String name : List.copyOf(names)) {
      try {
        for (boolean more = isDue(name); more; ) {
          more = store.compute(transaction -> step(transaction, name));
        }
        failing.remove(name);
      } catch (RuntimeException e) {
        if (!engine.isClosed() && failing.add(name)) {
          Events.warn(
              engine.path(), "expired entries of index \"" + name + "\" were not removed: " + e);
        }
      }
    }
  }

  /** Damage is left for those who read the index to meet. */
  private void survey() {
    try (Snapshot snapshot = store.snapshot()) {
      for (String name : snapshot.indexNames()) {
        try {
          if (snapshot.index(name).options().hasExpiry()) {
            watch(name);
          }
        } catch (StoreException unreadable) {
          seenExpiry = true;
        }
      }
    } catch (StoreException | IllegalStateException unlistedOrClosed) {
      seenExpiry = true;
    }
    unsurveyed = false;
  }

  private boolean isDue(String name) {
    try (Snapshot snapshot = store.snapshot()) {
      Index index = snapshot.index(name);
      ExpiringIndex expiring = index.layers.expiring;
      return expiring == null || index.guard.read(expiring::hasExpired);
    }
  }

  private boolean step(Transaction transaction, String name) {
    MutableIndex index = transaction.indexCreatedByPut(name, IndexOptions.defaults());
    ExpiringIndex expiring = index.layers.expiring;
    if (expiring != null) {
      return index.removing(null, () -> expiring.removeExpired(ENTRIES_A_STEP));
    }
    names.remove(name);
    return false;
  }
}
