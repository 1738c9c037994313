package org.critstore.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.critstore.model.Row.bytes;
import static org.critstore.model.Row.text;
import static org.critstore.model.Trace.expect;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.critstore.Cursor;
import org.critstore.Entry;
import org.critstore.Index;
import org.critstore.KeyRange;
import org.critstore.Keys;
import org.critstore.SuggestionOracle;

/** Questions to an index, whose answers are compared with its table. */
record Reads(Dice dice, String name, Index index, Table table) {
  private static final int LOOKUPS = 16;

  /** A bound may be longer than any key. */
  private static final String OVERLONG = "\1".repeat(Index.MAX_KEY_LENGTH);

  /** Asks one thing only, so that it warms no cache for another. */
  void any() {
    String key = dice.key(name, table);
    int choice = dice.below(41);
    dice.trace.note("read", choice, name, key);
    if (choice < LOOKUPS) {
      lookUp(choice, key);
    } else if (choice < 36) {
      navigate(choice - LOOKUPS, dice.oneIn(100) ? key + OVERLONG : key);
    } else {
      search(choice - 36, key);
    }
  }

  /** Asks for one key in every way. */
  void allAbout(String key) {
    IntStream.range(0, LOOKUPS).forEach(choice -> lookUp(choice, key));
    scan(KeyRange.only(bytes(key)), dice.oneIn(2));
    expect(index.rank(bytes(key + '\0')), (long) table.rankAbove(key));
  }

  private void lookUp(int choice, String key) {
    Row row = table.first(key);
    String value = row == null ? null : row.value();
    switch (choice) {
      case 0, 1 -> expectCopy(dice, into -> index.get(bytes(key), into), value);
      case 2 -> expect(index.contains(bytes(key)), row != null);
      case 3 -> {
        String wanted = dice.value(key, table);
        expect(index.contains(bytes(key), bytes(wanted)), table.pair(key, wanted) != null);
      }
      case 4 -> expect(index.deadline(bytes(key)), row == null ? null : row.deadline());
      case 5 -> expect(index.weight(bytes(key)), row == null ? -1 : row.weight());
      case 6 -> getAll(Stream.generate(() -> dice.key(name, table)).limit(dice.skewed(6)).toList());
      case 7 -> OpenValue.of(index, table, key).finish(dice);
      case 8 -> expect(index.options(), table.options());
      default -> expect(text(index.get(bytes(key))), value);
    }
  }

  private void getAll(List<String> keys) {
    expect(
        index.getAll(keys.stream().map(Row::bytes).toList()).stream().map(Row::text).toList(),
        keys.stream().map(table::first).map(row -> row == null ? null : row.value()).toList());
  }

  private void navigate(int choice, String key) {
    byte[] bound = bytes(key);
    switch (choice) {
      case 0, 1 -> expectEntry(index.first(), table.row(0));
      case 2, 3 -> expectEntry(index.last(), table.row(table.size() - 1));
      case 4 -> expectEntry(index.floor(bound), table.row(table.rankAbove(key) - 1));
      case 5 -> expectEntry(index.ceiling(bound), table.row(table.rank(key)));
      case 6 -> expectEntry(index.lower(bound), table.row(table.rank(key) - 1));
      case 7 -> expectEntry(index.higher(bound), table.row(table.rankAbove(key)));
      case 8, 9 -> expect(index.rank(bound), (long) table.rank(key));
      case 10, 11 -> {
        int rank = dice.oneIn(2) ? table.rank(key) : dice.below(table.size() + 2) - 1;
        expectEntry(index.entryAt(rank), table.row(rank));
      }
      case 12, 13 -> {
        KeyRange range = dice.range(name, table);
        expect(index.count(range), (long) table.within(range).size());
      }
      case 14 -> scan(dice.narrowRange(name, table), dice.oneIn(2));
      case 15 -> new OpenCursor(dice, name, index, table).walk(table);
      default -> expect(index.size(), (long) table.size());
    }
  }

  private void search(int choice, String key) {
    switch (choice) {
      case 0 ->
          expect(
              index.prefixesOf(bytes(key)).stream().map(Reads::pair).toList(),
              prefixesOf(key).map(Reads::pair).toList());
      case 1 ->
          expectEntry(
              index.longestPrefixOf(bytes(key)), prefixesOf(key).reduce((a, b) -> b).orElse(null));
      case 2 -> spell(key);
      default -> complete(key.substring(0, Math.min(key.length(), dice.skewed(3))));
    }
  }

  private Stream<Row> prefixesOf(String key) {
    return table.firstRows().filter(row -> key.startsWith(row.key()));
  }

  private void complete(String prefix) {
    int limit = dice.skewed(6);
    expect(
        index.complete(bytes(prefix), limit).stream()
            .map(found -> new Row(text(found.key()), text(found.value()), null, found.weight()))
            .toList(),
        table
            .within(KeyRange.prefix(bytes(prefix)))
            .firstRows()
            .sorted(Comparator.comparingLong(row -> -row.weight()))
            .limit(limit)
            .map(row -> new Row(row.key(), row.value(), null, row.weight()))
            .toList());
  }

  /** The oracle reads each key to its end, so it is asked less often the more there is to read. */
  private void spell(String key) {
    if (dice.oneIn(2 + table.rows().stream().mapToInt(row -> row.key().length()).sum() / 5000)) {
      NavigableMap<byte[], byte[]> entries = Keys.newModel();
      table.firstRows().forEach(row -> entries.put(bytes(row.key()), bytes(row.value())));
      String word = new String(bytes(key), 0, Math.min(key.length(), 8), UTF_8);
      new SuggestionOracle(entries, found -> table.first(text(found)).weight())
          .compare(index, word, dice.random);
    }
  }

  /** Compares all that the index holds, in order and often by key too. */
  void all() {
    dice.trace.note("compare all of", name);
    expect(index.options(), table.options());
    scan(KeyRange.all(), dice.oneIn(2));
    expect(index.size(), (long) table.size());
    if (dice.oneIn(2)) {
      getEach();
    }
  }

  void getEach() {
    table.firstRows().forEach(row -> expect(text(index.get(bytes(row.key()))), row.value()));
  }

  private void scan(KeyRange range, boolean forward) {
    List<Row> found = new ArrayList<>();
    try (Cursor cursor = index.cursor(range)) {
      while (found.size() <= table.size() && (forward ? cursor.next() : cursor.previous())) {
        found.add(Row.at(cursor, table.options()));
      }
    }
    if (!forward) {
      Collections.reverse(found);
    }
    expect(found, table.within(range).rows());
  }

  static void expectEntry(Entry entry, Row row) {
    expect(entry == null ? null : pair(entry), row == null ? null : pair(row));
  }

  private static List<String> pair(Entry entry) {
    return List.of(text(entry.key()), text(entry.value()));
  }

  private static List<String> pair(Row row) {
    return List.of(row.key(), row.value());
  }

  /** Checks a method that copies what fits into an array, and gives the whole length or -1. */
  static void expectCopy(Dice dice, ToIntFunction<byte[]> read, String whole) {
    byte[] into = new byte[dice.skewed(13)];
    expect(read.applyAsInt(into), whole == null ? -1 : whole.length());
    expect(text(into), text(Arrays.copyOf(bytes(whole == null ? "" : whole), into.length)));
  }
}
