package org.critstore.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.IOUtils;
import org.critstore.cli.shell.Console;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.TypeConversionException;

/** Sets picocli up for the commands, and holds the help that they share. */
final class Parser {
  static final String DEBUG = "--debug";

  private Parser() {}

  /**
   * Knows only the command that the arguments start with, if they do, which saves most start-up.
   */
  static CommandLine forArguments(List<String> arguments, Console console) {
    boolean named = !arguments.isEmpty() && Commands.NAMES.contains(arguments.get(0));
    return forCommands(named ? arguments.subList(0, 1) : Commands.NAMES, console);
  }

  static CommandLine forCommands(List<String> names, Console console) {
    CommandLine root = new CommandLine(rootSpec());
    for (String name : names) {
      CommandLine command = new CommandLine(Commands.create(name, console));
      addSharedOptions(command.getCommandSpec());
      root.addSubcommand(name, command);
    }
    // Keys are arbitrary text: "@name" is no file, and "--prefix -s" has a value.
    return root.setExpandAtFiles(false)
        .registerConverter(Path.class, Parser::file)
        .setAllowOptionsAsOptionParameters(true)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setColorScheme(Help.defaultColorScheme(Help.Ansi.OFF));
  }

  /** The JDK takes an empty name, as from an unset variable, for the working directory. */
  private static Path file(String name) {
    if (name.isEmpty()) {
      throw new TypeConversionException("the file name is empty");
    }
    return Path.of(name);
  }

  private static CommandSpec rootSpec() {
    CommandSpec spec = CommandSpec.create().name("critstore");
    spec.addOption(
        OptionSpec.builder("-V", "--version")
            .versionHelp(true)
            .description("Print the version.")
            .build());
    addSharedOptions(spec);
    spec.usageMessage()
        .customSynopsis("critstore COMMAND STORE [ARGUMENTS]")
        .description("Ordered indexes of keys and values, in one file.")
        .commandListHeading("%nCommands:%n")
        .footer(
            "  critstore load words.db words.txt",
            "  critstore scan words.db --prefix tre --keys",
            "  critstore help load",
            "",
            "Exit status: 0 done, 1 not found, 2 bad usage or input, 3 damaged store,",
            "4 locked or I/O error.");
    return spec;
  }

  private static void addSharedOptions(CommandSpec spec) {
    spec.addOption(OptionSpec.builder(DEBUG).description("Show an error's stack trace.").build());
    spec.addOption(
        OptionSpec.builder("-h", "--help").usageHelp(true).description("Show this help.").build());
    spec.usageMessage()
        .sortOptions(false)
        .abbreviateSynopsis(true)
        .parameterListHeading("%n")
        .optionListHeading("%nOptions:%n")
        .footerHeading("%nExamples:%n");
  }

  static String version() throws IOException {
    return "critstore " + IOUtils.resourceToString("/org/critstore/cli/version.txt", UTF_8).strip();
  }
}
