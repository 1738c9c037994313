package org.critstore.layer.expiry;

import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The time of an open store: the latest that its clock has shown to any thread. While the clock is
 * behind that, the time stands still, so what has expired stays expired.
 */
public final class StoreTime {
  private final InstantSource clock;
  private final AtomicLong latest = new AtomicLong(Long.MIN_VALUE);

  public StoreTime(InstantSource clock) {
    this.clock = clock;
  }

  /** Writes shared memory only when the clock shows a new millisecond. */
  public long millis() {
    long shown = clock.millis();
    long known = latest.get();
    return shown <= known ? known : latest.accumulateAndGet(shown, Math::max);
  }
}
