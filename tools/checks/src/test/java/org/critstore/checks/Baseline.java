package org.critstore.checks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * A file of promises, one to a line. Promises are worded so that a change which breaks a program
 * makes a line untrue, and a plain addition only adds lines.
 */
record Baseline(Path file) {
  /** Fails unless the file has exactly these promises. */
  void check(Set<String> actual) throws IOException {
    List<String> promised = Files.readAllLines(file);
    requireKept(promised, actual);
    requireNone(
        without(actual, promised),
        "lacks these. Make them non-public, or promise them for good with"
            + " `mvn -Dquick -Papi-add test`");
  }

  /** Adds the new promises. If an old one is broken, it fails and leaves the file as it is. */
  void extend(Set<String> actual) throws IOException {
    requireKept(Files.readAllLines(file), actual);
    Files.writeString(file, String.join("\n", new TreeSet<>(actual)) + "\n");
  }

  private void requireKept(List<String> promised, Set<String> actual) {
    requireNone(
        without(promised, actual),
        "promises these, which are gone or changed. Programs rely on them, so put them back");
  }

  private void requireNone(Set<String> lines, String complaint) {
    if (!lines.isEmpty()) {
      throw new AssertionError(
          file.toAbsolutePath() + " " + complaint + ":\n  " + String.join("\n  ", lines));
    }
  }

  private static Set<String> without(Collection<String> all, Collection<String> some) {
    Set<String> rest = new TreeSet<>(all);
    some.forEach(rest::remove);
    return rest;
  }
}
