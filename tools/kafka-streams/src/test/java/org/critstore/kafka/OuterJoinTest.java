package org.critstore.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.StreamJoined;
import org.apache.kafka.streams.kstream.ValueJoiner;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the third store of a left or outer join needs, in a JVM without RocksDB. */
class OuterJoinTest {
  @TempDir Path directory;

  /** Prints the output of each join with each way to choose its stores. */
  static final class JoinApp {
    private static final Serde<String> TEXT = Serdes.String();
    private static final Duration SIDE = Duration.ofSeconds(1);

    private JoinApp() {}

    public static void main(String[] args) {
      for (String way : List.of("suppliers", "both", "property", "windows")) {
        for (String join : List.of("left", "outer")) {
          String result;
          try {
            result = run(Path.of(args[0], way + join), way, join).toString();
          } catch (NoClassDefFoundError e) {
            result = e.getMessage().contains("rocksdb") ? "needs RocksDB" : e.toString();
          }
          System.out.println(way + " " + join + " " + result);
        }
      }
    }

    private static StreamJoined<String, String, String> stores(String way) {
      if (way.equals("suppliers")) {
        return StreamJoined.with(new CritStoreDslStoreSuppliers());
      }
      Duration size = SIDE.multipliedBy(2);
      StreamJoined<String, String, String> windows =
          StreamJoined.with(
              CritStores.persistentWindowStore("this", size, size, true),
              CritStores.persistentWindowStore("other", size, size, true));
      return way.equals("both")
          ? windows.withDslStoreSuppliers(new CritStoreDslStoreSuppliers())
          : windows;
    }

    private static List<String> run(Path state, String way, String join) {
      StreamsBuilder builder = new StreamsBuilder();
      KStream<String, String> left = builder.stream("left", Consumed.with(TEXT, TEXT));
      KStream<String, String> right = builder.stream("right", Consumed.with(TEXT, TEXT));
      ValueJoiner<String, String, String> joiner = (a, b) -> a + "+" + b;
      JoinWindows windows = JoinWindows.ofTimeDifferenceWithNoGrace(SIDE);
      StreamJoined<String, String, String> stores =
          stores(way).withKeySerde(TEXT).withValueSerde(TEXT).withOtherValueSerde(TEXT);
      KStream<String, String> joined =
          join.equals("left")
              ? left.leftJoin(right, joiner, windows, stores)
              : left.outerJoin(right, joiner, windows, stores);
      joined.to("out", Produced.with(TEXT, TEXT));
      Properties properties = new Properties();
      properties.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:0");
      properties.put(StreamsConfig.STATE_DIR_CONFIG, state.toString());
      if (way.equals("property")) {
        properties.put(
            StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, CritStoreDslStoreSuppliers.class);
      }
      try (TopologyTestDriver driver = new TopologyTestDriver(builder.build(), properties)) {
        send(driver, "left", "a", 0);
        send(driver, "right", "a", 1);
        send(driver, "left", "b", 2);
        send(driver, "right", "c", 3);
        driver.advanceWallClockTime(Duration.ofMinutes(1));
        send(driver, "left", "d", 60_000);
        return driver
            .createOutputTopic("out", TEXT.deserializer(), TEXT.deserializer())
            .readValuesToList();
      }
    }

    private static void send(TopologyTestDriver driver, String topic, String key, long time) {
      driver
          .createInputTopic(topic, TEXT.serializer(), TEXT.serializer())
          .pipeInput(key, key, time);
    }
  }

  @ParameterizedTest
  @MethodSource("org.critstore.kafka.KafkaJars#all")
  void runsWithTheDslSuppliersAndNotWithWindowStoresAlone(KafkaJars kafka) throws Exception {
    ProcessBuilder command = kafka.withoutRocksDb(JoinApp.class, directory.toString());

    assertThat(new AppProcess(directory, command).output())
        .containsExactly(
            "suppliers left [a+a, b+null]",
            "suppliers outer [a+a, b+null, null+c]",
            "both left [a+a, b+null]",
            "both outer [a+a, b+null, null+c]",
            "property left [a+a, b+null]",
            "property outer [a+a, b+null, null+c]",
            "windows left needs RocksDB",
            "windows outer needs RocksDB");
  }
}
