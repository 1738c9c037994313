package org.critstore.change;

import java.nio.ByteBuffer;
import org.critstore.layer.Layer;
import org.critstore.storage.page.Page;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.KeyInterval;
import org.critstore.tree.Tree;
import org.critstore.tree.TreeWalk;
import org.jspecify.annotations.Nullable;

/**
 * Where a tree may differ from what it was in an earlier epoch: from the old leaf before each run
 * of younger ones to the old leaf after it, and beyond its two ends. A merge that removes whole
 * leaves writes one beside them anew.
 */
public final class NewLeaves implements Spans {
  private final Tree tree;
  private final TreeWalk walk;
  private final long earlier;
  private final long now;
  private TreeWalk.@Nullable Stop lastOld;
  private boolean isInSpan = true;
  private boolean isDone;

  public NewLeaves(Tree tree, long earlierEpoch, long treeEpoch) {
    this.tree = tree;
    walk = TreeWalk.of(tree);
    earlier = earlierEpoch;
    now = treeEpoch;
  }

  @Override
  public @Nullable KeyInterval next() {
    while (walk.hasNext()) {
      if (!isOld(walk.peek().ref())) {
        isInSpan |= walk.next().level() == 0;
        continue;
      }
      TreeWalk.Stop old = walk.skip();
      KeyInterval span =
          isInSpan ? new KeyInterval(start(), tree.firstKey(old.ref(), old.level())) : null;
      lastOld = old;
      isInSpan = false;
      if (span != null) {
        return span;
      }
    }
    KeyInterval rest = isDone ? null : new KeyInterval(start(), null);
    isDone = true;
    return rest;
  }

  private byte[] start() {
    return lastOld == null
        ? Layer.NO_BYTES
        : EntryCursor.successor(tree.outerKey(lastOld.ref(), lastOld.level(), false));
  }

  /** A stamp bounds the birth, so only a page that may be young is read. */
  private boolean isOld(long ref) {
    if (Page.latestBirth(ref, now) <= earlier) {
      return true;
    }
    ByteBuffer page = tree.pager.read(ref);
    return Page.birth(page, Page.base(page, ref)) <= earlier;
  }
}
