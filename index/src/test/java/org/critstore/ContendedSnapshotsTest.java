package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The snapshots that several threads take of one state are counted and closed one by one. */
class ContendedSnapshotsTest {
  private static final int THREADS = 8;
  private static final int KEYS = 2000;

  @Test
  void eachCountsAsASnapshotAndKeepsItsPages(@TempDir Path directory) {
    Options options = Options.defaults().withWriteBufferBytes(64 << 10);
    try (Store store = Store.open(directory.resolve("store"), options)) {
      fill(store, 0);
      List<Snapshot> snapshots = new ArrayList<>();
      for (int i = 0; i < THREADS; i++) {
        snapshots.add(
            CompletableFuture.supplyAsync(store::snapshot, task -> new Thread(task).start())
                .join());
      }
      for (int round = 1; round <= THREADS; round++) {
        assertThat(store.stats().openSnapshots()).isEqualTo(snapshots.size());
        fill(store, round);
        try (Snapshot snapshot = snapshots.remove(0)) {
          assertThat(snapshot.index("").asMap(Codec.INT, Codec.INT).values())
              .hasSize(KEYS)
              .containsOnly(0);
        }
      }
      assertThat(store.stats().snapshotBytes()).isZero();
    }
  }

  private static void fill(Store store, int value) {
    store.write(
        tx ->
            IntStream.range(0, KEYS)
                .forEach(key -> tx.index("").put(Codec.INT.encode(key), Codec.INT.encode(value))));
  }
}
