package org.critstore.layer.compress;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/** Values from all over an index, of the lengths that symbol tables are for. */
final class Sample {
  /** What looking at an entry costs of the budget, beside its bytes. */
  private static final int VISIT_COST = 16;

  /** The most that a large value costs, as only its start is read. */
  private static final int LARGE_COST = 4096;

  private static final double GOLDEN_RATIO = 0.6180339887498949;

  private final List<byte[]> keys = new ArrayList<>();
  private final List<byte[]> values = new ArrayList<>();
  private final byte[] buffer = new byte[StoredValue.LARGE];
  private final long entries;
  private final Predicate<EntryCursor> isWanted;
  private long visited;
  private long spent;

  private Sample(long entries, Predicate<EntryCursor> isWanted) {
    this.isWanted = isWanted;
    this.entries = entries;
  }

  /**
   * All wanted values if they fit the budget, and their keys do too; and otherwise ones at evenly
   * spread ranks.
   */
  static Sample of(IndexView index, Predicate<EntryCursor> isWanted, int budgetBytes) {
    long size = index.size();
    EntryCursor cursor = index.cursor();
    Sample sample = new Sample(size, isWanted);
    for (long keyBytes = 0; Math.max(sample.spent, keyBytes) < budgetBytes && cursor.next(); ) {
      if (sample.visit(cursor)) {
        sample.keys.add(cursor.key());
        keyBytes += cursor.keyLength();
      }
    }
    if (sample.isWhole()) {
      return sample;
    }
    sample = new Sample(size, isWanted);
    for (double place = 0;
        sample.spent < budgetBytes
            && sample.visited < size - 1
            && cursor.seekRank((long) (place * size));
        place = (place + GOLDEN_RATIO) % 1) {
      sample.visit(cursor);
    }
    return sample;
  }

  /** Returns whether it took the value. */
  private boolean visit(EntryCursor cursor) {
    int length = isWanted.test(cursor) ? cursor.value(buffer) : 0;
    visited++;
    spent += VISIT_COST;
    if (length >= StoredValue.LARGE) {
      spent += Math.min(length / VISIT_COST, LARGE_COST);
    } else if (length > 0) {
      values.add(Arrays.copyOf(buffer, length));
      spent += length + cursor.keyLength() / VISIT_COST;
      return true;
    }
    return false;
  }

  /** Whether it has every value that a table can have encoded. */
  boolean isWhole() {
    return visited == entries;
  }

  /** Empty unless the sample is whole. */
  List<byte[]> keys() {
    return keys;
  }

  List<byte[]> values() {
    return values;
  }

  /** How many times larger the index is. */
  double scale() {
    return (double) entries / Math.max(1, visited);
  }

  /** About how many bytes such values of the whole index take with this table, or with none. */
  long indexBytes(@Nullable SymbolTable table) {
    long bytes = 0;
    for (byte[] value : values) {
      bytes += StoredValue.encode(value, SymbolTables.FIRST_ID, table).length;
    }
    return (long) (bytes * scale());
  }
}
