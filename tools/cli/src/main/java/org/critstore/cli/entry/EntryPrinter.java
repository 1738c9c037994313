package org.critstore.cli.entry;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Prints entries, one a line. Closing it warns if the format could not hold one exactly. */
public interface EntryPrinter extends Closeable {
  /** Prints the key alone if the value is null. */
  void print(byte[] key, byte @Nullable [] value) throws IOException;

  void printChange(Change change) throws IOException;
}
