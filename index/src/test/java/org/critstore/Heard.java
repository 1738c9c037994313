package org.critstore;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** What one store logs at the default level while this is open, as "LEVEL: message". */
public final class Heard extends Handler implements AutoCloseable {
  private final Logger logger = Logger.getLogger("org.critstore");
  private final List<String> lines = new CopyOnWriteArrayList<>();
  private final String name;

  public Heard(Path store) {
    name = store.getParent().getFileName().resolve(store.getFileName()) + ": ";
    logger.addHandler(this);
  }

  public List<String> lines() {
    return lines;
  }

  @Override
  public void publish(LogRecord record) {
    int at = record.getMessage().indexOf(name);
    if (at >= 0) {
      lines.add(record.getLevel() + ": " + record.getMessage().substring(at + name.length()));
    }
  }

  @Override
  public void flush() {}

  @Override
  public void close() {
    logger.removeHandler(this);
  }
}
