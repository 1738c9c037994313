package org.critstore.tree.leaf;

import java.nio.ByteBuffer;
import org.critstore.legacy.OldValue;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.page.ValueRef;
import org.critstore.tree.key.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * One entry in a leaf. Its end is known from the leaf's directory. The <i>suffix</i> is the key
 * without the leaf's prefix.
 *
 * <pre>
 * short  u8 key length, below 0xF0 | suffix | value
 * long   u8 0xF0 + flags | u16 key length | suffix | value
 *
 * flag 1  the whole key is in a chain: u64 ref in place of the suffix
 * flag 2  the value is in a chain; only format 1 writes this
 * flag 4  the value is in a pack; only format 1 writes this
 * flag 8  the value is in extents: a {@link ValueRef} in its place
 * </pre>
 *
 * At most one of the last three is set. The form never depends on the prefix, which may change.
 */
public final class LeafRecord {
  public static final int MAX_INLINE_KEY = 1024;

  static final int KEY_REF_SIZE = Long.BYTES;

  static final int SHORT_HEAD_SIZE = 1;
  static final int LONG_HEAD_SIZE = 3;

  private static final int LONG_FORM = 0xF0;
  private static final int KEY_IN_CHAIN = 1;
  private static final int VALUE_IN_CHAIN = 2;
  private static final int VALUE_IN_PACK = 4;
  private static final int VALUE_IN_EXTENTS = 8;
  private static final int VALUE_FLAGS = VALUE_IN_CHAIN | VALUE_IN_PACK | VALUE_IN_EXTENTS;

  private LeafRecord() {}

  /** The first byte, which the methods below take as {@code form}. */
  public static int form(ByteBuffer page, int at) {
    return page.get(at) & 0xFF;
  }

  static int form(int keyLength, boolean keyInChain, boolean valueInExtents) {
    int flags = (keyInChain ? KEY_IN_CHAIN : 0) | (valueInExtents ? VALUE_IN_EXTENTS : 0);
    return flags == 0 && keyLength < LONG_FORM ? keyLength : LONG_FORM | flags;
  }

  static boolean isShort(int form) {
    return form < LONG_FORM;
  }

  static boolean isKnown(int form) {
    return Integer.bitCount(form & VALUE_FLAGS) <= 1;
  }

  static boolean hasKeyChain(int form) {
    return !isShort(form) && (form & KEY_IN_CHAIN) != 0;
  }

  static boolean holdsValue(int form) {
    return isShort(form) || (form & VALUE_FLAGS) == 0;
  }

  static boolean hasValueRef(int form) {
    return !isShort(form) && (form & VALUE_IN_EXTENTS) != 0;
  }

  /** For a record that has neither its value nor a reference. Null if it is malformed. */
  static @Nullable OldValue oldValue(ByteBuffer page, int form, int valueAt, int end) {
    return (form & VALUE_IN_PACK) != 0
        ? OldValue.inPack(page, valueAt, end)
        : OldValue.inChain(page, valueAt, end);
  }

  static int headSize(int form) {
    return isShort(form) ? SHORT_HEAD_SIZE : LONG_HEAD_SIZE;
  }

  static int keyLength(ByteBuffer page, int at, int form) {
    return isShort(form) ? form : page.getChar(at + 1);
  }

  /** Where the value, or what stands in its place, starts. */
  public static int valueAt(ByteBuffer page, int at, int form, int prefixLength) {
    return valueAt(at, form, keyLength(page, at, form), prefixLength);
  }

  static int valueAt(int at, int form, int keyLength, int prefixLength) {
    return at + headSize(form) + (hasKeyChain(form) ? KEY_REF_SIZE : keyLength - prefixLength);
  }

  static ChainRef keyChain(ByteBuffer page, int at) {
    return new ChainRef(page.getLong(at + LONG_HEAD_SIZE), page.getChar(at + 1));
  }

  /** Each of the put methods returns where the next part goes. */
  static int putHead(byte[] page, int at, int form, int keyLength) {
    page[at] = (byte) form;
    if (!isShort(form)) {
      Bytes.putU16(page, at + 1, keyLength);
    }
    return at + headSize(form);
  }

  static int putKeyChain(ByteBuffer page, int at, ChainRef chain) {
    page.putLong(at, chain.ref());
    return at + KEY_REF_SIZE;
  }
}
