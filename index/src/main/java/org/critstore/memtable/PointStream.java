package org.critstore.memtable;

import java.io.InputStream;

/** Reads a point's value where the log has it. */
final class PointStream extends InputStream {
  private final Point point;
  private final int length;
  private int position;

  PointStream(Point point) {
    this.point = point;
    length = point.valueLength();
  }

  @Override
  public int available() {
    return length - position;
  }

  @Override
  public int read() {
    return position < length ? point.valueBuffer().get(position++) & 0xFF : -1;
  }

  @Override
  public int read(byte[] into, int at, int wanted) {
    int copied = Math.min(wanted, available());
    point.valueBuffer().get(position, into, at, copied);
    position += copied;
    return copied == 0 && wanted > 0 ? -1 : copied;
  }

  @Override
  public long skip(long wanted) {
    int skipped = (int) Math.max(0, Math.min(wanted, available()));
    position += skipped;
    return skipped;
  }
}
