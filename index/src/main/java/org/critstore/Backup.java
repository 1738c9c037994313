package org.critstore;

import java.time.Instant;
import org.critstore.backup.Listed;

/**
 * One of the {@link Backups} in a directory.
 *
 * @param commit the {@linkplain Snapshot#commitNumber number} of the last commit that it has
 * @param time when it was made, by the system's clock
 * @param bytes the length of its own file, without those that it builds on
 */
public record Backup(long commit, Instant time, long bytes) {
  static Backup of(Listed listed) {
    return new Backup(listed.commit(), Instant.ofEpochMilli(listed.millis()), listed.bytes());
  }
}
