package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.critstore.Keys.utf8;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.critstore.Codec;
import org.critstore.ConflictException;
import org.critstore.Durability;
import org.critstore.Expiry;
import org.critstore.Index;
import org.critstore.IndexOptions;
import org.critstore.KeyRange;
import org.critstore.MutableIndex;
import org.critstore.Options;
import org.critstore.Savepoint;
import org.critstore.Spelling;
import org.critstore.Store;
import org.critstore.Transaction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What concurrent transactions must not let through, and what they must. */
class AnomalyTest {
  @TempDir Path directory;

  private final AtomicLong millis = new AtomicLong(1_000_000);
  private Store store;

  @BeforeEach
  void open() {
    store =
        Store.open(
            directory.resolve("a.db"),
            Options.defaults()
                .withDurability(Durability.BUFFERED)
                .withClock(() -> Instant.ofEpochMilli(millis.get())));
    store.map("n", Codec.STRING, Codec.INT).putAll(Map.of("x", 50, "y", 50));
  }

  @AfterEach
  void close() {
    store.verify();
    store.close();
  }

  private static NavigableMap<String, Integer> numbers(Transaction tx) {
    return tx.index("n").asMap(Codec.STRING, Codec.INT);
  }

  private Map<String, Integer> stored() {
    return store.map("n", Codec.STRING, Codec.INT);
  }

  /** Runs both beside each other, and commits the first. Returns the second, still open. */
  private Transaction overlap(Consumer<Transaction> first, Consumer<Transaction> second) {
    Transaction one = store.beginConcurrent();
    Transaction other = store.beginConcurrent();
    first.accept(one);
    second.accept(other);
    one.commit();
    return other;
  }

  private static void assertLoses(Transaction tx) {
    assertThatThrownBy(tx::commit).isInstanceOf(ConflictException.class);
    assertThatThrownBy(tx::indexNames).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void noUpdateIsLost() {
    Consumer<Transaction> increment = tx -> numbers(tx).merge("x", 1, Integer::sum);

    Transaction second = overlap(increment, increment);

    assertThatThrownBy(second::commit)
        .isInstanceOf(ConflictException.class)
        .hasMessageContaining("index \"n\"");
    assertThat(stored()).containsEntry("x", 51);
    assertThat(store.stats().conflicts()).isEqualTo(1);
  }

  @Test
  void readsAreNotSkewedAndAReaderNeverLoses() {
    Transaction reader =
        overlap(
            tx -> numbers(tx).putAll(Map.of("x", 0, "y", 100)),
            tx -> assertThat(numbers(tx).get("x")).isEqualTo(50));

    assertThat(numbers(reader).get("y")).isEqualTo(50);
    reader.commit();
  }

  @Test
  void writesAreNotSkewed() {
    Function<String, Consumer<Transaction>> withdraw =
        key ->
            tx -> {
              if (numbers(tx).get("x") + numbers(tx).get("y") >= 100) {
                numbers(tx).merge(key, -100, Integer::sum);
              }
            };

    assertLoses(overlap(withdraw.apply("x"), withdraw.apply("y")));
    assertThat(stored()).isEqualTo(Map.of("x", -50, "y", 50));
  }

  static Stream<Named<Consumer<Index>>> readsOfAGap() {
    KeyRange gap = KeyRange.prefix(utf8("p"));
    return Stream.of(
        Named.of("get", index -> index.get(utf8("p1"))),
        Named.of("contains", index -> index.contains(utf8("p1"), utf8("v"))),
        Named.of("stream", index -> index.openValue(utf8("p1"))),
        Named.of("cursor", index -> index.cursor(gap).next()),
        Named.of("cursor backwards", index -> index.cursor(gap).previous()),
        Named.of("count", index -> index.count(gap)),
        Named.of("rank", index -> index.rank(utf8("q"))),
        Named.of("lower", index -> index.lower(utf8("q"))),
        Named.of("ceiling", index -> index.ceiling(utf8("p"))),
        Named.of("prefixes", index -> index.prefixesOf(utf8("p123"))),
        Named.of("completion", index -> index.complete(utf8("p"), 3)),
        Named.of("spelling", index -> Spelling.within(1).suggest(index, "p2")));
  }

  @ParameterizedTest
  @MethodSource("readsOfAGap")
  void noPhantomAppears(Consumer<Index> read) {
    for (IndexOptions options : kinds().toList()) {
      String name = options.toString();
      store.write(tx -> tx.index(name, options).put(utf8("zzzz"), utf8("v")));
      Consumer<Transaction> readAndWrite =
          tx -> {
            read.accept(tx.index(name));
            tx.index("log").put(utf8("read"), utf8(""));
          };

      overlap(tx -> tx.index(name).put(utf8("zzzzz"), utf8("v")), readAndWrite).commit();
      assertLoses(overlap(tx -> tx.index(name).put(utf8("p1"), utf8("v")), readAndWrite));
    }
  }

  static Stream<IndexOptions> kinds() {
    IndexOptions plain = IndexOptions.defaults();
    return Stream.of(
        plain,
        plain.withMultipleValues(),
        plain.withExpiry(),
        plain.withWeights(),
        plain.withCompression(),
        plain.withCompression().withExpiry(),
        plain.withCompression().withWeights());
  }

  /** They are enough to crowd prefixes, to learn symbol tables, and to remove what has expired. */
  @ParameterizedTest
  @MethodSource("kinds")
  void writersOfDifferentKeysDoNotConflict(IndexOptions options) {
    for (int round = 0; round < 400; round++) {
      int number = round;
      overlap(
              tx -> readAndPut(tx.index("k", options), 2 * number),
              tx -> readAndPut(tx.index("k", options), 2 * number + 1))
          .commit();
      if (round == 200) {
        millis.addAndGet(10_000);
      }
    }

    assertThat(store.<Long>read(snapshot -> snapshot.index("k").size()))
        .isEqualTo(options.hasExpiry() ? 398 : 800);
  }

  private static void readAndPut(MutableIndex index, int number) {
    byte[] key = utf8("key" + number);
    byte[] value = utf8(("the value of entry number " + number + " ").repeat(6));
    index.get(utf8("key" + (number - 2)));
    if (index.options().hasWeights()) {
      index.put(key, value, number);
    } else if (index.options().hasExpiry()) {
      index.put(key, value, Expiry.after(Duration.ofSeconds(5)));
    } else {
      index.put(key, value);
    }
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void blindPutsOfOneKeyDoNotConflict(IndexOptions options) {
    overlap(
            tx -> tx.index("k", options).put(utf8("a"), utf8("2")),
            tx -> tx.index("k", options).put(utf8("a"), utf8("1")))
        .commit();

    assertThat(store.<byte[]>read(snapshot -> snapshot.index("k").get(utf8("a"))))
        .isEqualTo(utf8("1"));
  }

  @Test
  void anIndexThatIsCreatedOrDroppedChangesWhatWasRead() {
    assertLoses(
        overlap(tx -> tx.index("new"), tx -> numbers(tx).put("indexes", tx.indexNames().size())));
    assertLoses(
        overlap(
            tx -> tx.index("kind", IndexOptions.defaults().withWeights()),
            tx -> tx.index("kind").put(utf8("a"), utf8("1"))));
    assertLoses(overlap(tx -> tx.dropIndex("n"), tx -> numbers(tx).put("z", numbers(tx).get("x"))));
  }

  @Test
  void aReadThatASavepointUndidStillCounts() {
    assertLoses(
        overlap(
            tx -> numbers(tx).put("x", 0),
            tx -> {
              Savepoint savepoint = tx.savepoint();
              int seen = numbers(tx).get("x");
              savepoint.rollback();
              numbers(tx).put("copy", seen);
            }));
  }

  @Test
  void anEntryThatAnEarlierCommitSawExpiredIsNotSeenAlive() {
    store.write(
        tx ->
            tx.index("leases", IndexOptions.defaults().withExpiry())
                .put(utf8("a"), utf8("held"), Expiry.after(Duration.ofSeconds(1))));
    Transaction holder = store.beginConcurrent();
    numbers(holder).put("holder", holder.index("leases").contains(utf8("a")) ? 1 : 0);

    millis.addAndGet(2000);
    store.write(tx -> numbers(tx).put("other", tx.index("leases").contains(utf8("a")) ? 1 : 0));

    assertLoses(holder);
  }

  @Test
  void aLongValueIsComparedToItsLastByte() {
    byte[] value = new byte[3 << 20];
    store.write(tx -> tx.index("big").put(utf8("a"), value));
    value[value.length - 1]++;

    Transaction reader = store.beginConcurrent();
    assertThat(reader.index("big").openValue(utf8("a"))).hasBinaryContent(new byte[value.length]);
    numbers(reader).put("read", 1);
    store.write(tx -> tx.index("big").put(utf8("a"), value));

    assertLoses(reader);
  }

  @Test
  void aCompactionIsAConflictOnlyIfItCompressesTheIndex() {
    Transaction first = overlap(tx -> {}, tx -> numbers(tx).merge("x", 1, Integer::sum));
    store.compact();
    first.snapshot().close();
    assertThat(numbers(first)).isEqualTo(Map.of("x", 51, "y", 50));
    first.commit();

    Transaction second = overlap(tx -> {}, tx -> numbers(tx).merge("x", 1, Integer::sum));
    store.withProgress(entries -> {}).compactAndCompress(Set.of("n"));
    assertLoses(second);
    assertThat(stored()).containsEntry("x", 51);
  }
}
