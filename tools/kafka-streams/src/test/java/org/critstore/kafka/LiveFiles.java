package org.critstore.kafka;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Copies a state directory, which may be in use, as the death of its process would leave it. */
final class LiveFiles {
  private LiveFiles() {}

  /** The bytes of each file under the directory, as hexadecimal digits. */
  static Map<Path, String> contents(Path directory) throws IOException {
    Map<Path, String> contents = new TreeMap<>();
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        contents.put(file, HexFormat.of().formatHex(Files.readAllBytes(file)));
      }
    }
    return contents;
  }

  static void copy(Path from, Path to) throws IOException {
    Files.createDirectories(to);
    for (File file : from.toFile().listFiles()) {
      String name = file.getName();
      if (file.isDirectory()) {
        copy(file.toPath(), to.resolve(name));
      } else if (!name.endsWith("lock") && !name.endsWith(".tmp")) {
        Files.copy(file.toPath(), to.resolve(name));
      }
    }
  }
}
