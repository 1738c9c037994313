package org.critstore.memtable;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.critstore.tree.KeyInterval;
import org.jspecify.annotations.Nullable;

/**
 * A memtable's operations on one index. Its <i>changes</i>, the points and the range removals, are
 * numbered in the order of the log. Points are hashed as they come, which is all that gets and puts
 * need, and sorted only when a cursor, a count or a merge asks. One thread adds, and any may read
 * what lies before an address that was published to it, the <i>end</i>.
 */
final class IndexChanges {
  // What a definition's note holds, unless it is the address of an operation that sets properties.
  private static final int PROPERTIES_FROM_BELOW = -1;
  private static final int NO_PROPERTIES = -2;
  private static final int DROPPED = -3;

  private static final byte[] NO_BYTES = {};

  final String name;
  final byte[] nameBytes;
  final KeyTable table;
  final SortedVersions sorted;
  private final Segments segments;
  private final AddressList changes = new AddressList();

  /** The note is the removal's number among the changes. */
  private final AddressList removals = new AddressList();

  /** Where the index was created or dropped, or got properties. */
  private final AddressList definitions = new AddressList();

  IndexChanges(Segments segments, String name) {
    this.segments = segments;
    this.name = name;
    nameBytes = name.getBytes(StandardCharsets.UTF_8);
    table = new KeyTable(segments, changes);
    sorted = new SortedVersions(this, segments);
  }

  void select(int address) {
    if (definitions.size() == 0) {
      definitions.add(address, PROPERTIES_FROM_BELOW);
    } else if (definitions.note(definitions.size() - 1) == DROPPED) {
      definitions.add(address, NO_PROPERTIES);
    }
  }

  void setProperties(int address) {
    definitions.add(address, address);
  }

  void addPoint(int address, int hash) {
    changes.add(address, hash);
  }

  void removeRange(int address, byte[] from, byte @Nullable [] to) {
    if (to == null || Arrays.compareUnsigned(from, to) < 0) {
      removals.add(address, changes.size());
      changes.add(address, KeyTable.NO_HASH);
    }
  }

  void drop(int address) {
    removeRange(address, NO_BYTES, null);
    definitions.add(address, DROPPED);
  }

  /** Forgets all from an address on. No other thread may be using the hash table. */
  void truncate(int end) {
    int count = countBefore(end);
    sorted.truncate(
        count,
        () -> {
          table.unlinkFrom(count);
          changes.truncate(end);
          removals.truncate(end);
          definitions.truncate(end);
        });
  }

  /** The number of changes. */
  int countBefore(int end) {
    return changes.countBefore(end);
  }

  /** The address of the last range removal, or -1. */
  int lastRemoval(int end) {
    int count = removals.countBefore(end);
    return count == 0 ? -1 : removals.address(count - 1);
  }

  /** Whether the memtable had created, changed or dropped the index. */
  boolean isNamed(int end) {
    return definitions.countBefore(end) > 0;
  }

  /** Null if the index is absent, given the same for what lies below the memtable. */
  byte @Nullable [] properties(int end, byte @Nullable [] below) {
    int count = definitions.countBefore(end);
    if (count == 0) {
      return below;
    }
    int definition = definitions.note(count - 1);
    return switch (definition) {
      case DROPPED -> null;
      case NO_PROPERTIES -> NO_BYTES;
      case PROPERTIES_FROM_BELOW -> below != null ? below : NO_BYTES;
      default -> new Point(segments).moveTo(definition).key();
    };
  }

  /** Adds the changes from one number to before another to the order of those before them. */
  SortedChanges extend(SortedChanges start, int from, int to) {
    SortedChanges result = start;
    int next = from;
    int lastRemoval = removals.countBefore(changes.address(to - 1) + 1) - 1;
    for (int i = removals.countBefore(changes.address(from)); i <= lastRemoval; i++) {
      result = result.withPoints(changes.addresses(next, removals.note(i)));
      result = result.withRange(removedKeys(removals.address(i)));
      next = removals.note(i) + 1;
    }
    return result.withPoints(changes.addresses(next, to));
  }

  private KeyInterval removedKeys(int address) {
    if (Point.operation(segments, address) == Redo.DROP) {
      return KeyInterval.ALL;
    }
    Point bounds = new Point(segments).moveTo(address);
    return new KeyInterval(bounds.key(), bounds.valueLength() == 0 ? null : bounds.value());
  }

  void moveTo(OffHeap file) {
    sorted.truncate(0, () -> {});
    table.moveTo(file);
    changes.moveTo(file);
    removals.moveTo(file);
    definitions.moveTo(file);
  }
}
