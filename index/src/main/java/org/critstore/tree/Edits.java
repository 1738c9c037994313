package org.critstore.tree;

import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.Map;
import org.critstore.storage.page.ValueRef;
import org.critstore.storage.version.TreeValues;
import org.jspecify.annotations.Nullable;

/** Puts and removals in key order, none of which overlap. It starts before the first. */
public interface Edits {
  boolean next();

  /** The key to put, or the first to remove. */
  byte[] key();

  /** The bytes from 0 to its limit; null for a removal. */
  @Nullable ByteBuffer value();

  /** Asked once for each put: a reference, counted as the tree's, that stands in for the value. */
  default @Nullable ValueRef takeRef(TreeValues values) {
    return null;
  }

  /** The key before which a removal ends, or null if it takes all that follow. */
  default byte @Nullable [] end() {
    return EntryCursor.successor(key());
  }

  /**
   * The map iterates in key order. A null value removes its key, and a reference that was written
   * stands in for the only value.
   */
  static Edits of(Map<byte[], ? extends @Nullable ByteBuffer> entries, @Nullable ValueRef written) {
    Iterator<byte[]> keys = entries.keySet().iterator();
    return new Edits() {
      private byte[] key = {};

      @Override
      public boolean next() {
        boolean more = keys.hasNext();
        key = more ? keys.next() : key;
        return more;
      }

      @Override
      public byte[] key() {
        return key;
      }

      @Override
      public @Nullable ByteBuffer value() {
        return entries.get(key);
      }

      @Override
      public @Nullable ValueRef takeRef(TreeValues values) {
        return written;
      }
    };
  }
}
