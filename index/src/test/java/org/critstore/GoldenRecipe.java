package org.critstore;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.critstore.storage.file.LocalDisk;

/**
 * The commits that made the golden stores of format 1, and so what those hold. Never change them.
 * {@link Random} gives the same numbers in every JDK.
 */
final class GoldenRecipe {
  private final Map<String, NavigableMap<byte[], byte[]>> contents = new TreeMap<>();
  private final Random random = new Random(1);

  /** Null when only the contents are wanted. */
  private Store store;

  private Transaction tx;

  private GoldenRecipe() {}

  static Map<String, NavigableMap<byte[], byte[]>> contents(boolean withLog) {
    GoldenRecipe recipe = new GoldenRecipe();
    recipe.checkpointedCommits();
    if (withLog) {
      recipe.loggedCommits();
    }
    return recipe.contents;
  }

  /** Writes {@code closed.db} and {@code logged.db} to a directory that does not exist yet. */
  public static void main(String[] arguments) throws Exception {
    Path target = Files.createDirectory(Path.of(arguments[0]));
    Path path = Files.createTempDirectory("golden").resolve("store");
    GoldenRecipe recipe = new GoldenRecipe();
    try (Store first = Store.open(path)) {
      recipe.store = first;
      recipe.checkpointedCommits();
    }
    Files.copy(path, target.resolve("closed.db"));

    // A checkpoint starts and does not get to run, so that the log goes on in its second file.
    Queue<Runnable> checkpoints = new ArrayDeque<>();
    var settings = EngineStores.settings(LocalDisk.INSTANCE, checkpoints::add, true, 256 << 10);
    try (Store second = EngineStores.open(path, settings)) {
      recipe.store = second;
      recipe.loggedCommits();
      CrashCopy.copy(path, target.resolve("logged.db"));
      checkpoints.forEach(Runnable::run);
    }
  }

  private void checkpointedCommits() {
    commit(() -> putMany("dropped early", 12, key -> put("dropped early", key, text(4500))));
    commit(() -> load("numbers", 2500));
    commit(() -> putMany("", 1200, key -> put("", key, text(random.nextInt(30)))));
    commit(() -> Keys.allEdgeKeys().forEach(key -> put("edge keys", key, key)));
    commit(this::putLongKeys);
    commit(this::putLargeValues);
    commit(this::putDeepTree);
    commit(
        () -> {
          index("empty");
          put("w\u00f6rter \u8a9e \ud83d\udd11", Keys.utf8("stra\u00dfe"), Keys.utf8("street"));
          put("n".repeat(1100), new byte[0], new byte[0]);
          put("dropped late", text(5), text(5));
        });
    commit(() -> removeRange("numbers", Keys.ofLong(3000), Keys.ofLong(9000)));
    commit(() -> drop("dropped early"));
  }

  private void loggedCommits() {
    commit(() -> putMany("", 40, key -> put("", key, text(200))));
    commit(() -> put("new", Keys.repeat('k', Index.MAX_KEY_LENGTH), text(20_000)));
    commit(() -> removeRange("numbers", Keys.ofLong(10_000), Keys.ofLong(12_000)));
    commit(() -> drop("dropped late"));
    for (int round = 0; round < 3; round++) {
      commit(() -> put("large values", Keys.ofLong(70_000), text(30_000)));
    }
    commit(() -> remove("long keys", Keys.repeat('k', 1025)));
    commit(() -> remove("edge keys", new byte[0]));
    commit(() -> index("new and empty"));
    commit(() -> put("", Keys.utf8("the last commit"), Keys.utf8("is here")));
  }

  private void putLongKeys() {
    for (int length : new int[] {239, 240, 1023, 1024, 1025, 4072, 4073, Index.MAX_KEY_LENGTH}) {
      put("long keys", Keys.repeat('k', length), Keys.ofLong(length));
    }
    // Enough with one beginning that separators are cut off.
    putMany("long keys", 6, end -> put("long keys", longKey('m', 1030, end), text(1900)));
    put("long keys", longKey('z', 1100, new byte[0]), text(5000));
  }

  private void putLargeValues() {
    for (int length : new int[] {0, 2017, 2018, 4072, 4073, 70_000}) {
      put("large values", Keys.ofLong(length), text(length));
    }
  }

  private void putDeepTree() {
    for (int i = 0; i < 60; i++) {
      put("deep", longKey(i / 5, 900, Keys.ofLong(i)), text(900));
    }
  }

  private static byte[] longKey(int filling, int length, byte[] end) {
    return Keys.concat(Keys.repeat(filling, length), end);
  }

  /** Differs from place to place, and compresses well. */
  private byte[] text(int length) {
    byte[] text = new byte[length];
    for (int at = 0; at < length; at++) {
      text[at] = at % 64 == 0 ? (byte) random.nextInt(256) : text[at - 1];
    }
    return text;
  }

  private void putMany(String name, int count, Consumer<byte[]> put) {
    index(name);
    for (int i = 0; i < count; i++) {
      put.accept(Keys.random(random, 1 + random.nextInt(12)));
    }
  }

  private void commit(Runnable changes) {
    try (Transaction open = store == null ? null : store.beginWrite()) {
      tx = open;
      changes.run();
      if (open != null) {
        open.commit();
      }
    }
  }

  private NavigableMap<byte[], byte[]> index(String name) {
    inStore(name, (transaction, index) -> {});
    return contents.computeIfAbsent(name, absent -> Keys.newModel());
  }

  private void inStore(String name, BiConsumer<Transaction, MutableIndex> change) {
    if (tx != null) {
      change.accept(tx, tx.index(name));
    }
  }

  private void put(String name, byte[] key, byte[] value) {
    index(name).put(key, value);
    inStore(name, (transaction, index) -> index.put(key, value));
  }

  private void load(String name, int count) {
    NavigableMap<byte[], byte[]> model = index(name);
    for (long i = 0; i < count; i++) {
      model.put(Keys.ofLong(7 * i), text(4));
    }
    inStore(
        name,
        (transaction, index) -> {
          try (BulkLoader loader = index.bulkLoader()) {
            model.forEach(loader::add);
          }
        });
  }

  private void remove(String name, byte[] key) {
    index(name).remove(key);
    inStore(name, (transaction, index) -> index.remove(key));
  }

  private void removeRange(String name, byte[] from, byte[] to) {
    index(name).subMap(from, to).clear();
    inStore(name, (transaction, index) -> index.removeAll(KeyRange.between(from, to)));
  }

  private void drop(String name) {
    contents.remove(name);
    inStore(name, (transaction, index) -> transaction.dropIndex(name));
  }
}
