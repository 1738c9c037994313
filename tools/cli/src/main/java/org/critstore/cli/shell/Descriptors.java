package org.critstore.cli.shell;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * What this process's standard streams are connected to. {@link System#console} cannot say: it
 * answers for input and output together, and not at all for errors.
 */
final class Descriptors {
  static final int INPUT = 0;
  static final int OUTPUT = 1;
  static final int ERROR = 2;

  // File types in st_mode.
  private static final int TYPE_MASK = 0xF000;
  private static final int PIPE = 0x1000;
  private static final int CHARACTER_DEVICE = 0x2000;

  private Descriptors() {}

  /** Takes any character device but /dev/null for a terminal. */
  static Connection connection(int descriptor) {
    try {
      Path path = Path.of("/dev/fd/" + descriptor);
      int type = (Integer) Files.getAttribute(path, "unix:mode") & TYPE_MASK;
      if (type == CHARACTER_DEVICE && !device(path).equals(device(Path.of("/dev/null")))) {
        return Connection.TERMINAL;
      }
      return type == PIPE ? Connection.PIPE : Connection.OTHER;
    } catch (IOException | UnsupportedOperationException | IllegalArgumentException notUnix) {
      return hasInteractiveConsole() ? Connection.TERMINAL : Connection.OTHER;
    }
  }

  @SuppressWarnings("SystemConsoleNull") // It is null on Java 17, and isTerminal came in 22.
  private static boolean hasInteractiveConsole() {
    java.io.Console console = System.console();
    try {
      return console != null
          && (Boolean) java.io.Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException before22) {
      return true;
    }
  }

  private static Object device(Path path) throws IOException {
    return Files.getAttribute(path, "unix:rdev");
  }
}
