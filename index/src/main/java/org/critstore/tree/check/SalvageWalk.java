package org.critstore.tree.check;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import org.critstore.storage.page.Page;
import org.critstore.storage.version.DamagedFile;
import org.critstore.storage.version.Pager;
import org.critstore.tree.Descriptor;
import org.critstore.tree.KeyInterval;
import org.critstore.tree.Tree;
import org.critstore.tree.branch.Branch;
import org.critstore.tree.branch.BranchDecoder;
import org.critstore.tree.branch.Child;

/** Walks trees in key order around their damage. */
public final class SalvageWalk {
  private final Pager pager;

  /** Of all walks so far, so that no file can make them take longer than its length. */
  private final BitSet reached = new BitSet();

  /** Takes entries in key order. */
  @FunctionalInterface
  public interface EntryVisitor {
    void entry(FoundLeaf leaf, int slot, byte[] key);
  }

  /** Also takes what is missing between the entries. */
  public interface Visitor extends EntryVisitor {
    /** Entries in the span went with their leaf or their key's chain. */
    void lost(KeyInterval span);

    /** The way to the span is gone, but its leaves may still be in the file. */
    default void cutOff(KeyInterval span) {
      lost(span);
    }
  }

  private record Stop(long ref, int level, long size, KeyInterval span) {}

  public SalvageWalk(Pager pager) {
    this.pager = pager;
  }

  public void walk(Descriptor descriptor, Visitor visitor) {
    Tree tree = new Tree(pager, descriptor.root());
    if (tree.isEmpty()) {
      return;
    }
    Integer top = DamagedFile.tryRead(tree::rootLevel);
    if (top == null) {
      visitor.cutOff(KeyInterval.ALL);
      return;
    }
    Deque<Stop> pending = new ArrayDeque<>();
    pending.push(new Stop(descriptor.root().ref(), top, descriptor.root().size(), KeyInterval.ALL));
    while (!pending.isEmpty()) {
      Stop stop = pending.pop();
      if (stop.level() == 0) {
        visitLeaf(stop, descriptor.id(), visitor);
      } else if (!expand(tree, stop, descriptor.id(), pending)) {
        visitor.cutOff(stop.span());
      }
    }
  }

  /** Returns false if the branch is damaged. */
  private boolean expand(Tree tree, Stop stop, int owner, Deque<Stop> pending) {
    ByteBuffer page = DamagedFile.tryRead(() -> tree.read(stop.ref(), stop.level()));
    if (page == null || !Branch.hasValidTrie(page, Page.base(page, stop.ref()))) {
      return false;
    }
    int base = Page.base(page, stop.ref());
    List<Child> children = BranchDecoder.children(page, base);
    long size = children.stream().mapToLong(Child::size).sum();
    if (Page.owner(page, base) != owner || size != stop.size() || !reach(stop)) {
      return false;
    }
    byte[] upper = null;
    for (int slot = children.size() - 1; slot >= 0; slot--) {
      Child child = children.get(slot);
      byte[] lower = slot == 0 ? null : child.separator();
      pending.push(
          new Stop(child.ref(), stop.level() - 1, child.size(), stop.span().between(lower, upper)));
      upper = lower;
    }
    return true;
  }

  private void visitLeaf(Stop stop, int owner, Visitor visitor) {
    FoundLeaf leaf = FoundLeaf.read(pager, stop.ref());
    if (leaf == null
        || leaf.owner() != owner
        || leaf.count() != stop.size()
        || !leaf.isOrderedWithin(stop.span())
        || !reach(stop)) {
      visitor.lost(stop.span());
      return;
    }
    for (int slot = 0; slot < leaf.count(); slot++) {
      byte[] key = leaf.key(slot);
      if (key == null) {
        visitor.lost(stop.span());
      } else {
        visitor.entry(leaf, slot, key);
      }
    }
  }

  private boolean reach(Stop stop) {
    boolean first = !reached.get(Page.number(stop.ref()));
    reached.set(Page.number(stop.ref()));
    return first;
  }
}
