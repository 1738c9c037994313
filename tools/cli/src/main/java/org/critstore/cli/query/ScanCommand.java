package org.critstore.cli.query;

import java.io.IOException;
import org.critstore.Cursor;
import org.critstore.Index;
import org.critstore.KeyRange;
import org.critstore.cli.entry.EntryPrinter;
import org.critstore.cli.entry.KeyType;
import org.critstore.cli.entry.KeyTypeOption;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.ExitStatus;
import org.critstore.cli.shell.Progress;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = {"Print entries in key order."},
    footer = {
      "  critstore scan words.db --prefix tre --keys",
      "  critstore scan words.db --to m --reverse --limit 10",
      "  critstore scan words.db --format jsonl > words.jsonl"
    })
public final class ScanCommand extends ReadCommand {
  @Mixin private RangeOptions range = new RangeOptions();

  @Option(names = "--reverse", description = "Start at the last key.")
  private boolean reverse;

  @Mixin private LimitOption limit = new LimitOption();

  @Option(names = "--keys", description = "Print keys without their values.")
  private boolean keysOnly;

  @Mixin private FormatOption format = new FormatOption();

  @Mixin private KeyTypeOption keyType = new KeyTypeOption();

  public ScanCommand(Console console) {
    super(console);
  }

  @Override
  int read(Index index) throws IOException {
    KeyType type = keyType.forReading(index, console);
    KeyRange keys = range.range(type);
    long total = Math.min(limit.get(), index.count(keys));
    try (Cursor cursor = index.cursor(keys);
        EntryPrinter printer = format.get().printer(console, index, type);
        Progress progress = Progress.ofResults(console, "Scanning", total)) {
      for (long left = total; left > 0 && step(cursor); left--) {
        printer.print(cursor.key(), keysOnly ? null : cursor.value());
        progress.advance(1);
      }
    }
    return ExitStatus.DONE;
  }

  /** Without its values, a key that has several is printed once. */
  private boolean step(Cursor cursor) {
    if (keysOnly) {
      return reverse ? cursor.previousKey() : cursor.nextKey();
    }
    return reverse ? cursor.previous() : cursor.next();
  }
}
