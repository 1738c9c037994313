package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.storage.simulation.SimulatedDisk;
import org.critstore.storage.simulation.Step;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What the model test does not see: what changes cost, the numbers of commits, and waiting for
 * them.
 */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ChangesTest {
  private static final int ENTRIES = 200_000;
  private static final Options BUFFERED = Options.defaults().withDurability(Durability.BUFFERED);

  @TempDir Path directory;

  private static long put(Store store, long key) {
    return store
        .compute(
            tx -> {
              tx.index("").put(Keys.ofLong(key), Keys.ofLong(-key));
              return tx;
            })
        .commitNumber();
  }

  private static void merge(Store store) {
    store.write(tx -> tx.index("").bulkLoader().close());
    store.write(tx -> tx.index("spilled").bulkLoader().close());
  }

  private static List<Long> changedKeys(Snapshot earlier, Snapshot later) {
    List<Long> keys = new ArrayList<>();
    for (Changes changes = later.changesSince(earlier, ""); changes.next(); ) {
      keys.add(ByteBuffer.wrap(changes.key()).getLong());
    }
    return keys;
  }

  /** The simulated disk has each page read by a call when it is first used. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFewChangesReadAFewPages(boolean isMerged) {
    SimulatedDisk disk = new SimulatedDisk(1);
    Path path = Path.of("/data/store.db");
    EngineSettings settings = EngineStores.settings(disk, Runnable::run, false, 8 << 20);
    try (Store store = EngineStores.open(path, settings)) {
      store.write(
          tx -> {
            try (BulkLoader loader = tx.index("").bulkLoader()) {
              LongStream.range(0, ENTRIES)
                  .forEach(key -> loader.add(Keys.ofLong(key), new byte[50]));
            }
          });
    }
    try (Store store = EngineStores.open(path, settings);
        Snapshot before = store.snapshot()) {
      put(store, 70_000);
      store.write(
          tx ->
              tx.index("").removeAll(KeyRange.between(Keys.ofLong(150_000), Keys.ofLong(150_300))));
      if (isMerged) {
        merge(store);
        put(store, 70_000);
        merge(store);
      }
      AtomicInteger reads = new AtomicInteger();
      disk.intercept(
          step -> {
            reads.addAndGet(step.kind() == Step.Kind.READ ? 1 : 0);
            return Step.Outcome.DONE;
          });

      try (Snapshot after = store.snapshot()) {
        assertThat(changedKeys(before, after))
            .hasSize(301)
            .startsWith(70_000L, 150_000L)
            .endsWith(150_299L);
      }

      assertThat(reads.get()).isBetween(1, 30);
    }
  }

  @Test
  void numbersRiseAcrossRestartsAndCompactionsAndAreTheReadersToo() {
    Path path = directory.resolve("a.db");
    long last = 0;
    for (int round = 0; round < 3; round++) {
      try (Store store = Store.open(path);
          Store reader = Store.openReadOnly(path)) {
        assertThat(store.read(Snapshot::commitNumber)).isEqualTo(last);
        assertThat(put(store, 1)).isEqualTo(last + 1);
        store.compact();
        last = put(store, 2);
        assertThat(last).isEqualTo(2L * round + 2);
        assertThat(reader.read(Snapshot::commitNumber)).isEqualTo(last);
        assertThat(store.transact(tx -> tx).commitNumber()).isEqualTo(last);
        assertThatThrownBy(() -> store.compute(Transaction::commitNumber))
            .isInstanceOf(IllegalStateException.class);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWaitEndsWithACommitATimeoutAnInterruptOrAClose(boolean isReadOnly) throws Exception {
    Path path = directory.resolve("a.db");
    try (Store store = Store.open(path);
        Store watched = isReadOnly ? Store.openReadOnly(path) : store) {
      long seen = put(store, 1);
      assertThat(watched.awaitCommitAfter(seen, Duration.ofMillis(20))).isFalse();

      assertThat(waitUntil(watched, seen, thread -> put(store, 2)).get()).isTrue();
      assertThatThrownBy(waitUntil(watched, seen + 1, Thread::interrupt)::get)
          .hasCauseInstanceOf(InterruptedException.class);
      assertThatThrownBy(waitUntil(watched, seen + 1, thread -> close(watched))::get)
          .hasCauseInstanceOf(IllegalStateException.class);
    }
  }

  private static void close(Store store) {
    store.close();
  }

  private static FutureTask<Boolean> waitUntil(Store store, long seen, Consumer<Thread> event) {
    FutureTask<Boolean> wait =
        new FutureTask<>(() -> store.awaitCommitAfter(seen, Duration.ofDays(1)));
    Thread thread = new Thread(wait);
    thread.start();
    while (thread.getState() != Thread.State.TIMED_WAITING) {
      LockSupport.parkNanos(1000);
    }
    event.accept(thread);
    return wait;
  }

  @Test
  void aReplicaInAReadOnlyStoreMissesNothing() throws InterruptedException {
    Path path = directory.resolve("a.db");
    Map<Long, Long> replica = new TreeMap<>();
    try (Store store = Store.open(path, BUFFERED.withWriteBufferBytes(256 << 10));
        Store reader = Store.openReadOnly(path)) {
      Map<Long, Long> numbers = store.map("", Codec.LONG, Codec.LONG);
      Snapshot seen = reader.snapshot();
      Thread writer =
          new Thread(
              () -> {
                new Random(1)
                    .longs(30_000, 0, 5000)
                    .forEach(
                        key ->
                            numbers.compute(
                                key,
                                (same, old) ->
                                    old != null && old > 2
                                        ? null
                                        : (Long) (old == null ? 1 : old + 1)));
                numbers.put(-1L, 0L);
              });
      writer.start();
      while (!replica.containsKey(-1L)
          && reader.awaitCommitAfter(seen.commitNumber(), Duration.ofMinutes(1))) {
        Snapshot next = reader.snapshot();
        for (Changes changes = next.changesSince(seen, ""); changes.next(); ) {
          Long value = changes.isRemoved() ? null : Codec.LONG.decode(changes.newValue());
          replica.compute(Codec.LONG.decode(changes.key()), (key, old) -> value);
        }
        seen.close();
        seen = next;
      }
      writer.join();
      seen.close();

      assertThat(replica).isEqualTo(numbers);
    }
  }

  @Test
  void entriesThatExpireAreChangesHoweverManyTheyAre() {
    AtomicLong millis = new AtomicLong(1);
    try (Store store =
        Store.open(
            directory.resolve("a.db"),
            BUFFERED.withClock(() -> Instant.ofEpochMilli(millis.get())))) {
      store.write(
          tx ->
              LongStream.range(0, 60_000)
                  .forEach(
                      key ->
                          tx.index("", IndexOptions.defaults().withExpiry())
                              .put(
                                  Keys.ofLong(key),
                                  new byte[1],
                                  Expiry.at(Instant.ofEpochMilli(60_002 - key)))));
      try (Snapshot before = store.snapshot()) {
        millis.set(4);
        assertThat(store.<List<Long>>read(after -> changedKeys(before, after)))
            .containsExactly(59_998L, 59_999L);
        millis.set(60_001);
        assertThat(store.<List<Long>>read(after -> changedKeys(before, after))).hasSize(59_999);
      }
    }
  }
}
