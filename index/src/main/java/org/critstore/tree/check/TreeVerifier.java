package org.critstore.tree.check;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.critstore.legacy.OldValue;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Piece;
import org.critstore.storage.version.Chain;
import org.critstore.storage.version.Pager;
import org.critstore.storage.version.Values;
import org.critstore.tree.Descriptor;
import org.critstore.tree.Tree;
import org.critstore.tree.TreeWalk;
import org.critstore.tree.branch.Branch;
import org.critstore.tree.key.Bytes;
import org.critstore.tree.key.CritBit;
import org.critstore.tree.leaf.Leaf;
import org.critstore.tree.leaf.LeafReader;
import org.critstore.tree.leaf.LeafTrie;
import org.jspecify.annotations.Nullable;

/** Checks all that a tree promises: checksums, levels, counts, order, crit bits and separators. */
public final class TreeVerifier {
  private final Tree tree;
  private final Pager pager;
  private final Descriptor descriptor;
  private final Claim claim;
  private final ByteBuffer expectedNodes = Page.allocate();
  private byte @Nullable [] lastKey;

  /** Takes what a tree uses. */
  public interface Claim {
    void page(long ref);

    void piece(Piece piece);
  }

  private TreeVerifier(Pager pager, Descriptor descriptor, Claim claim) {
    this.pager = pager;
    this.descriptor = descriptor;
    this.claim = claim;
    tree = new Tree(pager, descriptor.root());
  }

  /**
   * Passes each page and each piece of the tree to {@code claim}, after reading it afresh, and the
   * number of entries of each leaf to {@code progress}.
   */
  public static void verify(
      Pager pager, Descriptor descriptor, Claim claim, LongConsumer progress) {
    TreeVerifier verifier = new TreeVerifier(pager, descriptor, claim);
    if (!verifier.tree.isEmpty()) {
      pager.reread(verifier.tree.rootRef);
      for (TreeWalk walk = TreeWalk.of(verifier.tree); walk.hasNext(); ) {
        TreeWalk.Stop stop = walk.next();
        verifier.verifyPage(stop);
        if (stop.level() == 0) {
          progress.accept(stop.size());
        }
      }
    }
  }

  private void verifyPage(TreeWalk.Stop stop) {
    claimAfresh(stop.ref());
    ByteBuffer page = tree.read(stop.ref(), stop.level());
    int base = Page.base(page, stop.ref());
    int count = Page.count(page, base);
    long size = stop.level() == 0 ? count : Branch.size(page, base, stop.level(), 0, count);
    require(size == stop.size(), stop.ref(), "its entries are not as many as its parent counts");
    if (stop.level() == 0) {
      verifyLeaf(stop.ref(), page, base, count);
    } else {
      require(Branch.hasValidTrie(page, base), stop.ref(), "its layout is invalid");
      // The walk reads a branch before it is visited.
      for (int slot = 0; stop.level() > 1 && slot < count; slot++) {
        pager.reread(Branch.ref(page, base, stop.level(), slot));
      }
    }
  }

  private void claimAfresh(long ref) {
    ByteBuffer page = pager.reread(ref);
    boolean owned = Page.owner(page, Page.base(page, ref)) == descriptor.id();
    require(owned, ref, "it belongs to another index");
    claim.page(ref);
  }

  private void verifyLeaf(long ref, ByteBuffer page, int base, int count) {
    verifyOutside(ref, page, base, count);
    int prefixLength = Leaf.prefixLength(page, base);
    int[] critBits = new int[count];
    for (int slot = 0; slot < count; slot++) {
      byte[] key = LeafReader.key(pager, page, base, slot);
      if (lastKey != null) {
        require(Arrays.compareUnsigned(lastKey, key) < 0, ref, "its keys are out of order");
        critBits[slot] = CritBit.between(lastKey, key);
      }
      int shared = Bytes.matching(page, base + Leaf.PREFIX, key, 0, prefixLength);
      require(shared == prefixLength, ref, "a key lacks the prefix of the page");
      if (slot == 0 || slot == count - 1) {
        require(tree.findLeaf(key) == ref, ref, "the separators lead away from its keys");
      }
      lastKey = key;
    }
    LeafTrie.encode(critBits, count, expectedNodes, 0);
    int nodes = Leaf.nodesAt(page, base);
    for (int at = 0; at < (count - 1) * Leaf.NODE_SIZE; at += Leaf.NODE_SIZE) {
      require(page.getInt(nodes + at) == expectedNodes.getInt(at), ref, "a crit bit is wrong");
    }
  }

  private void verifyOutside(long ref, ByteBuffer page, int base, int count) {
    String unmarked = "it has overflow in an index marked as without";
    LeafReader.forEachOutside(
        page,
        base,
        0,
        count,
        chain -> {
          require(descriptor.mayHaveOverflow(), ref, unmarked);
          Chain.forEachPage(pager, chain, this::claimAfresh);
        },
        value -> {
          require(descriptor.mayHaveOverflow(), ref, unmarked);
          Values.verify(pager, value);
          Values.forEachPiece(pager, value, claim::piece);
        });
    OldValue.verifyPacks(
        pager,
        ref,
        IntStream.range(0, count)
            .mapToObj(slot -> LeafReader.oldValue(page, base, slot))
            .filter(Objects::nonNull)
            .toList());
  }

  private void require(boolean condition, long ref, String problem) {
    if (!condition) {
      throw pager.corrupt(ref, problem);
    }
  }
}
