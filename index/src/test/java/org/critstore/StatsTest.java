package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The figures of {@code stats()}. Those of snapshots are in {@code SpaceTest}. */
class StatsTest {
  private static final int BUFFER_BYTES = 1 << 20;
  private static final Options SYNC = Options.defaults().withWriteBufferBytes(BUFFER_BYTES);
  private static final Options BUFFERED = SYNC.withDurability(Durability.BUFFERED);

  @TempDir Path directory;
  private Path path;

  @BeforeEach
  void name() {
    path = directory.resolve("a.db");
  }

  private static void put(Store store, int valueBytes) {
    store.write(tx -> tx.index("").put(new byte[1], new byte[valueBytes]));
  }

  private static void assertCounts(Store store, long commits, long syncs, long checkpoints) {
    StoreStats stats = store.stats();
    assertThat(List.of(stats.commits(), stats.syncs(), stats.checkpoints()))
        .as("commits, syncs and checkpoints")
        .containsExactly(commits, syncs, checkpoints);
  }

  @Test
  void onlyCommitsThatChangeSomethingCount() {
    try (Store store = Store.open(path, SYNC)) {
      assertCounts(store, 0, 0, 0);
      put(store, 1);
      put(store, 2);
      assertCounts(store, 2, 2, 0);
      store.write(tx -> tx.index("").remove(new byte[2]));
      try (Transaction rolledBack = store.beginWrite()) {
        rolledBack.dropIndex("");
      }
      assertCounts(store, 2, 2, 0);
      try (Store reader = Store.openReadOnly(path)) {
        assertCounts(reader, 0, 0, 0);
      }
    }
  }

  @Test
  void bufferedCommitsShareTheSyncThatIsAskedFor() {
    try (Store store = Store.open(path, BUFFERED)) {
      put(store, 1);
      put(store, 2);
      assertCounts(store, 2, 0, 0);
      store.sync();
      store.sync();
      assertCounts(store, 2, 1, 0);
    }
  }

  @Test
  void aCheckpointCountsWhateverCausedIt() {
    Path crashed;
    try (Store store = CrashCopy.openWithoutThreads(path, BUFFERED)) {
      for (int commit = 1;
          commit <= 40;
          commit++) { // The last takes the values past eight buffers.

        put(store, BUFFER_BYTES / 5);
        assertCounts(store, commit, 0, commit / 40);
      }
      put(store, BUFFER_BYTES / 3);
      assertCounts(store, 41, 0, 2);
      store.write(
          tx -> {
            try (BulkLoader loader = tx.index("loaded").bulkLoader()) {
              loader.add(new byte[1], new byte[1]);
            }
          });
      assertCounts(store, 42, 0, 3);
      crashed = CrashCopy.copy(path, directory.resolve("crashed.db"));
    }
    try (Store recovered = CrashCopy.openWithoutThreads(crashed, SYNC)) {
      assertCounts(recovered, 0, 0, 1);
    }
  }

  @Test
  void countsOutlastACompactionButNotAClose() {
    try (Store store = Store.open(path, SYNC)) {
      put(store, 1);
      put(store, BUFFER_BYTES); // The first commit is merged before this one writes its pages.
      assertCounts(store, 2, 1, 2);
      store.compact();
      put(store, 1);
      assertCounts(store, 3, 2, 2);
    }
    try (Store store = Store.open(path)) {
      assertCounts(store, 0, 0, 0);
    }
  }

  @Test
  void lengthsAreThoseOfTheFiles() throws IOException {
    for (Options options : List.of(SYNC, BUFFERED)) {
      try (Store store = CrashCopy.openWithoutThreads(path, options);
          Store reader = Store.openReadOnly(path)) {
        assertThat(store.stats().logBytes()).isZero();
        for (int commit = 0; commit < 30; commit++) {
          put(store, commit * 5000);
          long log =
              Files.size(directory.resolve("a.db-wal0"))
                  + Files.size(directory.resolve("a.db-wal1"));
          for (StoreStats stats : List.of(store.stats(), reader.stats())) {
            assertThat(stats.logBytes()).isEqualTo(log);
            assertThat(stats.fileBytes()).isEqualTo(Files.size(path));
          }
        }
      }
    }
  }

  @Test
  void theWriteBufferHoldsChangesUntilTheyAreMerged() {
    try (Store store = Store.open(path, SYNC)) {
      assertThat(store.stats().writeBufferBytes()).isEqualTo(BUFFER_BYTES);
      assertThat(store.stats().writeBufferUsedBytes()).isZero();
      put(store, 100_000);
      assertThat(store.stats().writeBufferUsedBytes()).isBetween(100_000L, 102_000L);
      put(store, BUFFER_BYTES);
      assertThat(store.stats().writeBufferUsedBytes()).isZero();
    }
  }

  @Test
  void freeBytesAreThePagesThatNothingUses() {
    try (Store store = Store.open(path, SYNC)) {
      put(store, BUFFER_BYTES);
      store.write(tx -> tx.index("kept").put(new byte[1], new byte[8 * BUFFER_BYTES]));
      store.write(tx -> tx.dropIndex(""));
    }
    try (Store store = Store.open(path, SYNC)) {
      assertThat(store.stats().freeBytes())
          .isEqualTo(bytesOf(store, PageInfo.Kind.FREE))
          .isGreaterThan(BUFFER_BYTES);
      store.compact();
      assertThat(store.stats().freeBytes()).isZero();
    }
  }

  private static long bytesOf(Store store, PageInfo.Kind kind) {
    long[] bytes = {0};
    try (Snapshot snapshot = store.snapshot()) {
      snapshot.forEachPage(page -> bytes[0] += page.kind() == kind ? page.bytes() : 0);
    }
    return bytes[0];
  }

  @Test
  void theTextNamesEachFigureAsItsMethodDoes() throws ReflectiveOperationException {
    try (Store store = Store.open(path, SYNC)) {
      put(store, 1);
      StoreStats stats = store.stats();
      for (Method method : StoreStats.class.getMethods()) {
        if (method.getDeclaringClass() == StoreStats.class
            && !method.getName().equals("toString")) {
          assertThat(stats.toString()).contains(method.getName() + "=" + method.invoke(stats));
        }
      }
    }
  }

  @Test
  void largeValuesPastTheLimitOfALogRecordTakeNoCheckpoint() {
    try (Store store = CrashCopy.openWithoutThreads(path, SYNC.withWriteBufferBytes(128 << 20))) {
      store.write(
          tx ->
              IntStream.range(0, 20)
                  .forEach(i -> tx.index("").put(Keys.ofLong(i), new byte[1 << 20])));
      assertCounts(store, 1, 1, 0);
    }
  }
}
