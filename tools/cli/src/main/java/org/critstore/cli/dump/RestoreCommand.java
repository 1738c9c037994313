package org.critstore.cli.dump;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.critstore.Backup;
import org.critstore.Backups;
import org.critstore.Transaction;
import org.critstore.cli.shell.AllOrNothing;
import org.critstore.cli.shell.BadInputException;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.ExitStatus;
import org.critstore.cli.shell.IndexOption;
import org.critstore.cli.shell.Input;
import org.critstore.cli.shell.Progress;
import org.critstore.cli.shell.StoreCommand;
import org.critstore.cli.sort.EntrySorter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Read a dump of CritStore, LMDB or Berkeley DB into a store, or restore a backup.",
      "Creates the store if it is absent, and restores all of the dump or none of it. Each database"
          + " goes to the index of its name; with -s, a dump of one database goes to that index."
          + " The dump may be gzipped."
    },
    footer = {
      "  critstore restore words.db words.dump",
      "  critstore restore words.db --from backups --commit 42",
      "  mdb_dump -a lmdb-directory | critstore restore words.db",
      "  printf 'key\\nvalue\\n' | critstore restore words.db -T -s users"
    })
public final class RestoreCommand extends StoreCommand {
  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "FILE",
      description = "The dump. Without it, or with -, standard input.")
  private @Nullable Path file;

  @Option(
      names = {"-f", "--file"},
      paramLabel = "FILE",
      description = "The same as FILE, as mdb_load spells it.")
  private @Nullable Path fileOption;

  @Option(
      names = {"-T", "--text"},
      description = "Read bare key and value lines, with escapes such as \\0a.")
  private boolean bare;

  @Option(
      names = {"-N", "--no-overwrite"},
      description = "Keep the value of a key that the store has.")
  private boolean keepExisting;

  @Mixin private IndexOption index = new IndexOption();

  @Option(
      names = "--duplicates",
      paramLabel = "first|last",
      description =
          "Keep one value of a key that repeats. Default: keep all in a dupsort dump, and"
              + " refuse any other.")
  private @Nullable Duplicates duplicates;

  @Option(names = "--compress", description = "Make the new indexes compress their values.")
  private boolean compress;

  @Option(
      names = "--from",
      paramLabel = "DIR",
      description =
          "Make a new store of the newest incremental backup in DIR, in place of reading a dump.")
  private @Nullable Path backups;

  @Option(
      names = "--commit",
      paramLabel = "N",
      description = "With --from, take the backup of this commit.")
  private @Nullable Long commit;

  private record Outcome(List<String> warnings, String summary) {}

  public RestoreCommand(Console console) {
    super(console);
  }

  @Override
  protected int run() throws IOException {
    if (backups != null) {
      return restoreBackup(backups);
    } else if (commit != null) {
      throw new BadInputException(
          "--commit picks one of the backups in a directory; name that with --from");
    } else if (file != null && fileOption != null) {
      throw new BadInputException("give the dump as FILE or with -f, not both");
    }
    Outcome outcome;
    Input input = Input.open(console, file != null ? file : fileOption);
    try (input) {
      outcome = AllOrNothing.write(path, transaction -> restore(input, transaction));
    }
    outcome.warnings().forEach(console::warn);
    console.note(outcome.summary());
    return ExitStatus.DONE;
  }

  private int restoreBackup(Path directory) {
    boolean hasDump = file != null || fileOption != null || bare;
    if (hasDump || keepExisting || index.isGiven() || duplicates != null || compress) {
      throw new BadInputException(
          "--from restores a whole backup as it is, and takes no option but --commit");
    }
    if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      throw new BadInputException(path + " exists, and is never overwritten; name a new file");
    }
    Backup restored =
        commit == null
            ? Backups.restore(directory, path)
            : Backups.restore(directory, path, commit);
    console.note(
        "Restored commit " + restored.commit() + " of " + restored.time() + " to " + path + ".");
    return ExitStatus.DONE;
  }

  private Outcome restore(Input input, Transaction transaction) throws IOException {
    try (EntrySorter sorter = EntrySorter.beside(path)) {
      Importer.Rules rules = new Importer.Rules(duplicates, keepExisting, compress);
      Importer importer = new Importer(transaction, sorter, input.name(), rules);
      DumpLines lines = new DumpLines(input.name(), input.stream());
      DumpReader reader =
          new DumpReader(lines, importer, path, index.isGiven() ? index.name() : null);
      if (bare) {
        reader.readBare();
      } else {
        reader.readSections();
      }
      input.close();
      try (Progress progress = Progress.ofEntries(console, "Storing", sorter.size())) {
        importer.finish(progress);
      }
      List<String> warnings = new ArrayList<>(reader.warnings());
      warnings.addAll(importer.warnings());
      return new Outcome(warnings, importer.summary(path));
    }
  }
}
