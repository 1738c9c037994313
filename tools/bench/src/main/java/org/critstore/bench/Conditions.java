package org.critstore.bench;

import com.sun.management.OperatingSystemMXBean;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.lmdbjava.Meta;

/** The machine and the versions of a run, for the head of its results. */
final class Conditions {
  private static final Path CPU_INFO = Path.of("/proc/cpuinfo");

  private Conditions() {}

  /** Items of a Markdown list. */
  static List<String> describe(Path directory) throws IOException {
    OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    Meta.Version lmdb = Meta.version();
    return String.format(
            Locale.ROOT,
            """
        - **Machine:** %s, %d cores, %d GiB; %s %s, %s.
        - **JVM flags:** `%s`, and the default collector.
        - **Peers:** LMDB %d.%d.%d through %s.""",
            processor(),
            system.getAvailableProcessors(),
            Math.round(system.getTotalMemorySize() / (double) (1 << 30)),
            system.getName(),
            system.getVersion(),
            Files.getFileStore(directory).type(),
            String.join(" ", Forks.HEAP),
            lmdb.major,
            lmdb.minor,
            lmdb.patch,
            Stream.of(
                    "lmdbjava",
                    "rocksdbjni",
                    "je",
                    "sqlite-jdbc",
                    "h2",
                    "mapdb",
                    "xodus-environment",
                    "lucene-suggest")
                .map(Conditions::library)
                .collect(Collectors.joining(", ")))
        .lines()
        .toList();
  }

  /** With its family and model, since a virtual machine may give all generations one name. */
  private static String processor() throws IOException {
    List<String> lines = Files.isReadable(CPU_INFO) ? Files.readAllLines(CPU_INFO) : List.of();
    return field(lines, "model name").orElse(System.getProperty("os.arch"))
        + field(lines, "cpu family").map(family -> ", family " + family).orElse("")
        + field(lines, "model").map(model -> ", model " + model).orElse("");
  }

  private static Optional<String> field(List<String> lines, String name) {
    return lines.stream()
        .filter(line -> line.matches(name + "\\s*:.*"))
        .map(line -> line.substring(line.indexOf(':') + 1).strip())
        .findFirst();
  }

  /** The artifact and its version, from the name of the jar that is in use. */
  private static String library(String artifact) {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
        .map(entry -> new File(entry).getName())
        .filter(jar -> jar.matches(artifact + "-\\d.*\\.jar"))
        .map(jar -> artifact + " " + jar.substring(artifact.length() + 1, jar.lastIndexOf('.')))
        .findFirst()
        .orElse(artifact);
  }
}
