package org.critstore.layer;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.critstore.tree.IndexView;
import org.critstore.tree.Tree;
import org.jspecify.annotations.Nullable;

/**
 * An index that is kept in another, or the stored index itself. A layer has all of its state in the
 * layers below it, so that it follows a rollback. In a snapshot it is for any number of threads,
 * and its methods that write are never called.
 */
public interface Layer extends IndexView {
  /** The longest key of an index with layers, which leaves them room for tags of their own. */
  int MAX_KEY_LENGTH = 32_700;

  /** The longest value, which leaves them room likewise. */
  int MAX_VALUE_LENGTH = Tree.MAX_VALUE_LENGTH - 64;

  /** From this length on, a value is streamed unless the user asks for it in an array. */
  int STREAMED_LENGTH = 1 << 20;

  byte[] NO_BYTES = {};

  /** The stored index of a transaction. That of a snapshot cannot be written. */
  static Layer writable(IndexView stored) {
    return (Layer) stored;
  }

  /** The value of a key that is present, from an offset within it on. */
  static InputStream openAt(IndexView index, byte[] key, int offset) {
    InputStream value = index.open(key);
    if (value == null) {
      throw new DamagedIndexException("a key is listed but absent");
    }
    try {
      value.skipNBytes(offset);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return value;
  }

  /** Adds the key or replaces its value, and keeps neither array. */
  void put(byte[] key, byte[] value);

  /** Like {@link #put}, but a key that is present keeps all that it has beside its value. */
  default void update(byte[] key, byte[] value) {
    put(key, value);
  }

  /** Plans a {@link #put} of a large value, and changes nothing. Not for multiple values. */
  default LargePut planLargePut(byte[] key) {
    return new LargePut(key, NO_BYTES, () -> {}, null);
  }

  /** Returns whether the key was present. */
  boolean remove(byte[] key);

  /** Removes the keys from one bound, included, to another, and returns how many there were. */
  long removeRange(byte @Nullable [] from, byte @Nullable [] to);

  /** Like {@link #removeRange}, for a range that has entries, and faster as it does not count. */
  default void clearRange(byte @Nullable [] from, byte @Nullable [] to) {
    removeRange(from, to);
  }

  /**
   * Reads everything, and checks that the data of this layer and of those below agrees with the
   * entries.
   *
   * @throws DamagedIndexException at the first fault
   */
  default void verify() {}

  /** Makes this layer's own data anew from the entries, after a salvage lost some of either. */
  default void rebuild() {}
}
