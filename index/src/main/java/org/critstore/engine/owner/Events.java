package org.critstore.engine.owner;

import java.lang.System.Logger.Level;
import java.nio.file.Path;

/** Tells the application's log of rare events in a store. */
public final class Events {
  private Events() {}

  /** For what also happens to a healthy store, which prints nothing. */
  public static void debug(Path store, String event) {
    log(Level.DEBUG, store, event);
  }

  /** For a fault that the store outlives. */
  public static void warn(Path store, String event) {
    log(Level.WARNING, store, event);
  }

  /** For a fault that ends all writing. */
  public static void error(Path store, String event) {
    log(Level.ERROR, store, event);
  }

  /** The logger is looked up late, as starting the JDK's logging slows a short program down. */
  private static void log(Level level, Path store, String event) {
    try {
      System.getLogger("org.critstore").log(level, store + ": " + event);
    } catch (RuntimeException ofHandler) {
      // It must not turn a recovery or a checkpoint into a failure.
    }
  }
}
