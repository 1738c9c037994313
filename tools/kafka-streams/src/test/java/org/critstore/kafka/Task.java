package org.critstore.kafka;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.internals.ProcessorRecordContext;
import org.apache.kafka.streams.processor.internals.metrics.StreamsMetricsImpl;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreSupplier;
import org.apache.kafka.test.InternalMockProcessorContext;
import org.critstore.kafka.file.ValueFormat;

/** Plays the part of a Streams task towards one store. */
final class Task extends InternalMockProcessorContext<Void, Void> {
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

  private boolean logged = true;

  Task(Path directory, Map<String, Object> configs) {
    this(directory, configs, new TaskId(0, 0));
  }

  Task(Path directory, Map<String, Object> configs, TaskId id) {
    super(
        directory.toFile(),
        null,
        null,
        new StreamsMetricsImpl(new Metrics(), "mock", Time.SYSTEM),
        new StreamsConfig(properties(configs)),
        null,
        null,
        Time.SYSTEM,
        id);
    setRecordContext(null);
  }

  Task withoutChangelog() {
    logged = false;
    return this;
  }

  @Override
  public String changelogFor(String storeName) {
    return logged ? CHANGELOG.topic() : null;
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
      case SESSION_HEADERS -> throw new IllegalArgumentException(format.name());
    };
  }

  <S extends StateStore> S open(StoreSupplier<S> supplier) {
    S store = supplier.get();
    store.init(this, store);
    return store;
  }

  /** Opens a plain CritStore store named "store". */
  KeyValueStore<Bytes, byte[]> open() {
    return open(CritStores.persistentKeyValueStore("store"));
  }

  /** Later writes are for the record at this offset of partition 0 of "input". */
  void process(long offset) {
    setRecordContext(new ProcessorRecordContext(0, offset, 0, "input", new RecordHeaders()));
  }

  /** Restores the store named "store". */
  void restore(List<KeyValue<Bytes, byte[]>> batch) {
    restore(
        "store", batch.stream().map(entry -> KeyValue.pair(entry.key.get(), entry.value)).toList());
  }
}
