package org.critstore.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.cli.Cli.critstore;

import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.critstore.Codec;
import org.critstore.Store;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What only a process of its own shows: pipes, locales, signals and small heaps. */
@EnabledOnOs(OS.LINUX)
@Timeout(300)
class ProcessTest {
  private static final List<String> QUICK = List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  @TempDir Path directory;

  /** Runs a script in which "$@" is the command, and returns its output and errors. */
  private String shell(List<String> jvmOptions, String script) throws Exception {
    // From a file, since this JVM's locale may be unable to pass the script's characters.
    Path file = Files.writeString(directory.resolve("script"), script);
    List<String> command = new ArrayList<>(List.of("bash", file.toString()));
    command.addAll(Cli.process(jvmOptions).command());
    ProcessBuilder builder =
        Cli.withoutJvmOptions(new ProcessBuilder(command)).directory(directory.toFile());
    builder.environment().put("LC_ALL", "C");
    Process process = builder.redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  @Test
  void aScanEndsQuietlyWhenItsReaderLeavesButNotWhenTheDiskIsFull() throws Exception {
    String keys =
        IntStream.range(0, 200_000).mapToObj(n -> "key" + n).collect(Collectors.joining("\n"));
    Cli.withInput(keys).run("load", directory.resolve("s")).ok();

    String script =
        """
        "$@" scan s --keys | head -1; echo "${PIPESTATUS[0]}"
        "$@" scan s --format jsonl | head -1; echo "${PIPESTATUS[0]}"
        "$@" scan s > /dev/full; echo $?
        """;
    assertThat(shell(QUICK, script))
        .isEqualTo(
            """
            key0
            0
            {"key":"key0","value":""}
            0
            critstore: cannot write to standard output: No space left on device
            4
            """);
  }

  @Test
  void aRecoveryThatDropsARecordIsOneLineOfWarning() throws Exception {
    try (Store store = Store.open(directory.resolve("live"))) {
      store.set("", Codec.STRING).add("kept");
      store.set("", Codec.STRING).add("torn");
      for (String suffix : List.of("", "-wal0", "-wal1")) {
        String bytes = Files.readString(directory.resolve("live" + suffix), ISO_8859_1);
        Files.writeString(
            directory.resolve("s" + suffix), bytes.replace("torn", "tore"), ISO_8859_1);
      }
    }
    assertThat(shell(QUICK, "\"$@\" put s new ''; \"$@\" scan s --keys").lines())
        .satisfiesExactly(
            line -> assertThat(line).matches("critstore: warning: .*s: the log has a torn .*"),
            line -> assertThat(line).isEqualTo("kept"),
            line -> assertThat(line).isEqualTo("new"));
  }

  @Test
  void aDumpHasNoPermissionThatTheUmaskBars() throws Exception {
    String script =
        """
        "$@" put s k v; chmod 666 s
        umask 022; "$@" dump s -f shared
        umask 077; "$@" dump s -f private
        stat -c %a shared private
        """;
    assertThat(shell(QUICK, script).lines()).containsExactly("644", "600");
  }

  @Test
  void argumentsOutsideAsciiWorkInTheCLocale() throws Exception {
    String script =
        """
        "$@" put s café 木🌳
        "$@" put s $'\\xff' v; echo $?
        mkdir dé; cp s dé/sö
        "$@" get dé/sö café
        (cd dé; mv sö t; "$@" get t 'a +%'; echo $?)
        rm -r dé
        """;
    assertThat(shell(QUICK, script).lines())
        .satisfiesExactly(
            line -> assertThat(line).contains("'\\xff' is not UTF-8"),
            line -> assertThat(line).isEqualTo("2"),
            line -> assertThat(line).isEqualTo("木🌳"),
            line -> assertThat(line).endsWith("not found: 'a +%'"),
            line -> assertThat(line).isEqualTo("1"));
    assertThat(critstore("scan", directory.resolve("s")).out()).isEqualTo("café\t木🌳\n");
  }

  @Test
  void aSignalDuringALoadLeavesNoStore() throws Exception {
    Process load = Cli.process(QUICK, "load", directory.resolve("s")).start();
    try {
      // More than a pipe holds, so the load has begun once this returns.
      load.getOutputStream().write("key\n".repeat(200_000).getBytes(UTF_8));
      critstore("put", directory.resolve("s"), "k", "v").exits(4);
      load.toHandle().destroy();
      assertThat(load.waitFor()).isNotZero();
      assertThat(load.getErrorStream()).isEmpty();
      assertThat(directory).isEmptyDirectory();
    } finally {
      load.destroyForcibly();
    }
  }

  @Test
  void loadsUnsortedInputSeveralTimesTheHeap() throws Exception {
    int count = 1_000_003; // A prime, so the multiples below hit every number once.
    writeShuffled(directory.resolve("in.tsv"), count);
    assertThat(Files.size(directory.resolve("in.tsv"))).isGreaterThan(3L * (24 << 20));

    String script =
        """
        set -e
        "$@" load s in.tsv
        "$@" backup s copy 2> /dev/null
        "$@" compact copy 2> /dev/null
        "$@" scan copy | cmp - <(sort in.tsv)
        """;
    assertThat(shell(List.of("-Xmx24m", "-XX:+UseSerialGC"), script))
        .isEqualTo("Loaded 1,000,003 entries into s.\n");
  }

  private static void writeShuffled(Path file, int count) throws IOException {
    try (BufferedWriter out = Files.newBufferedWriter(file)) {
      for (long n = 0; n < count; n++) {
        out.write("key" + n * 615_949 % count + "\t" + "v".repeat(60) + n + "\n");
      }
    }
  }

  @Test
  void refusesEndlessRowsBeforeASmallHeapRunsOut() throws Exception {
    String script =
        """
        (echo -n '"'; yes 木) | "$@" load s --format csv; echo $?
        yes a, | tr -d '\\n' | "$@" load s --format csv; echo $?
        yes 木 | tr -d '\\n' | "$@" load s --format jsonl; echo $?
        """;
    assertThat(shell(List.of("-Xmx32m"), script))
        .matches("(critstore: standard input, line 1: .* limit of .*\n2\n){3}");
  }
}
