package org.critstore.tree;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.critstore.storage.page.Page;
import org.critstore.tree.branch.Branch;

/** Visits the pages of a subtree, each before its children, and leaves in key order. */
public final class TreeWalk {
  /** A page as its parent describes it. */
  public record Stop(long ref, int level, long size) {}

  private final Tree tree;
  private final Deque<Stop> pending = new ArrayDeque<>();
  private long pagesLeft;

  public TreeWalk(Tree tree, Stop... tops) {
    this.tree = tree;
    pending.addAll(List.of(tops));
    pagesLeft = tree.pager.pageLimit();
  }

  public static TreeWalk of(Tree tree) {
    return tree.isEmpty()
        ? new TreeWalk(tree)
        : new TreeWalk(tree, new Stop(tree.rootRef, tree.rootLevel(), tree.size));
  }

  public boolean hasNext() {
    return !pending.isEmpty();
  }

  /** The page that comes next. */
  public Stop peek() {
    return pending.element();
  }

  /** Passes that page and all below it. */
  public Stop skip() {
    return pending.pop();
  }

  /** A branch has been read when this returns, and may be freed. A leaf has not. */
  public Stop next() {
    Stop stop = pending.pop();
    if (pagesLeft-- == 0) {
      throw tree.pager.corrupt(stop.ref(), "the tree that leads to it uses pages twice");
    }
    int level = stop.level();
    if (level > 0) {
      ByteBuffer page = tree.read(stop.ref(), level);
      int base = Page.base(page, stop.ref());
      for (int slot = Page.count(page, base) - 1; slot >= 0; slot--) {
        long size = Branch.size(page, base, level, slot);
        pending.push(new Stop(Branch.ref(page, base, level, slot), level - 1, size));
      }
    }
    return stop;
  }
}
