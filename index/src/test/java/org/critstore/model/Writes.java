package org.critstore.model;

import static org.critstore.model.Row.bytes;
import static org.critstore.model.Row.text;
import static org.critstore.model.Trace.expect;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.critstore.BulkLoader;
import org.critstore.IndexOptions;
import org.critstore.KeyRange;
import org.critstore.Keys;
import org.critstore.MutableIndex;
import org.critstore.layer.Layer;

/** One handle of an index in a transaction. Makes each change to it and to the model. */
final class Writes {
  final String name;
  final MutableIndex index;

  private final Dice dice;
  private final OpenTransaction transaction;

  /** Those that the index had when the handle was taken. */
  private final IndexOptions options;

  Writes(Dice dice, OpenTransaction transaction, String name, MutableIndex index) {
    this.dice = dice;
    this.transaction = transaction;
    this.name = name;
    this.index = index;
    options = transaction.version().table(name).options();
  }

  Table table() {
    return transaction.version().table(name, options);
  }

  /** Whether the name has come to stand for an index of another kind. */
  boolean isStale() {
    return !table().options().withKeyType("").equals(options.withKeyType(""));
  }

  /** Only a put creates an index that was dropped. */
  void set(Table table) {
    if (table.size() > 0 || transaction.version().has(name)) {
      transaction.set(name, table);
    }
  }

  private String key() {
    String key = dice.key(name, table());
    dice.trace.note("in", name, key);
    return key;
  }

  Reads reads() {
    return new Reads(dice, name, index, table());
  }

  void put() {
    put(key(), dice.value(), null);
  }

  void putNewKeys(int count) {
    dice.trace.note("in", name, count);
    for (int i = 0; i < count; i++) {
      put(dice.newKey(name), dice.value(), null);
    }
  }

  void putOneKey(int times) {
    String key = key();
    for (int i = 0; i < times; i++) {
      put(key, Integer.toString(dice.below(100)), null);
    }
  }

  /** With any deadline or weight that the index takes, and through the loader unless it is null. */
  private void put(String key, String value, BulkLoader loader) {
    byte[] keyBytes = bytes(key);
    byte[] valueBytes = bytes(value);
    Row row = plainRow(key, value);
    if (options.hasWeights() && !dice.oneIn(3)) {
      row = new Row(key, value, null, dice.weight());
      if (loader == null) {
        index.put(keyBytes, valueBytes, row.weight());
      } else {
        loader.add(keyBytes, valueBytes, row.weight());
      }
    } else if (options.hasExpiry() && !dice.oneIn(3)) {
      Life life = Life.draw(dice, transaction.clock().time(), -2);
      row = new Row(key, value, life.deadline(), 0);
      if (loader == null) {
        index.put(keyBytes, valueBytes, life.expiry());
      } else {
        loader.add(keyBytes, valueBytes, life.expiry());
      }
    } else if (loader == null) {
      index.put(keyBytes, valueBytes);
    } else {
      loader.add(keyBytes, valueBytes);
    }
    Arrays.fill(keyBytes, (byte) '?'); // The store must have taken copies.
    Arrays.fill(valueBytes, (byte) '?');
    Table table = table().with(row);
    transaction.set(name, row.isAliveAt(transaction.time()) ? table : table.without(row));
  }

  /** A put without a weight keeps the key's weight, and one without an expiry has no deadline. */
  private Row plainRow(String key, String value) {
    Row old = table().first(key);
    return new Row(key, value, null, old == null ? 0 : old.weight());
  }

  void putIfAbsent() {
    String key = key();
    String value = dice.value();
    boolean absent = table().first(key) == null;
    expect(index.putIfAbsent(bytes(key), bytes(value)), absent);
    set(absent ? table().with(plainRow(key, value)) : table());
  }

  /** Also keeps the store small enough to compare. */
  void removeLongest() {
    table().rows().stream()
        .max(Comparator.comparingInt(row -> row.value().length()))
        .ifPresent(row -> remove(row.key()));
  }

  /** A value that may outgrow the write buffer, from an array, a stream or a stream that fails. */
  void putLarge() {
    String key = key();
    int length =
        dice.oneIn(dice.plan.isLarge() ? 6 : 30)
            ? Layer.STREAMED_LENGTH - 1 + dice.skewed(16)
            : dice.below(40_000);
    byte[] value = Keys.random(dice.random, options.hasMultipleValues() ? length % 9000 : length);
    Arrays.fill(value, 0, dice.oneIn(2) ? value.length / 2 : 0, (byte) 0); // So that it shrinks.
    InputStream stream = new ByteArrayInputStream(value);
    try {
      if (dice.oneIn(4)) {
        InputStream closed = InputStream.nullInputStream();
        closed.close();
        InputStream failing = new SequenceInputStream(stream, closed);
        assertThrows(IOException.class, () -> index.putFrom(bytes(key), failing));
        return;
      } else if (dice.oneIn(3)) {
        index.put(bytes(key), value);
      } else {
        index.putFrom(bytes(key), stream);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    set(table().with(plainRow(key, text(value))));
  }

  /** Over an entry whose deadline or weight the layers must then follow. It does not stay large. */
  void streamOverEntry() {
    List<Row> rows =
        table().rows().stream().filter(row -> row.deadline() != null || row.weight() > 0).toList();
    if (rows.isEmpty()) {
      return;
    }
    String key = dice.pick(rows).key();
    dice.trace.note("in", name, key);
    byte[] value = new byte[Layer.STREAMED_LENGTH + 1];
    try {
      index.putFrom(bytes(key), new ByteArrayInputStream(value));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    set(table().with(plainRow(key, text(value))));
    reads().allAbout(key);
    put(key, dice.value(), null);
  }

  void setWeight() {
    String key = key();
    long weight = dice.weight();
    Row old = table().first(key);
    if (!options.hasWeights()) {
      assertThrows(UnsupportedOperationException.class, () -> index.setWeight(bytes(key), weight));
      return;
    }
    expect(index.setWeight(bytes(key), weight), old != null);
    set(old == null ? table() : table().with(new Row(key, old.value(), null, weight)));
  }

  void remove() {
    remove(key());
  }

  private void remove(String key) {
    expect(index.remove(bytes(key)), table().first(key) != null);
    set(table().without(KeyRange.only(bytes(key))));
  }

  /** One by one: neighbours, which empties pages, or the heaviest, which empties summaries. */
  void removeKeys(int count) {
    Stream<Row> rows =
        options.hasWeights() && dice.oneIn(2)
            ? table().rows().stream().sorted(Comparator.comparingLong(row -> -row.weight()))
            : table().rows().stream().skip(table().rank(key()));
    rows.limit(count).map(Row::key).toList().forEach(this::remove);
  }

  void removePair() {
    String key = key();
    String value = dice.value(key, table());
    Row row = table().pair(key, value);
    expect(index.remove(bytes(key), bytes(value)), row != null);
    set(table().without(row));
  }

  void removeAll(boolean narrow) {
    KeyRange range = narrow ? dice.narrowRange(name, table()) : dice.range(name, table());
    dice.trace.note("in", name, range);
    expect(index.removeAll(range), (long) table().within(range).size());
    set(table().without(range));
  }

  void poll() {
    boolean first = dice.oneIn(2);
    dice.trace.note("in", name, first ? "first" : "last");
    for (int polls = dice.skewed(2); polls >= 0; polls--) {
      Row row = table().row(first ? 0 : table().size() - 1);
      Reads.expectEntry(first ? index.pollFirst() : index.pollLast(), row);
      set(table().without(row));
    }
  }

  /** Often into an index that it empties first, so that the loader builds pages. */
  void load(int count, Runnable meanwhile) {
    dice.trace.note("in", name, count);
    if (table().size() < count && dice.oneIn(2)) {
      expect(index.removeAll(KeyRange.all()), (long) table().size());
      set(Table.empty(table().options()));
    }
    Table batch = Table.empty(options);
    for (int i = 0; i < count; i++) {
      batch = batch.with(new Row(dice.newKey(name), dice.value(), null, 0));
    }
    try (BulkLoader loader = index.bulkLoader()) {
      for (Row row : batch.rows()) {
        put(row.key(), row.value(), loader);
        if (dice.oneIn(40) && !row.key().isEmpty()) {
          assertThrows(IllegalArgumentException.class, () -> loader.add(bytes(""), bytes("")));
          assertThrows(IllegalStateException.class, () -> index.remove(bytes(row.key())));
          meanwhile.run();
        }
      }
    }
  }

  void callView() {
    set(new ViewCalls(dice, name, table()).write(index, transaction.clock().time()));
  }
}
