package org.critstore.cli.shell;

import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.cli.Cli.critstore;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.critstore.cli.Cli;
import org.critstore.cli.Programs;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Who may read a dump or a report. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "uses POSIX permissions")
class OutputFileTest {
  private Path store;
  private Path output;

  @BeforeEach
  void createStore(@TempDir Path directory) {
    store = directory.resolve("a.db");
    output = directory.resolve("output");
    critstore("put", store, "k", "v").ok();
  }

  private static void chmod(Path file, String rights) throws IOException {
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(rights));
  }

  /** In a process of its own, as this one has the umask of whoever runs the tests. */
  private static void runWithUsualUmask(Object... arguments) throws Exception {
    ProcessBuilder command = Cli.process(List.of(), arguments);
    command.command().addAll(0, List.of("sh", "-c", "umask 022; exec \"$@\"", "sh"));
    Programs.run(command, "");
  }

  private String rightsOfOutput() throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(output));
  }

  @ParameterizedTest
  @ValueSource(strings = {"rw-------", "rw-r-----", "rw-r--r--"})
  void aNewFileHasTheRightsOfTheStore(String rights) throws Exception {
    chmod(store, rights);
    runWithUsualUmask("dump", store, "-f", output);
    assertThat(rightsOfOutput()).isEqualTo(rights);
    Files.delete(output);
    runWithUsualUmask("inspect", store, "--html", output);
    assertThat(rightsOfOutput()).isEqualTo(rights);
  }

  @ParameterizedTest
  @CsvSource({
    "rw-------, rw-rw-rw-, rw-------",
    "rw-rw-r--, rw-r-----, rw-r-----",
    "rw-r--r--, rw----r--, rw-------"
  })
  void aReplacedFileHasOnlyTheRightsThatBothGive(String ofStore, String old, String wanted)
      throws IOException {
    chmod(store, ofStore);
    chmod(Files.createFile(output), old);
    critstore("dump", store, "-f", output).ok();
    assertThat(rightsOfOutput()).isEqualTo(wanted);
  }

  @Test
  void aDumpHasTheAclOfTheStoreAndNotThatOfTheFileItReplaces() throws Exception {
    Programs.require("setfacl", "acl");
    Programs.run("setfacl", "-m", "u:1234:r,g::-,o::-", store);
    Programs.run("setfacl", "-m", "u:4321:r", Files.createFile(output));
    critstore("dump", store, "-f", output).ok();
    Programs.run(
        new ProcessBuilder("getfacl", "-cpn", output.toString()),
        "^(user::rw-|user:1234:r--|group::---|mask::r--|other::---|)$");
    assertThat(rightsOfOutput()).isEqualTo("rw-r-----");
    assertThat(output).content().startsWith("VERSION=3").endsWith("DATA=END\n");
  }
}
