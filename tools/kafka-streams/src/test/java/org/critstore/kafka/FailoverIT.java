package org.critstore.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.LongDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Application processes that count exactly once, against a real broker, and get killed. */
class FailoverIT extends WithBroker {
  private static final int PARTITIONS = 4;
  private static final int BATCH = 4000;

  @TempDir Path directory;

  private final List<AppProcess> processes = new ArrayList<>();
  private final Random random = new Random(1);
  private final Map<String, Long> sent = new HashMap<>();
  private final Map<String, Long> counted = new HashMap<>();
  private KafkaJars kafka;

  /** Each batch spans more than a window, so that old ones expire. */
  private long time = System.currentTimeMillis() - Duration.ofHours(1).toMillis();

  private String id;
  private boolean transactional;
  private KafkaProducer<String, String> producer;
  private KafkaConsumer<String, Long> consumer;

  @AfterEach
  void endProcessesAndClients() {
    processes.forEach(AppProcess::kill);
    if (consumer != null) {
      producer.close();
      consumer.close();
    }
  }

  static Stream<Arguments> cases() {
    return Stream.concat(
        Stream.of(Arguments.of(KafkaJars.NEWEST, true), Arguments.of(KafkaJars.NEWEST, false)),
        KafkaJars.older("3.9").map(oldest -> Arguments.of(oldest, false)));
  }

  @ParameterizedTest(name = "{0}, transactional stores: {1}")
  @MethodSource("cases")
  void countsStayExactThroughAKillATakeoverAndRestarts(KafkaJars jars, boolean transactionalStores)
      throws Exception {
    kafka = jars;
    connect(transactionalStores);
    AppProcess first = start("first");
    AppProcess second = start("second");
    first.awaitReport("tasks", PARTITIONS / 2);
    second.awaitReport("tasks", PARTITIONS / 2);
    sendBatch();
    awaitExactCounts();

    killMidway(first);
    second.awaitReport("tasks", PARTITIONS);
    awaitExactCounts();
    assertThat(second.reported("restored")).as("records restored to take over").isPositive();

    second.stop();
    AppProcess restarted = start("second");
    restarted.awaitReport("tasks", PARTITIONS);
    assertThat(restarted.reported("restored")).as("records restored after a stop").isZero();

    killMidway(restarted);
    AppProcess recovered = start("second");
    recovered.awaitReport("tasks", PARTITIONS);
    if (transactional) {
      assertThat(recovered.reported("restored")).as("restored after a kill").isLessThan(BATCH);
    } else {
      assertThat(recovered.reported("restored")).as("restored after a kill").isGreaterThan(BATCH);
    }
    sendBatch();
    awaitExactCounts();

    recovered.stop();
    Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
    while (ends.keySet().stream().anyMatch(end -> consumer.position(end) < ends.get(end))) {
      readCounts();
    }
    assertThat(counted).isEqualTo(sent);
  }

  private void connect(boolean transactionalStores) throws Exception {
    transactional = transactionalStores;
    id = "counter-" + kafka.version() + transactional;
    Map<String, Object> configs = new HashMap<>(Map.of("bootstrap.servers", broker.address()));
    broker.createTopics(PARTITIONS, id + "-in", id + "-out");
    producer = new KafkaProducer<>(configs, new StringSerializer(), new StringSerializer());
    configs.put("isolation.level", "read_committed");
    configs.put("auto.offset.reset", "earliest");
    consumer = new KafkaConsumer<>(configs, new StringDeserializer(), new LongDeserializer());
    consumer.assign(
        IntStream.range(0, PARTITIONS).mapToObj(i -> new TopicPartition(id + "-out", i)).toList());
  }

  private AppProcess start(String instance) throws IOException {
    String state = directory.resolve(instance).toString();
    AppProcess process =
        new AppProcess(
            directory,
            kafka.withoutRocksDb(
                CountingApp.class, broker.address(), id, instance, state, "" + transactional));
    processes.add(process);
    return process;
  }

  private void killMidway(AppProcess process) throws Exception {
    process.stallAfter(BATCH / 4);
    sendBatch();
    process.awaitReport("stalled", 1);
    process.kill();
  }

  private void sendBatch() throws Exception {
    List<Future<?>> acknowledgements = new ArrayList<>();
    for (int i = 0; i < BATCH; i++) {
      String key = random.nextInt(3000) + "-".repeat(200);
      sent.merge(key, 1L, Long::sum);
      time += 20;
      sent.merge(key + "@" + (time - time % CountingApp.WINDOW.toMillis()), 1L, Long::sum);
      acknowledgements.add(producer.send(new ProducerRecord<>(id + "-in", null, time, key, "")));
    }
    for (Future<?> acknowledgement : acknowledgements) {
      acknowledgement.get();
    }
  }

  private void awaitExactCounts() {
    await("a count for each record sent")
        .atMost(AppProcess.PATIENCE)
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(1))
        .until(
            () -> {
              readCounts();
              return counted.equals(sent);
            });
  }

  /** The committed counts of each key must be 1, 2, 3 and so on, with no gap or repeat. */
  private void readCounts() {
    for (ConsumerRecord<String, Long> count : consumer.poll(Duration.ofMillis(100))) {
      assertThat(count.value()).isEqualTo(counted.merge(count.key(), 1L, Long::sum));
    }
  }
}
