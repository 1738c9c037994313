package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.Keys.utf8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a rollback leaves, and what savepoints cost. */
class SavepointTest {
  private static final byte[] VALUE = new byte[50];
  private static final int MANY = 100_000;

  /** Sorting or copying {@link #MANY} puts takes megabytes. */
  private static final long SMALL_WORK = 64 << 10;

  @TempDir Path directory;

  private static byte[] key(long number) {
    return Keys.ofLong(number * 0x9E3779B97F4A7C15L);
  }

  private static Store open(Path path, long bufferBytes) {
    return Store.open(
        path,
        Options.defaults().withDurability(Durability.BUFFERED).withWriteBufferBytes(bufferBytes));
  }

  private Store open(long bufferBytes) {
    return open(directory.resolve("store.db"), bufferBytes);
  }

  @Test
  void anIndexThatTheUndonePartOnlyReadShowsLaterWritesInOrder() {
    try (Store store = open(1 << 20)) {
      store.write(
          tx -> {
            MutableIndex queue = tx.index("queue");
            queue.put(utf8("2"), VALUE);
            Savepoint savepoint = tx.savepoint();
            tx.index("other").put(utf8("x"), VALUE);
            queue.first();
            savepoint.rollback();
            queue.put(utf8("1"), VALUE);
            queue.put(utf8("3"), VALUE);
            assertThat(queue.pollFirst().key()).isEqualTo(utf8("1"));
          });
      assertThat(store.set("queue", Codec.STRING)).containsExactly("2", "3");
    }
  }

  @Test
  void anIndexThatTheUndonePartOnlyReadKeepsLaterWritesThroughASpill() {
    NavigableMap<byte[], byte[]> model = Keys.newModel();
    IntStream.range(0, 1000).forEach(i -> model.put(key(i), VALUE));
    try (Store store = open(1 << 20);
        Transaction tx = store.beginWrite()) {
      MutableIndex index = tx.index("a");
      index.put(key(0), VALUE);
      Savepoint savepoint = tx.savepoint();
      IntStream.range(0, 500).forEach(i -> tx.index("other").put(key(i), VALUE));
      assertThat(index.size()).isOne();
      savepoint.rollback();
      savepoint.release();
      IntStream.range(1, 1000).forEach(i -> index.put(key(i), VALUE));
      tx.index("other").put(key(0), new byte[1 << 20]);
      tx.commit();
    }
    try (Store store = open(1 << 20);
        Snapshot snapshot = store.snapshot()) {
      Contents.assertHolds(snapshot.index("a"), model);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"nothing", "a closed snapshot", "an earlier snapshot"})
  void nestedRollbacksCostWhatTheyUndo(String beside) {
    try (Store store = open(128 << 20);
        Transaction tx = store.beginWrite()) {
      MutableIndex index = tx.index("a");
      IntStream.range(0, MANY).forEach(i -> index.put(key(i), VALUE));
      Snapshot earlier = beside.equals("an earlier snapshot") ? tx.snapshot() : null;
      Runnable work =
          () -> {
            index.put(new byte[0], VALUE);
            assertThat(index.first().key()).isEmpty();
            if (beside.equals("a closed snapshot")) {
              tx.snapshot().close();
            }
          };
      Runnable round =
          () -> {
            Savepoint outer = tx.savepoint();
            work.run();
            Savepoint inner = tx.savepoint();
            work.run();
            inner.rollback();
            work.run();
            outer.rollback();
            outer.release();
          };
      Allocation.bytesEach(3, round);

      assertThat(Allocation.bytesEach(50, round)).isLessThan(SMALL_WORK);
      assertThat(index.size()).isEqualTo(MANY);
      if (earlier != null) {
        assertThat(earlier.index("a").size()).isEqualTo(MANY);
        earlier.close();
      }
    }
  }

  @Test
  void goingBackOneSavepointAtATimeCostsLittleEach() {
    try (Store store = open(128 << 20);
        Transaction tx = store.beginWrite()) {
      MutableIndex index = tx.index("a");
      List<Savepoint> savepoints = new ArrayList<>();
      for (int i = 0; i < MANY; i++) {
        savepoints.add(tx.savepoint());
        index.put(Keys.ofLong(i), VALUE);
      }
      Runnable step =
          () -> {
            savepoints.remove(savepoints.size() - 1).rollback();
            assertThat(index.last().key()).isEqualTo(Keys.ofLong(savepoints.size() - 1));
          };
      Allocation.bytesEach(3, step);

      assertThat(Allocation.bytesEach(2000, step)).isLessThan(SMALL_WORK);
    }
  }

  @Test
  void undoneWritesDoNotAddUpToASpill() {
    try (Store store = open(256 << 10)) {
      store.write(
          tx -> {
            Savepoint savepoint = tx.savepoint();
            for (int i = 0; i < 20_000; i++) {
              assertThat(tx.index("a").putIfAbsent(key(i), VALUE)).isTrue();
              assertThat(tx.index("a").size()).isOne();
              savepoint.rollback();
            }
            tx.index("a").put(key(0), VALUE);
          });
      assertThat(store.stats().checkpoints()).isZero();
    }
  }

  @Test
  void anEarlierSnapshotReadsOnWhileLaterWritesAreUndone() {
    try (Store store = open(16 << 20);
        Transaction tx = store.beginWrite()) {
      MutableIndex index = tx.index("a");
      IntStream.range(0, 100).forEach(i -> index.put(key(i), key(i)));
      try (Snapshot earlier = tx.snapshot()) {
        AtomicBoolean done = new AtomicBoolean();
        Index old = earlier.index("a");
        Runnable reads =
            () -> {
              for (int i = 0; !done.get(); i = (i + 1) % 100) {
                assertThat(earlier.index("a").get(key(i))).isEqualTo(key(i));
                assertThat(old.get(key(0))).isEqualTo(key(0));
              }
            };
        // More than there are processors, so that some are held up in the middle of a get.
        List<CompletableFuture<Void>> readers =
            IntStream.range(0, 2 * Runtime.getRuntime().availableProcessors())
                .mapToObj(i -> CompletableFuture.runAsync(reads, task -> new Thread(task).start()))
                .toList();
        Savepoint savepoint = tx.savepoint();
        for (int round = 0; round < 50_000; round++) {
          index.put(key(round % 100), VALUE);
          IntStream.range(0, 20).forEach(again -> index.put(key(0), VALUE));
          index.remove(key(round * 7 % 100));
          savepoint.rollback();
        }
        done.set(true);
        readers.forEach(CompletableFuture::join);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1 << 20, 16 << 20})
  void aSavepointBeforeEachPutKeepsTheFileInProportion(int bufferBytes) {
    long[] fileBytes = new long[2];
    for (int run = 0; run < 2; run++) {
      try (Store store = open(directory.resolve(run + ".db"), bufferBytes);
          Transaction tx = store.beginWrite()) {
        for (int i = 0; i < MANY; i++) {
          if (run == 1) {
            tx.savepoint();
          }
          tx.index("a").put(key(i), VALUE);
        }
        fileBytes[run] = store.stats().fileBytes();
      }
    }
    assertThat(fileBytes[1]).isLessThan(6 * fileBytes[0]);
  }

  @Test
  void anyOfManySpilledSavepointsCanBeReturnedTo() {
    IntStream.range(0, 8)
        .forEach(seed -> ManySavepoints.run(directory.resolve(seed + ".db"), seed));
  }

  @Test
  void manySpilledSavepointsNeedNoTemporaryDirectory() throws IOException {
    Jvm.current()
        .options("-Djava.io.tmpdir=" + directory.resolve("absent"))
        .run(ManySavepoints.class, directory.resolve("store.db"));
  }

  /** Far more savepoints than become stops, among spills and writes that bypass the record. */
  static final class ManySavepoints {
    private final List<Savepoint> savepoints = new ArrayList<>();
    private final List<Integer> putsAtSavepoint = new ArrayList<>();
    private final List<Put> puts = new ArrayList<>();

    private record Put(String index, int key, int length) {}

    public static void main(String[] arguments) {
      run(Path.of(arguments[0]), 0);
    }

    static void run(Path path, long seed) {
      Random random = new Random(seed);
      ManySavepoints model = new ManySavepoints();
      try (Store store = open(path, 64 << 10);
          Transaction tx = store.beginWrite()) {
        for (int round = 0; round < 25; round++) {
          model.write(tx, random);
          model.goBack(random);
          model.check(tx);
        }
        tx.commit();
        store.verify();
        store.write(model::check);
      }
    }

    private void write(Transaction tx, Random random) {
      int putsPerSavepoint = new int[] {1, 1, 5, 100}[random.nextInt(4)];
      for (int left = random.nextInt(800); left >= 0; left--) {
        if (savepoints.isEmpty() || random.nextInt(putsPerSavepoint) == 0) {
          savepoints.add(tx.savepoint());
          putsAtSavepoint.add(puts.size());
        }
        int length = random.nextInt(1500) == 0 ? 20_000 : random.nextInt(100);
        Put put = new Put(random.nextInt(50) == 0 ? "b" : "a", random.nextInt(3000), length);
        tx.index(put.index()).put(key(put.key()), new byte[length]);
        puts.add(put);
      }
    }

    private void goBack(Random random) {
      int reach = Math.min(savepoints.size(), new int[] {3, 100, 700}[random.nextInt(3)]);
      int number = savepoints.size() - 1 - random.nextInt(reach);
      if (random.nextInt(4) == 0) {
        savepoints.get(number).release();
      } else {
        savepoints.get(number).rollback();
        puts.subList(putsAtSavepoint.get(number++), puts.size()).clear();
      }
      savepoints.subList(number, savepoints.size()).clear();
      putsAtSavepoint.subList(number, putsAtSavepoint.size()).clear();
    }

    private void check(Transaction tx) {
      for (String name : List.of("a", "b")) {
        NavigableMap<byte[], byte[]> model = Keys.newModel();
        puts.stream()
            .filter(put -> put.index().equals(name))
            .forEach(put -> model.put(key(put.key()), new byte[put.length()]));
        Contents.assertHolds(tx.index(name), model);
      }
    }
  }
}
