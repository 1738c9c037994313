package org.critstore.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.critstore.bench.report.Page;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@EnabledOnOs(OS.LINUX)
class BenchTest {
  private static final String IN_THIS_JVM = "--jmh=-f 0 -w 1ms -r 1ms";

  @TempDir Path directory;

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int run(String... arguments) {
    List<String> all = new ArrayList<>(List.of("--dir", directory.toString(), "--shrink", "500"));
    all.addAll(List.of(arguments));
    return Bench.commandLine()
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .execute(all.toArray(String[]::new));
  }

  private void assertMeasured(List<Row> rows) {
    for (Row row : rows) {
      assertThat(out.toString()).containsPattern("\\| \\Q" + row.title() + "\\E +\\| \\d");
    }
  }

  @ParameterizedTest
  @CsvSource({"headline", "memory", "threads", "backups", "more", "stores"})
  void measuresEveryRowAndLeavesNoStore(String table) {
    assertThat(run(table, "-s", "critstore", "--rounds", "1", IN_THIS_JVM)).as("%s", err).isZero();

    assertMeasured(rows(table));
    assertThat(directory).isEmptyDirectory();
  }

  private static List<Row> rows(String id) {
    return Catalog.TABLES.stream()
        .filter(table -> table.id().equals(id))
        .findAny()
        .orElseThrow()
        .rows();
  }

  @Test
  void writesATableIntoThePage() throws IOException {
    for (String file :
        List.of(
            "/usr/share/dict/american-english-insane", "/usr/lib/python3/dist-packages/botocore")) {
      assumeTrue(Files.exists(Path.of(file)) || "true".equals(System.getenv("CI")), "no " + file);
    }
    String begin = "Before\n<!-- written by tools/bench/run dictionaries -->\n";
    String end = "<!-- end of table -->\nAfter\n";
    Path page = Files.writeString(directory.resolve("page.md"), begin + "Outdated\n" + end);

    assertThat(run("dictionaries", "--page", page.toString(), IN_THIS_JVM)).as("%s", err).isZero();

    assertMeasured(rows("dictionaries"));
    assertThat(Files.readString(page))
        .startsWith(begin)
        .containsPattern("× Lucene\\**\\s+\\| [\\d.]+ to [\\d.]+ ")
        .contains("3 rounds", "at 1/500 of the size")
        .doesNotContain("Outdated")
        .endsWith(end);
  }

  @Test
  void overlappingWritersOfThePeersLoseNoUpdate() {
    assertThat(run("requests-skewed", "-s", "lmdb,rocksdb", "--rounds", "1", IN_THIS_JVM))
        .as("%s", err)
        .isZero();
    assertThat(out.toString()).contains("| LMDB", "| RocksDB");
  }

  @Test
  void aBaselineIsTheEngineOfItsCheckout() throws IOException {
    assertThat(run("fill", "-s", "critstore", "--rounds", "1", "--baseline", "../.."))
        .as("%s", err)
        .isZero();
    assertThat(out.toString()).contains("× Baseline");

    Path hollow = directory.resolve("hollow");
    for (String module : List.of("storage", "wal", "index")) {
      Files.createDirectories(hollow.resolve(module + "/target/classes"));
    }
    assertThat(run("fill", "-s", "critstore", "--rounds", "1", "--baseline", hollow.toString()))
        .isOne();
    assertThat(err.toString()).contains("[fill] failed for Baseline", "NoClassDefFoundError");
  }

  @ParameterizedTest
  @CsvSource({
    "nothing, no table or row is named nothing",
    "-s lmbd, lmbd is not among",
    "get -s blobdb, get has none of the stores",
    "--baseline ../.. --jmh=-f=0, only in a fork",
    "--rounds 0, at least 1",
    "get --page any.md, --page takes whole tables",
    "--rounds 2 --page any.md, --page takes whole tables",
    "--page pom.xml, pom.xml needs the line",
    "--engine nowhere, is missing"
  })
  void refusesWrongArgumentsBeforeItMeasures(String arguments, String message) {
    assertThat(run(arguments.split(" ", -1))).isNotZero();
    assertThat(err.toString()).contains(message);
    assertThat(out.toString()).isEmpty();
  }

  @Test
  void thePageHasAPlaceForEveryTable() throws IOException {
    for (Catalog.Table table : Catalog.TABLES) {
      assertThat(new Page(Path.of("../../docs/benchmarks.md"), table.id()).read()).isNotEmpty();
    }
    assertThat(Catalog.TABLES.stream().flatMap(table -> table.rows().stream()).map(Row::id))
        .doesNotHaveDuplicates();
  }

  @Test
  void theBallastHoldsItsMemoryAndReportsItsDeath() throws IOException {
    long bytes = 256 << 20;
    Ballast ballast = new Ballast(bytes);
    String resident =
        Files.readAllLines(Path.of("/proc/" + ballast.pid() + "/status")).stream()
            .filter(line -> line.startsWith("RssAnon"))
            .findAny()
            .orElseThrow();
    assertThat(Long.parseLong(resident.replaceAll("\\D", "")) << 10).isGreaterThan(bytes);
    ballast.close();
    assertThat(ProcessHandle.of(ballast.pid())).isEmpty();

    Ballast killed = new Ballast(0);
    ProcessHandle.of(killed.pid()).orElseThrow().destroyForcibly();
    assertThatThrownBy(killed::close).hasMessageContaining("was killed");
  }
}
