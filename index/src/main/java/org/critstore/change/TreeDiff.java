package org.critstore.change;

import org.critstore.storage.page.Page;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.KeyInterval;
import org.critstore.tree.RangeCursor;
import org.critstore.tree.Tree;
import org.jspecify.annotations.Nullable;

/** Where two versions of a tree may differ. It does not enter the subtrees that they share. */
final class TreeDiff implements Spans {
  private final RangeCursor one;
  private final RangeCursor other;
  private final byte[] oneValue = new byte[Page.SIZE];
  private final byte[] otherValue = new byte[Page.SIZE];

  TreeDiff(Tree oneTree, Tree otherTree, KeyInterval keys) {
    one = new RangeCursor(oneTree, keys.from(), keys.to());
    other = new RangeCursor(otherTree, keys.from(), keys.to());
    one.next();
    other.next();
  }

  @Override
  public @Nullable KeyInterval next() {
    while (one.isOnEntry() && other.isOnEntry()) {
      byte[] key = other.key();
      int order = one.compareKey(key);
      if (order != 0) {
        return order < 0 ? catchUp(one, key) : catchUp(other, one.key());
      } else if (!one.passShared(other)) {
        boolean same = one.isKnownToHaveValueOf(other, oneValue, otherValue);
        one.next();
        other.next();
        if (!same) {
          return new KeyInterval(key, EntryCursor.successor(key));
        }
      }
    }
    RangeCursor longer = one.isOnEntry() ? one : other;
    KeyInterval rest = longer.isOnEntry() ? new KeyInterval(longer.key(), null) : null;
    longer.seekRank(-1);
    return rest;
  }

  /** Passes the keys that only one tree has. */
  private static KeyInterval catchUp(RangeCursor behind, byte[] key) {
    KeyInterval passed = new KeyInterval(behind.key(), key);
    if (behind.next()
        && behind.compareKey(key) < 0
        && behind.startAt(key)
        && behind.compareKey(key) < 0) {
      throw new IndexOutOfBoundsException("a search is led back");
    }
    return passed;
  }
}
