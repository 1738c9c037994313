package org.critstore.guard;

import java.util.Arrays;
import org.critstore.layer.LayerCursor;
import org.critstore.tree.EntryCursor;

/**
 * Keeps a cursor in a transaction right. Any write may move pages, so the bookmark remembers the
 * cursor's key, and finds the place again by that. No key may come twice.
 */
public final class Bookmark extends LayerCursor {
  private final WriteGuard guard;
  private int keyLength;
  private long writesWhenSet;

  public Bookmark(WriteGuard guard, EntryCursor cursor) {
    super(cursor);
    this.guard = guard;
  }

  @Override
  protected boolean arrive(boolean found, boolean forward) {
    writesWhenSet = guard.writes();
    if (found) {
      keyLength = copyKeyBelow();
    }
    return super.arrive(found, forward);
  }

  private boolean isStale() {
    return isOnEntry() && writesWhenSet != guard.writes();
  }

  @Override
  public boolean next() {
    return isStale() ? seekAbove(key()) : super.next();
  }

  @Override
  public boolean previous() {
    return isStale() ? seekBelow(key()) : super.previous();
  }

  @Override
  public int keyLength() {
    return keyLength;
  }

  @Override
  public byte[] key() {
    return Arrays.copyOf(copiedKey, keyLength);
  }

  @Override
  public int key(byte[] into) {
    System.arraycopy(copiedKey, 0, into, 0, Math.min(keyLength, into.length));
    return keyLength;
  }

  @Override
  public byte[] value() {
    return restored().value();
  }

  @Override
  public int value(byte[] into) {
    return restored().value(into);
  }

  /** The cursor, back on its entry. */
  private EntryCursor restored() {
    if (isStale()) {
      byte[] wanted = key();
      if (!below.seek(wanted) || !Arrays.equals(below.key(), wanted)) {
        throw removed();
      }
      writesWhenSet = guard.writes();
    }
    return below;
  }

  public static IllegalStateException removed() {
    return new IllegalStateException("the cursor's entry was removed");
  }
}
