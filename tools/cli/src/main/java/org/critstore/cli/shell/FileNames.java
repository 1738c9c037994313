package org.critstore.cli.shell;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The file names that have a meaning of their own. */
public final class FileNames {
  private FileNames() {}

  /** Whether this stands for standard input or output. */
  public static boolean isStandardStream(@Nullable Path file) {
    return file == null || file.toString().equals("-");
  }

  /** A store's data file and logs, whether or not they exist. */
  static List<Path> contentOf(Path store) {
    return Stream.of("", "-wal0", "-wal1").map(suffix -> beside(store, suffix)).toList();
  }

  static Path lockOf(Path store) {
    return beside(store, "-lock");
  }

  private static Path beside(Path store, String suffix) {
    return store.resolveSibling(store.getFileName() + suffix);
  }
}
