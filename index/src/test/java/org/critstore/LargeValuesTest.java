package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.primitives.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.critstore.DocumentedStore.Role;
import org.critstore.engine.settings.EngineSettings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Large values lie in extents, are written once, and give their space back. */
class LargeValuesTest {
  private static final Options BUFFERED = Options.defaults().withDurability(Durability.BUFFERED);

  @TempDir Path directory;
  private final Random random = new Random(1);
  private final NavigableMap<byte[], byte[]> model = Keys.newModel();

  private Path path() {
    return directory.resolve("store.db");
  }

  private void put(MutableIndex index, byte[] key, int length) {
    byte[] value = new byte[length];
    new SplittableRandom(random.nextLong()).nextBytes(value);
    model.put(key, value);
    index.put(key, value);
  }

  private void put(Store store, int count, int length, Supplier<byte[]> keys) {
    store.write(
        tx -> IntStream.range(0, count).forEach(i -> put(tx.index(""), keys.get(), length)));
  }

  private DocumentedStore fill(int commits, int count, int length) {
    try (Store store = Store.open(path(), BUFFERED)) {
      IntStream.range(0, commits)
          .forEach(i -> put(store, count, length, () -> Keys.random(random, 8)));
    }
    return decoded();
  }

  private DocumentedStore decoded() {
    DocumentedStore decoded = new DocumentedStore(StoreImage.of(path()).data());
    assertThat(Contents.of(decoded.indexes().get(""))).isEqualTo(Contents.of(model));
    return decoded;
  }

  private void assertHolds(Store store) {
    store.verify();
    try (Snapshot snapshot = store.snapshot()) {
      Contents.assertHolds(snapshot, Map.of("", model));
    }
  }

  private double liveBytes() {
    return model.values().stream().mapToDouble(value -> value.length).sum();
  }

  @ParameterizedTest
  @CsvSource({
    "1000, 512",
    "1000, 2100",
    "1000, 4100",
    "1000, 9000",
    "30, 262144",
    "30, 262145",
    "3, 2500000"
  })
  void theyWasteLittle(int count, int length) {
    assertThat(fill(count, 1, length).pages("", Role.EXTENT).length * 4096 / liveBytes())
        .isBetween(1.0, 1.05);
  }

  @ParameterizedTest
  @CsvSource({"BUFFERED, 20, 1000", "BUFFERED, 1, 16000", "SYNC, 300, 1000", "SYNC, 1, 1000000"})
  void aCommitWritesThemOnceAndTakesNoCheckpoint(Durability mode, int count, int length) {
    AtomicLong written = new AtomicLong();
    HookedStores.Hook counter =
        (method, file, arguments) ->
            written.addAndGet(
                method.equals("write") && file.equals(path()) ? (int) arguments[2] : 0);
    try (Store store = HookedStores.open(path(), BUFFERED.withDurability(mode), counter)) {
      for (int commit = 0; commit < 20; commit++) {
        put(store, count, length, () -> Keys.random(random, 8));
      }
      assertThat(store.stats().logBytes() / liveBytes()).isLessThan(0.1);
      assertThat(store.stats().checkpoints()).isZero();
      assertHolds(store);
      StoreImage image = StoreImage.of(path());
      DocumentedStore data = new DocumentedStore(image.data());
      assertThat(new DocumentedLog(data.header(), image.log(0), image.log(1)).replay(data))
          .containsExactly(1, 8);
      FormatTest.assertSame(data.indexes(), Map.of("", model));
    }
    assertThat(written.get() / liveBytes()).isBetween(1.0, 1.35);
  }

  @ParameterizedTest
  @CsvSource({"1, 1000, 4000", "40, 1000, 4000", "1, 16000, 250", "1, 300000, 14"})
  void deadValuesGiveTheirSpaceBack(int count, int length, int keys) throws IOException {
    try (Store store =
        CrashCopy.openWithoutThreads(path(), BUFFERED.withWriteBufferBytes(256 << 10))) {
      for (int commit = 0; commit < 10 * keys / count; commit++) {
        put(store, count, length, () -> Keys.ofLong(random.nextInt(keys)));
        assertThat(Files.size(path())).isLessThan((long) (2.2 * keys * length));
      }
      assertHolds(store);
    }
    decoded();
    assertThat(Files.size(path()) / liveBytes()).isLessThan(1.6);
  }

  @Test
  void cleaningReachesAnIndexThatNoOneWritesTo() throws IOException {
    try (Store store = Store.open(path(), BUFFERED)) {
      store.write(
          tx ->
              IntStream.range(0, 10_000)
                  .forEach(
                      i -> {
                        tx.index("dropped").put(Keys.ofLong(i), new byte[2000]);
                        put(tx.index(""), Keys.ofLong(i), 600);
                      }));
    }
    try (Store store = Store.open(path())) {
      store.write(tx -> tx.dropIndex("dropped"));
    }
    decoded();
    assertThat(Files.size(path()) / liveBytes()).isLessThan(1.6);
  }

  @Test
  void theyFillScatteredFreePagesBeforeTheFileGrows() throws IOException {
    try (Store store = Store.open(path(), BUFFERED)) {
      put(store, 1, 1, () -> new byte[0]);
      store.write(
          tx ->
              IntStream.range(0, 2000)
                  .forEach(i -> tx.index("long keys").put(longKey(i), new byte[0])));
    }
    try (Store store = CrashCopy.openWithoutThreads(path(), BUFFERED);
        Snapshot held = store.snapshot()) {
      store.write(
          tx ->
              IntStream.range(0, 1000).forEach(i -> tx.index("long keys").remove(longKey(2 * i))));
      store.write(tx -> tx.index("merges").bulkLoader().close());
      held.close();
      assertThat(store.stats().freeBytes()).isGreaterThan(4_000_000);
      long size = Files.size(path());
      put(store, 100, 20_000, () -> Keys.random(random, 8));
      assertThat(Files.size(path())).isEqualTo(size);
      store.write(tx -> List.of("long keys", "merges").forEach(tx::dropIndex));
      assertHolds(store);
    }
    decoded();
  }

  private static byte[] longKey(int number) {
    return Keys.concat(Keys.ofLong(number), new byte[2000]);
  }

  @ParameterizedTest
  @EnumSource(names = {"RANDOM_LONGS", "WIDE_SEPARATORS", "MIXED"})
  void theySurviveSplitsJoinsCleaningShrinkingAndCompaction(KeyShape shape) {
    for (int round = 0; round < 12; round++) {
      try (Store store = Store.open(path(), BUFFERED.withWriteBufferBytes(256 << 10))) {
        int putShare = round % 6 < 4 ? 85 : 10;
        for (int commit = 0; commit < 30; commit++) {
          store.write(tx -> change(tx.index(""), shape, putShare));
        }
        if (round % 5 == 4) {
          store.compact();
        }
        assertHolds(store);
      }
      decoded();
    }
  }

  private void change(MutableIndex index, KeyShape shape, int putShare) {
    for (int step = random.nextInt(20); step >= 0; step--) {
      byte[] key = shape.next(random);
      byte[] present = model.ceilingKey(key);
      if (present == null || random.nextInt(100) < putShare) {
        int length =
            random.nextInt(5) == 0
                ? 10
                : 500 + random.nextInt(random.nextBoolean() ? 1400 : 12_300);
        put(index, present != null && random.nextInt(4) == 0 ? present : key, length);
      } else {
        Map<byte[], byte[]> rest = model.tailMap(present);
        byte[] to = rest.keySet().stream().skip(random.nextInt(5)).findFirst().orElse(present);
        index.removeAll(KeyRange.between(present, to));
        model.subMap(present, to).clear();
      }
    }
  }

  /** Flips a bit near the end of a value in the data file, and returns the value's key. */
  private byte[] damageOne(StoreImage image, int rank) {
    byte[] key = model.keySet().stream().skip(rank).findFirst().orElseThrow();
    byte[] value = model.get(key);
    image
            .data()[
            Bytes.indexOf(
                image.data(), Arrays.copyOfRange(value, value.length - 16, value.length))] ^=
        1;
    image.writeTo(path());
    return key;
  }

  private void assertRefusesOnly(Store store, byte[] damaged) {
    try (Snapshot snapshot = store.snapshot()) {
      Index index = snapshot.index("");
      for (int pass = 0; pass < 2; pass++) {
        byte[] into = new byte[model.get(damaged).length - 1];
        assertThat(
                List.of(
                    catchThrowable(() -> index.get(damaged)),
                    catchThrowable(() -> index.get(damaged, into)),
                    catchThrowable(() -> index.openValue(damaged).readAllBytes())))
            .allMatch(CorruptStoreException.class::isInstance);
        assertThat(into[into.length - 1]).isZero();
        model.forEach(
            (key, value) ->
                assertThat(Arrays.equals(key, damaged) || Arrays.equals(index.get(key), value))
                    .isTrue());
      }
    }
    assertThatThrownBy(store::verify).isInstanceOf(CorruptStoreException.class);
  }

  private void assertSalvageNames(byte[] damaged) {
    Path saved = directory.resolve("saved");
    assertThat(Salvage.run(path(), saved).indexes().get(0).lost())
        .containsExactly(KeyRange.between(damaged, Keys.concat(damaged, new byte[1])));
    model.remove(damaged);
    try (Store store = Store.openReadOnly(saved)) {
      assertHolds(store);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {600, 5000, 600_000})
  void aDamagedValueIsNeverServedAndSalvageNamesIt(int length) {
    fill(2, 5, length);
    byte[] damaged = damageOne(StoreImage.of(path()), 4);
    try (Store store = Store.open(path())) {
      assertRefusesOnly(store, damaged);
    }
    assertSalvageNames(damaged);
  }

  @Test
  void cleaningMovesADamagedValueAsItIs() throws IOException {
    fill(1, 1000, 5000);
    byte[] damaged = damageOne(StoreImage.of(path()), 0);
    byte[] kept = List.copyOf(model.keySet()).get(10);
    try (Store store = Store.open(path())) {
      store.write(tx -> tx.index("").removeAll(KeyRange.atLeast(kept)));
    }
    model.tailMap(kept).clear();
    assertThat(Files.size(path())).isLessThan(1 << 20);
    try (Store store = Store.open(path())) {
      assertRefusesOnly(store, damaged);
    }
  }

  private StoreImage crashAfterThreeCommits(boolean syncsSecond) {
    try (Store store = CrashCopy.openWithoutThreads(path(), BUFFERED)) {
      for (int commit = 0; commit < 3; commit++) {
        byte[] key = Keys.ofLong(commit);
        put(store, 1, 20_000, () -> key);
        if (commit == 1 && syncsSecond) {
          store.sync();
        }
      }
      return StoreImage.of(path());
    }
  }

  @Test
  void theLogEndsAtARecordWhoseValueDidNotReachTheDisk() {
    model.tailMap(damageOne(crashAfterThreeCommits(false), 1)).clear();
    for (Function<Path, Store> opening :
        List.<Function<Path, Store>>of(Store::openReadOnly, Store::open)) {
      try (Store store = opening.apply(path())) {
        assertHolds(store);
      }
    }
  }

  @Test
  void aValueThatWasSyncedAndThenDamagedCostsNoOtherCommit() {
    StoreImage crashed = crashAfterThreeCommits(true);
    byte[] damaged = damageOne(crashed, 1);
    try (Store store = Store.openReadOnly(path())) {
      assertRefusesOnly(store, damaged);
    }
    try (Store store = Store.open(path())) {
      assertRefusesOnly(store, damaged);
    }
    crashed.writeTo(path());
    assertSalvageNames(damaged);
  }

  @Test
  void aRecoveryThatOutgrowsItsMemoryWritesOverNoValue() {
    StoreImage crashed;
    try (Store store = CrashCopy.openWithoutThreads(path(), BUFFERED)) {
      for (int commit = 0; commit < 50; commit++) {
        put(store, 200, 10, () -> Keys.random(random, 8));
        put(store, 2, 9000, () -> Keys.random(random, 8));
      }
      crashed = StoreImage.of(path());
    }
    crashed.writeTo(path());
    EngineSettings small = BUFFERED.withWriteBufferBytes(64 << 10).settings();
    try (Store store = EngineStores.openReadOnly(path(), small)) {
      assertHolds(store);
    }
    try (Store store = EngineStores.open(path(), small)) {
      assertHolds(store);
    }
    decoded();
  }
}
