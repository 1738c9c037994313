package org.critstore.storage.page;

import java.nio.ByteBuffer;

/**
 * What the log and a leaf have in place of a large value.
 *
 * <pre>
 * 0  u32  length of the value
 * 4       a {@link Piece}: the value if it has that length, and else a table of the value's pieces
 * </pre>
 */
public record ValueRef(int length, Piece piece) {
  public static final int SIZE = Integer.BYTES + Piece.SIZE;

  /** A shorter value stays with its key. */
  public static final int MIN_LENGTH = 512;

  public static final int MAX_LENGTH = 1 << 30;

  /** Leaves room for a longest value that has two pieces in each page. */
  public static final int MAX_TABLE = 2 * (MAX_LENGTH / Page.SIZE) * Piece.SIZE;

  public static ValueRef at(ByteBuffer bytes, int at) {
    return new ValueRef(bytes.getInt(at), Piece.at(bytes, at + Integer.BYTES));
  }

  public byte[] toBytes() {
    return Page.bytes(piece.appendTo(Page.wrap(new byte[SIZE]).putInt(length)));
  }

  public boolean hasTable() {
    return piece.length() != length;
  }

  public boolean isPlausible() {
    return hasTable()
        ? length <= MAX_LENGTH
            && piece.isPlausible(Math.min(length, MAX_TABLE))
            && piece.length() % Piece.SIZE == 0
        : piece.isPlausible(Piece.MAX_LENGTH);
  }
}
