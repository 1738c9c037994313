package org.critstore.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.critstore.Keys.utf8;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.critstore.BulkLoader;
import org.critstore.Codec;
import org.critstore.EngineStores;
import org.critstore.Expiry;
import org.critstore.IndexOptions;
import org.critstore.Keys;
import org.critstore.MutableIndex;
import org.critstore.Options;
import org.critstore.PageInfo;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.TestClock;
import org.critstore.Transaction;
import org.critstore.storage.file.LocalDisk;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExpiryTest {
  private static final IndexOptions EXPIRING = IndexOptions.defaults().withExpiry();
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final Expiry IN_A_MINUTE = Expiry.after(MINUTE);
  private static final byte[] A = utf8("a");

  @TempDir Path directory;

  private final TestClock clock = new TestClock();
  private final Queue<Runnable> timer = new ArrayDeque<>();
  private Store store;

  @BeforeEach
  void open() {
    store = EngineStores.openWithTimer(LocalDisk.INSTANCE, path(), clock, timer::add);
  }

  @AfterEach
  void close() {
    store.close();
  }

  private Path path() {
    return directory.resolve("store");
  }

  private void tick() {
    for (int tasks = timer.size(); tasks > 0; tasks--) {
      timer.remove().run();
    }
  }

  private Map<String, String> map() {
    return store.map("x", Codec.STRING, Codec.STRING);
  }

  private Map<String, String> map(Expiry expiry) {
    return store.map("x", Codec.STRING, Codec.STRING, expiry);
  }

  private void load(int count) {
    store.write(
        tx -> {
          try (BulkLoader loader = tx.index("x", EXPIRING).bulkLoader()) {
            for (int i = 0; i < count; i++) {
              loader.add(Keys.ofLong(i), new byte[100], IN_A_MINUTE);
            }
          }
        });
  }

  /** Of all that is stored, whether it has expired or not. */
  private long leaves() {
    AtomicLong leaves = new AtomicLong();
    try (Snapshot snapshot = store.snapshot()) {
      snapshot.forEachPage(
          page ->
              leaves.addAndGet(
                  page.kind() == PageInfo.Kind.LEAF && page.indexName() != null ? 1 : 0));
    }
    return leaves.get();
  }

  @Test
  void anEntryIsAbsentFromItsDeadlineOn() {
    map(IN_A_MINUTE).put("a", "1");
    clock.advance(MINUTE.minusMillis(1));
    assertThat(map()).isEqualTo(Map.of("a", "1"));
    clock.advance(Duration.ofMillis(1));
    assertThat(map()).isEmpty();
    try (Store reader = Store.openReadOnly(path(), Options.defaults().withClock(clock))) {
      assertThat(reader.set("x", Codec.STRING)).isEmpty();
    }
  }

  @Test
  void aSnapshotAndATransactionEachHaveOneTime() {
    map(IN_A_MINUTE).put("a", "1");
    Instant deadline = clock.instant().plus(MINUTE);
    try (Snapshot snapshot = store.snapshot();
        Transaction tx = store.beginWrite()) {
      MutableIndex index = tx.index("x");
      clock.advance(MINUTE);
      index.asMap(Codec.STRING, Codec.STRING, IN_A_MINUTE).putIfAbsent("b", "2");
      assertThat(index.deadline(utf8("b"))).isEqualTo(deadline.plus(MINUTE));
      assertThat(tx.index("x").size()).isEqualTo(2);
      assertThat(tx.snapshot().index("x").size()).isEqualTo(2);
      assertThat(snapshot.index("x").deadline(A)).isEqualTo(deadline);
    }
  }

  @Test
  void anOverwrittenEntryOutlivesItsOldDeadline() {
    map(IN_A_MINUTE).putAll(Map.of("renewed", "1", "kept", "1", "gone", "1"));
    map(Expiry.after(Duration.ofHours(1))).merge("renewed", "2", String::concat);
    map().put("kept", "3");
    clock.advance(MINUTE);
    tick();
    assertThat(map()).isEqualTo(Map.of("renewed", "12", "kept", "3"));
  }

  @Test
  void spaceComesBackInShortStepsAlsoAfterReopening() {
    load(5000);
    store.close();
    open();
    assertThat(leaves()).isGreaterThan(100);
    tick();
    assertThat(store.stats().commits()).as("nothing is due").isZero();
    clock.advance(MINUTE);
    tick();
    assertThat(store.stats().commits()).isEqualTo(10);
    assertThat(leaves()).isOne();
    store.verify();
  }

  @Test
  void aCompactionLeavesOutWhatHasExpired() {
    load(5000);
    clock.advance(MINUTE);
    store.compact();
    assertThat(leaves()).isOne();
  }

  @Test
  void aClockThatRunsBackBringsNothingBack() {
    map(IN_A_MINUTE).put("removed", "1");
    clock.advance(MINUTE);
    tick();
    map(IN_A_MINUTE).put("hidden", "2");
    clock.advance(MINUTE);
    assertThat(map()).isEmpty();
    clock.advance(Duration.ofHours(-1));
    assertThat(map()).isEmpty();
    assertThat(CompletableFuture.supplyAsync(() -> map().size()).join()).isZero();
    assertThat(store.<Long>compute(tx -> tx.index("x").size())).isZero();
  }

  @Test
  void aReadersTimeNeverGoesBackEither() {
    map(IN_A_MINUTE).put("a", "1");
    try (Store reader = Store.openReadOnly(path(), Options.defaults().withClock(clock))) {
      clock.advance(MINUTE);
      assertThat(reader.set("x", Codec.STRING)).isEmpty();
      clock.advance(Duration.ofSeconds(-5));
      assertThat(reader.set("x", Codec.STRING)).isEmpty();
    }
  }

  @Test
  void aPutAfterTheClockRanBackGetsAllOfItsTimeToLive() {
    map(IN_A_MINUTE).put("old", "1");
    Instant latest = clock.instant();
    clock.advance(Duration.ofHours(-1));
    map(IN_A_MINUTE).put("a", "2");
    assertThat(map()).containsKey("a");
    assertThat(deadlineOfA()).isEqualTo(latest.plus(MINUTE));
    clock.advance(Duration.ofHours(1).plus(MINUTE));
    assertThat(map()).isEmpty();
  }

  @Test
  void aTimeToLiveCountsFromThePut() {
    Instant start = clock.instant();
    store.write(
        tx -> {
          MutableIndex index = tx.index("x", EXPIRING);
          Map<String, String> view = index.asMap(Codec.STRING, Codec.STRING, IN_A_MINUTE);
          clock.advance(MINUTE);
          index.put(A, A, IN_A_MINUTE);
          try (BulkLoader loader = index.bulkLoader()) {
            clock.advance(MINUTE);
            loader.add(utf8("b"), A, IN_A_MINUTE);
          }
          clock.advance(MINUTE);
          view.put("c", "3");
          assertThat(Stream.of("a", "b", "c").map(key -> index.deadline(utf8(key))))
              .containsExactly(
                  start.plusSeconds(120), start.plusSeconds(180), start.plusSeconds(240));
        });
    assertThat(map()).isEqualTo(Map.of("c", "3"));
  }

  @Test
  void aChangeOfValueKeepsTheDeadlineUnlessTheMapHasAnExpiry() {
    List<Consumer<Map<String, String>>> changes =
        List.of(
            map -> map.replace("a", "2"),
            map -> map.replace("a", "1", "2"),
            map -> map.replaceAll((key, old) -> "2"),
            map -> map.merge("a", "2", (old, given) -> given),
            map -> map.compute("a", (key, old) -> "2"),
            map -> map.computeIfPresent("a", (key, old) -> "2"),
            map -> map.entrySet().iterator().next().setValue("2"));
    for (Consumer<Map<String, String>> change : changes) {
      map(IN_A_MINUTE).put("a", "1");
      Instant deadline = deadlineOfA();
      clock.advance(Duration.ofSeconds(1));
      change.accept(map());
      assertThat(map().replace("a", "1")).isEqualTo("2");
      store.write(tx -> change.accept(tx.index("x").asMap(Codec.STRING, Codec.STRING)));
      assertThat(map().replace("a", "1")).isEqualTo("2");
      assertThat(deadlineOfA()).isNotNull().isEqualTo(deadline);
      change.accept(map(IN_A_MINUTE));
      assertThat(deadlineOfA()).isEqualTo(deadline.plusSeconds(1));
    }
    store.verify();
  }

  @Test
  void aKeyThatHasExpiredPassesNoDeadlineOn() {
    map(IN_A_MINUTE).put("a", "1");
    clock.advance(MINUTE);
    assertThat(map().merge("a", "2", String::concat)).isEqualTo("2");
    assertThat(map()).isEqualTo(Map.of("a", "2"));
    assertThat(deadlineOfA()).isNull();
  }

  private Instant deadlineOfA() {
    return store.read(snapshot -> snapshot.index("x").deadline(A));
  }

  @Test
  void theTimerStopsWithTheLastIndexThatHasExpiry() {
    map(IN_A_MINUTE).put("a", "1");
    store.write(tx -> tx.dropIndex("x"));
    store.compact(); // Leaves no log for the timer to watch.
    for (int seconds = 0; seconds < 30; seconds++) {
      tick();
    }
    assertThat(timer).isEmpty();
    assertThat(store.read(Snapshot::indexNames)).isEmpty();
  }

  @Test
  void aStoreWithoutExpiryNeverAsksForTheTime() {
    InstantSource broken =
        () -> {
          throw new AssertionError("the clock was read");
        };
    Options options = Options.defaults().withClock(broken);
    Path path = directory.resolve("plain");
    try (Store first = Store.open(path, options)) {
      first.write(tx -> tx.index("x", IndexOptions.defaults().withCompression()).put(A, A));
      assertThat(first.set("x", Codec.STRING)).containsExactly("a");
    }
    try (Store writer = Store.open(path, options);
        Store reader = Store.openReadOnly(path, options)) {
      writer.set("y", Codec.STRING).add("b");
      assertThat(reader.set("x", Codec.STRING)).containsExactly("a");
      assertThat(reader.set("y", Codec.STRING)).containsExactly("b");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aReaderTimesItsSnapshotsOnceTheWriterCreatesAnIndexWithExpiry(boolean merged) {
    try (Store reader = Store.openReadOnly(path(), Options.defaults().withClock(clock))) {
      map(IN_A_MINUTE).put("a", "1");
      if (merged) {
        store.compact();
      }
      try (Snapshot early = reader.snapshot()) {
        clock.advance(MINUTE);
        assertThat(early.index("x").contains(A)).isTrue();
        assertThat(reader.set("x", Codec.STRING)).isEmpty();
      }
    }
  }

  @Test
  void anIndexAmongThousandsExpiresAndIsSweptAfterReopening() {
    load(500);
    store.write(tx -> IntStream.range(0, 2000).forEach(i -> tx.index("plain " + i)));
    store.close();
    open();
    clock.advance(MINUTE);
    assertThat(map()).isEmpty();
    tick();
    assertThat(leaves()).isOne();
  }

  @Test
  void aSnapshotThatIsOvertakenByARemovalDoesNotShowHalfOfIt() {
    store.close();
    Queue<Runnable> afterReading = new ArrayDeque<>();
    InstantSource interrupted =
        () -> {
          Instant now = clock.instant();
          Optional.ofNullable(afterReading.poll()).ifPresent(Runnable::run);
          return now;
        };
    store = EngineStores.openWithTimer(LocalDisk.INSTANCE, path(), interrupted, timer::add);
    load(1000);
    afterReading.add(
        () -> {
          clock.advance(MINUTE);
          map(IN_A_MINUTE).putAll(numbers(100));
        });
    assertThat(map()).hasSize(100);
  }

  private static Map<String, String> numbers(int count) {
    return IntStream.range(0, count)
        .boxed()
        .collect(Collectors.toMap(String::valueOf, String::valueOf));
  }

  @Test
  void extremeTimesAreClampedAndSenselessOnesRefused() {
    Instant latest = Instant.parse("9999-12-31T23:59:59.999Z");
    store.write(
        tx -> {
          MutableIndex index = tx.index("x", EXPIRING);
          index.put(A, A, Expiry.at(Instant.MAX));
          assertThat(index.deadline(A)).isEqualTo(latest);
          index.put(A, A, Expiry.after(Duration.ofNanos(1)));
          assertThat(index.deadline(A)).isEqualTo(clock.instant().plusMillis(1));
          index.put(A, A, Expiry.after(Duration.ofSeconds(Long.MAX_VALUE)));
          assertThat(index.deadline(A)).isEqualTo(latest);
          index.put(A, A, Expiry.at(Instant.MIN));
          assertThat(index.size()).isZero();
          assertThatExceptionOfType(UnsupportedOperationException.class)
              .isThrownBy(() -> tx.index("plain").put(A, A, IN_A_MINUTE));
        });
    assertThatIllegalArgumentException().isThrownBy(() -> Expiry.after(Duration.ZERO));
  }
}
