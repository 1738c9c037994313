package org.critstore.checks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the project's modules and their sources. */
final class Project {
  private static final Path ROOT = Path.of("../..");

  private Project() {}

  static List<String> modules() throws IOException {
    return Pattern.compile("<module>(.*)</module>")
        .matcher(Files.readString(ROOT.resolve("pom.xml")))
        .results()
        .map(match -> match.group(1))
        .toList();
  }

  static Path sourcesOf(String module) {
    return ROOT.resolve(module).resolve("src/main/java");
  }

  static Path classesOf(String module) {
    return ROOT.resolve(module).resolve("target/classes");
  }

  /** At any depth, without module-info.java. */
  static List<Path> javaFilesIn(Path directory) throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      return files
          .filter(file -> file.toString().endsWith(".java") && !file.endsWith("module-info.java"))
          .toList();
    }
  }

  static String packageOf(Path file, Path sources) {
    return sources.relativize(file).getParent().toString().replaceAll("[/\\\\]", ".");
  }
}
