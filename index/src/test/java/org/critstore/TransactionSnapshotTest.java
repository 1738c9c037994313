package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.critstore.Keys.ofLong;

import java.nio.file.Path;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Snapshots taken inside a transaction. */
class TransactionSnapshotTest {
  private static final Options SMALL =
      Options.defaults().withDurability(Durability.BUFFERED).withWriteBufferBytes(128 << 10);

  @TempDir Path directory;

  private record Held(Snapshot snapshot, Map<String, NavigableMap<byte[], byte[]>> indexes) {
    void checkAndClose() {
      Contents.assertHolds(snapshot, indexes);
      snapshot.close();
    }
  }

  @Test
  void anotherThreadReadsWhileTheTransactionWritesAndSpills() {
    try (Store store = Store.open(directory.resolve("s.db"), SMALL);
        Transaction transaction = store.beginWrite()) {
      MutableIndex index = transaction.index("");
      CompletableFuture<Void> reading = CompletableFuture.completedFuture(null);
      for (int round = 0; round < 20; round++) {
        NavigableMap<byte[], byte[]> model = Keys.newModel();
        for (int key = 0; key < 2000; key++) {
          model.put(ofLong(key), Keys.repeat(round, 100));
        }
        model.forEach(index::put);
        reading.join();
        Held taken = new Held(transaction.snapshot(), Map.of("", model));
        reading = CompletableFuture.runAsync(taken::checkAndClose);
      }
      reading.join();
    }
  }

  @Test
  void keepsWhatASavepointUndoesAndWritesOver() {
    try (Store store = Store.open(directory.resolve("store"));
        Transaction tx = store.beginWrite()) {
      MutableIndex index = tx.index("");
      Savepoint savepoint = tx.savepoint();
      index.put(ofLong(1), ofLong(10));
      try (Snapshot snapshot = tx.snapshot()) {
        savepoint.rollback();
        index.put(ofLong(2), ofLong(20));

        assertThat(index.get(ofLong(1))).isNull();
        assertThat(index.get(ofLong(2))).isEqualTo(ofLong(20));
        assertThat(snapshot.index("").get(ofLong(1))).isEqualTo(ofLong(10));
        assertThat(snapshot.index("").get(ofLong(2))).isNull();
      }
    }
  }

  @Test
  void closedSnapshotsHoldNoPages() {
    try (Store store = Store.open(directory.resolve("s.db"));
        Transaction transaction = store.beginWrite()) {
      MutableIndex index = transaction.index("");
      index.put(ofLong(0), ofLong(0));
      for (int value = 1; value < 5000; value++) {
        try (Snapshot snapshot = transaction.snapshot()) {
          index.put(ofLong(0), ofLong(value));
          assertThat(snapshot.index("").get(ofLong(0))).isEqualTo(ofLong(value - 1));
        }
      }
      assertThat(store.stats().writeBufferUsedBytes()).isLessThan(64 << 10);
    }
  }

  @Test
  void isRefusedDuringABulkLoadAndAfterTheEnd() {
    try (Store store = Store.open(directory.resolve("s.db"));
        Transaction transaction = store.beginWrite()) {
      try (BulkLoader loader = transaction.index("").bulkLoader()) {
        loader.add(ofLong(1), ofLong(1));
        assertThatIllegalStateException().isThrownBy(transaction::snapshot);
      }
      transaction.commit();
      assertThatIllegalStateException().isThrownBy(transaction::snapshot);
    }
  }
}
