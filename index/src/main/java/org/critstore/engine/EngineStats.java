package org.critstore.engine;

import org.critstore.engine.state.SnapshotUse;

/** The figures behind the public {@code StoreStats}, which explains them. */
public record EngineStats(
    long commits,
    FileWork work,
    Contention contention,
    long fileBytes,
    long freeBytes,
    long logBytes,
    long bufferedBytes,
    long bufferCapacityBytes,
    SnapshotUse snapshots) {
  /** How writers have got in each other's way. */
  public record Contention(long conflicts, int waiting, long waitedNanos) {}
}
