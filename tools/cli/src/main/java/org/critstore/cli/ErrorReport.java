package org.critstore.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Locale;
import org.critstore.CorruptStoreException;
import org.critstore.StoreException;
import org.critstore.StoreNotFoundException;
import org.critstore.cli.shell.BadInputException;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.Escapes;
import org.critstore.cli.shell.ExitStatus;
import org.critstore.cli.shell.QuietStop;
import org.critstore.cli.shell.Words;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns whatever ends a command into one line and an exit status. */
final class ErrorReport {
  private ErrorReport() {}

  static int print(Throwable failure, Console console, boolean debug) {
    if (failure instanceof QuietStop stop) {
      return stop.status();
    }
    console.error(message(failure));
    if (debug) {
      StringWriter trace = new StringWriter();
      failure.printStackTrace(new PrintWriter(trace));
      trace.toString().replace("\t", "    ").lines().forEach(console::note);
    }
    return status(failure);
  }

  private static int status(Throwable failure) {
    if (failure instanceof BadInputException
        || failure instanceof ParameterException
        || failure instanceof IllegalArgumentException
        || failure instanceof StoreNotFoundException) {
      return ExitStatus.BAD_INPUT;
    }
    return failure instanceof CorruptStoreException ? ExitStatus.DAMAGED : ExitStatus.LOCKED_OR_IO;
  }

  private static String message(Throwable failure) {
    if (failure instanceof ParameterException e) {
      return usageMessage(e);
    }
    if (failure instanceof UncheckedIOException e && e.getCause() != null) {
      return ioMessage(e.getCause());
    }
    if (failure instanceof IOException e) {
      return ioMessage(e);
    }
    if (failure instanceof OutOfMemoryError) {
      return "out of memory with a heap of "
          + Words.size(Runtime.getRuntime().maxMemory())
          + "; set a larger one, as in CRITSTORE_OPTS=-Xmx4g or java -Xmx4g -jar";
    }
    if (failure instanceof StoreException || status(failure) == ExitStatus.BAD_INPUT) {
      return String.valueOf(failure.getMessage());
    }
    return "internal error: " + failure + "; " + Parser.DEBUG + " shows where";
  }

  /** The JDK's file exceptions say only the file's name. */
  private static String ioMessage(IOException failure) {
    if (failure instanceof FileSystemException e && e.getReason() == null) {
      if (e instanceof NoSuchFileException) {
        return e.getMessage() + ": no such file or directory";
      }
      if (e instanceof AccessDeniedException) {
        return e.getMessage() + ": permission denied";
      }
      return e instanceof FileAlreadyExistsException ? e.getMessage() + " exists" : e.toString();
    }
    return failure.getMessage() != null ? failure.getMessage() : failure.toString();
  }

  private static String usageMessage(ParameterException failure) {
    CommandLine command = failure.getCommandLine();
    String help = "see '" + command.getCommandSpec().qualifiedName() + " --help'";
    if (!(failure instanceof UnmatchedArgumentException e) || e.getUnmatched().isEmpty()) {
      return plainWording(failure) + "; " + help;
    }
    String argument = e.getUnmatched().get(0);
    String quoted = Escapes.quote(argument);
    if (argument.startsWith("-")) {
      List<String> options = List.copyOf(command.getCommandSpec().optionsMap().keySet());
      String otherwise = "put -- before a key or value that starts with '-', or " + help;
      return "unknown option " + quoted + "; " + Typos.hint(argument, options).orElse(otherwise);
    }
    if (command.getParent() == null) {
      return "unknown command " + quoted + "; " + Typos.hint(argument, Commands.NAMES).orElse(help);
    }
    return "unexpected argument " + quoted + "; " + help;
  }

  /** Picocli lists an enum's constants by their Java names. */
  private static String plainWording(ParameterException failure) {
    ArgSpec argument = failure.getArgSpec();
    String value = failure.getValue();
    if (argument instanceof OptionSpec option && option.type().isEnum() && value != null) {
      String choices = String.join(", ", option.completionCandidates()).toLowerCase(Locale.ROOT);
      return option.longestName() + " takes one of " + choices + ", not " + Escapes.quote(value);
    }
    return String.valueOf(failure.getMessage()).replaceFirst("^Error: ", "");
  }
}
