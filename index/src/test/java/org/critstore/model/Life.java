package org.critstore.model;

import java.time.Duration;
import java.time.Instant;
import org.critstore.Expiry;

/** An expiry, and the deadline that it should give. */
record Life(Expiry expiry, Instant deadline) {
  /** Ends at least so many milliseconds from now. */
  static Life draw(Dice dice, Instant now, int least) {
    Duration length = Duration.ofMillis(least + dice.skewed(11));
    Instant deadline = now.plus(length);
    boolean relative = deadline.isAfter(now) && dice.oneIn(2);
    return new Life(relative ? Expiry.after(length) : Expiry.at(deadline), deadline);
  }
}
