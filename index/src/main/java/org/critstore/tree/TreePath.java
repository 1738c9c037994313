package org.critstore.tree;

import java.nio.ByteBuffer;
import org.critstore.storage.StorageException;
import org.critstore.storage.page.Page;
import org.critstore.tree.branch.Branch;
import org.critstore.tree.leaf.LeafSearch;

/** The pages from the root of a tree that is not empty to one leaf, by level. */
final class TreePath {
  private static final ByteBuffer NO_PAGE = ByteBuffer.allocate(0);
  private static final int USUAL_DEPTH = 4;

  private final Tree tree;

  /** The root's level. */
  private int top;

  long[] refs = new long[USUAL_DEPTH];

  /** For each branch, the child that the path takes. */
  private int[] slots = new int[USUAL_DEPTH];

  ByteBuffer leaf = NO_PAGE;
  int base;
  int count;

  TreePath(Tree tree) {
    this.tree = tree;
  }

  private void start() {
    top = tree.rootLevel();
    if (top >= refs.length) {
      refs = new long[top + 1];
      slots = new int[top + 1];
    }
    refs[top] = tree.rootRef;
  }

  private void enterLeaf() {
    leaf = tree.read(refs[0], 0);
    base = Page.base(leaf, refs[0]);
    count = Page.count(leaf, base);
  }

  /** Goes to the leaf where the key is or belongs. */
  void descend(byte[] key) {
    start();
    long entries = tree.size;
    for (int level = top; level > 0; level--) {
      ByteBuffer page = tree.read(refs[level], level);
      int pageBase = Page.base(page, refs[level]);
      int slot = tree.childFor(page, pageBase, level, key);
      slots[level] = slot;
      refs[level - 1] = Branch.ref(page, pageBase, level, slot);
      entries = Branch.size(page, pageBase, level, slot);
    }
    tree.touchLeaf(refs[0], entries);
    enterLeaf();
  }

  /** Goes to the leaf of the entry with this rank, and returns the entry's slot. */
  int descendToRank(long rank) {
    start();
    long rest = rank;
    for (int level = top; level > 0; level--) {
      ByteBuffer page = tree.read(refs[level], level);
      int pageBase = Page.base(page, refs[level]);
      int last = Page.count(page, pageBase) - 1;
      int slot = 0;
      while (slot < last && rest >= Branch.size(page, pageBase, level, slot)) {
        rest -= Branch.size(page, pageBase, level, slot++);
      }
      slots[level] = slot;
      refs[level - 1] = Branch.ref(page, pageBase, level, slot);
    }
    enterLeaf();
    if (rest >= count) {
      throw tree.pager.corrupt(refs[0], "it has fewer entries than its parents count");
    }
    return (int) rest;
  }

  /** Goes to the first leaf or the last. */
  void descendToEdge(boolean first) {
    start();
    descendFrom(top, first);
  }

  private void descendFrom(int fromLevel, boolean first) {
    for (int level = fromLevel; level > 0; level--) {
      ByteBuffer page = tree.read(refs[level], level);
      int pageBase = Page.base(page, refs[level]);
      slots[level] = first ? 0 : Page.count(page, pageBase) - 1;
      refs[level - 1] = Branch.ref(page, pageBase, level, slots[level]);
    }
    enterLeaf();
  }

  /** Goes to the next leaf or the previous one. Stays, and returns false, if there is none. */
  boolean step(boolean forward) {
    return step(forward, 1);
  }

  /**
   * For two paths to one leaf: passes the subtrees from there on that both trees have. Returns the
   * level at which each must then step forward.
   */
  int passShared(TreePath other) {
    int level = 1;
    int both = Math.min(top, other.top);
    while (level <= both && refs[level] == other.refs[level]) {
      level++;
    }
    if (level <= both) {
      ByteBuffer own = tree.read(refs[level], level);
      ByteBuffer others = other.tree.read(other.refs[level], level);
      for (long next = nextRef(own, level);
          next != Page.NONE && next == other.nextRef(others, level);
          next = nextRef(own, level)) {
        slots[level]++;
        other.slots[level]++;
      }
    }
    return level;
  }

  private long nextRef(ByteBuffer branch, int level) {
    int branchBase = Page.base(branch, refs[level]);
    return slots[level] + 1 < Page.count(branch, branchBase)
        ? Branch.ref(branch, branchBase, level, slots[level] + 1)
        : Page.NONE;
  }

  /** The same past all that lies below the level. */
  boolean step(boolean forward, int lowestLevel) {
    for (int level = lowestLevel; level <= top; level++) {
      ByteBuffer page = tree.read(refs[level], level);
      int pageBase = Page.base(page, refs[level]);
      int slot = slots[level] + (forward ? 1 : -1);
      if (slot >= 0 && slot < Page.count(page, pageBase)) {
        slots[level] = slot;
        refs[level - 1] = Branch.ref(page, pageBase, level, slot);
        descendFrom(level - 1, forward);
        return true;
      }
    }
    return false;
  }

  /** Where the path is, for {@link #compareRoute}. */
  int[] route() {
    return slots.clone();
  }

  /** Positive if the path's leaf is after that of an earlier route, and 0 if it is the same. */
  int compareRoute(int[] route) {
    int level = top;
    while (level > 0 && slots[level] == route[level]) {
      level--;
    }
    return slots[level] - route[level];
  }

  /** For a skip that did not move on. Wrong crit bits or separators could make a loop of them. */
  StorageException ledBack() {
    return tree.pager.corrupt(refs[0], "a search is led back to it");
  }

  /** The number of keys in the leaf that are below this one. */
  int lowerBound(byte[] key) {
    return LeafSearch.bound(tree.pager, leaf, base, key, 0);
  }

  /** The number of keys in the leaf that are at or below this one. */
  int upperBound(byte[] key) {
    return LeafSearch.bound(tree.pager, leaf, base, key, 1);
  }
}
