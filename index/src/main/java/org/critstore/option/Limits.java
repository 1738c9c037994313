package org.critstore.option;

import java.nio.charset.StandardCharsets;
import org.critstore.encoding.Scalars;
import org.critstore.layer.Layer;
import org.critstore.layer.multi.Pair;
import org.critstore.tree.Tree;

/** Refuses arguments that no store can hold, before anything changes. */
public final class Limits {
  private static final String LAYERED = " in an index with options";

  private Limits() {}

  public static void checkKey(byte[] key) {
    check("a key", key.length, Tree.MAX_KEY_LENGTH, "");
  }

  public static void checkEntry(StoredOptions options, byte[] key, byte[] value) {
    if (!options.hasLayers()) {
      checkKey(key);
      check("a value", value.length, Tree.MAX_VALUE_LENGTH, "");
    } else if (options.has(Feature.MULTIPLE_VALUES)) {
      check("a key with its value", Pair.length(key, value), Layer.MAX_KEY_LENGTH, LAYERED);
    } else {
      checkLayered(key.length, value.length);
    }
  }

  /** Refuses an entry that leaves the layers no room. */
  static void checkLayered(int keyLength, int valueLength) {
    check("a key", keyLength, Layer.MAX_KEY_LENGTH, LAYERED);
    check("a value", valueLength, Layer.MAX_VALUE_LENGTH, LAYERED);
  }

  private static void check(String what, long bytes, int limit, String where) {
    if (bytes > limit) {
      String round = limit == 1 << 30 ? " (1 GiB)" : "";
      throw new IllegalArgumentException(
          what + " has " + bytes + " bytes; the limit" + where + " is " + limit + round);
    }
  }

  /** For a key that is within its limit. */
  public static int longestValue(StoredOptions options, byte[] key) {
    if (options.has(Feature.MULTIPLE_VALUES)) {
      return Layer.MAX_KEY_LENGTH - (int) Pair.length(key, Layer.NO_BYTES);
    }
    return options.hasLayers() ? Layer.MAX_VALUE_LENGTH : Tree.MAX_VALUE_LENGTH;
  }

  /** For a value of which so many bytes have come so far. */
  public static void checkStreamed(long bytes, int limit) {
    if (bytes > limit) {
      throw new IllegalArgumentException("a value has more bytes than the limit of " + limit);
    }
  }

  public static void checkIndexName(String name) {
    if (name.length() > Tree.MAX_KEY_LENGTH / 3) { // A character has at most three bytes.
      check("an index name", name.getBytes(StandardCharsets.UTF_8).length, Tree.MAX_KEY_LENGTH, "");
    }
    if (Scalars.unpairedSurrogate(name) >= 0) {
      throw new IllegalArgumentException("an index name has an unpaired surrogate");
    }
  }
}
