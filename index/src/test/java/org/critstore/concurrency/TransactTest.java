package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.critstore.Keys.utf8;

import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.critstore.Codec;
import org.critstore.ConflictException;
import org.critstore.Cursor;
import org.critstore.Jvm;
import org.critstore.KeyRange;
import org.critstore.Keys;
import org.critstore.MutableIndex;
import org.critstore.Options;
import org.critstore.Savepoint;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.StoreLockedException;
import org.critstore.Transaction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How concurrent transactions run again, wait, grow and end. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TransactTest {
  private static final byte[] KEY = utf8("key");

  @TempDir Path directory;

  private Store store;

  @BeforeEach
  void open() {
    store = Store.open(directory.resolve("a.db"), Options.defaults().withWriteBufferBytes(8 << 20));
  }

  @AfterEach
  void close() {
    store.close();
  }

  private static int add(Transaction tx, int amount) {
    return tx.index("n").asMap(Codec.STRING, Codec.INT).merge("count", amount, Integer::sum);
  }

  /** Returns false if another transaction has the turn. */
  private boolean tryAddBeside(int amount) {
    try (Transaction other = store.beginWrite(Duration.ZERO)) {
      add(other, amount);
      other.commit();
      return true;
    } catch (StoreLockedException taken) {
      return false;
    }
  }

  private byte[] stored(String index) {
    return store.read(snapshot -> snapshot.index(index).get(KEY));
  }

  private void awaitWaiter() {
    while (store.stats().waitingWriters() == 0) {
      LockSupport.parkNanos(1_000_000);
    }
  }

  private static Thread start(Runnable task) {
    Thread thread = new Thread(task);
    thread.start();
    return thread;
  }

  @Test
  void manyThreadsOfEveryKindLoseNoIncrement() throws InterruptedException {
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      boolean isExclusive = i % 4 == 0;
      threads.add(
          start(
              () ->
                  IntStream.range(0, 100)
                      .forEach(
                          unused -> {
                            if (isExclusive) {
                              store.write(tx -> add(tx, 1));
                            } else {
                              store.transact(tx -> add(tx, 1));
                            }
                          })));
    }
    for (Thread thread : threads) {
      thread.join();
    }

    assertThat(store.map("n", Codec.STRING, Codec.INT).get("count")).isEqualTo(1200);
    assertThat(store.stats().openSnapshots()).isZero();
    assertThat(store.stats().syncTime()).isPositive();
  }

  @Test
  void aFunctionThatKeepsLosingGetsTheTurn() {
    List<Boolean> overtaken = new ArrayList<>();

    int count =
        store.transact(
            tx -> {
              int result = add(tx, 1);
              overtaken.add(tryAddBeside(10));
              return result;
            });

    assertThat(overtaken).containsExactly(true, true, true, true, false);
    assertThat(count).isEqualTo(41);
    assertThat(store.stats().conflicts()).isEqualTo(4);
  }

  @Test
  void anExceptionOfTheFunctionRollsBackAndIsNotRetried() {
    AtomicInteger runs = new AtomicInteger();
    RuntimeException own = new IllegalArgumentException();

    assertThatThrownBy(
            () ->
                store.transact(
                    tx -> {
                      add(tx, runs.incrementAndGet());
                      throw own;
                    }))
        .isSameAs(own);

    assertThat(runs).hasValue(1);
    assertThat(store.read(Snapshot::indexNames)).isEmpty();
  }

  @Test
  void aGrowingTransactionTakesTheTurnAndKeepsItsCursorsAndSavepoints() {
    try (Transaction tx = store.beginConcurrent()) {
      MutableIndex index = tx.index("many");
      index.put(Keys.ofLong(-2), KEY);
      index.put(Keys.ofLong(-1), KEY);
      Cursor cursor = index.cursor(KeyRange.all());
      cursor.next();
      Savepoint savepoint = tx.savepoint();
      assertThat(tryAddBeside(1)).isTrue();

      for (int i = 0; i < 50_000; i++) {
        index.put(Keys.ofLong(i), new byte[100]);
      }

      assertThat(tryAddBeside(1)).isFalse();
      savepoint.rollback();
      assertThat(cursor.next()).isTrue();
      assertThat(cursor.key()).isEqualTo(Keys.ofLong(-1));
      tx.commit();
    }
    assertThat(store.<Long>read(snapshot -> snapshot.index("many").size())).isEqualTo(2);
  }

  @Test
  void aFunctionThatLosesAsItGrowsRunsOnceMoreThoughItHidesTheConflict() {
    List<Boolean> overtaken = new ArrayList<>();

    store.transact(
        tx -> {
          add(tx, 1);
          overtaken.add(tryAddBeside(10));
          try {
            tx.index("big").put(KEY, new byte[3 << 20]);
          } catch (ConflictException hidden) {
            throw new IllegalArgumentException(hidden);
          }
          return null;
        });

    assertThat(overtaken).containsExactly(true, false);
    assertThat(stored("big")).hasSize(3 << 20);
  }

  @Test
  void allOpenTransactionsShareOneBoundOnTheirMemory() {
    List<Transaction> open = new ArrayList<>();
    do {
      open.add(store.beginConcurrent());
      MutableIndex index = open.get(open.size() - 1).index("read");
      IntStream.range(0, 1000).forEach(i -> index.get(Keys.ofLong(i)));
    } while (tryAddBeside(1) && open.size() < 100);
    int fitting = open.size();
    open.forEach(Transaction::close);

    assertThat(fitting).isBetween(5, 20);
    try (Transaction tx = store.beginConcurrent()) {
      IntStream.range(0, 1000).forEach(i -> tx.index("read").get(Keys.ofLong(i)));
      assertThat(tryAddBeside(1)).isTrue();
    }
  }

  private static void putFrom(Transaction tx, String index, InputStream value) {
    try {
      tx.index(index).putFrom(KEY, value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 5000, 1 << 20, 20_000_001})
  void anUploadHoldsUpNoOneAndSurvivesAConflict(int length) {
    byte[] value = Keys.random(new Random(1), length);
    List<Boolean> overtaken = new ArrayList<>();
    InputStream slow =
        new FilterInputStream(new ByteArrayInputStream(value)) {
          @Override
          public int read(byte[] into, int at, int wanted) throws IOException {
            int read = super.read(into, at, wanted);
            if (read < 0 && store.stats().conflicts() == 0) {
              overtaken.add(tryAddBeside(10));
            }
            return read;
          }
        };

    store.transact(
        tx -> {
          add(tx, 1);
          putFrom(tx, "files", slow);
          return tx.index("files").get(utf8("another"));
        });

    assertThat(overtaken).containsOnly(true);
    assertThat(store.stats().conflicts()).isEqualTo(1);
    assertThat(stored("files")).isEqualTo(value);
  }

  @Test
  void aTransactionReadsWhatItHasUploaded() {
    byte[] value = Keys.random(new Random(1), 3 << 20);
    try (Transaction tx = store.beginConcurrent()) {
      putFrom(tx, "files", new ByteArrayInputStream(value));
      assertThat(tryAddBeside(1)).isTrue();

      assertThat(tx.index("files").get(KEY)).isEqualTo(value);
      assertThat(tryAddBeside(1)).isFalse();
    }
    assertThat(stored("files")).isNull();
  }

  @Test
  void withoutATemporaryDirectoryAnUploadTakesTheTurn() throws IOException {
    store.close();
    Jvm.withHeap(64)
        .options("-Djava.io.tmpdir=" + directory.resolve("absent"))
        .run(Uploader.class, directory.resolve("a.db"));
  }

  static final class Uploader {
    public static void main(String[] arguments) {
      byte[] value = Keys.random(new Random(1), 5 << 20);
      InputStream once = new ByteArrayInputStream(value);
      try (Store store = Store.open(Path.of(arguments[0]))) {
        store.transact(
            tx -> {
              add(tx, 1);
              if (store.stats().conflicts() == 0) {
                store.write(other -> add(other, 10));
              }
              putFrom(tx, "files", once);
              return null;
            });
        assertThat(store.stats().conflicts()).isEqualTo(1);
        assertThat(store.<byte[]>read(snapshot -> snapshot.index("files").get(KEY)))
            .isEqualTo(value);
      }
    }
  }

  @Test
  void anInterruptEndsAWaitForTheTurn() throws Exception {
    FutureTask<Boolean> concurrent =
        new FutureTask<>(
            () -> {
              assertThatThrownBy(() -> store.transact(tx -> add(tx, 1)))
                  .isInstanceOf(CancellationException.class);
              return Thread.interrupted();
            });
    FutureTask<Boolean> exclusive =
        new FutureTask<>(
            () -> {
              assertThatThrownBy(store::beginWriteInterruptibly)
                  .isInstanceOf(InterruptedException.class);
              return !Thread.interrupted();
            });

    try (Transaction holder = store.beginWrite()) {
      for (FutureTask<Boolean> waiter : List.of(concurrent, exclusive)) {
        Thread thread = start(waiter);
        awaitWaiter();
        thread.interrupt();
        assertThat(waiter.get()).as("the flag is right").isTrue();
      }
      assertThat(holder.indexNames()).isEmpty();
    }

    assertThat(store.stats().waitTime()).isGreaterThanOrEqualTo(Duration.ofMillis(100));
    assertThat(store.stats().waitingWriters()).isZero();
    assertThat(store.<Integer>transact(tx -> add(tx, 1))).isEqualTo(1);
  }

  @Test
  void closingTheTransactionOrTheStoreEndsAWaitForTheTurn() {
    Transaction holder = store.beginWrite();
    for (boolean closesStore : List.of(false, true)) {
      Transaction waiting = store.beginConcurrent();
      add(waiting, 1);
      FutureTask<?> commit = new FutureTask<>(waiting::commit, true);
      start(commit);
      awaitWaiter();

      (closesStore ? (Runnable) store::close : (Runnable) waiting::close).run();

      assertThatThrownBy(commit::get).hasCauseInstanceOf(IllegalStateException.class);
    }
    holder.close();
  }

  @Test
  void aReaderAndARollbackDoNotWaitForTheTurn() {
    store.write(tx -> add(tx, 1));
    try (Transaction holder = store.beginWrite()) {
      add(holder, 1);

      assertThat(store.<Long>transact(tx -> tx.index("n").size())).isEqualTo(1);
      try (Transaction undone = store.beginConcurrent()) {
        assertThat(add(undone, 5)).isEqualTo(6);
      }
    }
  }

  @Test
  void aDroppedTransactionLetsGoOfItsState() {
    add(store.beginConcurrent(), 1);

    while (store.stats().openSnapshots() > 0) {
      System.gc();
      LockSupport.parkNanos(10_000_000);
    }

    assertThat(store.read(Snapshot::indexNames)).isEmpty();
  }
}
