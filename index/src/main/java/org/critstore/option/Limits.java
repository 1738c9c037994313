package org.critstore.option;

import java.nio.charset.StandardCharsets;
import org.critstore.layer.Layer;
import org.critstore.layer.multi.Pair;
import org.critstore.tree.Tree;

/** Refuses arguments that no store can hold, before anything changes. */
public final class Limits {
  private Limits() {}

  public static void checkKey(byte[] key) {
    if (key.length > Tree.MAX_KEY_LENGTH) {
      throw new IllegalArgumentException(
          "a key has " + key.length + " bytes; the limit is " + Tree.MAX_KEY_LENGTH);
    }
  }

  public static void checkEntry(StoredOptions options, byte[] key, byte[] value) {
    if (!options.hasLayers()) {
      checkEntry(key, value);
    } else if (options.has(Feature.MULTIPLE_VALUES)) {
      Layer.requireAtMost("a key with its value", Pair.length(key, value), Layer.MAX_KEY_LENGTH);
    } else {
      Layer.checkLengths(key.length, value.length);
    }
  }

  private static void checkEntry(byte[] key, byte[] value) {
    checkKey(key);
    if (value.length > Tree.MAX_VALUE_LENGTH) {
      throw new IllegalArgumentException(
          "a value has "
              + value.length
              + " bytes; the limit is "
              + Tree.MAX_VALUE_LENGTH
              + " (1 GiB)");
    }
  }

  /** For a key that is within its limit. */
  public static int longestValue(StoredOptions options, byte[] key) {
    if (options.has(Feature.MULTIPLE_VALUES)) {
      return Layer.MAX_KEY_LENGTH - (int) Pair.length(key, new byte[0]);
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
    if (name.length() <= Tree.MAX_KEY_LENGTH / 3 && !hasSurrogate(name)) {
      return;
    }
    byte[] bytes = name.getBytes(StandardCharsets.UTF_8);
    if (bytes.length > Tree.MAX_KEY_LENGTH) {
      throw new IllegalArgumentException(
          "an index name has " + bytes.length + " bytes; the limit is " + Tree.MAX_KEY_LENGTH);
    }
    if (!name.equals(new String(bytes, StandardCharsets.UTF_8))) {
      throw new IllegalArgumentException("an index name has an unpaired surrogate");
    }
  }

  private static boolean hasSurrogate(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {
        return true;
      }
    }
    return false;
  }
}
