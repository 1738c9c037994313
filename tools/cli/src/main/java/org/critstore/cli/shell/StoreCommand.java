package org.critstore.cli.shell;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.critstore.Store;
import picocli.CommandLine.Parameters;

/** A command whose first argument is a store. */
public abstract class StoreCommand implements Callable<Integer> {
  protected final Console console;

  @Parameters(index = "0", paramLabel = "STORE", description = "The store's file.")
  protected Path path = Path.of("");

  protected StoreCommand(Console console) {
    this.console = console;
  }

  @Override
  public final Integer call() throws IOException {
    requireFile(path);
    return run();
  }

  /**
   * Returns an {@link ExitStatus}. What it throws is reported in one line, with a status to fit.
   */
  protected abstract int run() throws IOException;

  /** Whoever writes "-" for a store expects a pipe, and would not look for a file of that name. */
  protected static void requireFile(Path store) {
    if (FileNames.isStandardStream(store)) {
      throw new BadInputException(
          "a store is a file, never standard input or output; dump and restore use those,"
              + " and ./- is a file named '-'");
    }
  }

  /** Opens the store for writing, but does not create it. */
  protected final Store openExisting() {
    if (path.toFile().length() == 0) {
      Store.openReadOnly(path).close(); // Throws if the file is absent or empty.
    }
    return Store.open(path);
  }
}
