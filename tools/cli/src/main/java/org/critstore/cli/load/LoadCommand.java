package org.critstore.cli.load;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import org.critstore.BulkLoader;
import org.critstore.MutableIndex;
import org.critstore.Transaction;
import org.critstore.cli.entry.KeyTypeOption;
import org.critstore.cli.shell.AllOrNothing;
import org.critstore.cli.shell.BadInputException;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.Escapes;
import org.critstore.cli.shell.ExitStatus;
import org.critstore.cli.shell.IndexOption;
import org.critstore.cli.shell.Input;
import org.critstore.cli.shell.Progress;
import org.critstore.cli.shell.StoreCommand;
import org.critstore.cli.shell.Words;
import org.critstore.cli.sort.EntrySorter;
import org.critstore.cli.sort.SortedEntries;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

@Command(
    description = {
      "Add the entries of a text, TSV, CSV or JSON Lines file.",
      "Creates the store if there is none, and adds all of the file or nothing. The file may be"
          + " unsorted, gzipped and far larger than memory. The last of a repeated key wins."
    },
    footer = {
      "  critstore load words.db words.txt",
      "  critstore load shop.db items.csv --key sku --value price -s prices",
      "  critstore load routes.db routes.tsv --key-type cidr",
      "  critstore scan old.db --format jsonl | critstore load new.db --format jsonl"
    })
public final class LoadCommand extends StoreCommand {
  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "FILE",
      description = "The input. Without it, or with -, standard input.")
  private @Nullable Path file;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "lines, tsv, csv or jsonl. Default: by the extension, or else lines.")
  private @Nullable InputFormat format;

  @Option(
      names = "--key",
      paramLabel = "COLUMN",
      converter = Column.Converter.class,
      description = "The keys' column: a header name, or a number from 1. Default: the first.")
  private @Nullable Column key;

  @Option(
      names = "--value",
      paramLabel = "COLUMN",
      converter = Column.Converter.class,
      description = "The values' column. Default: the first that is not the keys'.")
  private @Nullable Column value;

  @Option(names = "--header", description = "Skip the header. Naming a column implies it.")
  private boolean header;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      converter = DelimiterConverter.class,
      description = "What separates CSV cells. Default: comma, semicolon or tab, as found.")
  private @Nullable Character delimiter;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      converter = EncodingConverter.class,
      description = "Such as windows-1252. Default: UTF-8 or UTF-16, as found.")
  private @Nullable Charset encoding;

  @Mixin private IndexOption index = new IndexOption();
  @Mixin private KeyTypeOption keyType = new KeyTypeOption();

  public LoadCommand(Console console) {
    super(console);
  }

  @Override
  protected int run() throws IOException {
    InputFormat chosen = chooseFormat();
    LoadReport report;
    try (Input input = Input.open(console, file)) {
      report = AllOrNothing.write(path, transaction -> load(input, chosen, transaction));
    }
    String where = index.name().isEmpty() ? "" : Words.index(index.name()) + " of ";
    report.print(console, where + path);
    return ExitStatus.DONE;
  }

  private InputFormat chooseFormat() {
    InputFormat chosen =
        format == null && file != null ? InputFormat.ofFile(file.toString()) : format;
    boolean hasColumns = key != null || value != null;
    if (chosen == null) {
      return hasColumns || delimiter != null ? InputFormat.CSV : InputFormat.LINES;
    }
    if (hasColumns && chosen == InputFormat.LINES) {
      throw new BadInputException("--format lines has no columns; drop --key and --value");
    }
    if (delimiter != null && chosen != InputFormat.CSV) {
      throw new BadInputException("--delimiter needs --format csv");
    }
    if (header && chosen == InputFormat.JSONL) {
      throw new BadInputException("JSON Lines has no header; drop --header");
    }
    return chosen;
  }

  private LoadReport load(Input input, InputFormat chosen, Transaction transaction)
      throws IOException {
    MutableIndex target = transaction.index(index.name());
    try (EntrySorter sorter = EntrySorter.beside(path)) {
      TextInput text = new TextInput(input, encoding);
      LoadReport report = new LoadReport(text);
      read(text, chosen, report, new EntrySink(text, keyType.get(), sorter, report));
      input.close();
      long before = target.size();
      long distinct = store(sorter, target);
      report.stored(distinct, sorter.size() - distinct, before + distinct - target.size());
      return report;
    }
  }

  private void read(TextInput text, InputFormat chosen, LoadReport report, EntrySink entries)
      throws IOException {
    ColumnOptions columns = new ColumnOptions(key, value, header);
    switch (chosen) {
      case LINES -> {
        if (format == null) {
          KeyLines.warnOfOtherFormat(text, report);
        }
        KeyLines.read(text, header, report, entries);
      }
      case TSV, CSV -> {
        RowReader rows =
            chosen == InputFormat.TSV && !Delimiters.provesToBeCsv(text, columns)
                ? new TsvRows(text, report)
                : new CsvRows(text, Delimiters.choose(text, delimiter, columns, report));
        new Table(text, rows, columns, report, entries).read();
      }
      case JSONL -> new JsonLines(text, columns, report, entries).read();
    }
  }

  /** Stores the last entry of each key, and returns how many keys there were. */
  private long store(EntrySorter sorter, MutableIndex target) throws IOException {
    long distinct = 0;
    try (Progress progress = Progress.ofEntries(console, "Writing", sorter.size());
        BulkLoader loader = target.bulkLoader()) {
      SortedEntries sorted = sorter.sorted();
      for (boolean more = sorted.next(); more; progress.advance(1)) {
        byte[] entryKey = sorted.key();
        byte[] entryValue = sorted.value();
        more = sorted.next();
        if (!more || !Arrays.equals(entryKey, sorted.key())) {
          loader.add(entryKey, entryValue);
          distinct++;
        }
      }
    }
    return distinct;
  }

  static final class DelimiterConverter implements ITypeConverter<Character> {
    @Override
    public Character convert(String text) {
      if (text.equals("\\t") || text.equalsIgnoreCase("tab")) {
        return '\t';
      }
      if (text.length() != 1 || "\"\r\n".contains(text)) {
        throw new TypeConversionException("give 'tab', or one character but a quote or line end");
      }
      return text.charAt(0);
    }
  }

  static final class EncodingConverter implements ITypeConverter<Charset> {
    @Override
    public Charset convert(String name) {
      try {
        return Charset.forName(name.replaceFirst("(?i)^latin-", "latin"));
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(
            Escapes.quote(name) + " is unknown; try windows-1252, ISO-8859-1 or Shift_JIS");
      }
    }
  }
}
