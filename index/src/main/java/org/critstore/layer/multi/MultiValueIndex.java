package org.critstore.layer.multi;

import org.critstore.layer.DamagedIndexException;
import org.critstore.layer.Layer;
import org.critstore.layer.Tag;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each {@link Pair} as a stored key with an empty value. Sizes and ranks count pairs, a get
 * gives a key's first value, and a put adds one. The prefix of a leaf makes a repeated key cheap.
 */
public record MultiValueIndex(IndexView stored) implements Layer {
  private PairCursor valuesOf(byte[] key) {
    return new PairCursor(stored, stored.cursor(Pair.lowest(key), Pair.above(key)));
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    PairCursor values = valuesOf(key);
    return values.seek(key) ? values.value() : null;
  }

  @Override
  public int get(byte[] key, byte[] into) {
    PairCursor values = valuesOf(key);
    return values.seek(key) ? values.value(into) : -1;
  }

  @Override
  public long size() {
    return stored.rank(Tag.ENTRIES.end()) - stored.rank(Tag.ENTRIES.start());
  }

  @Override
  public long rank(byte[] key) {
    return stored.rank(Pair.lowest(key)) - stored.rank(Tag.ENTRIES.start());
  }

  @Override
  public PairCursor cursor(byte @Nullable [] from, byte @Nullable [] to) {
    return new PairCursor(stored, storedCursor(from, to));
  }

  /** Has a key of its own for each pair of the range. */
  public EntryCursor storedCursor(byte @Nullable [] from, byte @Nullable [] to) {
    return stored.cursor(lower(from), upper(to));
  }

  @Override
  public void put(byte[] key, byte[] value) {
    Layer.writable(stored).put(Pair.of(key, value), NO_BYTES);
  }

  public boolean containsPair(byte[] key, byte[] value) {
    return Pair.length(key, value) <= MAX_KEY_LENGTH
        && stored.get(Pair.of(key, value), NO_BYTES) >= 0;
  }

  /** Returns whether the pair was present. */
  public boolean removePair(byte[] key, byte[] value) {
    return Pair.length(key, value) <= MAX_KEY_LENGTH
        && Layer.writable(stored).remove(Pair.of(key, value));
  }

  @Override
  public boolean remove(byte[] key) {
    return Layer.writable(stored).removeRange(Pair.lowest(key), Pair.above(key)) > 0;
  }

  @Override
  public long removeRange(byte @Nullable [] from, byte @Nullable [] to) {
    return Layer.writable(stored).removeRange(lower(from), upper(to));
  }

  public static byte[] lower(byte @Nullable [] from) {
    return from == null ? Tag.ENTRIES.start() : Pair.lowest(from);
  }

  public static byte[] upper(byte @Nullable [] to) {
    return to == null ? Tag.ENTRIES.end() : Pair.lowest(to);
  }

  @Override
  public void verify() {
    EntryCursor below = storedCursor(null, null);
    for (PairCursor pairs = new PairCursor(stored, below); pairs.next(); ) {
      pairs.keyLength(); // Parses the pair.
      if (below.value(NO_BYTES) != 0) {
        throw new DamagedIndexException("a pair is stored with a further value");
      }
    }
  }
}
