package org.critstore;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;

/**
 * A seeded store with a past: overwrites, removals, a dropped index, and rolled-back transactions
 * that spilled. It is kept as it was a while ago, as a crash left it, and closed.
 */
record History(
    StoreImage earlier,
    StoreImage crashed,
    StoreImage closed,
    Map<String, NavigableMap<byte[], byte[]>> contents) {

  static final String MAIN = "main";
  static final Options SMALL_BUFFER = Options.defaults().withWriteBufferBytes(128 << 10);

  /** The log of the crashed store has each kind of operation. */
  static History of(Path path, long seed, KeyShape shape, int entries) {
    Author author = new Author(new Random(seed), shape);
    StoreImage earlier;
    try (Store store = CrashCopy.openWithoutThreads(path, SMALL_BUFFER)) {
      store.write(tx -> author.put(tx, "dropped early", entries / 10));
      store.write(tx -> author.put(tx, MAIN, entries));
      store.write(tx -> author.put(tx, "", entries / 10));
      store.write(tx -> author.put(tx, "empty", 0));
      earlier = StoreImage.of(path);
      for (int round = 0; round < 6; round++) {
        store.write(tx -> author.churn(tx, entries / 8));
      }
      store.write(tx -> author.drop(tx, "dropped early"));
      store.write(tx -> author.put(tx, "dropped late", 3));
      store.write(author::fillExtent);
    }
    StoreImage crashed;
    // The large buffer keeps these commits in the log.
    try (Store store =
        CrashCopy.openWithoutThreads(path, SMALL_BUFFER.withWriteBufferBytes(4 << 20))) {
      try (Transaction rolledBack = store.beginWrite()) {
        spill(rolledBack, author.contents.get(MAIN));
      }
      store.write(tx -> author.churn(tx, 4));
      store.write(tx -> author.put(tx, "new", 3));
      store.write(tx -> author.drop(tx, "dropped late"));
      store.write(author::removeRun);

      store.write(tx -> author.churn(tx, 4));

      crashed = StoreImage.of(path);
    }
    return new History(earlier, crashed, StoreImage.of(path), author.contents);
  }

  /** A bulk load goes to the file at once, in leaves that have the id of the index. */
  private static void spill(Transaction tx, NavigableMap<byte[], byte[]> model) {
    tx.savepoint(); // So that nothing of the past can be reused.
    MutableIndex index = tx.index(MAIN);
    index.removeAll(KeyRange.all());
    try (BulkLoader loader = index.bulkLoader()) {
      model.keySet().stream().limit(140).forEach(key -> loader.add(key, Keys.repeat('!', 500)));
    }
  }

  private static final class Author {
    final Map<String, NavigableMap<byte[], byte[]>> contents = new TreeMap<>();
    private final Random random;
    private final KeyShape shape;

    Author(Random random, KeyShape shape) {
      this.random = random;
      this.shape = shape;
    }

    void put(Transaction tx, String name, int count) {
      tx.index(name);
      contents.putIfAbsent(name, Keys.newModel());
      for (int i = 0; i < count; i++) {
        put(tx, name, shape.next(random));
      }
    }

    private void put(Transaction tx, String name, byte[] key) {
      int length = random.nextInt(50) == 0 ? 2000 + random.nextInt(7000) : random.nextInt(100);
      byte[] value = Keys.random(random, length);
      tx.index(name).put(key, value);
      contents.get(name).put(key, value);
    }

    void churn(Transaction tx, int count) {
      List<byte[]> keys = new ArrayList<>(contents.get(MAIN).keySet());
      for (int i = 0; i < count; i++) {
        put(tx, MAIN, keys.get(random.nextInt(keys.size())));
        byte[] doomed = keys.get(random.nextInt(keys.size()));
        tx.index(MAIN).remove(doomed);
        contents.get(MAIN).remove(doomed);
      }
      put(tx, MAIN, count);
    }

    void removeRun(Transaction tx) {
      List<byte[]> keys = new ArrayList<>(contents.get(MAIN).keySet());
      byte[] from = keys.get(keys.size() / 2);
      byte[] to = keys.get(keys.size() / 2 + keys.size() / 20 + 1);
      tx.index(MAIN).removeAll(KeyRange.between(from, to));
      contents.get(MAIN).subMap(from, to).clear();
      tx.index("large").remove(contents.get("large").pollLastEntry().getKey());
    }

    /** Leaves an extent with dead values. */
    void fillExtent(Transaction tx) {
      put(tx, "large", 0);
      try (BulkLoader loader = tx.index("large").bulkLoader()) {
        for (int i = 0; i < 8; i++) {
          loader.add(Keys.ofLong(i), Keys.repeat(i, 2500));
          contents.get("large").put(Keys.ofLong(i), Keys.repeat(i, 2500));
        }
      }
      tx.index("large").removeAll(KeyRange.lessThan(Keys.ofLong(3)));
      contents.get("large").headMap(Keys.ofLong(3)).clear();
    }

    void drop(Transaction tx, String name) {
      tx.dropIndex(name);
      contents.remove(name);
    }
  }
}
