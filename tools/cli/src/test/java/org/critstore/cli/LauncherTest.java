package org.critstore.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The launcher in a project of empty files, with scripts in place of Maven and Java. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "the launcher is a POSIX shell script")
class LauncherTest {
  @TempDir Path directory;
  private Path project;
  private Path jar;

  @BeforeEach
  void layOutProject() throws IOException {
    project = directory.toRealPath().resolve("a project");
    jar = project.resolve("tools/cli/target/critstore.jar");
    for (String module : List.of("storage", "wal", "index", "tools/cli")) {
      Files.createDirectories(project.resolve(module + "/src/main"));
      Files.createFile(project.resolve(module + "/pom.xml"));
    }
    Files.createFile(project.resolve("pom.xml"));
    Files.copy(
        Path.of("../../critstore"),
        project.resolve("critstore"),
        StandardCopyOption.COPY_ATTRIBUTES);
    Files.createSymbolicLink(directory.resolve("link"), Path.of("a project/critstore"));
    program("mvn", "echo noise; mkdir -p tools/cli/target; touch tools/cli/target/critstore.jar");
    program(
        "java", "while [ \"$1\" != -jar ]; do shift; done; printf '<%s>' \"$@\" $LC_ALL; exit 1");
  }

  private void program(String name, String body) throws IOException {
    Path file = Files.createDirectories(directory.resolve("bin")).resolve(name);
    Files.writeString(file, "#!/bin/sh\n" + body + "\n");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
  }

  private Cli.Result launch() throws Exception {
    ProcessBuilder builder = new ProcessBuilder("./link", "get", "a *", "");
    builder.environment().put("JAVA_HOME", directory.toString());
    builder.environment().put("PATH", directory.resolve("bin") + ":" + System.getenv("PATH"));
    builder.environment().put("LC_ALL", "C");
    Process process = builder.directory(directory.toFile()).start();
    byte[] out = process.getInputStream().readAllBytes();
    String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
    return new Cli.Result(process.waitFor(), out, err);
  }

  @Test
  void buildsOnlyWhenTheJarIsMissingOrStaleAndPassesEverythingOn() throws Exception {
    Cli.Result first = launch().exits(1);
    assertThat(first.out()).isEqualTo("<-jar><" + jar + "><get><a *><><C.UTF-8>");
    assertThat(first.err()).isEqualTo("critstore: building " + jar + "\n");
    assertThat(launch().err()).isEmpty();

    Path source = Files.createFile(project.resolve("wal/src/main/Log.java"));
    Files.setLastModifiedTime(source, FileTime.fromMillis(System.currentTimeMillis() + 60_000));
    assertThat(launch().err()).contains("building");
  }

  @Test
  void outsideACheckoutItRunsTheJarInLibAndBuildsNothing() throws Exception {
    Path unpacked = directory.toRealPath().resolve("an archive");
    Path script = Files.createDirectories(unpacked.resolve("bin")).resolve("critstore");
    Files.move(project.resolve("critstore"), script);
    Files.delete(directory.resolve("link"));
    Files.createSymbolicLink(directory.resolve("link"), script);
    Path shipped = Files.createDirectory(unpacked.resolve("lib")).resolve("critstore.jar");
    assertThat(launch().exits(4).err()).startsWith("critstore: cannot find " + shipped);

    Files.createFile(shipped);
    Cli.Result result = launch().exits(1);
    assertThat(result.out()).isEqualTo("<-jar><" + shipped + "><get><a *><><C.UTF-8>");
    assertThat(result.err()).isEmpty();
  }

  @Test
  void aFailedBuildShowsWhyAndRunsNothing() throws Exception {
    program("mvn", "echo does not compile; exit 1");
    Cli.Result result = launch().exits(4);
    assertThat(result.err()).contains("does not compile", "the build failed");
    assertThat(result.out()).isEmpty();
  }
}
