package org.critstore.tree;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** The entries of an index in unsigned byte order, however they are kept. */
public interface IndexView {
  byte @Nullable [] get(byte[] key);

  /** Copies as much of the value as fits and returns its length, or -1 if the key is absent. */
  int get(byte[] key, byte[] into);

  /** The value of each key, or null. */
  default byte[] @Nullable [] getAll(byte[][] keys) {
    byte[] @Nullable [] values = new byte[keys.length][];
    for (int i = 0; i < keys.length; i++) {
      values[i] = get(keys[i]);
    }
    return values;
  }

  /** Marks prefixes that no key has, as far as that is quicker than a seek for each. */
  default BitSet ruleOut(byte[][] prefixes) {
    return new BitSet();
  }

  /** The value, or null. It must be read while the view is. */
  default @Nullable InputStream open(byte[] key) {
    byte[] value = get(key);
    return value == null ? null : new ByteArrayInputStream(value);
  }

  long size();

  /** The number of keys below this one. */
  long rank(byte[] key);

  /** The key with so many below it, which must be fewer than the size. */
  default byte[] keyAt(long rank) {
    EntryCursor cursor = cursor();
    if (!cursor.seekRank(rank)) {
      throw new IndexOutOfBoundsException("the counts of a branch lead past the last entry");
    }
    return cursor.key();
  }

  /** Walks from one bound, included, to another, excluded. A null bound is no bound. */
  EntryCursor cursor(byte @Nullable [] from, byte @Nullable [] to);

  /** Walks the keys that start with the prefix. */
  default EntryCursor cursorUnder(byte[] prefix) {
    return cursor(prefix, EntryCursor.aboveAllWithPrefix(prefix, prefix.length));
  }

  default EntryCursor cursor() {
    return cursor(null, null);
  }
}
