package org.critstore.tree.leaf;

import java.nio.ByteBuffer;
import org.critstore.storage.page.Page;
import org.critstore.storage.version.Chain;
import org.critstore.storage.version.Pager;
import org.critstore.tree.key.Bytes;
import org.critstore.tree.key.CritBit;

/** Descends the trie of a leaf, as {@link CritBit} explains. */
public final class LeafSearch {
  public static final int ABSENT = -1;

  private LeafSearch() {}

  /** The key's slot, or {@link #ABSENT}. */
  public static int find(Pager pager, ByteBuffer page, int base, byte[] key) {
    int slot = candidate(page, base, key);
    Prefetch.record(page, base, slot);
    return holds(pager, page, base, slot, key) ? slot : ABSENT;
  }

  /** The number of keys below this one, plus {@code ifPresent} if it is in the leaf. */
  public static int bound(Pager pager, ByteBuffer page, int base, byte[] key, int ifPresent) {
    int slot = candidate(page, base, key);
    int critBit = critBit(pager, page, base, slot, key);
    return critBit == CritBit.SAME ? slot + ifPresent : slotOfAbsent(page, base, key, critBit);
  }

  /**
   * Has no branch on the key's bits, which no processor could predict, and loads both children of a
   * node while its bit is being tested.
   */
  public static int candidate(ByteBuffer page, int base, byte[] key) {
    int at = Leaf.nodesAt(page, base);
    int node = page.getInt(at);
    int first = 0;
    for (int size = Page.count(page, base); size > 1; ) {
      int left = Leaf.leftEntries(node);
      int leftChild = page.getInt(at + Leaf.NODE_SIZE);
      int rightChild = page.getInt(at + left * Leaf.NODE_SIZE);
      int right = CritBit.mask(key, Leaf.position(node));
      node = leftChild ^ ((leftChild ^ rightChild) & right);
      at += Leaf.step(left, right);
      first += left & right;
      size = Leaf.sizeOfSide(size, left, right);
    }
    return first;
  }

  /** Where a key belongs that differs from its candidate at {@code critBit}. */
  public static int slotOfAbsent(ByteBuffer page, int base, byte[] key, int critBit) {
    int at = Leaf.nodesAt(page, base);
    int first = 0;
    int size = Page.count(page, base);
    while (size > 1) {
      int node = page.getInt(at);
      if (Leaf.position(node) > critBit) {
        break;
      }
      int left = Leaf.leftEntries(node);
      int right = CritBit.mask(key, Leaf.position(node));
      at += Leaf.step(left, right);
      first += left & right;
      size = Leaf.sizeOfSide(size, left, right);
    }
    return first + (size & CritBit.mask(key, critBit));
  }

  public static boolean holds(Pager pager, ByteBuffer page, int base, int slot, byte[] key) {
    return LeafReader.keyLength(page, base, slot) == key.length
        && critBit(pager, page, base, slot, key) == CritBit.SAME;
  }

  /** The crit bit of {@code key} and the key in the slot. */
  public static int critBit(Pager pager, ByteBuffer page, int base, int slot, byte[] key) {
    int at = Leaf.recordStart(page, base, slot);
    int form = LeafRecord.form(page, at);
    if (LeafRecord.hasKeyChain(form)) {
      return CritBit.between(key, Chain.read(pager, LeafRecord.keyChain(page, at)));
    }
    int prefixLength = Leaf.prefixLength(page, base);
    int stored = base + Leaf.PREFIX;
    int index = Bytes.matching(page, stored, key, 0, Math.min(prefixLength, key.length));
    if (index == prefixLength) {
      int length = LeafRecord.keyLength(page, at, form);
      stored = at + LeafRecord.headSize(form) - prefixLength;
      index +=
          Bytes.matching(page, stored + index, key, index, Math.min(length, key.length) - index);
      if (index == length) {
        return index == key.length
            ? CritBit.SAME
            : CritBit.position(index, CritBit.symbol(key[index]), CritBit.END);
      }
    }
    return CritBit.position(
        index, CritBit.symbol(key, index), CritBit.symbol(page.get(stored + index)));
  }
}
