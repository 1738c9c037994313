package org.critstore.tree.check;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Piece;
import org.critstore.storage.page.Root;
import org.critstore.storage.version.Chain;
import org.critstore.storage.version.DamagedFile;
import org.critstore.storage.version.Pager;
import org.critstore.storage.version.Values;
import org.critstore.tree.KeyInterval;
import org.critstore.tree.Tree;
import org.critstore.tree.leaf.LeafReader;
import org.critstore.tree.write.BulkBuilder;
import org.jspecify.annotations.Nullable;

/** A well-formed leaf in a damaged file. What it has outside may be damaged. */
public final class FoundLeaf {
  private final Pager pager;
  private final ByteBuffer page;
  private final int base;

  private FoundLeaf(Pager pager, long ref) {
    this.pager = pager;
    page = new Tree(pager, Root.EMPTY).read(ref, 0);
    base = Page.base(page, ref);
  }

  /** Null if the page is damaged or no leaf. */
  public static @Nullable FoundLeaf read(Pager pager, long ref) {
    return DamagedFile.tryRead(() -> new FoundLeaf(pager, ref));
  }

  public int count() {
    return Page.count(page, base);
  }

  public int owner() {
    return Page.owner(page, base);
  }

  public long birth() {
    return Page.birth(page, base);
  }

  /** Null if the key's chain is damaged. */
  public byte @Nullable [] key(int slot) {
    return DamagedFile.tryRead(() -> LeafReader.key(pager, page, base, slot));
  }

  /** Null if the value lies outside the leaf. */
  public byte @Nullable [] shortValue(int slot) {
    return LeafReader.valueRef(page, base, slot) == null
            && LeafReader.oldValue(page, base, slot) == null
        ? LeafReader.value(pager, page, base, slot)
        : null;
  }

  /** The lowest key that can be read, if any. */
  public byte @Nullable [] firstKey() {
    byte[] key = null;
    for (int slot = 0; slot < count() && key == null; slot++) {
      key = key(slot);
    }
    return key;
  }

  /** Whether the keys that can be read ascend within the span. */
  public boolean isOrderedWithin(KeyInterval span) {
    byte[] last = null;
    for (int slot = 0; slot < count(); slot++) {
      byte[] key = key(slot);
      if (key != null) {
        if (!span.contains(key) || (last != null && Arrays.compareUnsigned(last, key) >= 0)) {
          return false;
        }
        last = key;
      }
    }
    return true;
  }

  /** Adds nothing and returns false if the value is damaged, or the key is not the next. */
  public boolean copyTo(BulkBuilder builder, int slot, byte[] key) {
    int length = LeafReader.copyValue(pager, page, base, slot, new byte[0]);
    if (length <= Piece.MAX_LENGTH) {
      byte[] value = DamagedFile.tryRead(() -> LeafReader.value(pager, page, base, slot));
      return value != null && builder.add(key, value);
    }
    return DamagedFile.canRead(
            () ->
                LeafReader.forEachOutside(
                    page,
                    base,
                    slot,
                    slot + 1,
                    chain -> Chain.forEachPage(pager, chain, ref -> {}),
                    value -> Values.verify(pager, value)))
        && builder.add(key, LeafReader.openValue(pager, page, base, slot));
  }
}
