package org.critstore.engine.state;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.critstore.memtable.Memtable;
import org.critstore.storage.version.Version;

/**
 * How many snapshots are open, the age of the oldest, and the bytes that it and all of them hold.
 */
public record SnapshotUse(int count, long oldestAgeNanos, long oldestHeldBytes, long heldBytes) {
  private static final SnapshotUse NONE = new SnapshotUse(0, 0, 0, 0);

  public static SnapshotUse of(Set<State> superseded, State current) {
    Set<State> states = new HashSet<>(superseded);
    states.add(current);
    states.removeIf(state -> state.pins() == 0);
    if (states.isEmpty()) {
      return NONE;
    }
    State oldest =
        Collections.min(
            states, Comparator.comparingLong(State::commit).thenComparingLong(State::pinnedSince));
    return new SnapshotUse(
        states.stream().mapToInt(State::pins).sum(),
        System.nanoTime() - oldest.pinnedSince(),
        heldBytes(List.of(oldest), current),
        heldBytes(states, current));
  }

  /** Replaced pages, and the log of changes that have been merged since. */
  private static long heldBytes(Collection<State> states, State current) {
    return Version.replacedBytes(states.stream().map(State::version).toList())
        + State.memtablesOf(states, current.overlays()).stream()
            .mapToLong(Memtable::logBytes)
            .sum();
  }
}
