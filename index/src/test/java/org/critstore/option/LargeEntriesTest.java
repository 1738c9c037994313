package org.critstore.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.critstore.Keys.utf8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.critstore.BulkLoader;
import org.critstore.Cursor;
import org.critstore.Durability;
import org.critstore.EngineStores;
import org.critstore.Expiry;
import org.critstore.Index;
import org.critstore.Jvm;
import org.critstore.KeyRange;
import org.critstore.Keys;
import org.critstore.MutableIndex;
import org.critstore.Options;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.TestClock;
import org.critstore.Transaction;
import org.critstore.layer.Layer;
import org.critstore.storage.file.LocalDisk;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Large values and long keys in indexes with options. */
class LargeEntriesTest {
  private static final byte[] A = utf8("a");
  private static final byte[] B = utf8("b");
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final Options BUFFERED = Options.defaults().withDurability(Durability.BUFFERED);
  private static final int HEAP_MEBIBYTES = 24;
  private static final int HUGE = (HEAP_MEBIBYTES + 1) << 20;
  private static final List<Kind> WITH_ONE_VALUE =
      Arrays.stream(Kind.values()).filter(kind -> kind != Kind.MULTIPLE).toList();

  @TempDir Path directory;

  private Path path() {
    return directory.resolve("store");
  }

  /** Bytes that compress well, and tell their place. */
  private static final class Pattern extends InputStream {
    private final long length;
    private long at;

    Pattern(long length) {
      this.length = length;
    }

    @Override
    public int read() {
      return at < length ? (int) (at++ / 1000 % 251) : -1;
    }

    @Override
    public int read(byte[] into, int from, int wanted) {
      int count = (int) Math.min(Math.min(wanted, length - at), 1000 - at % 1000);
      Arrays.fill(into, from, from + count, (byte) (at / 1000 % 251));
      at += count;
      return count == 0 && wanted > 0 ? -1 : count;
    }
  }

  private static void assertIsPattern(Index index, byte[] key) throws IOException {
    try (InputStream value = index.openValue(key)) {
      assertThat(value.available()).isEqualTo(HUGE);
      for (InputStream expected = new Pattern(HUGE); value.available() > 0; ) {
        assertThat(Arrays.mismatch(value.readNBytes(1 << 16), expected.readNBytes(1 << 16)))
            .isEqualTo(-1);
      }
      assertThat(value.read()).isEqualTo(-1);
    }
  }

  @Test
  void valuesLargerThanTheHeapAreStreamedUnderEveryOption() throws IOException {
    byte[] huge = new Pattern(HUGE).readAllBytes();
    try (Store store = Store.open(path(), BUFFERED.withClock(new TestClock()))) {
      store.write(
          tx -> {
            tx.index("plain").put(A, huge);
            for (Kind kind : WITH_ONE_VALUE) {
              MutableIndex index = tx.index(kind.name(), kind.options());
              if (kind.options().hasExpiry()) {
                index.put(A, huge, Expiry.after(MINUTE));
              } else {
                index.put(A, huge);
              }
            }
          });
    }
    Jvm.withHeap(HEAP_MEBIBYTES).run(HugeValues.class, path(), directory.resolve("copy"));
    assertThat(path().toFile().length()).as("all are deflated").isLessThan(HUGE / 4);
  }

  static final class HugeValues {
    public static void main(String[] arguments) throws IOException {
      TestClock clock = new TestClock();
      Path path = Path.of(arguments[0]);
      try (Store store = Store.open(path, BUFFERED.withClock(clock))) {
        try (Transaction tx = store.beginWrite()) {
          for (Kind kind : WITH_ONE_VALUE) {
            use(tx.index(kind.name()));
          }
          tx.commit();
        }
        store.verify();
        store.backup(Path.of(arguments[1]));
        store.withProgress(more -> {}).compactAndCompress(store.read(Snapshot::indexNames));
        store.verify();
      }
      try (Store copy = Store.openReadOnly(Path.of(arguments[1]), BUFFERED.withClock(clock));
          Snapshot snapshot = copy.snapshot()) {
        for (String name : snapshot.indexNames()) {
          assertIsPattern(snapshot.index(name), A);
        }
      }
      clock.advance(MINUTE);
      Runnable[] sweep = new Runnable[1];
      try (Store store =
          EngineStores.openWithTimer(LocalDisk.INSTANCE, path, clock, task -> sweep[0] = task)) {
        sweep[0].run();
        assertThat(store.stats().commits()).as("one for each index with expiry").isEqualTo(2);
        try (Snapshot snapshot = store.snapshot()) {
          assertIsPattern(snapshot.index("plain"), A);
          for (Kind kind : WITH_ONE_VALUE) {
            assertIsPattern(snapshot.index(kind.name()), B);
          }
        }
      }
    }

    private static void use(MutableIndex index) throws IOException {
      index.putFrom(B, new Pattern(HUGE));
      if (index.options().hasWeights()) {
        assertThat(index.setWeight(A, 300)).isTrue();
        assertThat(index.weight(A)).isEqualTo(300);
      }
      assertIsPattern(index, A);
      for (Cursor cursor = index.cursor(KeyRange.all()); cursor.next(); ) {
        assertThat(cursor.value(new byte[10])).isEqualTo(HUGE);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "MULTIPLE")
  void aStreamedValueIsPutLikeAnyOther(Kind kind) throws IOException {
    Random random = new Random(1);
    try (Store store = Store.open(path(), BUFFERED)) {
      for (int length : new int[] {-1, 0, Layer.STREAMED_LENGTH - 1, Layer.STREAMED_LENGTH}) {
        byte[] value = Keys.random(random, Layer.STREAMED_LENGTH + length);
        try (Transaction tx = store.beginWrite()) {
          MutableIndex index = tx.index("x", kind.options());
          tx.dropIndex("x");
          index.putFrom(B, new ByteArrayInputStream(value));
          if (kind.options().hasWeights()) {
            index.put(A, A, 300);
          } else if (kind.options().hasExpiry()) {
            index.put(A, A, Expiry.after(MINUTE));
          }
          index.putFrom(A, new ByteArrayInputStream(value));
          assertThat(index.deadline(A)).isNull();
          assertThat(index.weight(A)).isEqualTo(kind.options().hasWeights() ? 300 : 0);
          try (InputStream before = index.openValue(B)) {
            index.put(B, B);
            before.skipNBytes(value.length - 3);
            assertThat(before.readAllBytes())
                .isEqualTo(Arrays.copyOfRange(value, value.length - 3, value.length));
          }
          tx.commit();
        }
        store.verify();
        store.compact();
        assertThat(Arrays.mismatch(store.read(snapshot -> snapshot.index("x").get(A)), value))
            .isEqualTo(-1);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "MULTIPLE")
  void aStreamThatFailsChangesNothingAndOneBesideALoaderWorks(Kind kind) throws IOException {
    int length = 3 * Layer.STREAMED_LENGTH;
    InputStream broken = InputStream.nullInputStream();
    broken.close();
    try (Store store = Store.open(path(), BUFFERED);
        Transaction tx = store.beginWrite()) {
      MutableIndex index = tx.index("x", kind.options());
      index.put(A, B);
      assertThatIOException()
          .isThrownBy(() -> index.putFrom(A, new SequenceInputStream(new Pattern(length), broken)));
      assertThat(index.get(A)).isEqualTo(B);
      try (BulkLoader loader = tx.index("other").bulkLoader()) {
        loader.add(A, A);
        index.putFrom(B, new Pattern(length));
        assertThat(index.openValue(B).available()).isEqualTo(length);
      }
      tx.commit();
      store.verify();
    }
  }

  @Test
  void streamedValuesAndThoseThatGetANewWeightAreDeflated() throws IOException {
    int length = 2 * Layer.STREAMED_LENGTH;
    try (Store store = Store.open(path(), BUFFERED);
        Transaction tx = store.beginWrite()) {
      MutableIndex index = tx.index("x", Kind.COMPRESSED_WEIGHTED.options());
      for (int i = 0; i < 20; i++) {
        index.putFrom(Keys.ofLong(i), new Pattern(length));
        index.setWeight(Keys.ofLong(i), i);
      }
      assertThat(Arrays.mismatch(index.get(Keys.ofLong(7)), new Pattern(length).readAllBytes()))
          .isEqualTo(-1);
      assertThat(index.weight(Keys.ofLong(7))).isEqualTo(7);
      tx.commit();
    }
    assertThat(path().toFile().length()).isLessThan(4L * length);
  }

  @Test
  void aStreamIsReadNoFurtherThanItTakesToRefuseIt() throws IOException {
    try (Store store = Store.open(path());
        Transaction tx = store.beginWrite()) {
      MutableIndex pairs = tx.index("pairs", Kind.MULTIPLE.options());
      Pattern endless = new Pattern(Long.MAX_VALUE);
      for (MutableIndex index : List.of(pairs, tx.index("x", Kind.EXPIRING.options()))) {
        assertThatIllegalArgumentException()
            .isThrownBy(() -> index.putFrom(Keys.repeat(7, 32_701), endless));
      }
      assertThat(endless.at).isZero();
      assertThatIllegalArgumentException().isThrownBy(() -> pairs.putFrom(A, endless));
      assertThat(endless.at).isEqualTo(32_700);
      pairs.putFrom(A, new Pattern(32_699));
      assertThat(pairs.get(A)).hasSize(32_699);
    }
  }

  @Test
  void theLongestKeysAreSampledAndSweptInLittleMemory() throws IOException {
    Jvm.withHeap(16).run(LongKeys.class, path());
  }

  static final class LongKeys {
    private static final int ENTRIES = 700;

    private static byte[] key(int number) {
      return Arrays.copyOf(Keys.ofLong(number), Layer.MAX_KEY_LENGTH);
    }

    public static void main(String[] arguments) {
      TestClock clock = new TestClock();
      Path path = Path.of(arguments[0]);
      try (Store store = Store.open(path, BUFFERED.withClock(clock))) {
        store.write(
            tx -> {
              MutableIndex expiring = tx.index("expiring", Kind.COMPRESSED_EXPIRING.options());
              MutableIndex weighted = tx.index("weighted", Kind.COMPRESSED_WEIGHTED.options());
              for (int i = 0; i < ENTRIES; i++) {
                expiring.put(key(i), utf8("some value " + i), Expiry.after(MINUTE));
                weighted.put(key(i), utf8("some value " + i), i);
              }
              assertThat(expiring.removeAll(KeyRange.lessThan(key(300)))).isEqualTo(300);
              assertThat(weighted.complete(new byte[1], 1).get(0).weight()).isEqualTo(ENTRIES - 1);
            });
        store.compact();
      }
      clock.advance(MINUTE);
      Runnable[] sweep = new Runnable[1];
      try (Store store =
          EngineStores.openWithTimer(LocalDisk.INSTANCE, path, clock, task -> sweep[0] = task)) {
        sweep[0].run();
        store.verify();
      }
      clock.advance(MINUTE.negated());
      try (Store store = Store.openReadOnly(path, BUFFERED.withClock(clock))) {
        assertThat(store.<Long>read(snapshot -> snapshot.index("expiring").size())).isZero();
      }
    }
  }
}
