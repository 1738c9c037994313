package org.critstore.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.cli.shell.Connection.OTHER;
import static org.critstore.cli.shell.Connection.TERMINAL;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.critstore.cli.shell.Console;

/** Runs the command in this JVM. Arguments are turned into strings, so paths can be passed. */
public final class Cli {
  private final InputStream in;
  private final boolean terminal;

  private Cli(InputStream in, boolean terminal) {
    this.in = in;
    this.terminal = terminal;
  }

  public static Result critstore(Object... arguments) {
    return withInput("").run(arguments);
  }

  public static Cli withInput(String text) {
    return withInput(text.getBytes(UTF_8));
  }

  public static Cli withInput(byte[] bytes) {
    return withInput(new ByteArrayInputStream(bytes));
  }

  public static Cli withInput(InputStream in) {
    return new Cli(in, false);
  }

  /** Standard output and standard error count as terminals. */
  public static Cli onTerminal() {
    return new Cli(InputStream.nullInputStream(), true);
  }

  public Result run(Object... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Console console =
        new Console(in, out, err, descriptor -> terminal && descriptor > 0 ? TERMINAL : OTHER);
    int status = Main.run(console, strings(arguments));
    return new Result(status, out.toByteArray(), err.toString(UTF_8));
  }

  /** The command as a process of its own, on the tests' class path. */
  public static ProcessBuilder process(List<String> jvmOptions, Object... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("-XX:-UsePerfData");
    command.addAll(jvmOptions);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(strings(arguments));
    return withoutJvmOptions(new ProcessBuilder(command));
  }

  /** A JVM announces on standard error the options that it takes from the environment. */
  public static ProcessBuilder withoutJvmOptions(ProcessBuilder builder) {
    List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")
        .forEach(builder.environment()::remove);
    return builder;
  }

  private static List<String> strings(Object... arguments) {
    return Arrays.stream(arguments).map(String::valueOf).toList();
  }

  /** How a run ended. */
  public static final class Result {
    private final int status;
    private final byte[] out;
    private final String err;

    Result(int status, byte[] out, String err) {
      this.status = status;
      this.out = out;
      this.err = err;
    }

    public int status() {
      return status;
    }

    public byte[] outBytes() {
      return out;
    }

    public String out() {
      return new String(out, UTF_8);
    }

    public String err() {
      return err;
    }

    /** Asserts exit status 0. */
    public Result ok() {
      return exits(0);
    }

    public Result exits(int expected) {
      assertThat(status).as("exit status, with: %s", err).isEqualTo(expected);
      return this;
    }

    /** Asserts the status, and one line of error that holds all the words. */
    public void fails(int expected, String... words) {
      exits(expected);
      assertThat(err).startsWith("critstore: ").contains(words).hasLineCount(1);
    }
  }
}
