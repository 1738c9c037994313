package org.critstore.backup;

import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.stream.LongStream;

/**
 * One backup, as the list of its directory has it. Its file is its <i>piece</i>.
 *
 * @param id random, and in the piece too
 * @param run the last in the store's lineage when the piece's entries were read
 * @param epoch the backup has all that the pages born by then hold
 */
public record Listed(
    long number, Kind kind, long id, long commit, long millis, long bytes, long run, long epoch) {
  static final int SIZE = 8 * Long.BYTES;

  /** What a piece has. The order is that of their codes. */
  public enum Kind {
    WHOLE,
    /** What differs from the backup before. */
    INCREMENT,
    /** Nothing: the backup is the same as the one before. */
    UNCHANGED
  }

  String fileName() {
    return String.format(Locale.ROOT, "%06d.%s", number, kind.name().toLowerCase(Locale.ROOT));
  }

  Listed withPiece(Kind written, long pieceId, long length) {
    return new Listed(number, written, pieceId, commit, millis, length, run, epoch);
  }

  @SuppressWarnings("EnumOrdinal")
  void appendTo(ByteBuffer out) {
    LongStream.of(number, kind.ordinal(), id, commit, millis, bytes, run, epoch)
        .forEach(out::putLong);
  }

  static Listed read(ByteBuffer in) {
    return new Listed(
        in.getLong(),
        Kind.values()[(int) in.getLong()],
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.getLong());
  }
}
