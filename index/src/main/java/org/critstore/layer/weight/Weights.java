package org.critstore.layer.weight;

import org.critstore.layer.DamagedIndexException;
import org.critstore.tree.key.Varint;

/** A stored weight is a {@link Varint}. A stored value is a weight and then the user's value. */
final class Weights {
  /** In place of the weight of a key that is absent. It is below all weights. */
  static final long NONE = -1;

  private Weights() {}

  /** Reads a weight that must end by {@code end} or with the array. */
  static long read(byte[] bytes, int at, int end) {
    long weight = Varint.read(bytes, at, end);
    if (weight == Varint.INVALID) {
      throw new DamagedIndexException("a weight is malformed");
    }
    return weight;
  }

  static byte[] before(long weight, byte[] value) {
    byte[] stored = new byte[Varint.size(weight) + value.length];
    System.arraycopy(value, 0, stored, Varint.write(weight, stored, 0), value.length);
    return stored;
  }
}
