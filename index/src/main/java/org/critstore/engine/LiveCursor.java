package org.critstore.engine;

import org.critstore.layer.LayerCursor;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/**
 * A cursor in a transaction. Each move that does not step from an entry sees all changes so far.
 */
final class LiveCursor extends LayerCursor {
  private final IndexWriter index;
  private final byte @Nullable [] from;
  private final byte @Nullable [] to;
  private IndexView view;

  LiveCursor(IndexWriter index, byte @Nullable [] from, byte @Nullable [] to) {
    super(index.view().cursor(from, to));
    this.index = index;
    this.from = from;
    this.to = to;
    view = index.view();
  }

  private EntryCursor fresh() {
    IndexView now = index.view();
    if (now != view) {
      below = now.cursor(from, to);
      view = now;
    }
    return below;
  }

  @Override
  public boolean next() {
    return place != Place.AFTER && arrive((isOnEntry() ? below : fresh()).next(), true);
  }

  @Override
  public boolean previous() {
    return place != Place.BEFORE && arrive((isOnEntry() ? below : fresh()).previous(), false);
  }

  @Override
  public boolean seek(byte[] key) {
    return arrive(fresh().seek(key), true);
  }

  @Override
  public boolean startAt(byte[] key) {
    return seek(key);
  }

  @Override
  public boolean seekBelow(byte[] key) {
    return arrive(fresh().seekBelow(key), false);
  }

  @Override
  public boolean skipBackTo(byte[] key) {
    return arrive(below.skipBackTo(key), false);
  }

  @Override
  public boolean seekRank(long rank) {
    return arrive(fresh().seekRank(rank), true);
  }
}
