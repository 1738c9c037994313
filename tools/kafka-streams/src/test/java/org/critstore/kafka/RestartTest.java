package org.critstore.kafka;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.critstore.kafka.Task.CHANGELOG;
import static org.critstore.kafka.Text.drain;
import static org.critstore.kafka.Text.entry;
import static org.critstore.kafka.Text.key;
import static org.critstore.kafka.Text.value;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.LogCaptureAppender;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.critstore.kafka.file.CheckpointFile;
import org.critstore.kafka.file.StateFile;
import org.critstore.kafka.file.ValueFormat;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What a store holds when it is opened again, after a crash or a close. */
class RestartTest {
  @TempDir Path directory;
  @TempDir Path crashed;

  private final List<KeyValueStore<Bytes, byte[]>> stores = new ArrayList<>();

  @AfterEach
  void closeStores() {
    stores.forEach(KeyValueStore::close);
  }

  private KeyValueStore<Bytes, byte[]> open(Task task) {
    KeyValueStore<Bytes, byte[]> store = task.open();
    stores.add(store);
    return store;
  }

  /** Opens a copy of the live store's files, as the death of its process would leave them. */
  private KeyValueStore<Bytes, byte[]> crash(Map<String, Object> configs) throws IOException {
    LiveFiles.copy(directory, crashed);
    return open(new Task(crashed, configs));
  }

  private void commitOneWriteThenMakeAnother(Task task) {
    KeyValueStore<Bytes, byte[]> store = open(task);
    task.process(7);
    store.put(key("a"), value("committed"));
    store.commit(Map.of(CHANGELOG, 41L));
    task.process(8);
    store.put(key("a"), value("uncommitted"));
  }

  static Stream<Map<String, Object>> modesThatCommitOften() {
    return Stream.of(Task.AT_LEAST_ONCE, Task.TRANSACTIONAL);
  }

  @ParameterizedTest
  @MethodSource("modesThatCommitOften")
  void crashLeavesEntriesOffsetAndPositionOfTheLastCommit(Map<String, Object> configs)
      throws IOException {
    commitOneWriteThenMakeAnother(new Task(directory, configs));

    KeyValueStore<Bytes, byte[]> recovered = crash(configs);
    assertThat(drain(recovered.all())).containsExactly("a=committed");
    assertThat(recovered.committedOffset(CHANGELOG)).isEqualTo(41);
    assertThat(recovered.getPosition())
        .isEqualTo(Position.emptyPosition().withComponent("input", 0, 7));
  }

  @Test
  void crashWhileProcessingExactlyOnceWithoutTransactionalStoresEmptiesTheStore()
      throws IOException {
    commitOneWriteThenMakeAnother(new Task(directory, Task.EXACTLY_ONCE));

    KeyValueStore<Bytes, byte[]> recovered = crash(Task.TRANSACTIONAL);
    assertThat(drain(recovered.all())).isEmpty();
    assertThat(recovered.committedOffset(CHANGELOG)).isEqualTo(CheckpointFile.UNKNOWN_OFFSET);
    assertThat(recovered.getPosition().isEmpty()).isTrue();
  }

  @Test
  void crashOfAGlobalStoreKeepsItsLastCommit() throws IOException {
    commitOneWriteThenMakeAnother(new Task(directory, Task.EXACTLY_ONCE, new TaskId(-1, -1)));

    assertThat(crash(Task.EXACTLY_ONCE).committedOffset(CHANGELOG)).isEqualTo(41);
  }

  @Test
  void crashOfAStandbyKeepsItsLastCommit() throws IOException {
    Task task = new Task(directory, Task.EXACTLY_ONCE);
    KeyValueStore<Bytes, byte[]> store = open(task);
    task.restore(List.of(entry("a", "1"), entry("b", "2"), entry("a", null)));
    store.commit(Map.of(CHANGELOG, 2L));
    task.restore(List.of(entry("c", "3")));

    KeyValueStore<Bytes, byte[]> recovered = crash(Task.EXACTLY_ONCE);
    assertThat(drain(recovered.all())).containsExactly("b=2");
    assertThat(recovered.committedOffset(CHANGELOG)).isEqualTo(2);
  }

  @Test
  void keepsAnOffsetForEachPartitionUntilItIsWithdrawn() {
    TopicPartition other = new TopicPartition(CHANGELOG.topic(), 1);
    Task task = new Task(directory, Task.AT_LEAST_ONCE);
    KeyValueStore<Bytes, byte[]> store = open(task);
    store.commit(Map.of(CHANGELOG, 1L, other, 2L));
    store.commit(Map.of(CHANGELOG, 3L));
    store.close();
    store.init(task, store);
    assertThat(store.committedOffset(CHANGELOG)).isEqualTo(3);
    assertThat(store.committedOffset(other)).isEqualTo(2);

    store.commit(Collections.singletonMap(other, null));
    assertThat(store.committedOffset(CHANGELOG)).isEqualTo(3);
    assertThat(store.committedOffset(other)).isNull();

    store.commit(Map.of());
    store.close();
    store.init(task, store);
    assertThat(store.committedOffset(CHANGELOG)).isNull();
  }

  private static KeyValueBytesStoreSupplier theirs(ValueFormat format) {
    return switch (format) {
      case PLAIN -> Stores.persistentKeyValueStore("store");
      case TIMESTAMPED -> Stores.persistentTimestampedKeyValueStore("store");
      case HEADERS -> Stores.persistentTimestampedKeyValueStoreWithHeaders("store");
      case SESSION_HEADERS -> throw new IllegalArgumentException(format.name());
    };
  }

  private List<String> writeAndReopen(
      KeyValueBytesStoreSupplier before, KeyValueBytesStoreSupplier after) {
    Task task = new Task(directory, Task.AT_LEAST_ONCE);
    KeyValueStore<Bytes, byte[]> store = task.open(before);
    for (int i = 0; i < 500; i++) {
      store.put(key("key" + i), value("12345678 value " + i));
    }
    store.close();
    store = task.open(after);
    stores.add(store);
    List<String> entries = drain(store.all());
    store.close();
    return entries;
  }

  @ParameterizedTest
  @CsvSource({"PLAIN, TIMESTAMPED", "PLAIN, HEADERS", "TIMESTAMPED, HEADERS"})
  void upgradesValuesOnceAsRocksDbDoesAndRefusesToGoBack(ValueFormat before, ValueFormat after) {
    List<String> expected = writeAndReopen(theirs(before), theirs(after));
    assertThat(writeAndReopen(Task.supplier(before), Task.supplier(after)))
        .hasSize(500)
        .isEqualTo(expected);

    Task task = new Task(directory, Task.AT_LEAST_ONCE);
    assertThatThrownBy(() -> task.open(Task.supplier(before)))
        .isInstanceOf(ProcessorStateException.class)
        .hasMessageContaining("holds " + after + " values");
    stores.add(task.open(Task.supplier(after)));
    assertThat(drain(stores.get(stores.size() - 1).all())).isEqualTo(expected);
  }

  /** The page with key999 is damaged, and that with key0 is not. */
  private KeyValueStore<Bytes, byte[]> openDamaged(Task task) throws IOException {
    KeyValueStore<Bytes, byte[]> store = open(task);
    for (int i = 0; i < 1000; i++) {
      store.put(key("key" + i), value(i == 999 ? "to be damaged" : "intact value"));
    }
    store.commit(Map.of(CHANGELOG, 999L));
    store.close();
    Path file = directory.resolve("store").resolve(StateFile.FILE_NAME);
    Files.writeString(
        file, Files.readString(file, ISO_8859_1).replace("damaged", "DAMAGED"), ISO_8859_1);
    store.init(task, store);
    return store;
  }

  @Test
  void aPutOnADamagedPageIsReportedWhenItIsMerged() throws IOException {
    KeyValueStore<Bytes, byte[]> store = openDamaged(new Task(directory, Task.AT_LEAST_ONCE));
    store.put(key("key999"), value("reads no page"));
    store.commit(Map.of(CHANGELOG, 1000L));

    assertThatThrownBy(store::close)
        .isInstanceOf(ProcessorStateException.class)
        .hasMessageContainingAll(StateFile.FILE_NAME, "rebuilt from its changelog");
    assertThat(store.isOpen()).isFalse();
  }

  @Test
  void offsetsDoNotFollowWritesThatAFailureUndid() throws IOException {
    Task task = new Task(directory, Task.TRANSACTIONAL);
    KeyValueStore<Bytes, byte[]> store = openDamaged(task);
    store.put(key("key0"), value("lost"));

    assertThatThrownBy(() -> store.put(key("key999"), null))
        .isInstanceOf(ProcessorStateException.class);
    assertThatThrownBy(() -> store.commit(Map.of(CHANGELOG, 1001L)))
        .isInstanceOf(ProcessorStateException.class);
    store.close();
    store.init(task, store);
    assertThat(store.get(key("key0"))).isEqualTo(value("intact value"));
    assertThat(store.committedOffset(CHANGELOG)).isEqualTo(999);
  }

  @Test
  void aFailedEarlyCommitIsLoggedAndFailsTheNextCall() throws IOException {
    KeyValueStore<Bytes, byte[]> store = openDamaged(new Task(directory, Task.AT_LEAST_ONCE));
    assertThatThrownBy(() -> store.put(key("key999"), null))
        .isInstanceOf(ProcessorStateException.class);
    try (LogCaptureAppender log = LogCaptureAppender.createAndRegister()) {
      ((CritStateStore) store).commitEarly();
      assertThat(log.getMessages("ERROR")).singleElement().asString().contains("failed to commit");
    }

    assertThatThrownBy(() -> store.get(key("key0"))).isInstanceOf(ProcessorStateException.class);
    assertThatThrownBy(store::close).isInstanceOf(ProcessorStateException.class);
  }

  @Test
  void reportsADamagedFileAndLeavesItAlone() throws IOException {
    Task task = new Task(directory, Task.AT_LEAST_ONCE);
    KeyValueStore<Bytes, byte[]> store = open(task);
    store.put(key("a"), value("1"));
    store.close();
    Path file = directory.resolve("store").resolve(StateFile.FILE_NAME);
    byte[] bytes = Files.readAllBytes(file);
    for (int at = 2 * 4096 + 100; at < bytes.length; at += 4096) {
      bytes[at] ^= 1;
    }
    Files.write(file, bytes);

    assertThatThrownBy(task::open)
        .isInstanceOf(ProcessorStateException.class)
        .hasMessageContainingAll(file.toString(), "rebuilt from its changelog");
    assertThat(file).hasBinaryContent(bytes);
  }
}
