package org.critstore;

import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Builds the command line of a {@link Child}, with the class path of these tests. */
public final class Jvm {
  private static final Pattern RELEASE = Pattern.compile("JAVA_VERSION=\"(\\d+)");

  private final List<String> command = new ArrayList<>();
  private File directory;
  private Duration limit = Duration.ofMinutes(15);

  private Jvm(Path home) {
    command.add(home.resolve("bin").resolve("java").toString());
    options("-XX:-UsePerfData", "-cp", System.getProperty("java.class.path"));
  }

  public static Jvm current() {
    return new Jvm(Path.of(System.getProperty("java.home")));
  }

  public static Jvm withHeap(int mebibytes) {
    return current().options("-Xmx" + mebibytes + "m");
  }

  /** The running JDK or one under /usr/lib/jvm. Skips the test if none has such a release. */
  public static Jvm ofRelease(IntPredicate wanted, String description) throws IOException {
    if (wanted.test(Runtime.version().feature())) {
      return current();
    }
    File[] homes = new File("/usr/lib/jvm").listFiles();
    for (File home : homes == null ? new File[0] : homes) {
      Path facts = home.toPath().resolve("release");
      Matcher release = RELEASE.matcher(Files.exists(facts) ? Files.readString(facts) : "");
      if (release.find() && wanted.test(Integer.parseInt(release.group(1)))) {
        return new Jvm(home.toPath());
      }
    }
    return abort("no JDK " + description + " is running or lies under /usr/lib/jvm");
  }

  public Jvm options(String... options) {
    command.addAll(List.of(options));
    return this;
  }

  /** Has another program start the JVM. */
  public Jvm through(String... launcher) {
    command.addAll(0, List.of(launcher));
    return this;
  }

  public Jvm in(Path workingDirectory) {
    directory = workingDirectory.toFile();
    return this;
  }

  /** The child is killed after this time, which only a hang should reach. */
  public Jvm within(Duration time) {
    limit = time;
    return this;
  }

  public Child start(Class<?> main, Object... arguments) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(new ArrayList<>(command)).directory(directory);
    builder.command().add(main.getName());
    Arrays.stream(arguments).map(String::valueOf).forEach(builder.command()::add);
    // The JVM announces each of these on standard error.
    List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")
        .forEach(builder.environment()::remove);
    return new Child(builder, limit);
  }

  /** Runs a class whose {@code main} must end well. */
  public Child.Printed run(Class<?> main, Object... arguments) throws IOException {
    try (Child child = start(main, arguments)) {
      return child.awaitSuccess();
    }
  }
}
