package org.critstore.tree.leaf;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.version.Chain;
import org.critstore.storage.version.Pager;
import org.critstore.tree.key.Bytes;
import org.jspecify.annotations.Nullable;

/** Copies keys and values out of a leaf. */
public final class LeafReader {
  private static final byte[] NO_BYTES = {};

  private LeafReader() {}

  public static int keyLength(ByteBuffer page, int base, int slot) {
    int at = Leaf.recordStart(page, base, slot);
    return LeafRecord.keyLength(page, at, LeafRecord.form(page, at));
  }

  public static byte[] key(Pager pager, ByteBuffer page, int base, int slot) {
    byte[] key = new byte[keyLength(page, base, slot)];
    copyKey(pager, page, base, slot, key);
    return key;
  }

  /** Copies as much as fits, and returns the whole length. */
  public static int copyKey(Pager pager, ByteBuffer page, int base, int slot, byte[] into) {
    int at = Leaf.recordStart(page, base, slot);
    int form = LeafRecord.form(page, at);
    int length = LeafRecord.keyLength(page, at, form);
    if (LeafRecord.hasKeyChain(form)) {
      Chain.read(pager, LeafRecord.keyChain(page, at), into);
      return length;
    }
    int total = Math.min(length, into.length);
    int shared = Math.min(Leaf.prefixLength(page, base), total);
    Bytes.copy(page, base + Leaf.PREFIX, into, 0, shared);
    Bytes.copy(page, at + LeafRecord.headSize(form), into, shared, total - shared);
    return length;
  }

  public static byte[] value(Pager pager, ByteBuffer page, int base, int slot) {
    int at = Leaf.recordStart(page, base, slot);
    int form = LeafRecord.form(page, at);
    int valueAt = LeafRecord.valueAt(page, at, form, Leaf.prefixLength(page, base));
    if (LeafRecord.hasValueChain(form)) {
      return Chain.read(pager, LeafRecord.valueChain(page, valueAt));
    } else if (LeafRecord.hasPackedValue(form)) {
      PackedValue packed = PackedValue.at(page, valueAt);
      byte[] value = new byte[packed.length()];
      packed.read(pager, value);
      return value;
    }
    int length = Leaf.recordEnd(page, base, slot) - valueAt;
    if (length == 0) {
      return NO_BYTES;
    }
    byte[] value = new byte[length];
    Bytes.copy(page, valueAt, value, 0, length);
    return value;
  }

  /** Copies as much as fits, and returns the whole length. */
  public static int copyValue(Pager pager, ByteBuffer page, int base, int slot, byte[] into) {
    int at = Leaf.recordStart(page, base, slot);
    int form = LeafRecord.form(page, at);
    int valueAt = LeafRecord.valueAt(page, at, form, Leaf.prefixLength(page, base));
    if (LeafRecord.hasValueChain(form)) {
      ChainRef chain = LeafRecord.valueChain(page, valueAt);
      Chain.read(pager, chain, into);
      return chain.length();
    } else if (LeafRecord.hasPackedValue(form)) {
      PackedValue packed = PackedValue.at(page, valueAt);
      packed.read(pager, into);
      return packed.length();
    }
    int length = Leaf.recordEnd(page, base, slot) - valueAt;
    Bytes.copy(page, valueAt, into, 0, Math.min(length, into.length));
    return length;
  }

  /** That of the value, or of what stands in its place. */
  static int lengthInLeaf(ByteBuffer page, int base, int slot) {
    int at = Leaf.recordStart(page, base, slot);
    return Leaf.recordEnd(page, base, slot)
        - LeafRecord.valueAt(page, at, LeafRecord.form(page, at), Leaf.prefixLength(page, base));
  }

  /** Null unless the value has a chain to itself. */
  public static @Nullable ChainRef valueChain(ByteBuffer page, int base, int slot) {
    int at = Leaf.recordStart(page, base, slot);
    int form = LeafRecord.form(page, at);
    return LeafRecord.hasValueChain(form)
        ? LeafRecord.valueChain(
            page, LeafRecord.valueAt(page, at, form, Leaf.prefixLength(page, base)))
        : null;
  }

  /** Null unless the value is in a pack. */
  public static @Nullable PackedValue packedValue(ByteBuffer page, int base, int slot) {
    return LeafRecord.hasPackedValue(LeafRecord.form(page, Leaf.recordStart(page, base, slot)))
        ? PackedValue.at(page, Leaf.recordEnd(page, base, slot) - PackedValue.SIZE)
        : null;
  }

  /**
   * Visits the chains of the entries from slot {@code from} to before {@code to}. A pack counts as
   * the chain of its first value.
   */
  public static void forEachChain(
      ByteBuffer page, int base, int from, int to, Consumer<ChainRef> action) {
    for (int slot = from; slot < to; slot++) {
      int at = Leaf.recordStart(page, base, slot);
      if (LeafRecord.hasKeyChain(LeafRecord.form(page, at))) {
        action.accept(LeafRecord.keyChain(page, at));
      }
      ChainRef value = valueChain(page, base, slot);
      if (value != null) {
        action.accept(value);
      }
      PackedValue packed = packedValue(page, base, slot);
      if (packed != null && packed.offset() == 0) {
        action.accept(packed.pack());
      }
    }
  }

  public static InputStream openValue(Pager pager, ByteBuffer page, int base, int slot) {
    ChainRef chain = valueChain(page, base, slot);
    return chain == null
        ? new ByteArrayInputStream(value(pager, page, base, slot))
        : new Chain(pager, chain);
  }
}
