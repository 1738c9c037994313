package org.critstore.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** An application that changes between RocksDB and CritStore, against a real broker. */
class SwitchingIT extends WithBroker {
  private static final String REBUILT = " rebuilt [counts, windows, global]";
  private static final String RESUMED = " rebuilt []";

  @TempDir Path directory;

  @ParameterizedTest
  @MethodSource("org.critstore.kafka.KafkaJars#all")
  void rebuildsAtEverySwitchAndOnlyThen(KafkaJars kafka) throws Exception {
    String id = "switch-" + kafka.version();
    broker.createTopics(1, id + "-in", id + "-global");
    boolean checkpoints = kafka.isBefore("4.3");
    // With upgrade.from, later versions write the checkpoint file too.
    String[] arguments = {broker.address(), id, directory.toString(), "4.2"};
    ProcessBuilder command =
        kafka.withRocksDb(SwitchingApp.class, Arrays.copyOf(arguments, checkpoints ? 3 : 4));

    assertThat(new AppProcess(directory, command).output())
        .containsExactly(
            totals(100) + REBUILT,
            totals(200) + REBUILT,
            totals(300) + REBUILT,
            totals(400) + REBUILT,
            totals(500) + REBUILT,
            totals(600) + RESUMED,
            totals(700) + RESUMED,
            checkpoints
                ? "failed: For input string: \"CritStore has offsets in this directory and was not closed. Delete the directory to have RocksDB rebuild the state.\""
                : totals(800) + REBUILT);
  }

  private static List<Integer> totals(int records) {
    return List.of(records, records, records);
  }
}
