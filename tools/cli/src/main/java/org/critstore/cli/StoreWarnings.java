package org.critstore.cli;

import java.text.MessageFormat;
import java.util.ResourceBundle;
import org.critstore.cli.shell.Console;
import org.jspecify.annotations.Nullable;

/**
 * Prints what a store logs as a warning in the form of the command's own. An error is left out, as
 * the command then fails with the same words. The JDK loads this service when a store first logs.
 */
public final class StoreWarnings extends System.LoggerFinder implements System.Logger {
  /** That of the process, which keeps a warning clear of its progress bar. */
  static final Console CONSOLE = Console.system();

  @Override
  public System.Logger getLogger(String name, Module module) {
    return this;
  }

  @Override
  public String getName() {
    return "critstore";
  }

  @Override
  public boolean isLoggable(Level level) {
    return level == Level.WARNING;
  }

  @Override
  public void log(
      Level level, @Nullable ResourceBundle bundle, String message, @Nullable Throwable thrown) {
    if (isLoggable(level)) {
      CONSOLE.warn(message);
    }
  }

  @Override
  public void log(
      Level level, @Nullable ResourceBundle bundle, String format, Object @Nullable ... arguments) {
    String message = arguments == null ? format : MessageFormat.format(format, arguments);
    log(level, bundle, message, (Throwable) null);
  }
}
