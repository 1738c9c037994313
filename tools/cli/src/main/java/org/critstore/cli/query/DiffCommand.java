package org.critstore.cli.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.critstore.Changes;
import org.critstore.Index;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.cli.entry.Change;
import org.critstore.cli.entry.EntryPrinter;
import org.critstore.cli.entry.KeyType;
import org.critstore.cli.entry.KeyTypeOption;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.ExitStatus;
import org.critstore.cli.shell.IndexOption;
import org.critstore.cli.shell.QuietStop;
import org.critstore.cli.shell.StoreCommand;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Print the keys that differ between two stores.",
      "Each line says whether an entry was added, removed or changed from STORE to OTHER, and has its index, its key, and its old and new value. Exits 1 if any differs."
    },
    footer = {
      "  critstore diff monday.db words.db",
      "  critstore diff monday.db words.db -s users --prefix ann --format jsonl"
    })
public final class DiffCommand extends StoreCommand {
  @Parameters(index = "1", paramLabel = "OTHER", description = "The store with the new values.")
  private Path otherPath = Path.of("");

  @Mixin private IndexOption indexOption = new IndexOption();
  @Mixin private RangeOptions range = new RangeOptions();

  @Mixin private FormatOption format = new FormatOption();

  @Mixin private KeyTypeOption keyType = new KeyTypeOption();

  public DiffCommand(Console console) {
    super(console);
  }

  @Override
  protected int run() throws IOException {
    requireFile(otherPath);
    try (Store one = Store.openReadOnly(path);
        Store other = Store.openReadOnly(otherPath);
        Snapshot before = one.snapshot();
        Snapshot after = other.snapshot()) {
      Set<String> names =
          new TreeSet<>(
              Comparator.comparing(name -> name.getBytes(UTF_8), Arrays::compareUnsigned));
      names.addAll(before.indexNames());
      names.addAll(after.indexNames());
      if (indexOption.reportIfAbsent(List.copyOf(names), console)) {
        return ExitStatus.BAD_INPUT; // 0 would say that they agree, and 1 that they do not.
      }
      boolean differs = false;
      for (String name : indexOption.isGiven() ? Set.of(indexOption.name()) : names) {
        differs |= compare(before, after, name);
      }
      return differs ? ExitStatus.DIFFERENT : ExitStatus.DONE;
    } catch (QuietStop readerLeft) {
      throw new QuietStop(ExitStatus.DIFFERENT, readerLeft);
    }
  }

  /** Returns whether the index differs. */
  private boolean compare(Snapshot before, Snapshot after, String name) throws IOException {
    Index old = before.index(name);
    Index fresh = after.index(name);
    KeyType oldType = keyType.forReading(old.size() == 0 ? fresh : old, console);
    KeyType type =
        oldType == keyType.forReading(fresh.size() == 0 ? old : fresh, console)
            ? oldType
            : KeyType.HEX;
    Changes changes = after.changesSince(before, name, range.range(type));
    if (!changes.next()) {
      return false;
    }
    try (EntryPrinter printer = format.get().printer(console, fresh, type)) {
      do {
        printer.printChange(
            new Change(name, changes.key(), old, changes.oldValue(), changes.newValue()));
      } while (changes.next());
    }
    return true;
  }
}
