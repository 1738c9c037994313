package org.critstore.layer.multi;

import java.io.ByteArrayOutputStream;
import org.critstore.encoding.Escaped;
import org.critstore.layer.Layer;
import org.critstore.layer.Tag;

/**
 * A key and one of its values as one stored key, which sorts by the key and then by the value: the
 * tag of entries, the key {@link Escaped}, and the value.
 */
public final class Pair {

  private Pair() {}

  /** The bytes that the pair takes, without the tag and the end mark. */
  public static long length(byte[] key, byte[] value) {
    return Escaped.length(key) + value.length;
  }

  static byte[] of(byte[] key, byte[] value) {
    byte[] pair = new byte[Math.toIntExact(length(key, value) + 2)];
    pair[0] = Tag.ENTRIES.code();
    System.arraycopy(value, 0, pair, Escaped.write(key, pair, 1), value.length);
    return pair;
  }

  /** The lowest pair of the key. */
  static byte[] lowest(byte[] key) {
    return of(key, Layer.NO_BYTES);
  }

  /** Above all pairs of the key, and below those of higher keys. */
  static byte[] above(byte[] key) {
    byte[] bound = lowest(key);
    bound[bound.length - 1]++;
    return bound;
  }

  /** The key of a pair, or as much of it as a bound that was cut from one still has. */
  public static byte[] keyOfBound(byte[] bound) {
    ByteArrayOutputStream key = new ByteArrayOutputStream();
    for (int at = 1; at < bound.length && bound[at] != Escaped.END; at++) {
      if (bound[at] != Escaped.ESCAPE) {
        key.write(bound[at]);
      } else if (++at < bound.length) {
        key.write(bound[at] - 1);
      }
    }
    return key.toByteArray();
  }
}
