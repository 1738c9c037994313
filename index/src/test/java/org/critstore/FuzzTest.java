package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.Jazzer;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.critstore.storage.BackgroundTask;
import org.critstore.storage.page.MappedPages;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs Jazzer on {@link FuzzTarget} in a small heap. docs/damage.md has the longer run. */
class FuzzTest {
  private static final int RUNS = Integer.getInteger("fuzz.runs", 800);
  private static final int SEED = Integer.getInteger("fuzz.seed", 1);

  /** The code whose coverage guides the choice of inputs. */
  private static final String GUIDING =
      "org.critstore.tree.**:org.critstore.engine.**:org.critstore.memtable.**"
          + ":org.critstore.storage.page.**:org.critstore.storage.version.**:org.critstore.wal.**";

  /** Its paths depend on clocks and threads, so that a seed would not fix the inputs. */
  private static final String UNSTEADY =
      Stream.of(MappedPages.class, BackgroundTask.class)
          .map(Class::getName)
          .collect(Collectors.joining(":", "", ":org.critstore.storage.page.CacheGuess"));

  @TempDir Path directory;

  @Test
  void forgedPagesHeadersAndLogsAreHandled() throws Exception {
    StringJoiner corpus = new StringJoiner(",", "-seed_inputs=", "");
    Random random = new Random(SEED);
    for (int i = 0; i < 300; i++) {
      Files.write(directory.resolve("seed" + i), Keys.random(random, 7 + 6 * (i % 2)));
      corpus.add("seed" + i);
    }
    Path findings = Files.createDirectories(Path.of("target", "fuzz").toAbsolutePath());
    String printed =
        Jvm.withHeap(192)
            .options(
                "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-OmitStackTraceInFastThrow")
            .options("--add-opens=java.base/java.lang=ALL-UNNAMED")
            .in(directory)
            .within(Duration.ofMinutes(10).plusSeconds(RUNS))
            .run(
                Jazzer.class,
                "--target_class=" + FuzzTarget.class.getName(),
                "--instrumentation_includes=" + GUIDING,
                "--instrumentation_excludes=" + UNSTEADY,
                "--custom_hook_includes=org.critstore.wal.**",
                "--trace=cov",
                "--reproducer_path=" + findings,
                "-artifact_prefix=" + findings + File.separator,
                "-seed=" + SEED,
                "-runs=" + RUNS,
                "-max_len=25",
                "-len_control=0",
                "-timeout=120",
                "-rss_limit_mb=0",
                System.getProperty("fuzz.input", corpus.toString()))
            .errors();
    printed.lines().filter(line -> line.contains("DONE")).forEach(System.out::println);
    assertThat(printed).containsPattern("Done " + RUNS + " runs|Executed ");
  }
}
