package org.critstore.layer;

import org.critstore.tree.EntryCursor;

/** Shows the entries of a cursor of the layer below. A subclass overrides what it changes. */
public abstract class LayerCursor extends EntryCursor {
  protected EntryCursor below;

  /** Starts with the key that {@link #copyKeyBelow} last copied. */
  protected byte[] copiedKey = new byte[64];

  protected LayerCursor(EntryCursor below) {
    this.below = below;
  }

  /** What a key is in the layer below. The order of keys is the same there. */
  protected byte[] keyBelow(byte[] key) {
    return key;
  }

  /** Returns the length of the key, for which {@link #copiedKey} grows as needed. */
  protected final int copyKeyBelow() {
    int length = below.key(copiedKey);
    if (length > copiedKey.length) {
      copiedKey = new byte[2 * length];
      below.key(copiedKey);
    }
    return length;
  }

  /** Follows each move of the cursor below, which it may move further the same way. */
  protected boolean arrive(boolean found, boolean forward) {
    place = found ? Place.ON_ENTRY : forward ? Place.AFTER : Place.BEFORE;
    return found;
  }

  @Override
  public boolean next() {
    return arrive(below.next(), true);
  }

  @Override
  public boolean previous() {
    return arrive(below.previous(), false);
  }

  @Override
  public boolean seek(byte[] key) {
    return arrive(below.seek(keyBelow(key)), true);
  }

  @Override
  public boolean startAt(byte[] key) {
    return arrive(below.startAt(keyBelow(key)), true);
  }

  @Override
  public boolean seekBelow(byte[] key) {
    return arrive(below.seekBelow(keyBelow(key)), false);
  }

  @Override
  public boolean seekRank(long rank) {
    return arrive(below.seekRank(rank), true);
  }

  @Override
  public int keyLength() {
    return below.keyLength();
  }

  @Override
  public byte[] key() {
    return below.key();
  }

  @Override
  public int key(byte[] into) {
    return below.key(into);
  }

  @Override
  public byte[] value() {
    return below.value();
  }

  @Override
  public int value(byte[] into) {
    return below.value(into);
  }
}
