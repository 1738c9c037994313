package org.critstore.cli.maintain;

import org.critstore.Store;
import org.critstore.Upkeep;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.ExitStatus;
import org.critstore.cli.shell.Progress;
import org.critstore.cli.shell.StoreCommand;
import picocli.CommandLine.Command;

@Command(
    description = {
      "Check every page of a store.",
      "Checks checksums, key order, crit bits and counts, and that each page is used or free"
          + " exactly once. Exits 3 at the first fault. Works beside a writer."
    },
    footer = "  critstore verify words.db")
public final class VerifyCommand extends StoreCommand {
  public VerifyCommand(Console console) {
    super(console);
  }

  @Override
  protected int run() {
    try (Store store = Store.openReadOnly(path)) {
      Progress.during(console, "Verifying", store, Upkeep::verify);
    }
    console.note(path + ": ok");
    return ExitStatus.DONE;
  }
}
