package org.critstore.cli;

import org.critstore.cli.shell.Console;
import picocli.CommandLine.Model.CommandSpec;

/** Lends the package-private parser to the checks. */
public final class WholeParser {
  private WholeParser() {}

  public static CommandSpec model() {
    return Parser.forCommands(Commands.NAMES, Console.system()).getCommandSpec();
  }
}
