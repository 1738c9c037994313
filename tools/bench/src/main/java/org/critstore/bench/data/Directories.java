package org.critstore.bench.data;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/** File chores. Failures are unchecked, as a benchmark can only give up on them. */
public final class Directories {
  private Directories() {}

  /** Makes an empty directory, in place of whatever was there. */
  public static Path recreate(Path directory) {
    return unchecked(
        () -> {
          FileUtils.deleteDirectory(directory.toFile());
          return Files.createDirectories(directory);
        });
  }

  /** Copies a directory of files and syncs them, so that no measurement pays for the copy. */
  public static void copy(Path from, Path to) throws IOException {
    recreate(to);
    for (Path file : files(from)) {
      try (FileChannel copy = FileChannel.open(Files.copy(file, to.resolve(file.getFileName())))) {
        copy.force(true);
      }
    }
  }

  /** The length of the files in a directory, which may come and go meanwhile. */
  public static long bytes(Path directory) {
    File[] files = directory.toFile().listFiles();
    return files == null
        ? 0
        : Stream.of(files)
            .mapToLong(file -> file.isDirectory() ? bytes(file.toPath()) : file.length())
            .sum();
  }

  /** All files below a directory, in order. */
  public static List<Path> files(Path directory) throws IOException {
    try (Stream<Path> paths = Files.walk(directory)) {
      return paths.filter(Files::isRegularFile).sorted().toList();
    }
  }

  public static <T> T unchecked(FileAction<T> action) {
    try {
      return action.run();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Something done with files. */
  public interface FileAction<T> {
    T run() throws IOException;
  }
}
