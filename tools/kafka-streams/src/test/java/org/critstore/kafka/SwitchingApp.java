package org.critstore.kafka;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StoreQueryParameters;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyConfig;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.processor.StateRestoreListener;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.apache.kafka.streams.state.ReadOnlyWindowStore;

/**
 * Runs one application again and again, on RocksDB and on CritStore by turns, with a table, windows
 * and a global table. Each run gets more records, and prints the totals of its stores and which of
 * them it rebuilt. Arguments: broker, application id, directory, and optionally upgrade.from.
 */
final class SwitchingApp implements StateRestoreListener {
  private static final int BATCH = 100;
  private static final Class<?> ROCKS_DB = BuiltInDslStoreSuppliers.RocksDBDslStoreSuppliers.class;
  private static final Class<?> CRIT_STORE = CritStoreDslStoreSuppliers.class;

  private final Properties properties = new Properties();
  private final Map<String, Long> restored = new ConcurrentHashMap<>();
  private final AtomicLong processed = new AtomicLong();
  private final String id;
  private final Path directory;
  private volatile Throwable failure;
  private int sent;

  private SwitchingApp(String[] args) {
    id = args[1];
    directory = Path.of(args[2]);
    properties.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, args[0]);
    properties.put(StreamsConfig.APPLICATION_ID_CONFIG, id);
    properties.put(
        StreamsConfig.mainConsumerPrefix(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG), "one");
    properties.put(StreamsConfig.consumerPrefix(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG), 20);
    properties.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 0);
    properties.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 50);
    properties.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    properties.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    if (args.length > 3) {
      properties.put(StreamsConfig.UPGRADE_FROM_CONFIG, args[3]);
    }
  }

  public static void main(String[] args) throws IOException {
    SwitchingApp app = new SwitchingApp(args);
    app.run(CRIT_STORE, "live");
    app.run(ROCKS_DB, "live");
    app.run(CRIT_STORE, "live");
    app.run(ROCKS_DB, "live");
    app.run(CRIT_STORE, "live");
    app.run(CRIT_STORE, "live", "crashed", "crashed too");
    app.run(CRIT_STORE, "crashed");
    app.run(ROCKS_DB, "crashed too");
    System.exit(0);
  }

  /** The copies of the state directory are as a crash would leave it. */
  private void run(Class<?> suppliers, String state, String... copies) throws IOException {
    long earlier = sent;
    send();
    restored.clear();
    properties.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, suppliers);
    properties.put(StreamsConfig.STATE_DIR_CONFIG, directory.resolve(state).toString());
    try (KafkaStreams streams = new KafkaStreams(topology(), properties)) {
      streams.setGlobalStateRestoreListener(this);
      streams.setUncaughtExceptionHandler(
          e -> {
            failure = e;
            return StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
          });
      streams.start();
      await().atMost(Duration.ofMinutes(1)).until(() -> failure != null || processed.get() == sent);
      if (failure != null) {
        throw new StreamsException(failure);
      }
      await().until(() -> streams.state() == KafkaStreams.State.RUNNING);
      report(streams, earlier);
      for (String copy : copies) {
        LiveFiles.copy(directory.resolve(state), directory.resolve(copy));
      }
    } catch (StreamsException e) {
      Throwable cause = e;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      System.out.println("failed: " + cause.getMessage());
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A lost record shows in the totals.
  private void send() {
    try (KafkaProducer<String, String> producer =
        new KafkaProducer<>(
            Map.of("bootstrap.servers", properties.get("bootstrap.servers")),
            new StringSerializer(),
            new StringSerializer())) {
      for (int i = 0; i < BATCH; i++) {
        producer.send(new ProducerRecord<>(id + "-in", "key" + i % 10, ""));
        producer.send(new ProducerRecord<>(id + "-global", "key" + sent++, ""));
      }
    }
  }

  private Topology topology() {
    StreamsBuilder builder = new StreamsBuilder(new TopologyConfig(new StreamsConfig(properties)));
    builder.globalTable(id + "-global", Materialized.as("global"));
    KGroupedStream<String, String> keys = builder.<String, String>stream(id + "-in").groupByKey();
    keys.count(Materialized.as("counts"));
    keys.windowedBy(TimeWindows.ofSizeAndGrace(Duration.ofHours(1), Duration.ofHours(1)))
        .count(Materialized.as("windows"))
        .toStream()
        .foreach((key, count) -> processed.incrementAndGet());
    return builder.build();
  }

  private void report(KafkaStreams streams, long earlier) {
    ReadOnlyKeyValueStore<String, Long> counts =
        streams.store(
            StoreQueryParameters.fromNameAndType("counts", QueryableStoreTypes.keyValueStore()));
    ReadOnlyWindowStore<String, Long> windows =
        streams.store(
            StoreQueryParameters.fromNameAndType("windows", QueryableStoreTypes.windowStore()));
    ReadOnlyKeyValueStore<String, String> global =
        streams.store(
            StoreQueryParameters.fromNameAndType("global", QueryableStoreTypes.keyValueStore()));
    System.out.println(
        List.of(total(counts.all()), total(windows.all()), total(global.all()))
            + " rebuilt "
            + Stream.of("counts", "windows", "global")
                .filter(store -> restored.getOrDefault(store, 0L) >= earlier)
                .toList());
  }

  /** An entry that is not a count is one. */
  static long total(KeyValueIterator<?, ?> entries) {
    long total = 0;
    try (entries) {
      while (entries.hasNext()) {
        total += entries.next().value instanceof Long count ? count : 1;
      }
    }
    return total;
  }

  @Override
  public void onRestoreStart(TopicPartition partition, String store, long start, long end) {}

  @Override
  public void onBatchRestored(TopicPartition partition, String store, long end, long records) {
    restored.merge(store, records, Long::sum);
  }

  @Override
  public void onRestoreEnd(TopicPartition partition, String store, long records) {}
}
