package org.critstore.model;

import static org.critstore.model.Row.text;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.critstore.IndexOptions;
import org.critstore.KeyRange;

/** The model of an index: its rows, by key and then by value. Immutable. */
record Table(IndexOptions options, List<Row> rows) {
  static Table empty(IndexOptions options) {
    return new Table(options, List.of());
  }

  int size() {
    return rows.size();
  }

  /** Null if there is no such rank. */
  Row row(int rank) {
    return rank >= 0 && rank < size() ? rows.get(rank) : null;
  }

  /** The number of rows below this pair. */
  int rank(String key, String value) {
    int low = 0;
    for (int high = size(); low < high; ) {
      int middle = (low + high) >>> 1;
      int order = rows.get(middle).key().compareTo(key);
      if (order < 0 || (order == 0 && rows.get(middle).value().compareTo(value) < 0)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  int rank(String key) {
    return rank(key, "");
  }

  int rankAbove(String key) {
    return rank(key + '\0');
  }

  /** The key's first row, or null. */
  Row first(String key) {
    Row row = row(rank(key));
    return row != null && row.key().equals(key) ? row : null;
  }

  /** The row that a put of this pair would replace, or null. */
  Row place(String key, String value) {
    return options.hasMultipleValues() ? pair(key, value) : first(key);
  }

  Row pair(String key, String value) {
    Row row = row(rank(key, value));
    return row != null && row.key().equals(key) && row.value().equals(value) ? row : null;
  }

  /** The first row of each key. */
  Stream<Row> firstRows() {
    return IntStream.range(0, size())
        .filter(rank -> rank == 0 || !row(rank - 1).key().equals(row(rank).key()))
        .mapToObj(rows::get);
  }

  Table within(KeyRange range) {
    int from = rank(text(range.from()));
    int to = range.to() == null ? size() : rank(text(range.to()));
    return new Table(options, rows.subList(from, Math.max(from, to)));
  }

  Table with(Row row) {
    Row old = place(row.key(), row.value());
    int rank = rank(row.key(), old == null ? row.value() : old.value());
    return splice(rank, old == null ? 0 : 1, List.of(row));
  }

  /** Does nothing for null. */
  Table without(Row row) {
    return row == null ? this : splice(rank(row.key(), row.value()), 1, List.of());
  }

  Table without(KeyRange range) {
    return splice(rank(text(range.from())), within(range).size(), List.of());
  }

  private Table splice(int rank, int removed, List<Row> added) {
    List<Row> changed = new ArrayList<>(rows);
    changed.subList(rank, rank + removed).clear();
    changed.addAll(rank, added);
    return new Table(options, changed);
  }

  /** The key, the old value and the new one of each row that differs. */
  List<List<String>> changesSince(Table earlier) {
    boolean byPair = options.hasMultipleValues() || earlier.options.hasMultipleValues();
    Comparator<Row> order =
        Comparator.comparing(Row::key).thenComparing(row -> byPair ? row.value() : "");
    Map<Row, Row[]> sides = new TreeMap<>(order);
    earlier.rows.forEach(row -> sides.computeIfAbsent(row, absent -> new Row[2])[0] = row);
    rows.forEach(row -> sides.computeIfAbsent(row, absent -> new Row[2])[1] = row);
    List<List<String>> changes = new ArrayList<>();
    sides.forEach(
        (place, both) -> {
          if (!Objects.equals(both[0], both[1])) {
            changes.add(
                Arrays.asList(
                    place.key(),
                    both[0] == null ? null : both[0].value(),
                    both[1] == null ? null : both[1].value()));
          }
        });
    return changes;
  }

  Table withOptions(IndexOptions changed) {
    return new Table(changed, rows);
  }

  /** Without what has expired by then. */
  Table at(Instant time) {
    return options.hasExpiry()
        ? new Table(options, rows.stream().filter(row -> row.isAliveAt(time)).toList())
        : this;
  }
}
