package org.critstore.tree;

import java.lang.ref.SoftReference;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.critstore.storage.StorageException;
import org.critstore.storage.page.Page;
import org.critstore.tree.branch.BranchDecoder;
import org.critstore.tree.branch.Child;
import org.critstore.tree.branch.FlatBranch;
import org.critstore.tree.key.Separators;
import org.jspecify.annotations.Nullable;

/**
 * The top of a tree on the heap. One {@link FlatBranch} takes a get straight to a branch of a low
 * level. If that is the lowest, each branch that gets pass often has a flat copy too. Damage is
 * left for the gets that need the page to meet. For any thread.
 */
final class UpperLevels {
  private static final int MAX_BRANCHES = 4096;

  /** That of the branches that it leads to. */
  final int level;

  private final Tree tree;
  private final FlatBranch top;

  /** What the separators in all those branches start with. Other keys go through the pages. */
  private final byte[] prefix;

  /** For each branch, how many bytes its keys share. */
  private final char[] shared;

  /** A branch is copied when its count wraps around, so one that is seldom used costs nothing. */
  private final byte[] visits;

  /** Each is as large as its page, so the collector may take them. */
  private @Nullable SoftReference<@Nullable FlatBranch[]> copies;

  private UpperLevels(Tree tree, List<Child> branches, int level) {
    this.tree = tree;
    this.level = level;
    int count = branches.size();
    List<Child> firsts = children(tree, branches.get(0).ref(), level);
    List<Child> lasts = children(tree, branches.get(count - 1).ref(), level);
    // The outer bounds are open, so the outermost separators below stand in for them.
    byte[][] bounds = new byte[count + 1][];
    Arrays.setAll(bounds, i -> branches.get(Math.min(i, count - 1)).separator());
    bounds[0] = firsts.size() > 1 ? firsts.get(1).separator() : bounds[1];
    bounds[count] = lasts.size() > 1 ? lasts.get(lasts.size() - 1).separator() : bounds[count];
    prefix = Arrays.copyOf(bounds[0], sharedLength(bounds[0], bounds[count]));
    bounds[0] = prefix;
    bounds[count] = prefix;
    shared = new char[count];
    for (int i = 0; i < count; i++) {
      shared[i] = (char) sharedLength(bounds[i], bounds[i + 1]);
    }
    top = new FlatBranch(branches, prefix.length);
    visits = new byte[count];
  }

  /** Null if the tree has no branch, or the copy cannot be trusted. */
  static @Nullable UpperLevels of(Tree tree) {
    List<Child> branches = List.of(new Child(Child.NO_SEPARATOR, tree.rootRef, tree.size));
    int level = tree.rootLevel();
    try {
      for (; level > 1; level--) {
        List<Child> below = new ArrayList<>();
        for (int i = 0; i < branches.size() && below.size() <= MAX_BRANCHES; i++) {
          List<Child> children = children(tree, branches.get(i).ref(), level);
          children.set(0, children.get(0).withSeparator(branches.get(i).separator()));
          below.addAll(children);
        }
        if (below.size() > MAX_BRANCHES) {
          break;
        }
        branches = below;
      }
      UpperLevels copy = level == 0 ? null : new UpperLevels(tree, branches, level);
      return tree.wasIntact() ? copy : null;
    } catch (StorageException | IndexOutOfBoundsException damaged) {
      return null;
    }
  }

  private static List<Child> children(Tree tree, long ref, int level) {
    ByteBuffer page = tree.read(ref, level);
    return BranchDecoder.children(page, Page.base(page, ref));
  }

  private static int sharedLength(byte[] one, byte[] other) {
    int differsAt = Arrays.mismatch(one, other);
    return differsAt < 0 ? one.length : differsAt;
  }

  /** The number of the branch where the key belongs, or {@link FlatBranch#UNDECIDED}. */
  int search(byte[] key) {
    return key.length < prefix.length
            || key.length >= Separators.MAX_LENGTH
            || !Arrays.equals(key, 0, prefix.length, prefix, 0, prefix.length)
        ? FlatBranch.UNDECIDED
        : top.search(key);
  }

  long ref(int branch) {
    return top.ref(branch);
  }

  /** Returns the branch's copy, or {@link FlatBranch#NONE}. */
  FlatBranch visit(int branch) {
    SoftReference<@Nullable FlatBranch[]> kept = copies;
    @Nullable FlatBranch[] all = kept == null ? null : kept.get();
    FlatBranch known = all == null ? null : all[branch];
    if (known != null) {
      return known;
    }
    if (level == 1 && ++visits[branch] == 0) {
      if (all == null) {
        all = new FlatBranch[visits.length];
        copies = new SoftReference<>(all);
      }
      all[branch] = copy(branch);
    }
    return FlatBranch.NONE;
  }

  private FlatBranch copy(int branch) {
    try {
      List<Child> children = children(tree, ref(branch), level);
      return FlatBranch.suits(children, shared[branch]) && tree.wasIntact()
          ? new FlatBranch(children, shared[branch])
          : FlatBranch.NONE;
    } catch (StorageException | IndexOutOfBoundsException damaged) {
      return FlatBranch.NONE;
    }
  }
}
