package org.critstore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A running {@link Jvm}, which talks in lines and may crash. Closing kills it. */
public final class Child implements AutoCloseable {
  private static final int SHOWN_CHARACTERS = 12_000;

  private final Process process;
  private final Path errors;
  private final BufferedReader output;
  private final PrintWriter input;

  /** The lines of standard output that had not been read, and all of standard error. */
  public record Printed(List<String> lines, String errors) {}

  Child(ProcessBuilder builder, Duration limit) throws IOException {
    errors = Files.createTempFile("critstore-child", ".err");
    process = builder.redirectError(errors.toFile()).start();
    output = process.inputReader(UTF_8);
    input = new PrintWriter(process.outputWriter(UTF_8), true);

    process
        .onExit()
        .orTimeout(limit.toSeconds(), TimeUnit.SECONDS)
        .exceptionally(hang -> process.destroyForcibly());
  }

  public String readLine() throws IOException {
    String line = output.readLine();
    if (line == null) {
      throw new AssertionError("the child ended early: " + errors());
    }
    return line;
  }

  public void tell(String line) {
    input.println(line);
  }

  public String ask(String line) throws IOException {
    tell(line);
    return readLine();
  }

  public long askNumber(String line) throws IOException {
    return Long.parseLong(ask(line));
  }

  /** Ends its input, and waits for it to end well. */
  public Printed awaitSuccess() throws IOException {
    input.close();
    Printed printed = awaitEnd();
    String tail =
        printed.errors().substring(Math.max(0, printed.errors().length() - SHOWN_CHARACTERS));
    assertThat(process.exitValue()).as("exit status, after:%n%s", tail).isZero();
    return printed;
  }

  /** Gives it no chance to clean up. It must not have ended by itself. */
  public Printed kill() throws IOException {
    boolean wasAlive = handle().destroyForcibly(); // Process's own would close the pipe.
    Printed printed = awaitEnd();
    assertThat(wasAlive).as("ran until it was killed: %s", printed.errors()).isTrue();
    return printed;
  }

  private Printed awaitEnd() throws IOException {
    List<String> lines = output.lines().toList();
    process.onExit().join();
    return new Printed(lines, errors());
  }

  private String errors() throws IOException {
    return new String(Files.readAllBytes(errors), UTF_8);
  }

  public ProcessHandle handle() {
    return process.toHandle();
  }

  @Override
  public void close() throws IOException {
    process.destroyForcibly().onExit().join();
    Files.delete(errors);
  }
}
