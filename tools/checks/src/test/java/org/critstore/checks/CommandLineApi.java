package org.critstore.checks;

import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.ArgGroupSpec;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Words what a command and those under it accept as the promises of a {@link Baseline}. */
final class CommandLineApi {
  private static final Set<String> NOTHING = Set.of("", "null", "false");

  private final Set<String> promises = new TreeSet<>();

  private CommandLineApi() {}

  static Set<String> of(CommandSpec root) {
    CommandLineApi api = new CommandLineApi();
    api.addCommand(root.name(), root);
    return api.promises;
  }

  private void addCommand(String command, CommandSpec spec) {
    Set<String> required = new TreeSet<>();
    for (OptionSpec option : spec.options()) {
      for (String name : option.names()) {
        addArgument(command + " " + name, option);
        if (option.negatable()) {
          promises.add(command + " " + name + ": may be negated");
        }
        if (!name.equals(option.longestName())) {
          promises.add(command + " " + name + ": means " + option.longestName());
        }
      }
    }
    for (ArgSpec argument : spec.args()) {
      if (argument instanceof PositionalParamSpec) {
        addArgument(command + " " + nameOf(argument), argument);
      }
      if (argument.required()) {
        required.add(nameOf(argument));
      }
    }
    for (ArgGroupSpec group : spec.argGroups()) {
      required.add(group.synopsis());
    }
    // One line, so that a new demand makes it untrue.
    promises.add(command + ": demands " + required);
    spec.subcommands()
        .forEach((name, parser) -> addCommand(command + " " + name, parser.getCommandSpec()));
  }

  private static String nameOf(ArgSpec argument) {
    return argument instanceof PositionalParamSpec parameter
        ? "#" + parameter.index() + " " + parameter.paramLabel()
        : ((OptionSpec) argument).longestName();
  }

  private void addArgument(String subject, ArgSpec argument) {
    Class<?> type = argument.auxiliaryTypes()[0];
    String absent =
        word(argument.defaultValue() != null ? argument.defaultValue() : argument.initialValue());
    promises.add(
        subject
            + ": takes "
            + argument.arity()
            + " "
            + kindOf(type)
            + (argument.isMultiValue() ? ", repeatedly" : "")
            + (NOTHING.contains(absent) ? "" : ", by default " + absent));
    if (type.isEnum()) {
      for (Object choice : type.getEnumConstants()) {
        promises.add(subject + ": accepts " + word(choice));
      }
    }
  }

  /** The names of the command's own classes are no promise. */
  private static String kindOf(Class<?> type) {
    if (type.isEnum()) {
      return "choice";
    }
    return type.getName().startsWith("org.critstore.") ? "value" : type.getSimpleName();
  }

  private static String word(@Nullable Object value) {
    String text = String.valueOf(value);
    return value instanceof Enum<?>
        ? text.toLowerCase(Locale.ROOT)
        : text.replace("\t", "\\t").replace("\n", "\\n");
  }
}
