package org.critstore.tree;

import java.io.InputStream;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.critstore.storage.MappingFaults;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Root;
import org.critstore.storage.version.Pager;
import org.critstore.tree.branch.Branch;
import org.critstore.tree.branch.BranchTrie;
import org.critstore.tree.branch.FlatBranch;
import org.critstore.tree.key.Separators;
import org.critstore.tree.leaf.Leaf;
import org.critstore.tree.leaf.LeafReader;
import org.critstore.tree.leaf.LeafSearch;
import org.critstore.tree.leaf.Prefetch;
import org.jspecify.annotations.Nullable;

/**
 * Reads a balanced tree of {@link Branch} and {@link Leaf} pages. All leaves are at level 0, and no
 * page is empty. For any thread.
 */
public final class Tree implements IndexView {
  public static final int MAX_KEY_LENGTH = Leaf.MAX_KEY_LENGTH;
  public static final int MAX_VALUE_LENGTH = Leaf.MAX_VALUE_LENGTH;

  /** So many gets pay for a copy of the upper levels. */
  private static final int GETS_BEFORE_COPY = 8192;

  public final Pager pager;
  public final long rootRef;
  public final long size;

  private final BooleanSupplier isHeld;

  // Any thread may write these.
  private @Nullable UpperLevels upper;
  private int gets;

  public Tree(Pager pager, Root root) {
    this(pager, root, () -> false);
  }

  /** What was read is kept only if {@code isHeld} says afterwards that the pages were intact. */
  public Tree(Pager pager, Root root, BooleanSupplier isHeld) {
    this.pager = pager;
    this.isHeld = isHeld;
    rootRef = root.ref();
    size = root.size();
  }

  /** The check that a leaf or branch must pass before it is parsed. */
  public static boolean isWellFormed(ByteBuffer page) {
    return switch (Page.kind(page, 0)) {
      case Page.LEAF -> Leaf.isWellFormed(page);
      case Page.BRANCH -> Branch.isWellFormed(page);
      default -> false;
    };
  }

  public Root root() {
    return new Root(rootRef, size);
  }

  @Override
  public long size() {
    return size;
  }

  public boolean isEmpty() {
    return rootRef == Page.NONE;
  }

  public int rootLevel() {
    ByteBuffer page = pager.read(rootRef);
    return Page.level(page, Page.base(page, rootRef));
  }

  /** Reads a page that must be at this level, which also bounds every descent. */
  public ByteBuffer read(long ref, int level) {
    ByteBuffer page = pager.read(ref);
    int base = Page.base(page, ref);
    int kind = level == 0 ? Page.LEAF : Page.BRANCH;
    if (Page.kind(page, base) != kind || Page.level(page, base) != level) {
      throw pager.corrupt(ref, "it does not belong at its place in the tree");
    }
    return page;
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    if (isEmpty()) {
      return null;
    }
    long ref = findLeaf(key);
    ByteBuffer page = read(ref, 0);
    int base = Page.base(page, ref);
    int slot = LeafSearch.find(pager, page, base, key);
    return slot == LeafSearch.ABSENT ? null : LeafReader.value(pager, page, base, slot);
  }

  @Override
  public int get(byte[] key, byte[] into) {
    if (isEmpty()) {
      return -1;
    }
    long ref = findLeaf(key);
    ByteBuffer page = read(ref, 0);
    int base = Page.base(page, ref);
    int slot = LeafSearch.find(pager, page, base, key);
    return slot == LeafSearch.ABSENT ? -1 : LeafReader.copyValue(pager, page, base, slot, into);
  }

  @Override
  public @Nullable InputStream open(byte[] key) {
    if (isEmpty()) {
      return null;
    }
    long ref = findLeaf(key);
    ByteBuffer page = read(ref, 0);
    int base = Page.base(page, ref);
    int slot = LeafSearch.find(pager, page, base, key);
    return slot == LeafSearch.ABSENT ? null : LeafReader.openValue(pager, page, base, slot);
  }

  /** The ref of the leaf where the key is or belongs. The tree is not empty. */
  public long findLeaf(byte[] key) {
    if (gets < GETS_BEFORE_COPY && ++gets == GETS_BEFORE_COPY) {
      upper = UpperLevels.of(this);
    }
    UpperLevels known = upper;
    int branch = known == null ? FlatBranch.UNDECIDED : known.search(key);
    if (known == null || branch == FlatBranch.UNDECIDED) {
      return descend(rootRef, rootLevel(), key);
    }
    FlatBranch copy = known.visit(branch);
    int slot = copy.search(key);
    if (slot == FlatBranch.UNDECIDED) {
      return descend(known.ref(branch), known.level, key);
    }
    touchLeaf(copy.ref(slot), copy.meanSize());
    return copy.ref(slot);
  }

  private long descend(long top, int topLevel, byte[] key) {
    long ref = top;
    for (int level = topLevel; level > 0; level--) {
      ByteBuffer page = read(ref, level);
      int base = Page.base(page, ref);
      int slot = childFor(page, base, level, key);
      ref = Branch.ref(page, base, level, slot);
      if (level == 1) {
        touchLeaf(ref, Branch.size(page, base, level, slot));
      }
    }
    return ref;
  }

  /** Whether what this thread has just read may be kept. Throws if some of it was cut off. */
  boolean wasIntact() {
    MappingFaults.raise();
    VarHandle.acquireFence();
    return isHeld.getAsBoolean();
  }

  /**
   * The count comes from the parent, so that the leaf's header is one of the overlapping misses.
   */
  void touchLeaf(long ref, long count) {
    ByteBuffer page = pager.peek(ref);
    if (page != null) {
      Prefetch.directory(page, Page.base(page, ref), (int) count);
    }
  }

  int childFor(ByteBuffer page, int base, int level, byte[] key) {
    int slot = BranchTrie.search(page, base, key);
    Objects.checkIndex(slot, Page.count(page, base));
    return key.length < Separators.MAX_LENGTH ? slot : childAmongOpen(page, base, level, key, slot);
  }

  /** Open separators that the key starts with cannot place it, so the children's first keys do. */
  private int childAmongOpen(ByteBuffer page, int base, int level, byte[] key, int last) {
    byte[] open = Arrays.copyOf(key, Separators.MAX_LENGTH);
    int low = BranchTrie.search(page, base, Separators.below(open));
    int high = last;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      byte[] first = firstKey(Branch.ref(page, base, level, middle), level - 1);
      if (Arrays.compareUnsigned(first, key) <= 0) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  public byte[] firstKey(long top, int topLevel) {
    return outerKey(top, topLevel, true);
  }

  /** The first or the last key of a subtree. */
  public byte[] outerKey(long top, int topLevel, boolean first) {
    long ref = top;
    for (int level = topLevel; ; level--) {
      ByteBuffer page = read(ref, level);
      int base = Page.base(page, ref);
      int slot = first ? 0 : Page.count(page, base) - 1;
      if (level == 0) {
        return LeafReader.key(pager, page, base, slot);
      }
      ref = Branch.ref(page, base, level, slot);
    }
  }

  @Override
  public long rank(byte[] key) {
    if (isEmpty()) {
      return 0;
    }
    long rank = 0;
    long ref = rootRef;
    for (int level = rootLevel(); level > 0; level--) {
      ByteBuffer page = read(ref, level);
      int base = Page.base(page, ref);
      int slot = childFor(page, base, level, key);
      ref = Branch.ref(page, base, level, slot);
      if (level == 1) {
        touchLeaf(ref, Branch.size(page, base, level, slot));
      }
      rank += Branch.size(page, base, level, 0, slot);
    }
    ByteBuffer leaf = read(ref, 0);
    return rank + LeafSearch.bound(pager, leaf, Page.base(leaf, ref), key, 0);
  }

  @Override
  public BitSet ruleOut(byte[][] prefixes) {
    return BatchLookup.ruleOut(this, prefixes);
  }

  @Override
  public byte[] @Nullable [] getAll(byte[][] keys) {
    return BatchLookup.getAll(this, keys);
  }

  @Override
  public EntryCursor cursor(byte @Nullable [] from, byte @Nullable [] to) {
    return new RangeCursor(this, from, to);
  }
}
