package org.critstore.concurrency;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Sets and reads POSIX ACLs with the system's programs. */
final class Acls {
  private Acls() {}

  /** Skips the test without the programs, or fails it in CI. */
  static void require() {
    assumeTrue(
        Files.exists(Path.of("/usr/bin/setfacl")) || "true".equals(System.getenv("CI")),
        "needs the Debian package acl");
  }

  static void add(Path file, String entries) throws Exception {
    run("setfacl", "-m", entries, file.toString());
  }

  /** The owner, the group and the entries. */
  static List<String> of(Path file) throws Exception {
    return run("getfacl", "-pnE", file.toString()).stream().skip(1).toList();
  }

  private static List<String> run(String... command) throws IOException, InterruptedException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output.lines().toList();
  }
}
