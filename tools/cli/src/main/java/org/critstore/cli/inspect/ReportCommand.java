package org.critstore.cli.inspect;

import java.io.IOException;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.ExitStatus;
import org.critstore.cli.shell.IndexOption;
import org.critstore.cli.shell.StoreCommand;
import picocli.CommandLine.Mixin;

/** A command that describes one snapshot of a store: all of its indexes, or the one named. */
abstract class ReportCommand extends StoreCommand {
  @Mixin private IndexOption index = new IndexOption();

  ReportCommand(Console console) {
    super(console);
  }

  @Override
  protected final int run() throws IOException {
    try (Store store = Store.openReadOnly(path);
        Snapshot snapshot = store.snapshot()) {
      if (index.reportIfAbsent(snapshot.indexNames(), console)) {
        return ExitStatus.NOT_FOUND;
      }
      return report(store, snapshot);
    }
  }

  /** Returns the exit status. */
  abstract int report(Store store, Snapshot snapshot) throws IOException;

  final StoreFigures measure(Store store, Snapshot snapshot) {
    return StoreFigures.measure(store, snapshot, index, console);
  }
}
