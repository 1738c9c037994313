package org.critstore.kafka;

import static org.apache.kafka.streams.StoreQueryParameters.fromNameAndType;
import static org.apache.kafka.streams.state.QueryableStoreTypes.keyValueStore;
import static org.apache.kafka.streams.state.QueryableStoreTypes.sessionStore;
import static org.apache.kafka.streams.state.QueryableStoreTypes.windowStore;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyConfig;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.KeyValueIterator;

/**
 * Counts exactly once into stores without a changelog, and keeps printing "STORE TOTAL" until its
 * standard input ends. The topic ID-alone feeds a task that has only such stores. ID-mixed feeds
 * one that also has a logged store and a table whose changelog is its source topic.
 *
 * <p>Arguments: broker, application id, state directory, the DSL's suppliers, and whether there is
 * more than the first task.
 */
final class NoChangelogApp {
  private static final Duration DAY = Duration.ofDays(1);

  private NoChangelogApp() {}

  public static void main(String[] args) throws IOException {
    Properties properties = properties(args);
    boolean mixed = Boolean.parseBoolean(args[4]);
    KafkaStreams streams = new KafkaStreams(topology(args[1], properties, mixed), properties);
    streams.setUncaughtExceptionHandler(
        e -> {
          for (Throwable cause = e; cause != null; cause = cause.getCause()) {
            if (String.valueOf(cause.getMessage()).contains("has no changelog")) {
              System.out.println("refused 1");
            }
          }
          return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
    streams.setStateListener(
        (now, before) -> System.out.println("failed " + (now == KafkaStreams.State.ERROR ? 1 : 0)));
    streams.start();
    keepReporting(streams, mixed);
    System.in.readAllBytes();
    streams.close(Duration.ofMinutes(1));
    Runtime.getRuntime().halt(0);
  }

  private static Properties properties(String[] args) {
    Properties properties = new Properties();
    properties.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, args[0]);
    properties.put(StreamsConfig.APPLICATION_ID_CONFIG, args[1]);
    properties.put(StreamsConfig.STATE_DIR_CONFIG, args[2]);
    properties.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, args[3]);
    properties.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    properties.put(
        StreamsConfig.TOPOLOGY_OPTIMIZATION_CONFIG, StreamsConfig.REUSE_KTABLE_SOURCE_TOPICS);
    properties.put(
        StreamsConfig.mainConsumerPrefix(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG), "one");
    properties.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    properties.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    return properties;
  }

  private static Topology topology(String id, Properties properties, boolean mixed) {
    StreamsBuilder builder = new StreamsBuilder(new TopologyConfig(new StreamsConfig(properties)));
    KGroupedStream<String, String> keys =
        builder.<String, String>stream(id + "-alone").groupByKey();
    keys.count(unlogged("counts"));
    keys.windowedBy(TimeWindows.ofSizeAndGrace(DAY, DAY)).count(unlogged("windows"));
    keys.windowedBy(SessionWindows.ofInactivityGapAndGrace(DAY, DAY)).count(unlogged("sessions"));
    if (mixed) {
      KStream<String, String> table =
          builder.<String, String>table(id + "-mixed", Materialized.as("source")).toStream();
      table.groupByKey().count(Materialized.as("logged"));
      table.groupByKey().count(unlogged("beside"));
      builder.globalTable(id + "-global", Materialized.as("global"));
    }
    return builder.build(properties);
  }

  private static <S extends StateStore> Materialized<String, Long, S> unlogged(String name) {
    return Materialized.<String, Long, S>as(name).withLoggingDisabled();
  }

  private static void keepReporting(KafkaStreams streams, boolean mixed) {
    try {
      report("windows", streams.store(fromNameAndType("windows", windowStore())).all());
      report(
          "sessions", streams.store(fromNameAndType("sessions", sessionStore())).fetch("0", "a"));
      for (String name :
          mixed ? List.of("counts", "beside", "source", "global", "logged") : List.of("counts")) {
        report(name, streams.store(fromNameAndType(name, keyValueStore())).all());
      }
    } catch (InvalidStateStoreException | IllegalStateException e) {
      System.out.println("waiting 1");
    }
    CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS)
        .execute(() -> keepReporting(streams, mixed));
  }

  private static void report(String store, KeyValueIterator<?, ?> entries) {
    System.out.println(store + " " + SwitchingApp.total(entries));
  }
}
