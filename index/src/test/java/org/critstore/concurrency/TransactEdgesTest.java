package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.critstore.Keys.utf8;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.critstore.Codec;
import org.critstore.ConflictException;
import org.critstore.Durability;
import org.critstore.Expiry;
import org.critstore.IndexOptions;
import org.critstore.KeyRange;
import org.critstore.Keys;
import org.critstore.MutableIndex;
import org.critstore.Options;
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
import org.junit.jupiter.params.provider.CsvSource;

/** Concurrent transactions where they meet clocks, streams, the collector and their bound. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TransactEdgesTest {
  private static final byte[] KEY = utf8("key");
  private static final IndexOptions EXPIRING = IndexOptions.defaults().withExpiry();

  @TempDir Path directory;

  /** Each look at it takes a millisecond. */
  private final AtomicLong time = new AtomicLong(1_000_000);

  private Store store;

  @BeforeEach
  void open() {
    store =
        Store.open(
            directory.resolve("a.db"),
            Options.defaults()
                .withDurability(Durability.BUFFERED)
                .withWriteBufferBytes(8 << 20)
                .withClock(() -> Instant.ofEpochMilli(time.incrementAndGet())));
  }

  @AfterEach
  void close() {
    store.close();
  }

  private static Expiry seconds(int count) {
    return Expiry.after(Duration.ofSeconds(count));
  }

  @Test
  void aReaderNeverLosesThoughTheClockRuns() {
    store.write(tx -> tx.index("e", EXPIRING));
    try (Transaction reader = store.beginConcurrent()) {
      assertThat(reader.index("e").get(KEY)).isNull();
      store.write(tx -> tx.index("e").put(KEY, KEY));
      reader.commit();
      assertThat(reader.commitNumber()).isEqualTo(1);
    }
  }

  @Test
  void aLeaseThatAnotherSawExpiredIsNotRenewed() {
    store.write(tx -> tx.index("leases", EXPIRING).put(KEY, KEY, seconds(10)));
    try (Transaction holder = store.beginConcurrent()) {
      assertThat(holder.index("leases").contains(KEY)).isTrue();
      holder.index("leases").put(KEY, KEY, seconds(1000));
      time.addAndGet(20_000);
      assertThat(store.<Boolean>compute(tx -> tx.index("leases").contains(KEY))).isFalse();
      assertThatThrownBy(holder::commit).isInstanceOf(ConflictException.class);
    }
  }

  @Test
  void anIndexThatASlowTransactionCreatesIsSwept() throws InterruptedException {
    try (Transaction tx = store.beginConcurrent()) {
      tx.index("e", EXPIRING).put(KEY, KEY, seconds(10));
      Thread.sleep(1500); // The sweeper looks, and finds no such index.
      tx.commit();
      time.addAndGet(20_000);
      assertThat(store.awaitCommitAfter(tx.commitNumber(), Duration.ofSeconds(30))).isTrue();
    }
  }

  private void copyAndDrop() throws IOException {
    Transaction tx = store.beginConcurrent();
    try (InputStream value = tx.index("n").openValue(KEY)) {
      tx.index("n").putFrom(utf8("copy"), value);
    }
    tx.snapshot().close();
  }

  @Test
  void aDroppedTransactionThatCopiedAValueIsRolledBack() throws IOException {
    store.write(tx -> tx.index("n").put(KEY, KEY));
    copyAndDrop();
    System.gc();
    try (Transaction next = store.beginWrite(Duration.ofSeconds(30))) {
      assertThat(next.index("n").size()).isEqualTo(1);
    }
  }

  /** Returns whether the last run's put was taken. The first run loses a conflict. */
  private boolean putTwice(Supplier<InputStream> value) {
    Map<String, Integer> counts = store.map("n", Codec.STRING, Codec.INT);
    return store.transact(
        tx -> {
          int count = tx.index("n").asMap(Codec.STRING, Codec.INT).merge("count", 1, Integer::sum);
          if (count == 1) {
            counts.put("count", 7);
          }
          try {
            tx.index("m", IndexOptions.defaults().withMultipleValues()).putFrom(KEY, value.get());
            return true;
          } catch (IOException | IllegalArgumentException refused) {
            return false;
          }
        });
  }

  @Test
  void aRefusedStreamIsRefusedInTheNextRunToo() {
    InputStream tooLong = new ByteArrayInputStream(new byte[40_000]);
    assertThat(putTwice(() -> tooLong)).isFalse();
    assertThat(store.<Long>read(snapshot -> snapshot.index("m").size())).isZero();
  }

  @Test
  void aNewWrapperAroundAStreamThatWasReadIsNoEmptyValue() {
    InputStream value = new ByteArrayInputStream(KEY);
    assertThatThrownBy(() -> putTwice(() -> new BufferedInputStream(value)))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("before transact");
    assertThat(store.read(Snapshot::indexNames)).containsExactly("n");
  }

  @Test
  void twoWritersMayNameTheSameKeyTypeAndNoOther() {
    store.write(tx -> tx.index("n"));
    IndexOptions typed = IndexOptions.defaults().withKeyType("string");
    try (Transaction same = store.beginConcurrent();
        Transaction differs = store.beginConcurrent()) {
      same.index("n", typed).put(KEY, KEY);
      differs.index("n", IndexOptions.defaults().withKeyType("long"));
      store.write(other -> other.index("n", typed).put(utf8("other"), KEY));
      same.commit();
      assertThatThrownBy(differs::commit).isInstanceOf(ConflictException.class);
    }
  }

  @Test
  void setWeightDependsOnlyOnWhatItReturned() {
    store.write(tx -> tx.index("w", IndexOptions.defaults().withWeights()).put(KEY, KEY));
    try (Transaction tx = store.beginConcurrent()) {
      tx.index("w").setWeight(KEY, 5);
      store.write(other -> other.index("w").put(KEY, utf8("longer")));
      tx.commit();
    }
    assertThat(store.<Long>read(snapshot -> snapshot.index("w").weight(KEY))).isEqualTo(5);
  }

  @ParameterizedTest
  @CsvSource({"8, 2500", "4000, 300"})
  void cursorsCountTowardsTheBound(int boundLength, int cursors) {
    try (Transaction tx = store.beginConcurrent()) {
      MutableIndex index = tx.index("n");
      for (int i = 0; i < cursors; i++) {
        index.cursor(KeyRange.atLeast(new byte[boundLength])).close();
      }
      assertThatThrownBy(() -> store.beginWrite(Duration.ZERO))
          .isInstanceOf(StoreLockedException.class);
    }
  }

  @Test
  void aStreamThatOutlivesItsTransactionCountsAsASnapshot() throws IOException {
    byte[] value = Keys.random(new Random(1), 2 << 20);
    store.write(tx -> tx.index("n").put(KEY, value));
    try (Transaction tx = store.beginConcurrent();
        InputStream stream = tx.index("n").openValue(KEY)) {
      tx.commit();
      store.write(other -> other.index("n").remove(KEY));
      store.compact();
      assertThat(store.stats().openSnapshots()).isEqualTo(1);
      assertThat(stream.readAllBytes()).isEqualTo(value);
    }
    assertThat(store.stats().openSnapshots()).isZero();
  }
}
