package org.critstore.cli.maintain;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.critstore.Backup;
import org.critstore.Backups;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.ExitStatus;
import org.critstore.cli.shell.JsonOutput;
import org.critstore.cli.shell.Words;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "List, verify or prune the incremental backups in a directory.",
      "They are listed oldest first, each with its commit, its time and the size of its file."
    },
    footer = {
      "  critstore backups backups --verify",
      "  critstore backups backups --keep 7 --json"
    })
public final class BackupsCommand implements Callable<Integer> {
  private final Console console;

  @Parameters(index = "0", paramLabel = "DIR", description = "The directory of the backups.")
  private Path directory = Path.of("");

  @Option(names = "--json", description = "Print an array of objects with commit, time and bytes.")
  private boolean json;

  @Option(
      names = "--verify",
      description = "First read every backup, and exit 3 on damage or a gap.")
  private boolean verify;

  @Option(names = "--keep", paramLabel = "N", description = "Delete all but the last N backups.")
  private @Nullable Integer keep;

  public BackupsCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws IOException {
    if (verify) {
      Backups.verify(directory);
      console.note(directory + ": ok");
    }
    if (keep != null) {
      Backups.keepLast(directory, keep);
    }
    List<Backup> backups = Backups.list(directory);
    if (json) {
      printJson(backups);
    } else {
      for (Backup backup : backups) {
        console.println(
            "commit " + backup.commit() + "\t" + backup.time() + "\t" + Words.size(backup.bytes()));
      }
    }
    return ExitStatus.DONE;
  }

  private void printJson(List<Backup> backups) throws IOException {
    JsonGenerator out = JsonOutput.on(console);
    out.writeStartArray();
    for (Backup backup : backups) {
      out.writeStartObject();
      out.writeNumberField("commit", backup.commit());
      out.writeStringField("time", backup.time().toString());
      out.writeNumberField("bytes", backup.bytes());
      out.writeEndObject();
    }
    out.writeEndArray();
    out.writeRaw('\n');
    out.flush();
  }
}
