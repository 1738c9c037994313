package org.critstore.engine;

import org.critstore.engine.owner.Intake;

/** The syncs of the log, the time that they took, and the checkpoints. */
public record FileWork(long syncs, long syncNanos, long checkpoints) {
  static final FileWork NONE = new FileWork(0, 0, 0);

  FileWork plus(Intake file) {
    return new FileWork(
        syncs + file.log().syncs(),
        syncNanos + file.log().syncNanos(),
        checkpoints + file.owner().checkpoints());
  }
}
