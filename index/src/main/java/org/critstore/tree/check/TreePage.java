package org.critstore.tree.check;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.ValueRef;
import org.critstore.tree.Tree;
import org.critstore.tree.TreeWalk;
import org.critstore.tree.branch.Branch;
import org.critstore.tree.branch.BranchDecoder;
import org.critstore.tree.key.CritBit;
import org.critstore.tree.leaf.Leaf;
import org.critstore.tree.leaf.LeafReader;
import org.critstore.tree.leaf.LeafTrie;
import org.jspecify.annotations.Nullable;

/** A leaf or a branch, described without its layout. Valid while its version is held. */
public final class TreePage {
  private static final byte[] NO_BYTES = {};
  private static final int BITS_PER_SYMBOL = 9;

  private final Tree tree;
  private final TreeWalk.Stop stop;
  private final ByteBuffer page;
  private final int base;
  private final int count;

  private TreePage(Tree tree, TreeWalk.Stop stop) {
    this.tree = tree;
    this.stop = stop;
    page = tree.read(stop.ref(), stop.level());
    base = Page.base(page, stop.ref());
    count = Page.count(page, base);
  }

  /** Visits each page before its children, and leaves in key order. */
  public static void forEach(Tree tree, Consumer<TreePage> action) {
    for (TreeWalk walk = TreeWalk.of(tree); walk.hasNext(); ) {
      action.accept(new TreePage(tree, walk.next()));
    }
  }

  /** The tree's page with this number, or null. Reads no other leaf than that and the root. */
  public static @Nullable TreePage find(Tree tree, long number) {
    for (TreeWalk walk = TreeWalk.of(tree); walk.hasNext(); ) {
      TreeWalk.Stop stop = walk.next();
      if (Page.number(stop.ref()) == number) {
        return new TreePage(tree, stop);
      }
    }
    return null;
  }

  public long ref() {
    return stop.ref();
  }

  public int level() {
    return stop.level();
  }

  /** In the page or below it. */
  public long entries() {
    return stop.size();
  }

  public int usedBytes() {
    return level() == 0 ? Leaf.usedBytes(page, base) : Branch.usedBytes(page, base);
  }

  public long keyBytes() {
    long sum = 0;
    for (int slot = 0; slot < leafCount(); slot++) {
      sum += LeafReader.keyLength(page, base, slot);
    }
    return sum;
  }

  public long valueBytes() {
    long sum = 0;
    for (int slot = 0; slot < leafCount(); slot++) {
      sum += LeafReader.copyValue(tree.pager, page, base, slot, NO_BYTES);
    }
    return sum;
  }

  public void forEachOutside(Consumer<ChainRef> chains, Consumer<ValueRef> values) {
    LeafReader.forEachOutside(page, base, 0, leafCount(), chains, values);
  }

  /** A leaf's keys, or a branch's separators. */
  public List<byte[]> keys() {
    if (level() > 0) {
      return BranchDecoder.children(page, base).stream()
          .skip(1)
          .map(child -> child.separator().clone())
          .toList();
    }
    List<byte[]> keys = new ArrayList<>(count);
    for (int slot = 0; slot < count; slot++) {
      keys.add(LeafReader.key(tree.pager, page, base, slot));
    }
    return List.copyOf(keys);
  }

  /** What a leaf's nodes say of each key and the next, counting nine bits to a byte. */
  public List<Integer> critBits() {
    if (level() > 0) {
      return List.of();
    }
    int[] positions = new int[count];
    LeafTrie.decode(page, base, positions);
    return Arrays.stream(positions).skip(1).mapToObj(TreePage::bitsBefore).toList();
  }

  private static int bitsBefore(int position) {
    int index = CritBit.byteIndex(position);
    int presentBit = CritBit.position(index, CritBit.END, CritBit.symbol((byte) 0));
    return index * BITS_PER_SYMBOL + position - presentBit;
  }

  /** The numbers of a branch's children. */
  public List<Long> children() {
    return level() == 0
        ? List.of()
        : BranchDecoder.children(page, base).stream()
            .map(child -> (long) Page.number(child.ref()))
            .toList();
  }

  private int leafCount() {
    return level() == 0 ? count : 0;
  }
}
