package org.critstore.cli.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.cli.Cli.critstore;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.critstore.cli.Cli;
import org.critstore.cli.Programs;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real dictionary, with {@code sort} and {@code grep} as the oracle. */
class WordListTest {

  @TempDir static Path directory;
  private static Path store;
  private static Path sorted;

  @BeforeAll
  static void load() throws Exception {
    Path words = Programs.wordList();
    store = directory.resolve("words.db");
    critstore("load", store, words).ok();
    sorted = Files.write(directory.resolve("sorted"), inCLocale("sort", "-u", words.toString()));
  }

  @Test
  void scansInTheOrderOfSort() throws IOException {
    byte[] keys = critstore("scan", store, "--keys").ok().outBytes();
    assertThat(Arrays.mismatch(keys, Files.readAllBytes(sorted))).isEqualTo(-1);
    critstore("verify", store).ok();
  }

  @ParameterizedTest
  @ValueSource(strings = {"a", "Z", "tre", "antidis", "O'", "é", "Å", "zzz"})
  void scansAndCountsAPrefixLikeGrep(String prefix) throws Exception {
    Path pattern = Files.writeString(directory.resolve("pattern"), "^" + prefix + "\n");
    byte[] expected = inCLocale("grep", "-a", "-f", pattern.toString(), sorted.toString());

    Cli.Result scan = critstore("scan", store, "--prefix", prefix, "--keys").ok();
    assertThat(scan.outBytes()).isEqualTo(expected);
    assertThat(critstore("count", store, "--prefix", prefix).out())
        .isEqualTo(scan.out().lines().count() + "\n");
  }

  private static byte[] inCLocale(String... command) throws IOException, InterruptedException {
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put("LC_ALL", "C");
    Process process = builder.start();
    byte[] output = process.getInputStream().readAllBytes();
    assertThat(process.waitFor()).isZero();
    return output;
  }
}
