package org.critstore.storage.file;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/** An open file, safe for any number of threads. Writes and resizes are durable after a sync. */
public interface FileHandle extends Closeable {
  long size() throws IOException;

  /** Returns how many bytes were read, which is less than {@code length} only at the end. */
  int read(long position, byte[] into, int length) throws IOException;

  void write(long position, byte[] bytes, int length) throws IOException;

  /**
   * A short write over bytes that were written before, which may need no system call. For one
   * thread at a time.
   */
  default void overwrite(long position, byte[] bytes, int length) throws IOException {
    write(position, bytes, length);
  }

  void resize(long size) throws IOException;

  /** Returns false, having changed nothing, if the platform refuses because the file is mapped. */
  boolean tryShorten(long size) throws IOException;

  void sync() throws IOException;

  /**
   * Locks one byte against all other handles until this one is closed, or returns false if another
   * has it. A further call takes the lock afresh, in case it was lost. For one thread at a time.
   */
  boolean tryLock(long position) throws IOException;

  /**
   * A read-only view of a part of the file that shows later writes. After a close, reading it may
   * throw {@link IllegalStateException}.
   */
  ByteBuffer map(long position, int length) throws IOException;

  /** Whether the path that was opened now names another file, or none. */
  boolean isReplaced() throws IOException;
}
