package org.critstore.legacy.ranks;

import java.nio.charset.StandardCharsets;
import java.util.function.Function;
import org.critstore.memtable.Memtable;
import org.critstore.memtable.Redo;
import org.critstore.memtable.RedoReader;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.tree.KeyInterval;
import org.critstore.wal.LogRecord;
import org.jspecify.annotations.Nullable;

/**
 * Reads the log of release 1.0.0, which removes a run of entries by rank. That is right only over
 * the very entries that it was logged for.
 */
public final class RankedRemovals {
  private RankedRemovals() {}

  /**
   * The keys of so many entries from a rank on, of which there are some; or null if the index has
   * fewer.
   */
  public static @Nullable KeyInterval keys(IndexView index, long rank, long count) {
    return count > index.size() - rank
        ? null
        : new KeyInterval(index.keyAt(rank), EntryCursor.successor(index.keyAt(rank + count - 1)));
  }

  /**
   * Adds a record to a memtable, with ranges of keys in place of ranks. Returns false at an invalid
   * operation.
   *
   * @param indexes gives an index with what the memtable has so far
   */
  public static boolean append(
      RedoReader in, Memtable memtable, Function<String, IndexView> indexes) {
    Redo part = new Redo(LogRecord.MAX_SIZE);
    String name = null;
    for (int operation = in.next(); operation != RedoReader.END; operation = in.next()) {
      name = operation == Redo.SELECT ? in.name() : name;
      if (operation == RedoReader.INVALID || operation > Redo.DROP || name == null) {
        return false;
      } else if (operation != Redo.REMOVE_RANKS) {
        part.copy(in);
      } else if (in.count() > 0) {
        KeyInterval keys =
            append(part, memtable) ? keys(indexes.apply(name), in.rank(), in.count()) : null;
        if (keys == null) {
          return false;
        }
        part.clear();
        part.select(name.getBytes(StandardCharsets.UTF_8));
        part.removeRange(keys.from(), keys.to());
      }
    }
    return append(part, memtable);
  }

  private static boolean append(Redo part, Memtable memtable) {
    return memtable.append(part.record(), 0, part.size(), null, 0);
  }
}
