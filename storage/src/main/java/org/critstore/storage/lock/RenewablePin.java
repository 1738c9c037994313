package org.critstore.storage.lock;

import org.jspecify.annotations.Nullable;

/** A pin of one checkpoint that can be taken and ended any number of times. It starts out ended. */
public final class RenewablePin implements StoreLocks.Pin {
  private final StoreLocks locks;
  private final long epoch;
  private volatile StoreLocks.@Nullable Pin held;

  public RenewablePin(StoreLocks locks, long epoch) {
    this.locks = locks;
    this.epoch = epoch;
  }

  /** For a pin that is ended. False while the writer is testing for it. */
  public synchronized boolean tryTake() {
    held = locks.tryPin(epoch);
    return held != null;
  }

  public boolean isTaken() {
    return held != null;
  }

  @Override
  public boolean isVisible() {
    StoreLocks.Pin pin = held;
    return pin != null && pin.isVisible();
  }

  @Override
  public synchronized void end() {
    StoreLocks.Pin pin = held;
    held = null;
    if (pin != null) {
      pin.end();
    }
  }
}
