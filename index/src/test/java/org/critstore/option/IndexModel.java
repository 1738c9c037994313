package org.critstore.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.option.Row.hex;

import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Random;
import java.util.TreeSet;
import org.critstore.BulkLoader;
import org.critstore.Contents;
import org.critstore.Cursor;
import org.critstore.Entry;
import org.critstore.Expiry;
import org.critstore.JsonRecords;
import org.critstore.KeyRange;
import org.critstore.Keys;
import org.critstore.MutableIndex;

/** What an index with options holds at one time. It makes random changes to both. */
public final class IndexModel {
  private static final Comparator<Row> BY_KEY = Comparator.comparing(Row::key);

  private final Kind kind;
  private final Instant now;
  private final NavigableSet<Row> rows;

  public IndexModel(Kind kind, Instant now) {
    this.kind = kind;
    this.now = now;
    rows = new TreeSet<>(kind == Kind.MULTIPLE ? BY_KEY.thenComparing(Row::value) : BY_KEY);
  }

  /** A copy without what has expired by then. */
  public IndexModel at(Instant time) {
    IndexModel later = new IndexModel(kind, time);
    rows.stream().filter(later::isAlive).forEach(later.rows::add);
    return later;
  }

  private boolean isAlive(Row row) {
    return row.deadline() == null || row.deadline().isAfter(now);
  }

  public List<Row> rows() {
    return List.copyOf(rows);
  }

  private static Row lowest(byte[] key) {
    return new Row(hex(key), "", null);
  }

  private static byte[] successor(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }

  private NavigableSet<Row> rowsOf(byte[] key) {
    return rows.subSet(lowest(key), true, lowest(successor(key)), false);
  }

  private byte[] key(Random random) {
    byte[] key = Keys.ofEdgeBytes(random, random.nextInt(kind == Kind.MULTIPLE ? 4 : 6));
    return random.nextInt(200) == 0 ? Keys.concat(key, Keys.repeat(1, 3000)) : key;
  }

  private static byte[] value(Random random) {
    return switch (random.nextInt(60)) {
      case 0 -> Keys.ofEdgeBytes(random, 4080 + random.nextInt(30));
      case 1, 2, 3 -> Keys.random(random, random.nextInt(300));
      default ->
          random.nextInt(3) == 0
              ? Keys.ofEdgeBytes(random, random.nextInt(3))
              : JsonRecords.next(random);
    };
  }

  /** A put without a weight leaves the key's weight as it is. */
  private void addKeepingWeight(Row row) {
    add(row.withWeight(rows.contains(row) ? rows.ceiling(row).weight() : 0));
  }

  private void add(Row row) {
    rows.remove(row);
    if (isAlive(row)) {
      rows.add(row);
    }
  }

  public void change(MutableIndex index, Random random) {
    byte[] key = key(random);
    byte[] value = value(random);
    Row row = new Row(hex(key), hex(value), null);
    switch (random.nextInt(random.nextInt(10) == 0 ? 23 : 20)) {
      case 0 -> {
        assertThat(index.remove(key)).isEqualTo(!rowsOf(key).isEmpty());
        rowsOf(key).clear();
      }
      case 1, 2 -> removePair(index, random.nextBoolean() ? row : rows.ceiling(row));
      case 3 -> {
        boolean absent = rowsOf(key).isEmpty();
        assertThat(index.putIfAbsent(key, value)).isEqualTo(absent && rows.add(row));
      }
      case 20 -> removeSome(index, key, random);
      case 21 -> load(index, random);
      case 22 -> walkWhileWriting(index, row, random);
      default -> put(index, row, random);
    }
  }

  private void put(MutableIndex index, Row row, Random random) {
    if (kind.options().hasWeights() && random.nextInt(3) > 0) {
      long weight = random.nextLong(1L << random.nextInt(63));
      index.put(row.keyBytes(), row.valueBytes(), weight);
      add(row.withWeight(weight));
      return;
    }
    if (!kind.options().hasExpiry() || random.nextInt(3) == 0) {
      index.put(row.keyBytes(), row.valueBytes());
      addKeepingWeight(row);
      return;
    }
    Duration life = Duration.ofMillis(random.nextInt(100) - 2);
    boolean relative = life.toMillis() > 0 && random.nextBoolean();
    Instant deadline = now.plus(life);
    index.put(
        row.keyBytes(), row.valueBytes(), relative ? Expiry.after(life) : Expiry.at(deadline));
    add(new Row(row.key(), row.value(), deadline));
  }

  private void removePair(MutableIndex index, Row row) {
    if (row != null) {
      assertThat(index.remove(row.keyBytes(), row.valueBytes()))
          .isEqualTo(rowsOf(row.keyBytes()).removeIf(each -> each.value().equals(row.value())));
    }
  }

  private void removeSome(MutableIndex index, byte[] key, Random random) {
    if (random.nextBoolean()) {
      assertThat(index.pollFirst()).isEqualTo(entry(rows.pollFirst()));
      assertThat(index.pollLast()).isEqualTo(entry(rows.pollLast()));
    } else {
      int before = rows.size();
      byte[] prefix = Keys.concat(key, Keys.ofEdgeBytes(random, 1));
      rows.removeIf(row -> row.key().startsWith(hex(prefix)));
      assertThat(index.removeAll(KeyRange.prefix(prefix))).isEqualTo(before - rows.size());
    }
  }

  private void load(MutableIndex index, Random random) {
    NavigableSet<Row> batch = new TreeSet<>(rows.comparator());
    for (int count = random.nextInt(30); count > 0; count--) {
      batch.add(new Row(hex(key(random)), hex(value(random)), null));
    }
    try (BulkLoader loader = index.bulkLoader()) {
      batch.forEach(row -> loader.add(row.keyBytes(), row.valueBytes()));
    }
    batch.forEach(this::addKeepingWeight);
  }

  private void walkWhileWriting(MutableIndex index, Row from, Random random) {
    Cursor cursor = index.cursor(KeyRange.all());
    Row at = rows.ceiling(lowest(from.keyBytes()));
    assertThat(cursor.seek(from.keyBytes())).isEqualTo(at != null);
    for (int steps = 0; steps < 12 && at != null; steps++) {
      put(
          index,
          new Row(random.nextBoolean() ? at.key() : from.key(), hex(value(random)), null),
          random);
      if (rows.contains(at)) {
        assertThat(Row.at(cursor)).isEqualTo(rows.ceiling(at));
        if (random.nextBoolean()) {
          cursor.remove();
          rows.remove(at);
        }
      }
      at = move(cursor, at, random);
    }
  }

  private Row move(Cursor cursor, Row from, Random random) {
    int move = random.nextInt(4);
    Row expected =
        switch (move) {
          case 0 -> rows.higher(from);
          case 1 -> rows.lower(from);
          case 2 -> rows.ceiling(lowest(successor(from.keyBytes())));
          default -> rows.lower(lowest(from.keyBytes()));
        };
    boolean found =
        switch (move) {
          case 0 -> cursor.next();
          case 1 -> cursor.previous();
          case 2 -> cursor.nextKey();
          default -> cursor.previousKey();
        };
    assertThat(found ? Row.at(cursor) : null).isEqualTo(expected);
    return expected;
  }

  private static Entry entry(Row row) {
    return row == null ? null : Contents.entry(Map.entry(row.keyBytes(), row.valueBytes()));
  }
}
