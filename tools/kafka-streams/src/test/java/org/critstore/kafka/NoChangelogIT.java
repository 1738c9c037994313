package org.critstore.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Stores without a changelog in an exactly-once application, against a real broker. */
class NoChangelogIT extends WithBroker {
  private static final Class<?> ROCKS_DB = BuiltInDslStoreSuppliers.RocksDBDslStoreSuppliers.class;
  private static final Class<?> CRIT_STORE = CritStoreDslStoreSuppliers.class;
  private static final List<String> ALONE = List.of("counts", "windows", "sessions");
  private static final long BATCH = 20;

  @TempDir Path directory;

  private final String id = UUID.randomUUID().toString();
  private final List<AppProcess> processes = new ArrayList<>();
  private long sent;

  @BeforeEach
  void createTopics() throws Exception {
    broker.createTopics(1, id + "-alone", id + "-mixed", id + "-global");
  }

  @AfterEach
  void endProcesses() {
    processes.forEach(AppProcess::kill);
  }

  @ParameterizedTest
  @MethodSource("org.critstore.kafka.KafkaJars#all")
  void aKillKeepsTheEntriesOfTheLastStop(KafkaJars kafka) throws Exception {
    AppProcess recovered = stopThenKill(kafka, CRIT_STORE);

    assertThat(totals(recovered, ALONE)).containsOnly(BATCH);
    assertThat(recovered.reported("beside")).as("beside stores that were rebuilt").isEqualTo(BATCH);
  }

  @ParameterizedTest
  @MethodSource("org.critstore.kafka.KafkaJars#all")
  void rocksDbKeepsNoMore(KafkaJars kafka) throws Exception {
    AppProcess recovered = stopThenKill(kafka, ROCKS_DB);

    assertThat(totals(recovered, ALONE)).containsOnly(BATCH);
    // Kafka 4.2 finds no checkpoint for the logged stores, and deletes their task's directory.
    assertThat(recovered.reported("beside")).isEqualTo(kafka.version().equals("4.2") ? 0 : BATCH);
  }

  @ParameterizedTest
  @MethodSource("org.critstore.kafka.KafkaJars#all")
  void aSwitchIsRefusedAndStreamsDeletesNothing(KafkaJars kafka) throws Exception {
    process(kafka, ROCKS_DB, false).stop();
    Path task = directory.resolve(id).resolve("0_0");
    Map<Path, String> files = LiveFiles.contents(task);

    AppProcess refused = start(kafka, CRIT_STORE, false);
    refused.awaitReport("failed", 1);
    refused.stop();
    assertThat(refused.reported("refused")).isOne();
    assertThat(task).isDirectory();
    assertThat(LiveFiles.contents(task)).isNotEmpty().isEqualTo(files);

    AppProcess resumed = start(kafka, ROCKS_DB, false);
    resumed.awaitReport("counts", BATCH);
    assertThat(totals(resumed, ALONE)).containsOnly(BATCH);
  }

  /** Each of the two runs has a batch. Returns a third, once all that has a changelog is back. */
  private AppProcess stopThenKill(KafkaJars kafka, Class<?> suppliers) throws Exception {
    process(kafka, suppliers, true).stop();
    process(kafka, suppliers, true).kill();
    AppProcess recovered = start(kafka, suppliers, true);
    for (String rebuilt : List.of("source", "global", "logged")) {
      recovered.awaitReport(rebuilt, sent);
    }
    return recovered;
  }

  /** Returns when a new process has committed one more batch to Kafka. */
  @SuppressWarnings("FutureReturnValueIgnored") // A lost record shows in the offsets.
  private AppProcess process(KafkaJars kafka, Class<?> suppliers, boolean mixed) throws Exception {
    StringSerializer text = new StringSerializer();
    try (KafkaProducer<String, String> producer =
        new KafkaProducer<>(Map.of("bootstrap.servers", broker.address()), text, text)) {
      for (long end = sent + BATCH; sent < end; sent++) {
        for (String topic : List.of("-alone", "-mixed", "-global")) {
          producer.send(new ProducerRecord<>(id + topic, Long.toString(sent), ""));
        }
      }
    }
    AppProcess process = start(kafka, suppliers, mixed);
    process.awaitReport("counts", sent);
    await().atMost(AppProcess.PATIENCE).until(() -> broker.committed(id) == sent * (mixed ? 2 : 1));
    return process;
  }

  private AppProcess start(KafkaJars kafka, Class<?> suppliers, boolean mixed) throws IOException {
    String[] arguments = {
      broker.address(), id, directory.toString(), suppliers.getName(), "" + mixed
    };
    AppProcess process =
        new AppProcess(directory, kafka.withRocksDb(NoChangelogApp.class, arguments));
    processes.add(process);
    return process;
  }

  private static List<Long> totals(AppProcess process, List<String> stores) throws IOException {
    List<Long> totals = new ArrayList<>();
    for (String store : stores) {
      totals.add(process.reported(store));
    }
    return totals;
  }
}
