package org.critstore.cli.query;

import org.critstore.KeyRange;
import org.critstore.Store;
import org.critstore.cli.entry.KeyTypeOption;
import org.critstore.cli.shell.BadInputException;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.Escapes;
import org.critstore.cli.shell.ExitStatus;
import org.critstore.cli.shell.IndexOption;
import org.critstore.cli.shell.StoreCommand;
import org.critstore.cli.shell.Words;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Remove a key, or all keys in a range.",
      "Exits 1 if KEY is absent. A range may be empty."
    },
    footer = {
      "  critstore delete words.db tree",
      "  critstore delete words.db --prefix tre",
      "  critstore delete events.db --key-type long --to 1700000000"
    })
public final class DeleteCommand extends StoreCommand {
  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "KEY",
      description = "The key to remove, unless a range is given.")
  private @Nullable String key;

  @Mixin private RangeOptions range = new RangeOptions();
  @Mixin private IndexOption index = new IndexOption();
  @Mixin private KeyTypeOption keyType = new KeyTypeOption();

  public DeleteCommand(Console console) {
    super(console);
  }

  @Override
  protected int run() {
    if (range.isGiven() == (key != null)) {
      throw new BadInputException("give either a KEY or a range (--prefix, or --from and --to)");
    }
    if (key == null) {
      long removed = remove(range.range(keyType.get()));
      console.note("Deleted " + Words.count(removed, "entry", "entries") + ".");
      return ExitStatus.DONE;
    }
    byte[] keyBytes = keyType.get().key(key);
    if (remove(KeyRange.closed(keyBytes, keyBytes)) == 0) {
      console.error("key not found: " + Escapes.quote(key));
      return ExitStatus.NOT_FOUND;
    }
    return ExitStatus.DONE;
  }

  private long remove(KeyRange keys) {
    try (Store store = openExisting()) {
      // Asking a transaction for an index that does not exist would create it.
      if (store.read(snapshot -> index.in(snapshot, console).size()) == 0) {
        return 0;
      }
      return store.compute(transaction -> transaction.index(index.name()).removeAll(keys));
    }
  }
}
