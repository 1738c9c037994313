package org.critstore.checks;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/** Which package uses which. It asks jdeps, which sees inlined constants too. */
final class PackageGraph {
  private static final Pattern USE = Pattern.compile("(?m)^ +(\\S+) +-> +(\\S+)");

  /** That one class uses another, which is in another package. */
  private record Use(String user, String used) {
    @Override
    public String toString() {
      return user + " -> " + used;
    }
  }

  private final List<Use> uses;
  private final Map<String, Set<String>> needs = new HashMap<>();

  private PackageGraph(List<Use> uses) {
    this.uses = uses;
    for (Use use : uses) {
      needs
          .computeIfAbsent(packageOf(use.user()), user -> new HashSet<>())
          .add(packageOf(use.used()));
    }
  }

  /** The directories hold class files at any depth, but no module descriptor. */
  static PackageGraph of(List<Path> directories) {
    String[] arguments =
        Stream.concat(Stream.of("-verbose:class"), directories.stream().map(Path::toString))
            .toArray(String[]::new);
    StringWriter report = new StringWriter();
    PrintWriter out = new PrintWriter(report);
    int status = ToolProvider.findFirst("jdeps").orElseThrow().run(out, out, arguments);
    assertThat(status).as("the status of jdeps, after:%n%s", report).isZero();
    return new PackageGraph(
        USE.matcher(report.toString())
            .results()
            .map(line -> new Use(line.group(1), line.group(2)))
            .toList());
  }

  Set<String> packages() {
    return needs.keySet();
  }

  List<String> usesInCycles() {
    return uses.stream()
        .filter(use -> reaches(packageOf(use.used()), packageOf(use.user()), new HashSet<>()))
        .map(Use::toString)
        .toList();
  }

  private boolean reaches(String from, String goal, Set<String> seen) {
    return from.equals(goal)
        || (seen.add(from)
            && needs.getOrDefault(from, Set.of()).stream()
                .anyMatch(next -> reaches(next, goal, seen)));
  }

  private static String packageOf(String className) {
    return className.substring(0, className.lastIndexOf('.'));
  }
}
