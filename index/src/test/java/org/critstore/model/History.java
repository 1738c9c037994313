package org.critstore.model;

import java.util.ArrayList;
import java.util.List;

/**
 * The model of what has been committed. A writer announces a version while it still has the turn to
 * write, and confirms it once the commit has returned. For any thread.
 */
final class History {
  private final List<Version> versions = new ArrayList<>(List.of(Version.EMPTY));
  private int confirmed;

  /** What the next transaction starts from. */
  synchronized Version newest() {
    return versions.get(versions.size() - 1);
  }

  /** Returns the version's number. */
  synchronized int announce(Version version) {
    versions.add(version);
    return versions.size() - 1;
  }

  synchronized void confirm(int number) {
    confirmed = Math.max(confirmed, number);
  }

  synchronized int confirmed() {
    return confirmed;
  }

  /** What a read may have seen that began when this version was confirmed, and has ended. */
  synchronized List<Version> since(int number) {
    return List.copyOf(versions.subList(number, versions.size()));
  }
}
