package org.critstore.checks;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import org.critstore.cli.WholeParser;
import org.junit.jupiter.api.Test;

/** Holds what users may rely on to the baselines in the directory {@code api}. */
class ApiTest {
  @Test
  void library() throws IOException {
    Set<String> promises = new TreeSet<>();
    for (String module : Set.of("storage", "wal", "index")) {
      promises.addAll(JavaApi.of(Project.sourcesOf(module)));
    }
    holdTo("critstore.txt", promises);
  }

  @Test
  void kafkaStreams() throws IOException {
    holdTo("kafka-streams.txt", JavaApi.of(Project.sourcesOf("tools/kafka-streams")));
  }

  @Test
  void commandLine() throws IOException {
    holdTo("command-line.txt", CommandLineApi.of(WholeParser.model()));
  }

  private static void holdTo(String file, Set<String> promises) throws IOException {
    Baseline baseline = new Baseline(Path.of("api", file));
    if (Boolean.getBoolean("api.add")) {
      baseline.extend(promises);
    }
    baseline.check(promises);
  }
}
