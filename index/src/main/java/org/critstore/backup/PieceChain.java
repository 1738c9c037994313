package org.critstore.backup;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import org.critstore.layer.Layer;
import org.critstore.tree.KeyInterval;

/** Reads one backup out of its pieces, each of them once. It recurses once for each piece. */
final class PieceChain {
  /** After so many pieces with entries, the next backup is whole. */
  static final int MAX_LENGTH = 256;

  private final List<PieceReader> pieces;
  private final EntrySink sink;
  private byte[] name = Layer.NO_BYTES;
  private long added;

  /** The oldest first, and at most {@link #MAX_LENGTH}. */
  PieceChain(List<PieceReader> pieces, EntrySink sink) {
    this.pieces = pieces;
    this.sink = sink;
  }

  void copy() {
    PieceReader newest = pieces.get(pieces.size() - 1);
    try {
      while (newest.item == PieceWriter.INDEX) {
        name = newest.name;
        long entries = newest.entries;
        added = 0;
        sink.startIndex(name, newest.properties, entries);
        copy(pieces.size() - 1, KeyInterval.ALL);
        if (added != entries) {
          throw newest.fault(
              "does not fit those before it: an index would have "
                  + added
                  + " entries, not "
                  + entries);
        }
        sink.endIndex();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    pieces.forEach(PieceReader::finish);
  }

  private void copy(int level, KeyInterval wanted) throws IOException {
    PieceReader piece = pieces.get(level);
    for (boolean more = piece.enter(name); more; more = piece.isInIndex()) {
      byte[] to = wanted.to();
      if (to != null && Arrays.compareUnsigned(piece.key, to) >= 0) {
        return;
      } else if (piece.item == PieceWriter.KEEP) {
        KeyInterval kept = new KeyInterval(piece.key, piece.end);
        if (level > 0 && !kept.within(wanted).isEmpty()) {
          copy(level - 1, kept.within(wanted));
        }
        if (to != null && kept.contains(to)) {
          return; // A later call may want more of it.
        }
      } else if (wanted.contains(piece.key)) {
        sink.add(piece.key, piece.value());
        added++;
      }
      piece.next();
    }
  }
}
