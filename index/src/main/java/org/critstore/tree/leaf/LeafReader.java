package org.critstore.tree.leaf;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.critstore.legacy.OldValue;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.page.ValueRef;
import org.critstore.storage.version.Chain;
import org.critstore.storage.version.Pager;
import org.critstore.storage.version.Values;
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
      new Chain(pager, LeafRecord.keyChain(page, at)).fill(into);
      return length;
    }
    int total = Math.min(length, into.length);
    int shared = Math.min(Leaf.prefixLength(page, base), total);
    page.get(base + Leaf.PREFIX, into, 0, shared);
    page.get(at + LeafRecord.headSize(form), into, shared, total - shared);
    return length;
  }

  public static byte[] value(Pager pager, ByteBuffer page, int base, int slot) {
    int at = Leaf.recordStart(page, base, slot);
    int form = LeafRecord.form(page, at);
    int valueAt = LeafRecord.valueAt(page, at, form, Leaf.prefixLength(page, base));
    if (LeafRecord.hasValueRef(form)) {
      return Values.read(pager, ValueRef.at(page, valueAt));
    } else if (!LeafRecord.holdsValue(form)) {
      return requireOldValue(page, base, slot).read(pager);
    }
    int length = Leaf.recordEnd(page, base, slot) - valueAt;
    if (length == 0) {
      return NO_BYTES;
    }
    byte[] value = new byte[length];
    page.get(valueAt, value, 0, length);
    return value;
  }

  /** Copies as much as fits, and returns the whole length. */
  public static int copyValue(Pager pager, ByteBuffer page, int base, int slot, byte[] into) {
    int at = Leaf.recordStart(page, base, slot);
    int form = LeafRecord.form(page, at);
    int valueAt = LeafRecord.valueAt(page, at, form, Leaf.prefixLength(page, base));
    if (LeafRecord.hasValueRef(form)) {
      return Values.read(pager, ValueRef.at(page, valueAt), into);
    } else if (!LeafRecord.holdsValue(form)) {
      OldValue old = requireOldValue(page, base, slot);
      old.read(pager, into);
      return old.length();
    }
    int length = Leaf.recordEnd(page, base, slot) - valueAt;
    page.get(valueAt, into, 0, Math.min(length, into.length));
    return length;
  }

  public static InputStream openValue(Pager pager, ByteBuffer page, int base, int slot) {
    ValueRef ref = valueRef(page, base, slot);
    OldValue old = oldValue(page, base, slot);
    if (ref != null) {
      return Values.open(pager, ref);
    }
    return old != null ? old.open(pager) : new ByteArrayInputStream(value(pager, page, base, slot));
  }

  /** Null unless the value is in extents. */
  public static @Nullable ValueRef valueRef(ByteBuffer page, int base, int slot) {
    return LeafRecord.hasValueRef(LeafRecord.form(page, Leaf.recordStart(page, base, slot)))
        ? ValueRef.at(page, Leaf.recordEnd(page, base, slot) - ValueRef.SIZE)
        : null;
  }

  /** Null unless the value is in a chain or a pack. */
  public static @Nullable OldValue oldValue(ByteBuffer page, int base, int slot) {
    int at = Leaf.recordStart(page, base, slot);
    int form = LeafRecord.form(page, at);
    return LeafRecord.holdsValue(form) || LeafRecord.hasValueRef(form)
        ? null
        : LeafRecord.oldValue(
            page,
            form,
            LeafRecord.valueAt(page, at, form, Leaf.prefixLength(page, base)),
            Leaf.recordEnd(page, base, slot));
  }

  private static OldValue requireOldValue(ByteBuffer page, int base, int slot) {
    OldValue old = oldValue(page, base, slot);
    if (old == null) {
      throw new IndexOutOfBoundsException("a leaf changed while it was read");
    }
    return old;
  }

  /** Visits what the entries from slot {@code from} to before {@code to} have outside the leaf. */
  public static void forEachOutside(
      ByteBuffer page,
      int base,
      int from,
      int to,
      Consumer<ChainRef> chains,
      Consumer<ValueRef> values) {
    for (int slot = from; slot < to; slot++) {
      int at = Leaf.recordStart(page, base, slot);
      int form = LeafRecord.form(page, at);
      if (LeafRecord.hasKeyChain(form)) {
        chains.accept(LeafRecord.keyChain(page, at));
      }
      if (LeafRecord.hasValueRef(form)) {
        values.accept(ValueRef.at(page, Leaf.recordEnd(page, base, slot) - ValueRef.SIZE));
      } else if (!LeafRecord.holdsValue(form) && requireOldValue(page, base, slot).ownsChain()) {
        chains.accept(requireOldValue(page, base, slot).chain());
      }
    }
  }
}
