package org.critstore.kafka;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.StreamsMetrics;
import org.apache.kafka.streams.processor.CommitCallback;
import org.apache.kafka.streams.processor.StateRestoreCallback;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.processor.internals.StateRestoreCallbackAdapter;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;

/** Plays the part of a Streams task towards one store. Kafka's mock drops the restore callback. */
final class Task implements StateStoreContext {
  static final TopicPartition CHANGELOG = new TopicPartition("app-store-changelog", 0);
  static final Map<String, Object> AT_LEAST_ONCE = Map.of();
  static final Map<String, Object> EXACTLY_ONCE =
      Map.of(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
  static final Map<String, Object> TRANSACTIONAL =
      Map.of(
          StreamsConfig.PROCESSING_GUARANTEE_CONFIG,
          StreamsConfig.EXACTLY_ONCE_V2,
          StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG,
          "true");

  private final MockProcessorContext<Void, Void> mock;
  private StateRestoreCallback restorer;

  Task(Path directory, Map<String, Object> configs) {
    this(directory, configs, new TaskId(0, 0));
  }

  Task(Path directory, Map<String, Object> configs, TaskId id) {
    mock = new MockProcessorContext<>(properties(configs), id, directory.toFile());
  }

  /** For Kafka's test tools, which connect to nothing. */
  static Properties properties(Map<String, Object> configs) {
    Properties properties = new Properties();
    properties.put(StreamsConfig.APPLICATION_ID_CONFIG, "app");
    properties.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:0");
    properties.putAll(configs);
    return properties;
  }

  /** For a CritStore store named "store". */
  static KeyValueBytesStoreSupplier supplier(ValueFormat format) {
    return switch (format) {
      case PLAIN -> CritStores.persistentKeyValueStore("store");
      case TIMESTAMPED -> CritStores.persistentTimestampedKeyValueStore("store");
      case HEADERS -> CritStores.persistentTimestampedKeyValueStoreWithHeaders("store");
    };
  }

  KeyValueStore<Bytes, byte[]> open(KeyValueBytesStoreSupplier supplier) {
    KeyValueStore<Bytes, byte[]> store = supplier.get();
    store.init(this, store);
    return store;
  }

  /** Opens a plain CritStore store named "store". */
  KeyValueStore<Bytes, byte[]> open() {
    return open(CritStores.persistentKeyValueStore("store"));
  }

  /** Later writes are for the record at this offset of partition 0 of "input". */
  void process(long offset) {
    mock.setRecordMetadata("input", 0, offset);
  }

  /** The RocksDB store's callback can only be called through this internal adapter. */
  void restore(List<KeyValue<Bytes, byte[]>> batch) {
    StateRestoreCallbackAdapter.adapt(restorer)
        .restoreBatch(
            IntStream.range(0, batch.size())
                .mapToObj(
                    i ->
                        new ConsumerRecord<>(
                            CHANGELOG.topic(), 0, i, batch.get(i).key.get(), batch.get(i).value))
                .toList());
  }

  @Override
  public void register(StateStore store, StateRestoreCallback callback) {
    restorer = callback;
  }

  @Override
  public void register(StateStore store, StateRestoreCallback callback, CommitCallback onCommit) {
    register(store, callback);
  }

  @Override
  public String applicationId() {
    return mock.applicationId();
  }

  @Override
  public TaskId taskId() {
    return mock.taskId();
  }

  @Override
  public Optional<RecordMetadata> recordMetadata() {
    return mock.recordMetadata();
  }

  @Override
  public Serde<?> keySerde() {
    return mock.keySerde();
  }

  @Override
  public Serde<?> valueSerde() {
    return mock.valueSerde();
  }

  @Override
  public File stateDir() {
    return mock.stateDir();
  }

  @Override
  public StreamsMetrics metrics() {
    return mock.metrics();
  }

  @Override
  public Map<String, Object> appConfigs() {
    return mock.appConfigs();
  }

  @Override
  public Map<String, Object> appConfigsWithPrefix(String prefix) {
    return mock.appConfigsWithPrefix(prefix);
  }
}
