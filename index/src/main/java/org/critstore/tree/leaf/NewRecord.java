package org.critstore.tree.leaf;

import java.nio.ByteBuffer;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.page.Page;
import org.jspecify.annotations.Nullable;

/**
 * A {@link LeafRecord} on its way into a leaf, with all that lies outside already written.
 *
 * @param tail the value, or the reference to it; from 0 to the limit
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record NewRecord(byte[] key, @Nullable ChainRef keyChain, ByteBuffer tail, boolean isRef) {

  public boolean hasOverflow() {
    return keyChain != null || isRef;
  }

  private int form() {
    return LeafRecord.form(key.length, keyChain != null, isRef);
  }

  /** Without a prefix. */
  public int size() {
    return LeafRecord.headSize(form())
        + (keyChain != null ? LeafRecord.KEY_REF_SIZE : key.length)
        + tail.limit();
  }

  /** The page is backed by an array. */
  void writeTo(ByteBuffer page, int start) {
    byte[] bytes = Page.bytes(page);
    int at = LeafRecord.putHead(bytes, start, form(), key.length);
    if (keyChain != null) {
      at = LeafRecord.putKeyChain(page, at, keyChain);
    } else {
      System.arraycopy(key, 0, bytes, at, key.length);
      at += key.length;
    }
    tail.get(0, bytes, at, tail.limit());
  }
}
