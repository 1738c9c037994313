package org.critstore.option;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.critstore.storage.StorageException;
import org.critstore.storage.page.Page;
import org.jspecify.annotations.Nullable;

/**
 * The options of an index as its catalog entry has them, from offset 22. Fields that are zero at
 * the end may be left out, and further bytes are ignored.
 *
 * <pre>
 * 0  u16  a bit for each {@link Feature}
 * 2  u8   length of the key type
 * 3       key type, in ASCII
 * </pre>
 */
public record StoredOptions(int features, String keyType) {
  public static final StoredOptions NONE = new StoredOptions(0, "");

  private static final int KEY_TYPE = 3;
  private static final int MAX_KEY_TYPE_LENGTH = 64;

  /** The bits of all features. */
  public static final int KNOWN = 0xF;

  public boolean has(Feature feature) {
    return (features & feature.bit) != 0;
  }

  /** Whether the stored entries differ from those that the user sees. */
  public boolean hasLayers() {
    return features != 0;
  }

  /** Whether there is nothing to record. */
  public boolean isNone() {
    return features == 0 && keyType.isEmpty();
  }

  private List<Feature> featureList() {
    return Arrays.stream(Feature.values()).filter(this::has).toList();
  }

  /**
   * A copy with one more feature.
   *
   * @throws IllegalArgumentException if it does not combine with the others
   */
  public StoredOptions with(Feature added) {
    for (Feature present : featureList()) {
      if (!Feature.combine(present.bit | added.bit)) {
        throw new IllegalArgumentException(
            "an index cannot have both " + present + " and " + added);
      }
    }
    return new StoredOptions(features | added.bit, keyType);
  }

  /**
   * A copy with another key type.
   *
   * @throws IllegalArgumentException if that is no plain word
   */
  public StoredOptions withKeyType(String name) {
    if (!isKeyType(name)) {
      throw new IllegalArgumentException(
          "a key type is at most 64 ASCII letters, digits, dots, hyphens and underscores");
    }
    return new StoredOptions(features, name);
  }

  /**
   * The options of an index that has these, and is asked for with others.
   *
   * @throws IllegalArgumentException if more differs than that only one of them has a key type, or
   *     that the index has gained compression, which changes nothing that a read shows
   */
  public StoredOptions agreeWith(String indexName, StoredOptions wanted) {
    StoredOptions agreed = keyType.isEmpty() ? withKeyType(wanted.keyType) : this;
    int gained = features & Feature.COMPRESSION.bit;
    if (features != (wanted.features | gained)
        || !(wanted.keyType.isEmpty() || agreed.keyType.equals(wanted.keyType))) {
      throw new IllegalArgumentException(
          "index \"" + indexName + "\" exists with the options " + this + ", not " + wanted);
    }
    return agreed;
  }

  @Override
  public String toString() {
    return featureList() + (keyType.isEmpty() ? "" : " of " + keyType);
  }

  public byte[] encode() {
    if (isNone()) {
      return new byte[0];
    }
    byte[] name = keyType.getBytes(StandardCharsets.US_ASCII);
    byte[] bytes = new byte[KEY_TYPE + name.length];
    Page.wrap(bytes).putChar((char) features).put((byte) name.length).put(name);
    return bytes;
  }

  /** Refuses the features, and the combinations of them, that this release does not write. */
  public static StoredOptions decode(String indexName, byte @Nullable [] properties) {
    if (properties == null || properties.length == 0) {
      return NONE;
    }
    byte[] head = Arrays.copyOf(properties, KEY_TYPE);
    int features = Page.wrap(head).getChar();
    if ((features & ~KNOWN) != 0 || !Feature.combine(features)) {
      throw new StorageException(
          StorageException.Kind.UNSUPPORTED_FORMAT,
          "index \"" + indexName + "\" has a newer format; open it with a newer CritStore");
    }
    int length = head[KEY_TYPE - 1] & 0xFF;
    if (length == 0 || KEY_TYPE + length > properties.length) {
      return new StoredOptions(features, "");
    }
    String keyType = new String(properties, KEY_TYPE, length, StandardCharsets.US_ASCII);
    return new StoredOptions(features, isKeyType(keyType) ? keyType : "");
  }

  private static boolean isKeyType(String name) {
    for (int at = 0; at < name.length(); at++) {
      char next = name.charAt(at);
      if (next > 'z' || !(Character.isLetterOrDigit(next) || "._-".indexOf(next) >= 0)) {
        return false;
      }
    }
    return name.length() <= MAX_KEY_TYPE_LENGTH;
  }
}
