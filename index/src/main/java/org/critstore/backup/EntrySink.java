package org.critstore.backup;

import java.io.IOException;
import java.io.InputStream;

/** Takes the stored entries of a backup, by index and then by key. */
interface EntrySink {
  void startIndex(byte[] name, byte[] properties, long entries);

  /** The stream's {@code available()} is the value's length. */
  void add(byte[] key, InputStream value) throws IOException;

  default void endIndex() {}
}
