package org.critstore.model;

import java.time.Instant;
import java.time.InstantSource;

/** A clock that is moved by hand, also backwards. One thread at a time moves it. */
final class ModelClock implements InstantSource {
  static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

  private volatile Reading reading = new Reading(START, START);

  private record Reading(Instant shown, Instant latest) {}

  @Override
  public Instant instant() {
    return reading.shown();
  }

  /** The time of an open store, which is the latest that the clock has shown. */
  Instant time() {
    return reading.latest();
  }

  /** Before a step back, each open store must have seen the {@link #time}. */
  void move(long millis) {
    Instant shown = instant().plusMillis(millis);
    reading = new Reading(shown, shown.isAfter(time()) ? shown : time());
  }

  /** For a store that is about to be opened, and knows nothing of earlier readings. */
  void catchUp() {
    reading = new Reading(time(), time());
  }
}
