package org.critstore.cli.maintain;

import java.io.IOException;
import java.nio.file.Files;
import org.critstore.Store;
import org.critstore.Upkeep;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.ExitStatus;
import org.critstore.cli.shell.Progress;
import org.critstore.cli.shell.StoreCommand;
import org.critstore.cli.shell.Words;
import picocli.CommandLine.Command;

@Command(
    description = {
      "Give a store's free space back to the file system.",
      "Writes a new file of full pages, which replaces the old one in one step, so it needs room for both. The store must have no other writer."
    },
    footer = {"  critstore compact words.db"})
public final class CompactCommand extends StoreCommand {

  public CompactCommand(Console console) {
    super(console);
  }

  @Override
  protected int run() throws IOException {
    long before;
    try (Store store = openExisting()) {
      before = Files.size(path);
      Progress.during(console, "Compacting", store, Upkeep::compact);
    }
    console.note(
        "Compacted "
            + path
            + " from "
            + Words.size(before)
            + " to "
            + Words.size(Files.size(path))
            + ".");
    return ExitStatus.DONE;
  }
}
