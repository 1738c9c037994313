package org.critstore.concurrency;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.critstore.BulkLoader;
import org.critstore.Child;
import org.critstore.CrashCopy;
import org.critstore.Cursor;
import org.critstore.EngineStores;
import org.critstore.Index;
import org.critstore.Jvm;
import org.critstore.KeyRange;
import org.critstore.Keys;
import org.critstore.MutableIndex;
import org.critstore.Options;
import org.critstore.Salvage;
import org.critstore.Savepoint;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.StoreStats;
import org.critstore.Transaction;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.settings.MemoryBudget;
import org.critstore.storage.file.LocalDisk;
import org.critstore.storage.page.ValueRef;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 600, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SmallHeapTest {
  private static final int VALUE_BYTES = 1000;

  /** Such values stay in the log. */
  private static final int LOGGED_BYTES = 500;

  @TempDir Path directory;

  private static byte[] value(long number, int length) {
    byte[] value = new byte[length];
    new SplittableRandom(number).nextBytes(value);
    return value;
  }

  private static void assertHolds(Index index, long count, int valueBytes) {
    assertThat(index.size()).isEqualTo(count);
    for (Cursor cursor = index.cursor(KeyRange.all()); cursor.next(); ) {
      long number = Bank.toLong(cursor.key());
      if (!Arrays.equals(cursor.value(), value(number, valueBytes))) {
        throw new AssertionError("the value of key " + number + " is wrong");
      }
    }
  }

  @Test
  void aTransactionTenTimesTheHeapRollsBackAndCommits() throws Exception {
    Path path = directory.resolve("large.db");
    Jvm.withHeap(LargeTransaction.HEAP_MEBIBYTES).run(LargeTransaction.class, path);
    try (Store store = Store.openReadOnly(path);
        Snapshot snapshot = store.snapshot()) {
      assertThat(snapshot.indexNames()).containsExactly("kept");
      assertHolds(snapshot.index("kept"), LargeTransaction.ENTRIES, VALUE_BYTES);
      store.verify();
    }
  }

  /** Dies right after its commit. */
  static final class LargeTransaction {
    static final int HEAP_MEBIBYTES = 16;
    static final int ENTRIES = 10 * (HEAP_MEBIBYTES << 20) / VALUE_BYTES + 1;

    public static void main(String[] arguments) {
      Store store = Store.open(Path.of(arguments[0]));
      try (Transaction tx = store.beginWrite()) {
        fill(tx.index("dropped"));
      }
      StoreStats rolledBack = store.stats();
      assertThat(rolledBack.freeBytes()).isGreaterThan((long) ENTRIES * VALUE_BYTES);
      store.write(tx -> fill(tx.index("kept")));
      assertThat(store.stats().fileBytes()).isLessThan(2 * rolledBack.freeBytes());
      Runtime.getRuntime().halt(0);
    }

    /** In 64 ascending runs at once, so that spilled pages are changed again. */
    private static void fill(MutableIndex index) {
      for (long i = 0; i < ENTRIES; i++) {
        long number = (i % 64) << 32 | i;
        index.put(Keys.ofLong(number), value(number, VALUE_BYTES));
      }
    }
  }

  @Test
  void backupAndCompactionStreamAStoreAndAValueFarLargerThanTheHeap() throws Exception {
    Path path = directory.resolve("large.db");
    Path copy = directory.resolve("copy.db");
    int entries = 130_000;
    int largeBytes = 192 << 20;
    try (Store store = Store.open(path)) {
      store.write(
          tx -> {
            tx.index("large").put(Keys.ofLong(1), value(1, largeBytes));
            try (BulkLoader loader = tx.index("many").bulkLoader()) {
              IntStream.range(0, entries)
                  .forEach(i -> loader.add(Keys.ofLong(i), value(i, VALUE_BYTES)));
            }
          });
    }
    Jvm.withHeap(64).run(Copier.class, path, copy);
    try (Store store = Store.openReadOnly(copy);
        Snapshot snapshot = store.snapshot()) {
      assertHolds(snapshot.index("large"), 1, largeBytes);
      assertHolds(snapshot.index("many"), entries, VALUE_BYTES);
    }
  }

  /** The backup is of the compacted file, so it vouches for both. */
  static final class Copier {
    public static void main(String[] arguments) {
      try (Store store = Store.open(Path.of(arguments[0]))) {
        store.compact();
        store.verify();
        store.backup(Path.of(arguments[1]));
      }
    }
  }

  @Test
  void aSmallReaderFollowsAWriterWithALargeBufferAndALongLog() throws Exception {
    Path path = directory.resolve("logged.db");
    Options large = Bank.RESTLESS.withWriteBufferBytes(1L << 30);
    try (Store store = Bank.withAccounts(CrashCopy.openWithoutThreads(path, large));
        Child reader = Jvm.withHeap(64).start(LogFollower.class, path)) {
      long count = 0;
      // The last commits are about as large as a log record can be.
      for (int entries :
          new int[] {2000, 8000, 16_000, 24_000, 32_000, 32_000, 32_000, 32_000, 32_000}) {
        long first = count;
        count += entries;
        store.write(tx -> putRun(tx.index("many"), first, entries));
      }
      assertThat(reader.askNumber("count")).isEqualTo(count);
      store.write(tx -> tx.index("large").put(Keys.ofLong(1), value(1, 16_000_000)));
      assertThat(reader.askNumber("count")).isEqualTo(count);
      assertThat(store.stats().checkpoints()).isZero();
      assertThat(store.stats().logBytes()).isGreaterThan(100_000_000);
      reader.awaitSuccess();
    }
  }

  private static void putRun(MutableIndex index, long first, int entries) {
    for (long number = first; number < first + entries; number++) {
      index.put(Keys.ofLong(number), value(number, LOGGED_BYTES));
    }
  }

  /** For each line of input, checks and counts the entries in a new snapshot. */
  static final class LogFollower {
    public static void main(String[] arguments) throws IOException {
      BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      String line = in.readLine();
      try (Store store = Store.openReadOnly(Path.of(arguments[0]))) {
        for (; line != null; line = in.readLine()) {
          try (Snapshot snapshot = store.snapshot()) {
            Index index = snapshot.index("many");
            assertHolds(index, index.size(), LOGGED_BYTES);
            System.out.println(index.size());
          }
        }
        store.verify();
      }
    }
  }

  /** This collector fragments nothing, so one record always fits, and a second never does. */
  @Test
  void aReplayHoldsOneLogRecordAndNoCopyOfIt() throws Exception {
    Path live = directory.resolve("live.db");
    Path crashed = directory.resolve("crashed.db");
    Path salvaged = directory.resolve("salvaged.db");
    var settings =
        new EngineSettings(
            LocalDisk.INSTANCE,
            merge -> {}, // The close runs it.
            task -> {},
            false,
            new MemoryBudget(64 << 20),
            1 << 20,
            40 << 20);
    int entries = 30_000;
    try (Store store = EngineStores.open(live, settings)) {
      for (int commit = 0; commit < 4; commit++) {
        long first = commit * (long) entries;
        store.write(tx -> putRun(tx.index(""), first, entries));
      }
      CrashCopy.copy(live, crashed);
    }
    assertThat(Files.size(directory.resolve("crashed.db-wal0"))).isGreaterThan(15_000_000);
    assertThat(Files.size(directory.resolve("crashed.db-wal1"))).isGreaterThan(15_000_000);

    Jvm.withHeap(32).options("-XX:+UseSerialGC", "-Xmn2m").run(Replayer.class, crashed, salvaged);

    for (Path path : List.of(crashed, salvaged)) {
      try (Store store = Store.openReadOnly(path);
          Snapshot snapshot = store.snapshot()) {
        assertHolds(snapshot.index(""), 4L * entries, LOGGED_BYTES);
      }
    }
  }

  /** Replays the log in each way, while an idle reader stays open. */
  static final class Replayer {
    public static void main(String[] arguments) {
      Path crashed = Path.of(arguments[0]);
      Salvage.run(crashed, Path.of(arguments[1]));
      try (Store reader = Store.openReadOnly(crashed)) {
        reader.verify();
        Store.open(crashed).close();
      }
    }
  }

  @Test
  void aSmallHeapRecoversALogOfVeryManyReferences() throws Exception {
    Path live = directory.resolve("live.db");
    Path crashed = directory.resolve("crashed.db");
    int entries = 460_000;
    try (Store store =
        CrashCopy.openWithoutThreads(live, Bank.RESTLESS.withWriteBufferBytes(128 << 20))) {
      for (int first = 0; first < entries; first += 20_000) {
        try (Transaction tx = store.beginWrite()) {
          for (long number = first; number < first + 20_000; number++) {
            tx.index("").put(Keys.ofLong(number), value(number, ValueRef.MIN_LENGTH));
          }
          tx.commit();
        }
      }
      assertThat(store.stats().checkpoints()).isZero();
      CrashCopy.copy(live, crashed);
    }

    Jvm.withHeap(64).run(Recoverer.class, crashed);

    try (Store store = Store.openReadOnly(crashed);
        Snapshot snapshot = store.snapshot()) {
      assertHolds(snapshot.index(""), entries, ValueRef.MIN_LENGTH);
      store.verify();
    }
  }

  static final class Recoverer {
    public static void main(String[] arguments) {
      Store.open(Path.of(arguments[0])).close();
    }
  }

  @Test
  void storesAtTheirDefaultsShareASmallHeapAndKeepLittleOfItWhenIdle() throws Exception {
    assertThat(Jvm.withHeap(64).run(Tenants.class, directory).errors()).isEmpty();
  }

  /** Together their log records are twice the heap. */
  static final class Tenants {
    private static final int STORES = 60;

    public static void main(String[] arguments) throws InterruptedException {
      List<Store> stores = new ArrayList<>();
      for (int tenant = 0; tenant < STORES; tenant++) {
        Store store = Store.open(Path.of(arguments[0], tenant + ".db"));
        stores.add(store);
        for (long first = 0; first < 2200; first += 200) {
          long from = first;
          store.write(tx -> putRun(tx.index("many"), from, 200));
        }
      }
      while (stores.stream().anyMatch(store -> store.stats().writeBufferUsedBytes() > 256 << 10)) {
        Thread.sleep(100);
      }
      System.gc();
      Runtime heap = Runtime.getRuntime();
      assertThat(heap.totalMemory() - heap.freeMemory()).isLessThan(STORES * (512L << 10));
      stores.forEach(Store::close);
    }
  }

  @Test
  void aSavepointForEachOfManyIndexesAllocatesInProportion() {
    long few = allocatedBySavepoints(1000);
    assertThat(allocatedBySavepoints(8000)).isLessThan(16 * few);
  }

  private long allocatedBySavepoints(int indexes) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    try (Store store = Store.open(directory.resolve(indexes + ".db"));
        Transaction tx = store.beginWrite()) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < indexes; i++) {
        Savepoint savepoint = tx.savepoint();
        tx.index("user" + i).put(Keys.ofLong(i), Keys.ofLong(i));
        savepoint.release();
      }
      return threads.getCurrentThreadAllocatedBytes() - before;
    }
  }

  @Test
  void snapshotsOfManyCheckpointsShareTheMemoryOfOneWriteBuffer() throws IOException {
    Path path = directory.resolve("bank.db");
    Bank.open(path, Bank.RESTLESS).close();
    List<Long> held = new ArrayList<>();
    try (Child reader = Jvm.withHeap(16).start(Teller.class)) {
      reader.ask("read " + path);
      for (int checkpoint = 0; checkpoint < 16; checkpoint++) {
        try (Store store = Store.open(path, Bank.RESTLESS.withWriteBufferBytes(64 << 20))) {
          store.write(tx -> putRun(tx.index("many"), 0, 1500));
          held.add(Bank.transfer(store, 1));
          reader.ask("hold");
        }
      }
      assertThat(reader.ask("audit-held")).isEqualTo(held.toString());
    }
  }
}
