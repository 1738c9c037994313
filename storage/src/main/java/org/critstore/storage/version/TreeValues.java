package org.critstore.storage.version;

import java.nio.ByteBuffer;
import java.util.function.IntPredicate;
import org.agrona.collections.IntHashSet;
import org.critstore.storage.page.Piece;
import org.critstore.storage.page.ValueRef;

/**
 * Writes the large values of a {@link PageWriter}'s trees, and counts the live bytes of each
 * extent. An extent that has none is given up, unless the log may still refer to it.
 */
public final class TreeValues extends ExtentWriter {
  private final PageWriter writer;
  private final SpaceMap map;

  /** The extents of the memtable that is being merged, by their first pages. */
  private final IntHashSet logged = new IntHashSet();

  private boolean copiesLogged;

  TreeValues(PageWriter writer, FreePages free, SpaceMap map) {
    super(writer.pager(), free);
    this.writer = writer;
    this.map = map;
  }

  @Override
  void added(Piece piece) {
    Extent old =
        piece.offset() == 0
            ? new Extent(piece.extent(), 0, 0, writer.epoch())
            : extentOf(piece.extent());
    writer.own(old.end(), old.first() + piece.extentPages());
    writer.setExtent(
        old.first(),
        new Extent(
            old.first(), piece.extentPages(), old.liveBytes() + piece.length(), old.birth()));
  }

  private Extent extentOf(int first) {
    Extent extent = map.extent(first);
    if (extent == null) {
      throw pager.corrupt(first, "a value lies there, but the space map has no such extent");
    }
    return extent;
  }

  private void count(Piece piece, int bytes) {
    if (!map.owns(piece.extent()) && pager.isPrivate()) {
      return;
    }
    Extent old = extentOf(piece.extent());
    Extent extent = new Extent(old.first(), old.pages(), old.liveBytes() + bytes, old.birth());
    if (extent.liveBytes() < 0 || extent.deadBytes() < 0) {
      throw pager.corrupt(old.first(), "the space map miscounts the values of its extent");
    }
    writer.setExtent(old.first(), extent);
    freeIfEmpty(extent);
  }

  private void freeIfEmpty(Extent extent) {
    if (extent.liveBytes() == 0 && !logged.contains(extent.first())) {
      if (isOpen(extent.first())) {
        endExtent();
      }
      writer.setExtent(extent.first(), null);
      writer.free(extent);
    }
  }

  /** For a value that leaves its tree. */
  public void free(ValueRef ref) {
    Values.forEachPiece(pager, ref, piece -> count(piece, -piece.length()));
  }

  /** Gives up the extents whose values never reached a tree, or left it while the log had them. */
  public void freeEmptyExtents() {
    map.extents().forEach(this::freeIfEmpty);
  }

  /** Keeps an extent until {@link #endMerge}. No transaction is open. */
  void adopt(Extent extent) {
    if (map.extent(extent.first()) == null) {
      map.adopt(extent);
    }
    logged.add(extent.first());
  }

  /** Whether the values that the log refers to are written again as they enter a tree. */
  void copyLogged(boolean copies) {
    copiesLogged = copies;
  }

  /** For when a durable checkpoint no longer needs the log of the extents that were adopted. */
  public void endMerge() {
    logged.clear();
    fillHoles(false);
  }

  /** For a value that the log refers to, and that enters a tree. Returns what the tree gets. */
  public ValueRef takeLogged(ValueRef ref) {
    if (copiesLogged || pager.isPrivate()) {
      Pager source = pager.ofLog();
      Parts copy = new Parts(ref.length() > Piece.MAX_LENGTH);
      Values.pieces(source, ref).forEach(piece -> copy(source, piece, copy, mayBeCut(ref)));
      return copy.finish();
    }
    Values.forEachPiece(pager, ref, piece -> count(piece, piece.length()));
    return ref;
  }

  /** Whether any of the value is in one of these extents. */
  public boolean liesIn(ValueRef ref, IntPredicate extents) {
    return extents.test(ref.piece().extent())
        || (ref.hasTable()
            && Values.pieces(pager, ref).stream().anyMatch(piece -> extents.test(piece.extent())));
  }

  /** Takes a value of a tree out of these extents, and returns what the tree gets in its place. */
  public ValueRef move(ValueRef ref, IntPredicate extents) {
    Parts moved = new Parts(false);
    for (Piece piece : Values.pieces(pager, ref)) {
      if (extents.test(piece.extent())) {
        copy(pager, piece, moved, mayBeCut(ref));
        count(piece, -piece.length());
      } else {
        moved.add(piece);
      }
    }
    if (ref.hasTable()) {
      count(ref.piece(), -ref.piece().length());
    }
    return moved.finish();
  }

  /** Pieces never join again, so this keeps their table within its limit. */
  private static boolean mayBeCut(ValueRef ref) {
    return ref.piece().length() <= ValueRef.MAX_TABLE / 4;
  }

  /** A damaged piece stays damaged, and does not hold up the work. */
  private void copy(Pager source, Piece piece, Parts target, boolean mayBeCut) {
    byte[] bytes = new byte[piece.length()];
    if (source.load(piece, bytes, 0) && mayBeCut) {
      target.add(ByteBuffer.wrap(bytes));
    } else {
      Piece copy = appendUncut(ByteBuffer.wrap(bytes));
      target.add(new Piece(copy.extent(), copy.offset(), copy.length(), piece.checksum()));
    }
  }
}
