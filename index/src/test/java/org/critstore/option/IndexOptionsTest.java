package org.critstore.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.critstore.Keys.utf8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import org.critstore.BulkLoader;
import org.critstore.Cidr;
import org.critstore.Codec;
import org.critstore.Contents;
import org.critstore.Cursor;
import org.critstore.Index;
import org.critstore.IndexOptions;
import org.critstore.JsonRecords;
import org.critstore.KeyRange;
import org.critstore.Keys;
import org.critstore.MutableIndex;
import org.critstore.Salvage;
import org.critstore.Savepoint;
import org.critstore.Snapshot;
import org.critstore.Spelling;
import org.critstore.Store;
import org.critstore.Suggestion;
import org.critstore.Transaction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Creating indexes with options, their limits, and turning compression on. */
class IndexOptionsTest {
  private static final IndexOptions PLAIN = IndexOptions.defaults();
  private static final IndexOptions MULTIPLE = PLAIN.withMultipleValues();
  private static final byte[] A = utf8("a");
  private static final byte[] B = utf8("b");

  @TempDir Path directory;

  private Store store;

  @BeforeEach
  void open() {
    store = Store.open(directory.resolve("store"));
  }

  @AfterEach
  void close() {
    store.close();
  }

  private IndexOptions optionsOf(String name) {
    return store.read(snapshot -> snapshot.index(name).options());
  }

  @Test
  void optionsThatDoNotCombineAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(MULTIPLE::withExpiry)
        .withMessage("an index cannot have both multiple values and expiry");
    assertThatIllegalArgumentException().isThrownBy(MULTIPLE::withCompression);
    assertThatIllegalArgumentException().isThrownBy(PLAIN.withWeights()::withExpiry);
  }

  @Test
  void anIndexKeepsTheOptionsThatItWasCreatedWith() {
    store.write(
        tx -> {
          tx.index("plain");
          tx.index("pairs", MULTIPLE).put(A, A);
          assertThatIllegalArgumentException()
              .isThrownBy(() -> tx.index("plain", MULTIPLE))
              .withMessage("index \"plain\" exists with the options [], not [multiple values]");
          assertThatIllegalArgumentException().isThrownBy(() -> tx.index("pairs", PLAIN));
          tx.index("pairs").put(A, B);
        });
    assertThat(optionsOf("pairs")).isEqualTo(MULTIPLE);
    assertThat(optionsOf("plain")).isEqualTo(PLAIN).isEqualTo(optionsOf("absent"));
    assertThat((long) store.read(snapshot -> snapshot.index("pairs").size())).isEqualTo(2);
  }

  @Test
  void aKeyTypeIsRecordedOnceAndSurvivesEveryCopy() {
    IndexOptions longs = PLAIN.withKeyType("long");
    store.write(tx -> tx.index("old").put(A, B));
    store.write(
        tx -> {
          MutableIndex earlier = tx.index("old");
          tx.index("old", longs);
          assertThat(earlier.options()).isEqualTo(longs);
          assertThat(tx.index("old", PLAIN).options()).isEqualTo(longs);
          assertThatIllegalArgumentException()
              .isThrownBy(() -> tx.index("old", PLAIN.withKeyType("cidr")));
        });
    store.compact();
    store.close();
    Salvage.run(directory.resolve("store"), directory.resolve("salvaged"));
    store = Store.open(directory.resolve("salvaged"));
    assertThat(optionsOf("old")).isEqualTo(longs);
    assertThat(store.map("old", Codec.STRING, Codec.STRING)).isEqualTo(Map.of("a", "b"));
  }

  @ParameterizedTest
  @EnumSource
  void aPutAfterADropOrARollbackCreatesTheSameKindAgain(Kind kind) {
    store.write(
        tx -> {
          Savepoint start = tx.savepoint();
          MutableIndex index = tx.index("x", kind.options());
          start.rollback();
          assertThat(index.remove(A)).isFalse();
          assertThat(index.removeAll(KeyRange.all())).isZero();
          assertThat(tx.indexNames()).isEmpty();
          index.put(A, A);
          tx.dropIndex("x");
          index.put(B, B);
        });
    store.verify();
    assertThat(optionsOf("x")).isEqualTo(kind.options());
    assertThat(store.<List<Row>>read(snapshot -> Row.allOf(snapshot.index("x"))))
        .containsExactly(new Row("62", "62", null));
  }

  @Test
  void aPlainIndexThatIsCreatedAgainKeepsItsKeyType() {
    IndexOptions longs = PLAIN.withKeyType("long");
    List<Consumer<MutableIndex>> writes =
        List.of(
            index -> index.put(A, A),
            index -> index.putIfAbsent(A, A),
            index -> index.bulkLoader().close());
    for (Consumer<MutableIndex> write : writes) {
      store.write(
          tx -> {
            MutableIndex index = tx.index("x", longs);
            tx.dropIndex("x");
            write.accept(index);
          });
      assertThat(optionsOf("x")).isEqualTo(longs);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aStreamOutlivesItsIndex(Kind kind) throws IOException {
    try (Transaction tx = store.beginWrite()) {
      tx.index("x", kind.options()).put(A, B);
      try (InputStream value = tx.index("x").openValue(A)) {
        tx.dropIndex("x");
        tx.index("x").put(A, A);
        assertThat(value.readAllBytes()).isEqualTo(B);
      }
    }
  }

  @Test
  void aHandleNeverMisreadsAnotherKindOfIndexUnderItsName() {
    try (Transaction tx = store.beginWrite()) {
      MutableIndex plain = tx.index("x");
      plain.put(A, A);
      Cursor cursor = plain.cursor(KeyRange.all());
      Savepoint before = tx.savepoint();
      tx.dropIndex("x");
      MutableIndex pairs = tx.index("x", MULTIPLE);
      assertThatIllegalStateException().isThrownBy(plain::size).withMessageContaining("options");
      assertThatIllegalStateException().isThrownBy(() -> plain.put(B, B));
      assertThatIllegalStateException().isThrownBy(plain::bulkLoader);
      assertThatIllegalStateException().isThrownBy(cursor::next);
      before.rollback();
      assertThatIllegalStateException().isThrownBy(() -> pairs.put(B, B));
      assertThat(plain.get(A)).isEqualTo(A);
    }
  }

  @ParameterizedTest
  @EnumSource
  void theLongestKeyFitsAndALongerOneIsRefused(Kind kind) {
    byte[] longest = Keys.repeat(7, 32_700);
    byte[] tooLong = Keys.repeat(7, Index.MAX_KEY_LENGTH);
    store.write(
        tx -> {
          MutableIndex index = tx.index("x", kind.options());
          index.put(longest, new byte[0]);
          assertThatIllegalArgumentException()
              .isThrownBy(() -> index.put(Keys.repeat(7, 32_701), new byte[0]))
              .withMessageContaining("32700");
          assertThat(index.get(tooLong)).isNull();
          assertThat(index.remove(tooLong)).isFalse();
          assertThat(index.remove(tooLong, tooLong)).isFalse();
          assertThat(index.removeAll(KeyRange.atLeast(Keys.repeat(7, 100_000)))).isZero();
          assertThat(index.floor(tooLong).key()).isEqualTo(longest);
        });
    store.verify();
  }

  @Test
  void aKeyHoldsAMillionValues() {
    int million = 1_000_000;
    store.write(
        tx -> {
          MutableIndex index = tx.index("x", MULTIPLE);
          for (int i = 0; i < million; i++) {
            index.put(A, Keys.ofLong(i));
          }
          index.put(B, A);
        });
    store.write(
        tx -> {
          MutableIndex index = tx.index("x");
          assertThat(index.count(KeyRange.only(A))).isEqualTo(million);
          Cursor cursor = index.cursor(KeyRange.all());
          assertThat(cursor.seek(A, Keys.ofLong(777_777))).isTrue();
          assertThat(cursor.value()).isEqualTo(Keys.ofLong(777_777));
          assertThat(cursor.nextKey() && cursor.previousKey()).isTrue();
          assertThat(cursor.value()).isEqualTo(Keys.ofLong(million - 1));
          assertThat(index.remove(A)).isTrue();
          assertThat(index.size()).isOne();
        });
  }

  @ParameterizedTest
  @EnumSource
  void streamsCarryTheValueAndNotItsStoredForm(Kind kind) throws IOException {
    byte[] value = Keys.ofEdgeBytes(new Random(1), 20_000);
    try (Transaction tx = store.beginWrite()) {
      tx.index("x", kind.options()).putFrom(A, new ByteArrayInputStream(value));
      tx.commit();
    }
    store.compact();
    try (Snapshot snapshot = store.snapshot();
        InputStream in = snapshot.index("x").openValue(A)) {
      assertThat(in.readAllBytes()).isEqualTo(value);
      assertThat(snapshot.index("x").openValue(B)).isNull();
    }
  }

  @Test
  void aKeyTypeIsAShortPlainWord() {
    assertThat(PLAIN.withKeyType("Az09._-").keyType()).isEqualTo("Az09._-");
    for (String bad : List.of("a b", "\u00e9", "a\n", "x".repeat(65))) {
      assertThatIllegalArgumentException().isThrownBy(() -> PLAIN.withKeyType(bad));
    }
  }

  @Test
  void aLoaderOfPairsWantsThemInOrder() {
    store.write(
        tx -> {
          try (BulkLoader loader = tx.index("x", MULTIPLE).bulkLoader()) {
            loader.add(A, B);
            assertThatIllegalArgumentException().isThrownBy(() -> loader.add(A, A));
            loader.add(A, B);
            loader.add(B, A);
          }
          assertThat(tx.index("x").size()).isEqualTo(2);
        });
  }

  @Test
  void lookupsOfAKeyGiveItsFirstValue() {
    byte[] network = Cidr.parse("10.0.0.0/8").key();
    store.write(
        tx -> {
          MutableIndex index = tx.index("x", MULTIPLE);
          for (byte[] key : List.of(utf8("car"), utf8("cart"), network)) {
            index.put(key, B);
            index.put(key, A);
          }
          assertThat(index.prefixesOf(utf8("carts")))
              .containsExactly(
                  Contents.entry(Map.entry(utf8("car"), A)),
                  Contents.entry(Map.entry(utf8("cart"), A)));
          assertThat(Cidr.parse("10.1.2.3").longestMatchIn(index))
              .isEqualTo(Contents.entry(Map.entry(network, A)));
          assertThat(Spelling.within(1).suggest(index, "cars"))
              .extracting(Suggestion::value)
              .containsExactly(A, A);
        });
  }

  @Test
  void anIndexWithMultipleValuesIsNoMap() {
    store.write(tx -> tx.index("x", MULTIPLE));
    Map<String, String> map = store.map("x", Codec.STRING, Codec.STRING);
    for (Runnable use :
        List.<Runnable>of(
            () -> map.put("a", "b"),
            () -> assertThat(map.size()).isZero(),
            () -> store.read(snapshot -> snapshot.index("x").asSet(Codec.STRING)))) {
      assertThatExceptionOfType(UnsupportedOperationException.class).isThrownBy(use::run);
    }
  }

  @Test
  void aCompactionTurnsCompressionOn() {
    Random random = new Random(1);
    store.write(
        tx -> {
          MutableIndex index = tx.index("x", PLAIN.withKeyType("long"));
          for (int i = 0; i < 20_000; i++) {
            index.put(Keys.ofLong(i), JsonRecords.next(random));
          }
          tx.index("empty", PLAIN.withExpiry());
        });
    List<Row> rows = store.read(snapshot -> Row.allOf(snapshot.index("x")));
    store.compact();
    long plainBytes = store.stats().fileBytes();
    long[] done = {0};
    store.withProgress(more -> done[0] += more).compactAndCompress(Set.of("x", "empty"));
    assertThat(done[0]).isEqualTo(rows.size());
    store.withProgress(more -> done[0] -= more).verify();
    assertThat(done[0]).isZero();
    assertThat(store.stats().fileBytes()).isLessThan(plainBytes / 2);
    assertThat(optionsOf("x")).isEqualTo(PLAIN.withKeyType("long").withCompression());
    assertThat(optionsOf("empty")).isEqualTo(PLAIN.withExpiry().withCompression());
    assertThat(store.<List<Row>>read(snapshot -> Row.allOf(snapshot.index("x")))).isEqualTo(rows);
  }

  @Test
  void anIndexThatWasCompressedIsAskedForAsBefore() {
    for (IndexOptions asked : List.of(PLAIN, PLAIN.withExpiry(), PLAIN.withWeights())) {
      String name = asked.toString();
      store.write(tx -> tx.index(name, asked).put(A, A));
      assertThatIllegalArgumentException()
          .isThrownBy(() -> store.write(tx -> tx.index(name, asked.withCompression())));
      store.withProgress(more -> {}).compactAndCompress(Set.of(name));
      store.write(
          tx -> {
            tx.index(name, asked).put(B, B);
            tx.index(name, asked.withKeyType("long"));
            assertThat(tx.index(name, asked.withKeyType("long")).size()).isEqualTo(2);
            IndexOptions other = asked.hasExpiry() ? PLAIN : PLAIN.withExpiry();
            assertThatIllegalArgumentException().isThrownBy(() -> tx.index(name, other));
          });
      assertThat(optionsOf(name)).isEqualTo(asked.withCompression().withKeyType("long"));
    }
    store.verify();
  }

  @Test
  void anIndexThatCannotBeCompressedStaysAsItIs() {
    store.write(
        tx -> {
          tx.index("pairs", MULTIPLE);
          tx.index("long key").put(new byte[32_701], A);
        });
    for (String name : List.of("pairs", "long key", "absent")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> store.withProgress(more -> {}).compactAndCompress(Set.of(name)))
          .withMessageContaining(name);
    }
    store.write(tx -> tx.index("long key").put(A, A));
    assertThat(optionsOf("long key")).isEqualTo(PLAIN);
    store.verify();
  }
}
