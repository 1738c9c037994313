package org.critstore.tree.leaf;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.critstore.storage.page.Page;
import org.critstore.tree.key.Bytes;

/**
 * Turns the nodes of a leaf into the crit bits of neighbouring keys, and back. {@code critBits[i]}
 * is that of entries {@code i - 1} and {@code i}.
 */
public final class LeafTrie {
  private static final int UNSET = -1;

  private LeafTrie() {}

  /** Fills {@code critBits} for the leaf's entries but the first. */
  public static void decode(ByteBuffer page, int base, int[] critBits) {
    int count = Page.count(page, base);
    Arrays.fill(critBits, 1, count, UNSET);
    int nodes = Leaf.nodesAt(page, base);
    int first = 0;
    for (int i = 0; i < count - 1; i++) {
      // In pre-order, a node's entries start at the first one that is not yet split off alone.
      while (critBits[first + 1] != UNSET) {
        first++;
      }
      int node = page.getInt(nodes + i * Leaf.NODE_SIZE);
      critBits[first + Leaf.leftEntries(node)] = Leaf.position(node);
    }
  }

  /** Writes the nodes for so many entries at {@code nodesAt}. */
  public static void encode(int[] critBits, int count, ByteBuffer page, int nodesAt) {
    // From the right, a node is complete once a lower position bounds it on the left. They
    // complete in reverse pre-order.
    byte[] bytes = Page.bytes(page);
    int[] open = new int[count];
    int depth = 0;
    int at = nodesAt + (count - 1) * Leaf.NODE_SIZE;
    for (int entry = count - 1; entry >= 0; entry--) {
      int bound = entry == 0 ? UNSET : critBits[entry];
      while (depth > 0 && critBits[open[depth - 1]] > bound) {
        int split = open[--depth];
        at -= Leaf.NODE_SIZE;
        Bytes.putI32(bytes, at, Leaf.node(critBits[split], split - entry));
      }
      open[depth++] = entry;
    }
  }
}
