package org.critstore.cli.maintain;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import org.critstore.cli.shell.BadInputException;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.StoreCommand;
import picocli.CommandLine.Parameters;

/** A command that makes a new store from another. */
abstract class CopyCommand extends StoreCommand {
  @Parameters(
      index = "1",
      paramLabel = "TARGET",
      description = "The new store's file, which must not exist.")
  Path target = Path.of("");

  CopyCommand(Console console) {
    super(console);
  }

  @Override
  protected int run() throws IOException {
    requireFile(target);
    if (Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
      throw new BadInputException(target + " exists, and is never overwritten; name a new file");
    }
    return copy();
  }

  /** Returns the exit status. */
  abstract int copy() throws IOException;
}
