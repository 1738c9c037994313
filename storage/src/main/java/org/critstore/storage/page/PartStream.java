package org.critstore.storage.page;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.critstore.storage.StorageException;

/** Reads stored bytes a part at a time. It fails only with a {@link StorageException}. */
public abstract class PartStream extends InputStream {
  private ByteBuffer part = ByteBuffer.allocate(0);

  /** The bytes after the current part. */
  private int remaining;

  protected PartStream(int length) {
    remaining = length;
  }

  /** Of the bytes that remain, the caller skips the first so many, which may then be any. */
  protected abstract ByteBuffer nextPart(int remaining, int unwanted);

  /** Some bytes must be left. Returns how many the current part has. */
  private int advance(int unwanted) {
    if (!part.hasRemaining()) {
      part = nextPart(remaining, unwanted);
      remaining -= part.remaining();
    }
    return part.remaining();
  }

  @Override
  public final int available() {
    return part.remaining() + remaining;
  }

  @Override
  public final int read() {
    return available() > 0 && advance(0) > 0 ? part.get() & 0xFF : -1;
  }

  @Override
  public final int read(byte[] into, int at, int wanted) {
    Objects.checkFromIndexSize(at, wanted, into.length);
    int total = Math.min(wanted, available());
    for (int done = 0; done < total; ) {
      int length = Math.min(total - done, advance(0));
      part.get(into, at + done, length);
      done += length;
    }
    return total == 0 && wanted > 0 ? -1 : total;
  }

  /** Reads as many bytes as fit. */
  public final void fill(byte[] into) {
    read(into, 0, into.length);
  }

  @Override
  public final long skip(long wanted) {
    int total = (int) Math.max(0, Math.min(wanted, available()));
    for (int left = total; left > 0; ) {
      int length = Math.min(left, advance(left));
      part.position(part.position() + length);
      left -= length;
    }
    return total;
  }
}
