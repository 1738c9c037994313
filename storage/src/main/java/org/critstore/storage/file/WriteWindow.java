package org.critstore.storage.file;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.critstore.storage.MappingFaults;

/** A writable mapping of a part of a file, into which a short write is a copy. For one thread. */
final class WriteWindow {
  /** Elsewhere a sync of the file need not take in what was written through a mapping. */
  static final boolean IS_SAFE = "Linux".equals(System.getProperty("os.name"));

  static final int MAX_BYTES = 8 << 20;

  private final long start;
  private final ByteBuffer mapping;
  private byte[] readBack = {};

  WriteWindow(long start, ByteBuffer mapping) {
    this.start = start;
    this.mapping = mapping;
  }

  boolean covers(long position, int length) {
    return position >= start && position + length <= start + mapping.capacity();
  }

  /**
   * Returns whether the bytes are in the file. A full disk or a shortened file makes a copy fault,
   * which JDK 17 does not report at once.
   */
  boolean tryWrite(long position, byte[] bytes, int length) {
    int at = (int) (position - start);
    readBack = readBack.length < length ? new byte[2 * length] : readBack;
    readBack[length - 1] = (byte) ~bytes[length - 1];
    try {
      mapping.put(at, bytes, 0, length).get(at, readBack, 0, length);
      if (Arrays.equals(bytes, 0, length, readBack, 0, length)) {
        return true;
      }
      MappingFaults.raise();
      return false;
    } catch (InternalError fault) {
      return false;
    }
  }
}
