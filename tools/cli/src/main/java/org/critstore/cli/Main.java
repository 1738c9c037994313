package org.critstore.cli;

import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.ExitStatus;
import picocli.CommandLine;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Runs one command. */
public final class Main {
  /** That of the process. */
  static final Console CONSOLE = Console.system();

  private Main() {}

  public static void main(String[] arguments) {
    System.setProperty("java.util.logging.config.class", StoreWarnings.Setup.class.getName());
    System.exit(start(CONSOLE, arguments));
  }

  private static int start(Console console, String[] decoded) {
    try {
      List<String> arguments = Arguments.recover(decoded);
      return Relaunch.isNeeded(arguments, console)
          ? Relaunch.run(arguments)
          : run(console, arguments);
    } catch (Exception | Error e) {
      return ErrorReport.print(e, console, List.of(decoded).contains(Parser.DEBUG));
    }
  }

  /** Returns the exit status, and throws nothing. */
  static int run(Console console, List<String> arguments) {
    OutputStream results = console.out();
    try (results) {
      return execute(console, withHelpAsOption(arguments));
    } catch (Exception | Error e) {
      return ErrorReport.print(e, console, arguments.contains(Parser.DEBUG));
    }
  }

  /** "help load" means "load --help". */
  private static List<String> withHelpAsOption(List<String> arguments) {
    if (arguments.isEmpty() || !arguments.get(0).equals("help")) {
      return arguments;
    }
    List<String> rewritten = new ArrayList<>(arguments.subList(1, arguments.size()));
    rewritten.add("--help");
    return rewritten;
  }

  private static int execute(Console console, List<String> arguments) throws Exception {
    CommandLine root = Parser.forArguments(arguments, console);
    ParseResult parsed = root.parseArgs(arguments.toArray(String[]::new));
    boolean named = parsed.hasSubcommand();
    ParseResult last = named ? parsed.subcommand() : parsed;
    CommandLine command = last.commandSpec().commandLine();
    if (!last.unmatched().isEmpty()) { // Picocli lets these pass after -h, as in "-hello".
      throw new UnmatchedArgumentException(command, last.unmatched());
    }
    if (parsed.isUsageHelpRequested() || last.isUsageHelpRequested()) {
      console.println(command.getUsageMessage().stripTrailing());
      return ExitStatus.DONE;
    }
    if (parsed.isVersionHelpRequested()) {
      console.println(Parser.version());
      return ExitStatus.DONE;
    }
    if (!named) {
      root.getUsageMessage().lines().forEach(console::note);
      return ExitStatus.BAD_INPUT;
    }
    return command.<Callable<Integer>>getCommand().call();
  }
}
