package org.critstore.layer.compress;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;
import org.critstore.layer.DamagedIndexException;

/** Reads a deflated value in constant memory, and checks that it has the length that it states. */
final class InflatedValue extends InflaterInputStream {
  private static final int BUFFER_SIZE = 8192;

  private int left;

  InflatedValue(InputStream deflated, int length) {
    super(deflated, new Inflater(true), BUFFER_SIZE);
    left = length;
  }

  @Override
  public int available() {
    return left;
  }

  @Override
  public int read(byte[] into, int at, int wanted) throws IOException {
    if (left == 0) {
      return wanted == 0 ? 0 : -1;
    }
    try {
      int read = super.read(into, at, Math.min(wanted, left));
      if (read < 0 || (read == left && (super.read(new byte[1], 0, 1) >= 0 || !inf.finished()))) {
        throw StoredValue.wrongLength();
      }
      left -= read;
      if (left == 0) {
        inf.end();
      }
      return read;
    } catch (ZipException | EOFException e) {
      throw new DamagedIndexException("a compressed value cannot be inflated: " + e.getMessage());
    }
  }

  @Override
  public long skip(long wanted) throws IOException {
    return super.skip(Math.max(wanted, 0));
  }

  @Override
  public void close() {
    inf.end();
  }
}
