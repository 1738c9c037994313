package org.critstore.model;

import static org.critstore.model.Row.bytes;
import static org.critstore.model.Row.text;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.critstore.Codec;
import org.critstore.Cursor;
import org.critstore.Entry;
import org.critstore.Expiry;
import org.critstore.IndexOptions;
import org.critstore.KeyRange;
import org.critstore.MutableIndex;
import org.critstore.Savepoint;
import org.critstore.Transaction;

/**
 * Makes random calls on few keys in a transaction, and notes each with its answer, so that the
 * model can make them again on any version.
 */
final class Calls {
  private static final List<String> NAMES = List.of("a", "b");
  private static final Instant FAR = Instant.parse("2999-01-01T00:00:00Z");

  private final Dice dice;
  private final Transaction transaction;
  private final List<Call> calls = new ArrayList<>();
  private final List<byte[]> arguments = new ArrayList<>();
  private Savepoint savepoint;

  /** A call as the model makes it, and what the store answered. */
  private record Call(String what, Function<Replay, Object> model, Object answer) {}

  /** The model's side of the transaction. */
  static final class Replay {
    Version version;

    /** The first call whose answer was another, if any. */
    String difference;

    private Version saved;
  }

  Calls(Dice dice, Transaction transaction) {
    this.dice = dice;
    this.transaction = transaction;
  }

  Transaction transaction() {
    return transaction;
  }

  Replay replayOn(Version start) {
    Replay replay = new Replay();
    replay.version = start;
    for (int i = 0; i < calls.size() && replay.difference == null; i++) {
      Call call = calls.get(i);
      Object expected = call.model().apply(replay);
      if (!Objects.equals(expected, call.answer())) {
        replay.difference = call.what() + " gave " + call.answer() + ", not " + expected;
      }
    }
    return replay;
  }

  static IndexOptions options(Plan plan, String name) {
    return Plan.KINDS.get(Math.floorMod(plan.seed() + 3L * NAMES.indexOf(name), Plan.KINDS.size()));
  }

  private String key() {
    return "abc".substring(dice.below(3)).substring(0, 1) + "ab".repeat(2).substring(dice.below(5));
  }

  /** An array that is overwritten after the call. */
  private byte[] lend(String text) {
    arguments.add(bytes(text));
    return arguments.get(arguments.size() - 1);
  }

  void makeOne() {
    String name = dice.pick(NAMES);
    int choice = dice.below(40);
    if (choice < 4) {
      callTransaction(choice, name);
    } else {
      IndexOptions options = options(dice.plan, name);
      MutableIndex index = transaction.index(name, options);
      note(
          "index " + name,
          true,
          replay -> {
            replay.version = replay.version.with(name, replay.version.table(name, options));
            return true;
          });
      if (choice < 16) {
        put(name, index, options);
      } else if (choice < 22) {
        remove(choice, name, index, key());
      } else {
        read(choice - 22, name, index, key());
      }
    }
    arguments.forEach(each -> Arrays.fill(each, (byte) '?'));
    arguments.clear();
  }

  private void note(String what, Object answer, Function<Replay, Object> model) {
    calls.add(new Call(what, model, answer));
  }

  private void callTransaction(int choice, String name) {
    if (choice == 0) {
      note("names", transaction.indexNames(), replay -> replay.version.names());
    } else if (choice == 1 && dice.oneIn(3)) {
      note(
          "drop " + name,
          transaction.dropIndex(name),
          replay -> {
            boolean existed = replay.version.has(name);
            replay.version = replay.version.with(name, null);
            return existed;
          });
    } else if (choice == 2 && savepoint != null) {
      savepoint.rollback();
      note("roll back", true, replay -> (replay.version = replay.saved) != null);
    } else {
      savepoint = transaction.savepoint();
      note("savepoint", true, replay -> (replay.saved = replay.version) != null);
    }
  }

  private void noteWrite(
      String what,
      String name,
      Object answer,
      Function<Table, Object> ask,
      UnaryOperator<Table> change) {
    note(
        what + " in " + name,
        answer,
        replay -> {
          Table before = replay.version.table(name);
          replay.version = replay.version.with(name, change.apply(before));
          return ask.apply(before);
        });
  }

  private void put(String name, MutableIndex index, IndexOptions options) {
    Row row =
        new Row(
            key(),
            Integer.toString(dice.below(4)),
            options.hasExpiry() ? FAR : null,
            options.hasWeights() ? dice.below(4) : 0);
    if (options.hasWeights()) {
      index.put(lend(row.key()), lend(row.value()), row.weight());
    } else if (options.hasExpiry()) {
      index.put(lend(row.key()), lend(row.value()), Expiry.at(FAR));
    } else {
      index.put(lend(row.key()), lend(row.value()));
    }
    noteWrite("put " + row, name, true, table -> true, table -> table.with(row));
  }

  private void remove(int choice, String name, MutableIndex index, String key) {
    KeyRange prefix = KeyRange.prefix(bytes(key));
    switch (choice % 3) {
      case 0 ->
          noteWrite(
              "remove " + key,
              name,
              index.remove(lend(key)),
              table -> table.first(key) != null,
              table -> table.without(KeyRange.only(bytes(key))));
      case 1 ->
          noteWrite(
              "remove " + prefix,
              name,
              (int) index.removeAll(prefix),
              table -> table.within(prefix).size(),
              table -> table.without(prefix));
      default ->
          noteWrite(
              "poll",
              name,
              show(index.pollLast()),
              table -> show(table.row(table.size() - 1)),
              table -> table.without(table.row(table.size() - 1)));
    }
  }

  private void read(int choice, String name, MutableIndex index, String key) {
    KeyRange prefix = KeyRange.prefix(bytes(key));
    BiConsumer<Object, Function<Table, Object>> asked =
        (answer, ask) ->
            noteWrite("read " + choice + " of " + key, name, answer, ask, table -> table);
    switch (choice) {
      case 0 -> asked.accept((int) index.count(prefix), table -> table.within(prefix).size());
      case 1 -> asked.accept((int) index.rank(lend(key)), table -> table.rank(key));
      case 2 -> asked.accept((int) index.size(), Table::size);
      case 3 -> asked.accept(show(index.first()), table -> show(table.row(0)));
      case 4 -> asked.accept(show(index.entryAt(2)), table -> show(table.row(2)));
      case 5 ->
          asked.accept(
              show(index.floor(lend(key))), table -> show(table.row(table.rankAbove(key) - 1)));
      case 6 ->
          asked.accept(
              show(index.higher(lend(key))), table -> show(table.row(table.rankAbove(key))));
      default -> search(choice, index, key, asked);
    }
  }

  private void search(
      int choice,
      MutableIndex index,
      String key,
      BiConsumer<Object, Function<Table, Object>> asked) {
    KeyRange prefix = KeyRange.prefix(bytes(key));
    switch (choice) {
      case 7 ->
          asked.accept(
              show(index.longestPrefixOf(lend(key))),
              table ->
                  show(
                      table
                          .firstRows()
                          .filter(row -> key.startsWith(row.key()))
                          .reduce((a, b) -> b)
                          .orElse(null)));
      case 8 ->
          asked.accept(
              index.complete(lend(key), 2).stream()
                  .map(found -> found.word() + "=" + text(found.value()) + found.weight())
                  .toList(),
              table ->
                  table
                      .within(prefix)
                      .firstRows()
                      .sorted(Comparator.comparingLong(row -> -row.weight()))
                      .limit(2)
                      .map(row -> show(row) + row.weight())
                      .toList());
      case 9 ->
          asked.accept(
              scan(index, key),
              table ->
                  table.rows().stream().skip(table.rank(key)).limit(3).map(Calls::show).toList());
      case 10 ->
          asked.accept(
              index.weight(lend(key)),
              table -> table.first(key) == null ? -1 : table.first(key).weight());
      case 11 ->
          asked.accept(
              viewKeys(index, prefix),
              table ->
                  table.options().hasMultipleValues()
                      ? null
                      : table.within(prefix).rows().stream().map(Row::key).toList());
      case 12 ->
          asked.accept(text(index.getAll(List.of(lend(key))).get(0)), table -> valueOf(table, key));
      case 13 -> {
        byte[] into = new byte[1];
        asked.accept(
            index.get(lend(key), into) < 0 ? null : text(into), table -> valueOf(table, key));
      }
      default -> asked.accept(text(index.get(lend(key))), table -> valueOf(table, key));
    }
  }

  private static String valueOf(Table table, String key) {
    return table.first(key) == null ? null : table.first(key).value();
  }

  private static List<String> viewKeys(MutableIndex index, KeyRange range) {
    return index.options().hasMultipleValues()
        ? null
        : index.asSet(Codec.STRING, range).stream().toList();
  }

  private List<String> scan(MutableIndex index, String key) {
    List<String> found = new ArrayList<>();
    Cursor cursor = index.cursor(KeyRange.all());
    while (found.size() < 3 && (found.isEmpty() ? cursor.seek(lend(key)) : cursor.next())) {
      found.add(text(cursor.key()) + "=" + text(cursor.value()));
    }
    return found;
  }

  private static String show(Entry entry) {
    return entry == null ? null : text(entry.key()) + "=" + text(entry.value());
  }

  private static String show(Row row) {
    return row == null ? null : row.key() + "=" + row.value();
  }
}
