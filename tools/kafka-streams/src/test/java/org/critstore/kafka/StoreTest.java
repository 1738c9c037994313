package org.critstore.kafka;

import static org.apache.kafka.common.IsolationLevel.READ_COMMITTED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.critstore.kafka.Task.CHANGELOG;
import static org.critstore.kafka.Text.drain;
import static org.critstore.kafka.Text.entry;
import static org.critstore.kafka.Text.key;
import static org.critstore.kafka.Text.value;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.query.FailureReason;
import org.apache.kafka.streams.query.KeyQuery;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.VersionedKeyQuery;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.critstore.kafka.file.Settings;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a comparison with the RocksDB store cannot show: limits, errors and threads. */
class StoreTest {
  @TempDir Path directory;

  private Task task;
  private KeyValueStore<Bytes, byte[]> store;

  @BeforeEach
  void openStore() {
    task = new Task(directory, Task.TRANSACTIONAL);
    store = task.open();
  }

  @AfterEach
  void closeStore() {
    store.close();
  }

  @Test
  void keepsItsFilesInADirectoryWithItsName() {
    assertThat(directory.toFile().list()).containsExactly("store");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ".", "..", "../up", "a/b", "a/", "/"})
  void refusesANameThatIsNoDirectoryName(String name) {
    assertThatIllegalArgumentException().isThrownBy(() -> CritStores.persistentKeyValueStore(name));
  }

  @ParameterizedTest
  @ValueSource(strings = {"65535", "lots"})
  void refusesABadWriteBufferSize(String size) {
    Task other =
        new Task(directory.resolve("other"), Map.of(CritStores.WRITE_BUFFER_BYTES_CONFIG, size));
    assertThatThrownBy(other::open)
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(CritStores.WRITE_BUFFER_BYTES_CONFIG);
  }

  @Test
  void aKeyPastTheLimitIsAbsentAndCannotBeWritten() {
    Bytes longest = Bytes.wrap(new byte[32_768]);
    Bytes tooLong = Bytes.wrap(new byte[32_769]);
    store.put(longest, value("fits"));

    assertThatThrownBy(
            () -> store.putAll(List.of(entry("a", "1"), KeyValue.pair(tooLong, value("2")))))
        .isInstanceOf(ProcessorStateException.class)
        .hasMessageContainingAll("32769", "32768");
    assertThatThrownBy(() -> task.restore(List.of(KeyValue.pair(tooLong, value("2")))))
        .isInstanceOf(ProcessorStateException.class)
        .hasMessageContainingAll("32769", "32768");
    assertThat(store.get(tooLong)).isNull();
    assertThat(store.delete(tooLong)).isNull();
    assertThat(drain(store.range(null, tooLong))).containsExactly(longest + "=fits");
    assertThat(store.approximateNumEntries()).isEqualTo(1);
  }

  @Test
  void prefixThatEndsInFfMatchesOnlyItsOwnKeys() {
    store.put(Bytes.wrap(new byte[] {'a', -1, 'x'}), value("in"));
    store.put(key("b"), value("out"));

    assertThat(drain(store.prefixScan(new byte[] {'a', -1}, new ByteArraySerializer())))
        .containsExactly("a\\xFFx=in");
  }

  @Test
  void rangeWithOneBoundStopsThereAmongCommittedAndUncommittedKeys() {
    store.putAll(List.of(entry("a", "1"), entry("e", "5")));
    store.commit(Map.of(CHANGELOG, 1L));
    store.putAll(List.of(entry("b", "2"), entry("c", "3"), entry("d", "4")));

    assertThat(drain(store.range(null, key("c")))).containsExactly("a=1", "b=2", "c=3");
    assertThat(drain(store.reverseRange(key("c"), null))).containsExactly("e=5", "d=4", "c=3");
  }

  @Test
  void countsUncommittedBytes() {
    task.restore(List.of(entry("restored", "already committed")));
    store.put(key("ab"), value("cde"));
    assertThat(store.approximateNumUncommittedBytes()).isEqualTo(5);
    store.commit(Map.of(CHANGELOG, 1L));
    assertThat(store.approximateNumUncommittedBytes()).isZero();
  }

  @Test
  void anIteratorEndsWithItsRangeOrWhenItIsClosed() {
    KeyValueIterator<Bytes, byte[]> iterator = store.all();
    assertThatThrownBy(iterator::next).isInstanceOf(NoSuchElementException.class);
    assertThatThrownBy(iterator::peekNextKey).isInstanceOf(NoSuchElementException.class);
    iterator.close();
    iterator.close();
    assertThatThrownBy(iterator::hasNext).isInstanceOf(InvalidStateStoreException.class);
  }

  @Test
  void aClosedStoreTellsQueriesToLookElsewhere() {
    store.put(key("a"), value("1"));
    KeyValueIterator<Bytes, byte[]> iterator = store.all();
    store.close();

    assertThat(store.isOpen()).isFalse();
    assertThatThrownBy(() -> store.get(key("a"))).isInstanceOf(InvalidStateStoreException.class);
    assertThatThrownBy(store::all).isInstanceOf(InvalidStateStoreException.class);
    assertThat(
            store
                .query(
                    KeyQuery.withKey(key("a")), PositionBound.unbounded(), new QueryConfig(false))
                .getFailureReason())
        .isEqualTo(FailureReason.STORE_EXCEPTION);
    assertThatThrownBy(() -> store.readOnly(READ_COMMITTED))
        .isInstanceOf(InvalidStateStoreException.class);
    store.commit(Map.of(CHANGELOG, 5L));
    store.init(task, store);
    assertThatThrownBy(iterator::hasNext).isInstanceOf(InvalidStateStoreException.class);
    iterator.close();
    assertThat(store.committedOffset(CHANGELOG)).isNull();
  }

  @Test
  void partitionsGetABudgetOfTheirOwnOnlyFromTheProperty() {
    assertThat(Settings.of(task, "store").writeBufferBytes()).isNull();
    Task limited = new Task(directory, Map.of(CritStores.WRITE_BUFFER_BYTES_CONFIG, "65536"));
    assertThat(Settings.of(limited, "store").writeBufferBytes()).isEqualTo(65_536);
  }

  @Test
  void saysThatItDoesNotKnowAQuery() {
    QueryResult<?> result =
        store.query(
            VersionedKeyQuery.withKey(key("a")), PositionBound.unbounded(), new QueryConfig(true));
    assertThat(result.getFailureReason()).isEqualTo(FailureReason.UNKNOWN_QUERY_TYPE);
    assertThat(result.getExecutionInfo()).singleElement().asString().startsWith("Handled in");
  }

  /** The task gives all keys the same value in each round, and commits every third round. */
  @Test
  void anotherThreadSeesWholeStatesWhileTheTaskWrites() {
    writeRound(0);
    CompletableFuture<Void> queries =
        CompletableFuture.runAsync(
            () -> {
              for (int i = 0; i < 300; i++) {
                int committed = roundOf(store.readOnly(READ_COMMITTED).reverseAll());
                assertThat(committed % 3).isZero();
                assertThat(roundOf(store.all())).isGreaterThanOrEqualTo(committed);
                assertThat(round(store.get(key("key7")))).isGreaterThanOrEqualTo(committed);
              }
            });
    for (int round = 1; !queries.isDone(); round++) {
      writeRound(round);
      LockSupport.parkNanos(100_000); // Lets the other thread have the store's lock.
    }
    queries.join();
  }

  private void writeRound(int round) {
    store.putAll(IntStream.range(0, 300).mapToObj(i -> entry("key" + i, "" + round)).toList());
    if (round % 3 == 0) {
      store.commit(Map.of(CHANGELOG, (long) round));
    }
  }

  private static int round(byte[] value) {
    return Integer.parseInt(Bytes.wrap(value).toString());
  }

  private static int roundOf(KeyValueIterator<Bytes, byte[]> iterator) {
    List<Integer> rounds = new ArrayList<>();
    try (iterator) {
      iterator.forEachRemaining(entry -> rounds.add(round(entry.value)));
    }
    assertThat(rounds).hasSize(300).containsOnly(rounds.get(0));
    return rounds.get(0);
  }

  @Test
  void aHundredPartitionsKeepNoThread() {
    Set<Thread> before = new HashSet<>(Thread.getAllStackTraces().keySet());
    List<KeyValueStore<Bytes, byte[]>> partitions = new ArrayList<>();
    try {
      for (int i = 0; i < 100; i++) {
        partitions.add(task.open(CritStores.persistentKeyValueStore("partition" + i)));
        partitions.get(i).put(key("a"), value("1"));
        partitions.get(i).commit(Map.of(CHANGELOG, 0L));
      }
      await("the end of the thread that mapped the last file")
          .atMost(AppProcess.PATIENCE)
          .pollInSameThread()
          .untilAsserted(() -> assertThat(Thread.getAllStackTraces().keySet()).isSubsetOf(before));
    } finally {
      partitions.forEach(KeyValueStore::close);
    }
  }
}
