package org.critstore.tree.write;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.critstore.legacy.OldValue;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.ValueRef;
import org.critstore.storage.version.Chain;
import org.critstore.storage.version.PageWriter;
import org.critstore.storage.version.Pager;
import org.critstore.tree.Descriptor;
import org.critstore.tree.Edits;
import org.critstore.tree.Tree;
import org.critstore.tree.TreeWalk;
import org.critstore.tree.branch.BranchDecoder;
import org.critstore.tree.branch.Child;
import org.critstore.tree.key.Separators;
import org.critstore.tree.leaf.LeafReader;
import org.critstore.tree.leaf.LeafSearch;
import org.critstore.tree.leaf.NewRecord;
import org.jspecify.annotations.Nullable;

/**
 * Makes a new tree of an old one and edits in key order, in one pass. Subtrees that no edit reaches
 * are kept, and those that a removal covers are freed whole. The entries of the other leaves stream
 * into full pages. After an exception the pages' transaction must be rolled back.
 */
public final class TreeMerger {

  private final PageWriter pages;
  private final Pager pager;
  private final Tree tree;

  private final TreeBuilder builder;
  private final BooleanSupplier enough;
  private final boolean mayHaveOverflow;

  /** The old subtrees that are still ahead, the nearest first. */
  private final Deque<Subtree> ahead = new ArrayDeque<>();

  /** A copy of the old leaf, and its chains that are to go. Searching it may still read those. */
  private final ByteBuffer leaf = Page.allocate();

  private final List<ChainRef> unusedChains = new ArrayList<>();
  private long leafRef;

  // The next edit. Without a key there is none, or it is left for later.
  private Edits edits = Edits.of(Map.of(), null);
  private byte @Nullable [] key;
  private @Nullable ByteBuffer value;
  private byte @Nullable [] end;
  private byte @Nullable [] stoppedAt;
  private int applied;

  /**
   * Whether whole leaves have gone since the last one that was kept. One beside them is then
   * written anew, so that old leaves which are neighbours always were. An incremental backup relies
   * on that.
   */
  private boolean followsGap;

  // What is to be moved, if anything, and the key from which on.
  private @Nullable Relocation relocation;
  private byte[] movesFrom = {};

  private record Subtree(int level, Child child) {}

  /** The work stops early, between two leaves, once {@code enough} says so. */
  public TreeMerger(PageWriter pages, Descriptor old, BooleanSupplier enough) {
    this.pages = pages;
    this.enough = enough;
    pager = pages.pager();
    tree = new Tree(pager, old.root());

    mayHaveOverflow = old.mayHaveOverflow();
    builder = new TreeBuilder(pages, old);
  }

  /** Call this or {@link #relocate}, once. */
  public Descriptor merge(Edits changes) {
    edits = changes;
    nextEdit();
    return run();
  }

  /** Moves what belongs to the keys from this one on. It gets the lowest free pages. */
  public Descriptor relocate(Relocation moves, byte[] from) {
    relocation = moves;
    movesFrom = from;
    return run();
  }

  /** The key from which on edits or moves were left for later, or null. */
  public byte @Nullable [] stoppedAt() {
    return stoppedAt;
  }

  /** About how many edits are done. Any thread may ask. */
  public int applied() {
    return applied;
  }

  private Descriptor run() {
    if (tree.isEmpty()) {
      mergeEntries(0);
    } else {
      ahead.push(
          new Subtree(tree.rootLevel(), new Child(Child.NO_SEPARATOR, tree.rootRef, tree.size)));
    }
    for (long left = pager.pageLimit(); !ahead.isEmpty(); left--) {
      if (left < 0) {
        throw pager.corrupt(tree.rootRef, "the tree below it uses pages twice");
      }
      visit(ahead.pop());
    }
    return builder.finish();
  }

  private void nextEdit() {
    key = edits.next() ? edits.key() : null;
    value = key == null ? null : edits.value();
    end = key == null || value != null ? null : edits.end();
    applied++;
  }

  private void visit(Subtree subtree) {
    Child child = subtree.child();
    boolean edited = key != null && isBeforeNext(key);
    if (edited && removesAllOf(child)) {
      free(new TreeWalk(tree, new TreeWalk.Stop(child.ref(), subtree.level(), child.size())));
      followsGap = true;
    } else if (!edited
        && !(followsGap && builder.entries.count() == 0)
        && !mustMove(subtree)
        && !builder.wouldLeaveSparsePage(subtree.level())) {
      followsGap = false;
      builder.addSubtree(subtree.level(), child);
      if (relocation != null && isBeforeNext(movesFrom)) {
        stopIfEnough();
      }
    } else if (subtree.level() > 0) {
      openBranch(subtree);
    } else {
      mergeLeaf(child);
      followsGap = true; // Of no effect if any of its entries stay.
      stopIfEnough();
    }
  }

  private void stopIfEnough() {
    if (!ahead.isEmpty() && (key == null || !isBeforeNext(key)) && enough.getAsBoolean()) {
      stoppedAt = key != null ? key : stoppedAt;
      key = null;
      if (relocation != null && isBeforeNext(movesFrom)) {
        stoppedAt = tree.firstKey(ahead.element().child().ref(), ahead.element().level());
        relocation = null;
      }
    }
  }

  /** Whether a key belongs before the subtrees ahead. */
  private boolean isBeforeNext(byte[] wanted) {
    Subtree next = ahead.peek();
    if (next == null) {
      return true;
    }
    byte[] bound = next.child().separator();
    int open = Separators.MAX_LENGTH;
    if (bound.length == open
        && wanted.length >= open
        && Arrays.equals(bound, 0, open, wanted, 0, open)) {
      bound = tree.firstKey(next.child().ref(), next.level());
    }
    return Arrays.compareUnsigned(wanted, bound) < 0;
  }

  private boolean removesAllOf(Child child) {
    return value == null
        && Arrays.compareUnsigned(key, child.separator()) <= 0
        && (end == null || !isBeforeNext(end));
  }

  private void free(TreeWalk walk) {
    while (walk.hasNext()) {
      TreeWalk.Stop stop = walk.next();
      if (stop.level() > 0) {
        pages.free(stop.ref());
      } else if (mayHaveOverflow) {
        ByteBuffer page = tree.read(stop.ref(), 0);
        int base = Page.base(page, stop.ref());
        LeafReader.forEachOutside(
            page,
            base,
            0,
            Page.count(page, base),
            chain -> Chain.free(pages, chain),
            pages.values()::free);
        pages.free(stop.ref());
      } else {
        pages.freeUnread(stop.ref());
      }
    }
  }

  private void openBranch(Subtree branch) {
    long ref = branch.child().ref();
    ByteBuffer page = tree.read(ref, branch.level());
    List<Child> children = BranchDecoder.children(page, Page.base(page, ref));
    children.set(0, children.get(0).withSeparator(branch.child().separator()));
    for (int slot = children.size() - 1; slot >= 0; slot--) {
      ahead.push(new Subtree(branch.level() - 1, children.get(slot)));
    }
    pages.free(ref);
  }

  private void mergeLeaf(Child child) {
    leafRef = child.ref();
    ByteBuffer page = tree.read(leafRef, 0);
    page.get(Page.base(page, leafRef), Page.bytes(leaf), 0, Page.SIZE);
    builder.continueFrom(child.separator());
    mergeEntries(Page.count(leaf, 0));

    pages.free(leafRef);
    unusedChains.forEach(chain -> Chain.free(pages, chain));
    unusedChains.clear();
  }

  /** Merges the copied leaf, which has so many entries, with the edits that belong in it. */
  private void mergeEntries(int count) {
    int slot = 0;
    for (byte[] at = key; at != null && isBeforeNext(at); at = key) {
      slot = keep(slot, slotOf(at, slot, count));
      if (value != null) {
        boolean isNew = slot == count || !LeafSearch.holds(pager, leaf, 0, slot, at);
        slot = isNew ? slot : drop(slot, slot + 1);
        ValueRef written = edits.takeRef(pages.values());
        add(written == null ? builder.record(at, value) : builder.record(at, written), isNew);
      } else {
        slot = drop(slot, end == null ? count : slotOf(end, slot, count));
        if (!ahead.isEmpty() && (end == null || !isBeforeNext(end))) {
          break; // The removal goes on in the next leaf.
        }
      }
      nextEdit();
    }
    keep(slot, count);
  }

  private int slotOf(byte[] wanted, int least, int count) {
    return least == count ? count : Math.max(least, LeafSearch.bound(pager, leaf, 0, wanted, 0));
  }

  private int keep(int from, int to) {
    for (int slot = from; slot < to; slot++) {
      if (mayHaveOverflow && mustWriteAnew(slot)) {
        writeAnew(slot);
      } else {
        builder.entries.append(leaf, slot);
        entryAdded(false);
      }
    }
    return to;
  }

  /** A pack cannot outlive its leaf. */
  private boolean mustWriteAnew(int slot) {
    OldValue old = LeafReader.oldValue(leaf, 0, slot);
    return (old != null && old.isPacked())
        || (relocation != null && relocation.reaches(pages, leaf, 0, slot, slot + 1));
  }

  private int drop(int from, int to) {
    if (mayHaveOverflow) {
      LeafReader.forEachOutside(leaf, 0, from, to, unusedChains::add, pages.values()::free);
    }
    return to;
  }

  private void add(NewRecord record, boolean isNew) {

    builder.entries.append(record, 0);
    entryAdded(isNew);
  }

  private void entryAdded(boolean isNew) {
    if (!builder.entries.linkLast()) {
      throw pager.corrupt(leafRef, "its keys are out of order, or a search is misled in it");
    }
    builder.entryAdded(isNew);
  }

  /** Only a branch's children know their numbers, and only a leaf knows its overflow. */
  private boolean mustMove(Subtree subtree) {
    long ref = subtree.child().ref();
    Relocation moves = relocation;
    if (moves == null || !isBeforeNext(movesFrom)) {
      return false;
    } else if (subtree.level() > 0 || Page.number(ref) >= moves.pageLimit()) {
      return true;
    } else if (!mayHaveOverflow) {
      return false;
    }
    ByteBuffer page = tree.read(ref, 0);
    int base = Page.base(page, ref);
    return moves.reaches(pages, page, base, 0, Page.count(page, base));
  }

  private void writeAnew(int slot) {
    byte[] moved = LeafReader.key(pager, leaf, 0, slot);
    ValueRef ref = LeafReader.valueRef(leaf, 0, slot);
    add(
        ref == null
            ? builder.record(moved, LeafReader.openValue(pager, leaf, 0, slot))
            : builder.record(
                moved, pages.values().move(ref, Objects.requireNonNull(relocation).extents())),
        false);
    LeafReader.forEachOutside(leaf, 0, slot, slot + 1, unusedChains::add, counted -> {});
  }
}
