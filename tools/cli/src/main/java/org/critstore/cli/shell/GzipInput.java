package org.critstore.cli.shell;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Unpacks all members of gzip data, or throws {@link BadInputException}. The JDK's stream alone
 * ends silently at a member whose header is damaged, cut off or slow to arrive.
 */
final class GzipInput extends InputStream {
  private static final int BUFFER_BYTES = 1 << 16;
  private static final int TRAILER_BYTES = 8;

  private final String name;
  private final Packed packed;
  private @Nullable Members members;

  /** {@code raw} must support mark and reset. Reads nothing yet. */
  GzipInput(String name, InputStream raw) {
    this.name = name;
    packed = new Packed(raw);
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    try {
      if (members == null) {
        members = new Members(packed);
      }
      int count = members.read(into, offset, length);
      if (count < 0 && (packed.taken > members.end() || packed.available() > 0)) {
        throw new BadInputException(
            name + ": the gzip data is cut off or damaged, or other data follows it");
      }
      return count;
    } catch (EOFException e) {
      throw new BadInputException(name + ": the gzip data is cut off", e);
    } catch (ZipException e) {
      throw new BadInputException(name + ": the gzip data is damaged: " + e.getMessage(), e);
    }
  }

  @Override
  public void close() throws IOException {
    (members != null ? members : packed).close();
  }

  private static final class Packed extends ProxyInputStream {
    long taken;

    Packed(InputStream raw) {
      super(raw);
    }

    @Override
    protected void afterRead(int count) {
      taken += Math.max(0, count);
    }

    /** Waits for a pipe, since the JDK may look for a further member only if this is positive. */
    @Override
    public int available() throws IOException {
      in.mark(1);
      int next = in.read();
      in.reset();
      return next < 0 ? 0 : 1;
    }
  }

  private static final class Members extends GZIPInputStream {
    private final Packed packed;
    private long endOfBuffer;

    Members(Packed packed) throws IOException {
      super(packed, BUFFER_BYTES);
      this.packed = packed;
    }

    @Override
    protected void fill() throws IOException {
      super.fill();
      endOfBuffer = packed.taken;
    }

    /** After the last read, where in the packed data the last sound member ends. */
    long end() {
      return endOfBuffer - inf.getRemaining() + TRAILER_BYTES;
    }
  }
}
