package org.critstore.cli.shell;

import java.util.Stack;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/** Takes any text for an option's value. Picocli itself has no way to give {@code --}. */
public final class AnyText implements IParameterConsumer {
  @Override
  public void consumeParameters(Stack<String> arguments, ArgSpec option, CommandSpec command) {
    String name = ((OptionSpec) option).longestName();
    if (arguments.isEmpty()) {
      throw new ParameterException(command.commandLine(), name + " needs a value");
    }
    if (option.getValue() != null) {
      throw new ParameterException(command.commandLine(), name + " may be given only once");
    }
    option.setValue(arguments.pop());
  }
}
