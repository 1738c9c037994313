package org.critstore.cli;

import java.util.List;
import java.util.concurrent.Callable;
import org.critstore.cli.dump.DumpCommand;
import org.critstore.cli.dump.RestoreCommand;
import org.critstore.cli.inspect.InspectCommand;
import org.critstore.cli.inspect.StatCommand;
import org.critstore.cli.load.LoadCommand;
import org.critstore.cli.maintain.BackupCommand;
import org.critstore.cli.maintain.BackupsCommand;
import org.critstore.cli.maintain.CompactCommand;
import org.critstore.cli.maintain.SalvageCommand;
import org.critstore.cli.maintain.VerifyCommand;
import org.critstore.cli.query.CompleteCommand;
import org.critstore.cli.query.CountCommand;
import org.critstore.cli.query.DeleteCommand;
import org.critstore.cli.query.DiffCommand;
import org.critstore.cli.query.GetCommand;
import org.critstore.cli.query.MatchCommand;
import org.critstore.cli.query.PutCommand;
import org.critstore.cli.query.ScanCommand;
import org.critstore.cli.query.SuggestCommand;
import org.critstore.cli.shell.Console;

/** The commands, in the order of the help. Only the one that runs is loaded. */
final class Commands {
  static final List<String> NAMES =
      List.of(
          "load",
          "get",
          "put",
          "delete",
          "scan",
          "count",
          "match",
          "suggest",
          "complete",
          "dump",
          "restore",
          "stat",
          "verify",
          "compact",
          "backup",
          "backups",
          "diff",
          "salvage",
          "inspect",
          "completion");

  private Commands() {}

  static Callable<Integer> create(String name, Console console) {
    return switch (name) {
      case "load" -> new LoadCommand(console);
      case "get" -> new GetCommand(console);
      case "put" -> new PutCommand(console);
      case "delete" -> new DeleteCommand(console);
      case "scan" -> new ScanCommand(console);
      case "count" -> new CountCommand(console);
      case "match" -> new MatchCommand(console);
      case "suggest" -> new SuggestCommand(console);
      case "complete" -> new CompleteCommand(console);
      case "dump" -> new DumpCommand(console);
      case "restore" -> new RestoreCommand(console);
      case "stat" -> new StatCommand(console);
      case "verify" -> new VerifyCommand(console);
      case "compact" -> new CompactCommand(console);
      case "backup" -> new BackupCommand(console);
      case "backups" -> new BackupsCommand(console);
      case "diff" -> new DiffCommand(console);
      case "salvage" -> new SalvageCommand(console);
      case "inspect" -> new InspectCommand(console);
      case "completion" -> new CompletionCommand(console, () -> Parser.forCommands(NAMES, console));
      default -> throw new IllegalArgumentException("there is no command " + name);
    };
  }
}
