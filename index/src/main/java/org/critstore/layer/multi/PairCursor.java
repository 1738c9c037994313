package org.critstore.layer.multi;

import java.util.Arrays;
import org.critstore.encoding.Escaped;
import org.critstore.layer.DamagedIndexException;
import org.critstore.layer.Layer;
import org.critstore.layer.LayerCursor;
import org.critstore.layer.Region;
import org.critstore.layer.Tag;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.tree.key.Bytes;
import org.critstore.tree.leaf.ReadAheadBuffer;

/** Steps by pair. A seek to a key goes to its first value, and one below it to the last before. */
public final class PairCursor extends LayerCursor {
  private static final int UNREAD = -1;

  private final IndexView stored;
  private final ReadAheadBuffer buffer;
  private int pairLength = UNREAD;
  private boolean copied;
  private int valueAt;
  private byte[] key = new byte[copiedKey.length];
  private int keyLength;

  /** The last pair that was parsed. Most have the key of the one before. */
  private byte[] parsed = new byte[copiedKey.length];

  public PairCursor(IndexView stored, EntryCursor below) {
    super(below);
    this.stored = stored;
    buffer = below.readAhead();
  }

  @Override
  protected byte[] keyBelow(byte[] wanted) {
    return Pair.lowest(wanted);
  }

  @Override
  protected boolean arrive(boolean found, boolean forward) {
    pairLength = UNREAD;
    copied = false;
    return super.arrive(found, forward);
  }

  /** Steps within the copy of the records ahead, if it can. Reads no page, and never throws. */
  public boolean stepInCopy(boolean forward) {
    if (!(forward ? buffer.next() : buffer.previous())) {
      return false;
    }
    // A pair that was copied is of this leaf, and has the key that was parsed.
    int length = copied ? buffer.keySharing(valueAt, copiedKey) : buffer.key(copiedKey);
    copied = length != ReadAheadBuffer.UNKNOWN && (copied || hasParsedKey(length));
    pairLength = copied ? length : UNREAD;
    return true;
  }

  private boolean hasParsedKey(int length) {
    return valueAt > 0
        && length >= valueAt
        && Arrays.equals(copiedKey, 0, valueAt, parsed, 0, valueAt);
  }

  /** Goes to the first pair at or above this one. */
  public boolean seekPair(byte[] wanted, byte[] value) {
    return arrive(below.seek(Pair.of(wanted, value)), true);
  }

  @Override
  public boolean seekRank(long rank) {
    return arrive(below.seek(Region.storedKeyAt(stored, Tag.ENTRIES, rank)), true);
  }

  private void read() {
    if (pairLength == UNREAD) {
      int length = copyKeyBelow();
      if (!hasParsedKey(length)) {
        parseKey(length);
      }
      pairLength = length;
    }
  }

  /** Asks for the stored value, which a transaction refuses once it has removed the pair. */
  private void requirePresent() {
    if (!copied) {
      below.value(Layer.NO_BYTES);
    }
  }

  private void parseKey(int length) {
    valueAt = 0;
    int endMark = Escaped.endMark(copiedKey, 1, length);
    if (endMark >= length) {
      throw new DamagedIndexException("a key of several values has no end");
    }
    if (endMark >= key.length) {
      key = new byte[copiedKey.length];
      parsed = new byte[copiedKey.length];
    }
    keyLength = Escaped.read(copiedKey, 1, endMark, key);
    if (keyLength < 0) {
      throw new DamagedIndexException("a key of several values has an invalid escape");
    }
    valueAt = endMark + 1;
    System.arraycopy(copiedKey, 0, parsed, 0, valueAt);
  }

  @Override
  public int keyLength() {
    read();
    return keyLength;
  }

  @Override
  public byte[] key() {
    read();
    return Arrays.copyOf(key, keyLength);
  }

  @Override
  public int key(byte[] into) {
    read();
    System.arraycopy(key, 0, into, 0, Math.min(keyLength, into.length));
    return keyLength;
  }

  @Override
  public byte[] value() {
    requirePresent();
    return valueEvenIfRemoved();
  }

  public byte[] valueEvenIfRemoved() {
    read();
    return Arrays.copyOfRange(copiedKey, valueAt, pairLength);
  }

  @Override
  public int value(byte[] into) {
    requirePresent();
    read();
    int length = pairLength - valueAt;
    Bytes.copy(copiedKey, valueAt, into, 0, Math.min(length, into.length));
    return length;
  }
}
