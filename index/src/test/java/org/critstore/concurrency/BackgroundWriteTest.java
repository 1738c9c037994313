package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.critstore.BulkLoader;
import org.critstore.EngineStores;
import org.critstore.HookedStores;
import org.critstore.Keys;
import org.critstore.Options;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.StoreException;
import org.critstore.Transaction;
import org.critstore.storage.file.LocalDisk;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A bulk load has another thread write its pages. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BackgroundWriteTest {
  /** Batches of 16 pages. */
  private static final Options OPTIONS = Options.defaults().withWriteBufferBytes(256 << 10);

  /** With eight to a leaf, one batch and part of the next. */
  private static final int ENTRIES = 160;

  @TempDir Path directory;

  private final CountDownLatch writing = new CountDownLatch(1);

  private Store open(HookedStores.Hook firstBackgroundWrite) {
    Thread owner = Thread.currentThread();
    AtomicBoolean first = new AtomicBoolean(true);
    return HookedStores.open(
        directory.resolve("a.db"),
        OPTIONS,
        (method, file, arguments) -> {
          if (method.equals("write") && Thread.currentThread() != owner && first.getAndSet(false)) {
            writing.countDown();
            firstBackgroundWrite.after(method, file, arguments);
          }
        });
  }

  private BulkLoader startLoading(Transaction tx) {
    BulkLoader loader = tx.index("").bulkLoader();
    for (long key = 0; key < ENTRIES; key++) {
      loader.add(Keys.ofLong(key), new byte[480]);
    }
    Uninterruptibles.awaitUninterruptibly(writing);
    return loader;
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aFailedWriteFailsItsOwnLoadAndNoOther(boolean finish) {
    try (Store store =
        open(
            (method, file, arguments) -> {
              throw new IOException("No space left on device");
            })) {
      try (Transaction tx = store.beginWrite()) {
        BulkLoader loader = startLoading(tx);
        if (finish) {
          assertThatThrownBy(loader::close)
              .isInstanceOf(StoreException.class)
              .hasMessageContaining("No space left");
          assertThatThrownBy(tx::commit).hasMessageContaining("rolled back");
        }
      }
      assertThat(size(store)).isZero();
      store.write(tx -> startLoading(tx).close());
      assertThat(size(store)).isEqualTo(ENTRIES);
      store.verify();
    }
  }

  @Test
  void closingTheStoreWaitsForTheWrite() throws InterruptedException {
    CountDownLatch proceed = new CountDownLatch(1);
    try (Store store =
        open((method, file, arguments) -> Uninterruptibles.awaitUninterruptibly(proceed))) {
      startLoading(store.beginWrite());
      Thread closer = new Thread(store::close);
      closer.start();
      while (closer.getState() == Thread.State.RUNNABLE) {
        Thread.sleep(1);
      }
      boolean waited = closer.isAlive();
      proceed.countDown();
      closer.join();
      assertThat(waited).isTrue();
    }
    try (Store store = Store.open(directory.resolve("a.db"))) {
      assertThat(size(store)).isZero();
      store.verify();
    }
  }

  @Test
  void aLoadNeedsNoThreadIfThereIsNoneToBeHad() {
    Executor exhausted =
        task -> {
          writing.countDown();
          throw new OutOfMemoryError("unable to create native thread");
        };
    var settings = EngineStores.settings(LocalDisk.INSTANCE, exhausted, true, 256 << 10);
    try (Store store = EngineStores.open(directory.resolve("a.db"), settings)) {
      store.write(tx -> startLoading(tx).close());
      assertThat(size(store)).isEqualTo(ENTRIES);
      store.verify();
    }
  }

  private static long size(Store store) {
    try (Snapshot snapshot = store.snapshot()) {
      return snapshot.index("").size();
    }
  }
}
