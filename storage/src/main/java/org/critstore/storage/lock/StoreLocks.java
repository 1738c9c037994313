package org.critstore.storage.lock;

import org.jspecify.annotations.Nullable;

/**
 * How the users of one store, in any process, keep out of each other's way. A reader pins a
 * checkpoint by its epoch, and the writer does not reuse the pages of a pinned checkpoint. Any of
 * these locks can be lost unnoticed, so readers and the writer also watch the header.
 */
public interface StoreLocks extends AutoCloseable {
  /** For a reader that cannot lock. */
  StoreLocks NONE =
      new StoreLocks() {
        @Override
        public Pin tryPin(long epoch) {
          return Pin.NONE;
        }

        @Override
        public boolean isPinned(long firstEpoch, long lastEpoch) {
          return false;
        }

        @Override
        public void close() {}
      };

  /** A reader's hold on a checkpoint. */
  interface Pin {
    /** Holds nothing. */
    Pin NONE =
        new Pin() {
          @Override
          public boolean isVisible() {
            return false;
          }

          @Override
          public void end() {}
        };

    /** Whether the pin is in the lock file that a writer would now open. */
    boolean isVisible();

    /** Call it once. */
    void end();
  }

  /** Null while the writer is testing for the pin. */
  @Nullable Pin tryPin(long epoch);

  boolean isPinned(long firstEpoch, long lastEpoch);

  /** End all pins first. */
  @Override
  void close();
}
