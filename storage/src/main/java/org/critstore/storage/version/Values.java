package org.critstore.storage.version;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.critstore.storage.StorageException;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.PartStream;
import org.critstore.storage.page.Piece;
import org.critstore.storage.page.ValueRef;

/** Reads the large values in extents. No byte is handed out before its piece has been checked. */
public final class Values {
  private Values() {}

  public static byte[] read(Pager pager, ValueRef ref) {
    List<Piece> pieces = pieces(pager, ref); // First, as it checks the length.
    byte[] value = new byte[ref.length()];
    read(pager, pieces, value);
    return value;
  }

  /** Copies as much as fits, and returns the whole length. */
  public static int read(Pager pager, ValueRef ref, byte[] into) {
    if (into.length > 0) {
      read(pager, pieces(pager, ref), into);
    }
    return ref.length();
  }

  private static void read(Pager pager, List<Piece> pieces, byte[] into) {
    for (int i = 0, at = 0; i < pieces.size() && at < into.length; i++) {
      int length = Math.min(pieces.get(i).length(), into.length - at);
      pager.read(pieces.get(i), into, at, length);
      at += length;
    }
  }

  /** The value's pages must stay as they are while this is read. */
  public static PartStream open(Pager pager, ValueRef ref) {
    List<Piece> pieces = pieces(pager, ref);
    byte[] buffer = new byte[Math.min(ref.length(), Piece.MAX_LENGTH)];
    return new PartStream(ref.length()) {
      private int next;

      @Override
      protected ByteBuffer nextPart(int remaining, int unwanted) {
        Piece piece = pieces.get(next);
        if (unwanted < piece.length()) {
          pager.read(piece, buffer, 0, piece.length());
        }
        next++;
        return ByteBuffer.wrap(buffer, 0, piece.length());
      }
    };
  }

  /** Those that have the value's bytes, in order. */
  static List<Piece> pieces(Pager pager, ValueRef ref) {
    if (!ref.isPlausible() || (ref.hasTable() && !pager.couldHold(ref.length()))) {
      throw invalid(pager, ref);
    } else if (!ref.hasTable()) {
      return List.of(ref.piece());
    }
    byte[] bytes = new byte[ref.piece().length()];
    pager.read(ref.piece(), bytes, 0, bytes.length);
    ByteBuffer table = Page.wrap(bytes);
    List<Piece> pieces = new ArrayList<>(bytes.length / Piece.SIZE);
    long left = ref.length();
    for (int at = 0; at < bytes.length; at += Piece.SIZE) {
      Piece piece = Piece.at(table, at);
      if (!piece.isPlausible(Piece.MAX_LENGTH)) {
        throw invalid(pager, ref);
      }
      pieces.add(piece);
      left -= piece.length();
    }
    if (left != 0) {
      throw invalid(pager, ref);
    }
    return pieces;
  }

  private static StorageException invalid(Pager pager, ValueRef ref) {
    return pager.corrupt(
        ref.piece().page(), "the reference to a value that starts in it is invalid");
  }

  /** Visits all that the value takes in extents: its table too, if it has one. */
  public static void forEachPiece(Pager pager, ValueRef ref, Consumer<Piece> action) {
    pieces(pager, ref).forEach(action);
    if (ref.hasTable()) {
      action.accept(ref.piece());
    }
  }

  /** Checks the value in the file, even if that was done before. */
  public static void verify(Pager pager, ValueRef ref) {
    forEachPiece(
        pager,
        ref,
        piece -> {
          if (!pager.load(piece, new byte[piece.length()], 0)) {
            throw pager.damaged(piece);
          }
        });
  }

  /** Like {@link #verify}, but throws only if the file cannot be read. */
  public static boolean isSound(Pager pager, ValueRef ref) {
    return isUndamaged(() -> verify(pager, ref));
  }

  /** Runs a read, and returns false if it met damage. */
  public static boolean isUndamaged(Runnable read) {
    try {
      read.run();
      return true;
    } catch (StorageException e) {
      if (e.kind() != StorageException.Kind.CORRUPT) {
        throw e;
      }
      return false;
    }
  }
}
