package org.critstore.cli.maintain;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.critstore.Backup;
import org.critstore.Store;
import org.critstore.cli.shell.BadInputException;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.ExitStatus;
import org.critstore.cli.shell.FileNames;
import org.critstore.cli.shell.Progress;
import org.critstore.cli.shell.QuietStop;
import org.critstore.cli.shell.Words;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Copy a store to a new file, while it is in use.",
      "The copy is one snapshot in one compact file, which appears whole or not at all. A TARGET of - is standard output, and it may also be a named pipe."
    },
    footer = {
      "  critstore backup words.db words-monday.db",
      "  critstore backup words.db - | gzip > words.db.gz",
      "  critstore backup words.db backups --incremental"
    })
public final class BackupCommand extends CopyCommand {

  @Option(
      names = "--incremental",
      description =
          "Add a backup to the directory TARGET. The first is whole, and a later one has what changed.")
  private boolean incremental;

  public BackupCommand(Console console) {
    super(console);
  }

  @Override
  protected int run() throws IOException {
    if (incremental) {
      return addToDirectory();
    }
    boolean isPipe =
        Files.exists(target) && !Files.isRegularFile(target) && !Files.isDirectory(target);
    return isPipe || FileNames.isStandardStream(target) ? stream(isPipe) : super.run();
  }

  @Override
  int copy() throws IOException {
    try (Store store = Store.openReadOnly(path)) {
      Progress.during(console, "Copying", store, upkeep -> upkeep.backup(target));
    }
    console.note("Copied " + path + " to " + target + " (" + Words.size(Files.size(target)) + ").");
    return ExitStatus.DONE;
  }

  private int stream(boolean isPipe) throws IOException {
    if (!isPipe && console.outIsTerminal()) {
      throw new BadInputException(
          "a backup is no text for a terminal; send it to a pipe or a file");
    }
    try (Store store = Store.openReadOnly(path);
        OutputStream out = isPipe ? openPipe() : console.out()) {
      store.backup(out);
    } catch (QuietStop readerLeft) {
      throw new IOException(
          "the backup is cut off, as the program that read it has stopped", readerLeft);
    }
    return ExitStatus.DONE;
  }

  private OutputStream openPipe() throws IOException {
    SeekableByteChannel pipe = Files.newByteChannel(target, StandardOpenOption.WRITE);
    if (pipe.size() > 0) { // A disk is no regular file either.
      pipe.close();
      throw new BadInputException(target + " exists already; name a new file");
    }
    return Channels.newOutputStream(pipe);
  }

  private int addToDirectory() {
    if (FileNames.isStandardStream(target)
        || (Files.exists(target) && !Files.isDirectory(target))) {
      throw new BadInputException("--incremental needs a directory, and " + target + " is none");
    }
    try (Store store = Store.openReadOnly(path)) {
      Backup added = store.backupIncrementally(target);
      console.note(
          "Added commit "
              + added.commit()
              + " of "
              + path
              + " to "
              + target
              + " ("
              + Words.size(added.bytes())
              + ").");
    }
    return ExitStatus.DONE;
  }
}
