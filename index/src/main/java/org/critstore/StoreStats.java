package org.critstore;

import java.time.Duration;
import java.util.StringJoiner;
import org.critstore.engine.EngineStats;

/**
 * A store's figures at one moment. Immutable. Counts are since it was opened, and 0 if it is
 * read-only.
 */
public final class StoreStats {
  private final EngineStats stats;

  StoreStats(EngineStats stats) {
    this.stats = stats;
  }

  /** Commits that changed something. */
  public long commits() {
    return stats.commits();
  }

  /** Syncs of the log. Commits that wait at the same time share one. */
  public long syncs() {
    return stats.work().syncs();
  }

  /** The time that those syncs took. */
  public Duration syncTime() {
    return Duration.ofNanos(stats.work().syncNanos());
  }

  /** The concurrent transactions, and runs of {@link Store#transact}, that lost a conflict. */
  public long conflicts() {
    return stats.contention().conflicts();
  }

  /** The threads that are waiting for the turn to write, or to run again after a conflict. */
  public int waitingWriters() {
    return stats.contention().waiting();
  }

  /** The time of all such waits that have ended, added up. */
  public Duration waitTime() {
    return Duration.ofNanos(stats.contention().waitedNanos());
  }

  /**
   * How often changes were made durable in the data file: once for each step of a merge, and for
   * the commit of a bulk load or of a transaction too large for the log.
   */
  public long checkpoints() {
    return stats.work().checkpoints();
  }

  /** The length of the data file, which grows in advance while it is open for writing. */
  public long fileBytes() {
    return stats.fileBytes();
  }

  /** Bytes of pages that were used and can be used again; if read-only, at the last checkpoint. */
  public long freeBytes() {
    return stats.freeBytes();
  }

  /** The length of the two log files, which are emptied in turn; 0 while there are none. */
  public long logBytes() {
    return stats.logBytes();
  }

  /** The heap that changes take which are not yet merged into the data file. */
  public long writeBufferUsedBytes() {
    return stats.bufferedBytes();
  }

  /**
   * The limit for {@link #writeBufferUsedBytes}: {@link Options#writeBufferBytes}, or the default
   * if read-only.
   */
  public long writeBufferBytes() {
    return stats.bufferCapacityBytes();
  }

  /**
   * The snapshots of this {@link Store} object that are open, those of running backups and
   * concurrent transactions included.
   */
  public int openSnapshots() {
    return stats.snapshots().count();
  }

  /** For how long snapshots have held the oldest commit that one is open on; zero if none is. */
  public Duration oldestSnapshotAge() {
    return Duration.ofNanos(stats.snapshots().oldestAgeNanos());
  }

  /**
   * Bytes of pages and log that merges have replaced, and that the oldest snapshot keeps from
   * reuse.
   */
  public long oldestSnapshotBytes() {
    return stats.snapshots().oldestHeldBytes();
  }

  /** Like {@link #oldestSnapshotBytes}, for all open snapshots together. */
  public long snapshotBytes() {
    return stats.snapshots().heldBytes();
  }

  @Override
  public String toString() {
    return new StringJoiner(", ", "StoreStats[", "]")
        .add("commits=" + commits())
        .add("syncs=" + syncs())
        .add("syncTime=" + syncTime())
        .add("conflicts=" + conflicts())
        .add("waitingWriters=" + waitingWriters())
        .add("waitTime=" + waitTime())
        .add("checkpoints=" + checkpoints())
        .add("fileBytes=" + fileBytes())
        .add("freeBytes=" + freeBytes())
        .add("logBytes=" + logBytes())
        .add("writeBufferUsedBytes=" + writeBufferUsedBytes())
        .add("writeBufferBytes=" + writeBufferBytes())
        .add("openSnapshots=" + openSnapshots())
        .add("oldestSnapshotAge=" + oldestSnapshotAge())
        .add("oldestSnapshotBytes=" + oldestSnapshotBytes())
        .add("snapshotBytes=" + snapshotBytes())
        .toString();
  }
}
