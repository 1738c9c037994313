package org.critstore.guard;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A stored value, with a guard around each read. */
public final class ValueStream extends InputStream {
  private final ReadGuard guard;
  private final InputStream stored;
  private Runnable onClose = () -> {};
  private boolean closed;

  /** A read that fails may have passed bytes, so a retry would leave them out. */
  private @Nullable RuntimeException failure;

  private interface Read {
    long run() throws IOException;
  }

  public ValueStream(ReadGuard guard, InputStream stored) {
    this.guard = guard;
    this.stored = stored;
  }

  /** For a stream that has a snapshot of its own. */
  public void onClose(Runnable action) {
    onClose = action;
  }

  private long guarded(Read read) throws IOException {
    if (closed) {
      throw new IOException("the stream is closed");
    }
    if (failure != null) {
      throw failure;
    }
    try {
      return guard.read(() -> unchecked(read));
    } catch (RuntimeException e) {
      failure = e;
      throw e;
    }
  }

  private static long unchecked(Read read) {
    try {
      return read.run();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public int available() throws IOException {
    return (int) guarded(stored::available);
  }

  @Override
  public int read() throws IOException {
    return (int) guarded(stored::read);
  }

  @Override
  public int read(byte[] into, int at, int wanted) throws IOException {
    Objects.checkFromIndexSize(at, wanted, into.length);
    try {
      return wanted == 0 ? 0 : (int) guarded(() -> stored.read(into, at, wanted));
    } catch (RuntimeException e) {
      Arrays.fill(into, at, at + wanted, (byte) 0); // It may have another page's bytes.
      throw e;
    }
  }

  @Override
  public long skip(long wanted) throws IOException {
    return guarded(() -> stored.skip(wanted));
  }

  @Override
  public void close() {
    closed = true;
    onClose.run();
  }
}
