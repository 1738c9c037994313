package org.critstore;

import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import org.critstore.layer.expiry.Deadline;

/**
 * When an entry of an index {@linkplain IndexOptions#withExpiry with expiry} becomes absent.
 * Immutable. Deadlines are kept in milliseconds, and one after the year 9999 is moved to its end.
 */
public final class Expiry {
  private final ToLongFunction<LongSupplier> deadline;
  private final Object given;

  private Expiry(ToLongFunction<LongSupplier> deadline, Object given) {
    this.deadline = deadline;
    this.given = given;
  }

  /**
   * So long after the put, however long its transaction has been open.
   *
   * @throws IllegalArgumentException unless it is positive
   */
  public static Expiry after(Duration timeToLive) {
    if (timeToLive.isNegative() || timeToLive.isZero()) {
      throw new IllegalArgumentException("a time to live must be positive, not " + timeToLive);
    }
    return new Expiry(now -> Deadline.after(now.getAsLong(), timeToLive), timeToLive);
  }

  /** From this time on. If the transaction's time has reached it, a put removes the key. */
  public static Expiry at(Instant deadline) {
    long millis = Deadline.at(Objects.requireNonNull(deadline, "deadline"));
    return new Expiry(now -> millis, deadline);
  }

  long deadline(LongSupplier now) {
    return deadline.applyAsLong(now);
  }

  @Override
  public String toString() {
    return "Expiry[" + given + "]";
  }
}
