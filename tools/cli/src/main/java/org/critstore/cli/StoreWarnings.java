package org.critstore.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;

/**
 * Prints what a store logs as a warning in the form of the command's own, clear of its progress
 * bar. An error is left out, as the command then fails with the same words.
 */
public final class StoreWarnings extends Handler {
  /** The JDK makes one when a store first logs, which spares other runs the start of logging. */
  public static final class Setup {
    public Setup() throws IOException {
      byte[] configuration = ("handlers=" + StoreWarnings.class.getName()).getBytes(ISO_8859_1);
      LogManager.getLogManager().readConfiguration(new ByteArrayInputStream(configuration));
    }
  }

  @Override
  public void publish(LogRecord event) {
    if (event.getLevel().equals(Level.WARNING)) {
      Main.CONSOLE.warn(event.getMessage());
    }
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}
}
