package org.critstore.guard;

import java.util.Arrays;
import org.critstore.layer.Layer;
import org.critstore.layer.LayerCursor;
import org.critstore.layer.multi.PairCursor;
import org.critstore.tree.EntryCursor;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a cursor in a transaction right. Any write may move pages, so the bookmark remembers the
 * cursor's key, and its value if a key has several, and finds the place again by that.
 */
public final class Bookmark extends LayerCursor {
  private final WriteGuard guard;
  private final @Nullable PairCursor pairs;
  private int keyLength;
  private byte[] pairValue = Layer.NO_BYTES;
  private long writesWhenSet;

  /** {@code pairs} is the same cursor if a key may have several values. */
  public Bookmark(WriteGuard guard, EntryCursor cursor, @Nullable PairCursor pairs) {
    super(cursor);
    this.guard = guard;
    this.pairs = pairs;
  }

  /** Call also after a move of the cursor itself. */
  @Override
  public boolean arrive(boolean found, boolean forward) {
    writesWhenSet = guard.writes();
    if (found) {
      keyLength = copyKeyBelow();
      pairValue = pairs == null ? pairValue : pairs.value();
    }
    return super.arrive(found, forward);
  }

  private boolean isStale() {
    return isOnEntry() && writesWhenSet != guard.writes();
  }

  @Override
  public boolean next() {
    if (!isStale()) {
      return super.next();
    }
    return pairs == null
        ? seekAbove(key())
        : arrive(pairs.seekPair(key(), successor(pairValue)), true);
  }

  @Override
  public boolean previous() {
    if (!isStale()) {
      return super.previous();
    }
    return pairs == null ? seekBelow(key()) : arrive(pairs.seekBelowPair(key(), pairValue), false);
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

  /** Where a key has several values, that of the entry, even if it was removed. */
  public byte[] pairValue() {
    return pairValue;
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
      boolean found =
          pairs == null
              ? below.seek(wanted)
              : pairs.seekPair(wanted, pairValue) && Arrays.equals(pairs.value(), pairValue);
      if (!found || !Arrays.equals(below.key(), wanted)) {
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
