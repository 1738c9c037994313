package org.critstore.crash;

import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.critstore.BulkLoader;
import org.critstore.KeyRange;
import org.critstore.Keys;
import org.critstore.MutableIndex;
import org.critstore.Savepoint;
import org.critstore.Transaction;

/** The indexes as a commit left them. Immutable. */
final class Model {
  static final Model ABSENT = new Model(Map.of(), State.ABSENT);
  static final Model EMPTY = new Model(Map.of(), State.EMPTY);

  private static final int KEYS = 120;
  private static final String LOADED = "loaded";
  private static final String PASSING = "passing";

  private final Map<String, NavigableMap<byte[], byte[]>> indexes;
  private final State state;

  /** Sizes are meant for a write buffer of 64 KiB, with which up to 16 KiB are logged. */
  enum Change {
    /** A few operations of any kind on two indexes; under 5 KiB of log. */
    SMALL,
    /** About 12 KiB of log on a few pages. */
    LONG_RECORD,
    /** As much log, with new keys that need as much room in pages. */
    WIDE_RECORD,
    /** Little log on many pages. */
    SCATTERED,
    /** More than the write buffer holds. */
    LARGE,
    BULK_LOAD,
    /** Values that the commit writes to an extent, in either mode. They replace some older ones. */
    LARGE_VALUES,
    /** A range, a dropped index and puts far apart, whose merge takes several slices. */
    SWEEPING,
    /** No put: drops the index that {@link #LARGE} fills. */
    REMOVAL;

    static Change any(Random random) {
      Change[] all = values();
      return all[random.nextInt(all.length)];
    }

    boolean commitsByCheckpoint() {
      return this == LARGE || this == BULK_LOAD;
    }
  }

  private Model(Map<String, NavigableMap<byte[], byte[]>> indexes, State state) {
    this.indexes = indexes;
    this.state = state;
  }

  State state() {
    return state;
  }

  /** Creates an empty index, or drops it again, and touches nothing else. */
  Model toggleIndex(Transaction transaction) {
    Map<String, NavigableMap<byte[], byte[]>> next = new TreeMap<>(indexes);
    if (next.remove(PASSING) != null) {
      transaction.dropIndex(PASSING);
    } else {
      transaction.index(PASSING);
      next.put(PASSING, Keys.newModel());
    }
    return new Model(next, State.of(next));
  }

  /** Makes a change in the transaction, and returns the model with it. */
  Model apply(Change change, Transaction transaction, Random random) {
    Edit edit = new Edit(transaction, random, new TreeMap<>());
    indexes.forEach((name, entries) -> edit.indexes.put(name, new TreeMap<>(entries)));
    if (change != Change.REMOVAL) {
      // No two commits leave the same state, and each spans two indexes.
      edit.put("", Keys.utf8("stamp"), Keys.random(random, 8));
    }
    switch (change) {
      case SMALL -> edit.mix();
      case LONG_RECORD -> edit.repeat(40, () -> edit.put("a", edit.key(3), edit.value(300)));
      case WIDE_RECORD -> edit.repeat(24, () -> edit.put("b", edit.key(1 << 20), edit.value(490)));
      case LARGE_VALUES -> edit.repeat(5, () -> edit.put("c", edit.key(16), edit.value(2400)));
      case SCATTERED -> edit.repeat(30, () -> edit.put("b", edit.key(KEYS), edit.value(20)));
      case LARGE ->
          edit.repeat(
              KEYS,
              () ->
                  edit.put("b", edit.key(KEYS), edit.value(random.nextInt(10) == 0 ? 3000 : 500)));
      case BULK_LOAD -> edit.load();
      case SWEEPING -> edit.sweep();
      case REMOVAL -> edit.drop("b");
    }
    return new Model(edit.indexes, State.of(edit.indexes));
  }

  private record Edit(
      Transaction transaction, Random random, Map<String, NavigableMap<byte[], byte[]>> indexes) {
    byte[] key(int choices) {
      return Keys.ofLong(random.nextInt(choices));
    }

    byte[] value(int length) {
      byte[] value = new byte[length];
      new SplittableRandom(random.nextLong()).nextBytes(value); // Several times as fast.
      return value;
    }

    NavigableMap<byte[], byte[]> model(String name) {
      return indexes.computeIfAbsent(name, absent -> Keys.newModel());
    }

    void repeat(int times, Runnable action) {
      for (int i = 0; i < times; i++) {
        action.run();
      }
    }

    void put(String name, byte[] key, byte[] value) {
      transaction.index(name).put(key, value);
      model(name).put(key, value);
    }

    void drop(String name) {
      transaction.dropIndex(name);
      indexes.remove(name);
    }

    void mix() {
      repeat(1 + random.nextInt(3), () -> put("a", key(KEYS), value(random.nextInt(200))));
      String name = random.nextBoolean() ? "a" : "b";
      int number = random.nextInt(KEYS);
      byte[] key = Keys.ofLong(number);
      switch (random.nextInt(8)) {
        case 0 -> put("a", key(3), value(4200));
        case 1 -> put("a", Keys.concat(Keys.repeat(7, 1500), key(2)), value(5));
        case 2 -> drop(random.nextBoolean() ? "a" : LOADED);
        case 3 -> removeRange(name, number);
        case 4 -> {
          Savepoint savepoint = transaction.savepoint();
          transaction.index(name).put(key, value(100));
          savepoint.rollback();
        }
        default -> {
          transaction.index(name).remove(key);
          model(name).remove(key);
        }
      }
    }

    void removeRange(String name, long first) {
      byte[] from = Keys.ofLong(first);
      byte[] to = Keys.ofLong(first + 20);
      transaction.index(name).removeAll(KeyRange.between(from, to));
      model(name).subMap(from, to).clear();
    }

    void sweep() {
      repeat(6, () -> put("b", key(KEYS), value(20)));
      removeRange("b", random.nextInt(KEYS));
      drop(LOADED);
      put(LOADED, key(KEYS), value(20));
      repeat(6, () -> put("b", key(KEYS), value(20)));
    }

    void load() {
      drop(LOADED);
      MutableIndex index = transaction.index(LOADED);
      try (BulkLoader loader = index.bulkLoader()) {
        for (int number = 0; number < KEYS; number++) {
          byte[] value = value(number == KEYS / 2 ? 5000 : 150);
          loader.add(Keys.ofLong(number), value);
          model(LOADED).put(Keys.ofLong(number), value);
        }
      }
    }
  }
}
