package org.critstore.tree;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.critstore.storage.page.Page;
import org.critstore.tree.branch.Branch;
import org.critstore.tree.key.CritBit;
import org.critstore.tree.leaf.Leaf;
import org.critstore.tree.leaf.LeafReader;
import org.critstore.tree.leaf.LeafSearch;
import org.critstore.tree.leaf.Prefetch;
import org.jspecify.annotations.Nullable;

/**
 * Looks up a group of keys in stages: the pages of each level, then the leaves' directories, then
 * the records. Each stage first fetches what it needs in a loop that does nothing else, as the
 * processor overlaps cache misses only if few instructions lie between them.
 */
final class BatchLookup {
  private static final int GROUP = 32;

  private final Tree tree;
  private final long[] refs = new long[GROUP];
  private final ByteBuffer[] pages = new ByteBuffer[GROUP];
  private final int[] bases = new int[GROUP];
  private final int[] slots = new int[GROUP];
  private final int[] fetched = new int[GROUP];

  private BatchLookup(Tree tree) {
    this.tree = tree;
  }

  /** The value of each key, or null. */
  static byte[] @Nullable [] getAll(Tree tree, byte[][] keys) {
    byte[] @Nullable [] values = new byte[keys.length][];
    BatchLookup lookup = new BatchLookup(tree);
    for (int first = 0; first < keys.length && !tree.isEmpty(); first += GROUP) {
      lookup.readValues(keys, first, lookup.fetchGroup(keys, first), values);
    }
    return values;
  }

  /** As {@link IndexView#ruleOut}. It leaves open a prefix that is past the end of its leaf. */
  static BitSet ruleOut(Tree tree, byte[][] prefixes) {
    BitSet absent = new BitSet();
    BatchLookup lookup = new BatchLookup(tree);
    for (int first = 0; first < prefixes.length && !tree.isEmpty(); first += GROUP) {
      int count = lookup.fetchGroup(prefixes, first);
      for (int i = 0; i < count; i++) {
        absent.set(first + i, lookup.rulesOut(i, prefixes[first + i]));
      }
    }
    return absent;
  }

  /** Takes the keys from this one on to their candidates, and returns how many it took. */
  private int fetchGroup(byte[][] keys, int first) {
    int count = Math.min(GROUP, keys.length - first);
    findLeaves(keys, first, count);
    findCandidates(keys, first, count);
    fetchRecords(count);
    return count;
  }

  /** If any key of the leaf has the prefix, the candidate has. */
  private boolean rulesOut(int i, byte[] prefix) {
    int critBit = LeafSearch.critBit(tree.pager, pages[i], bases[i], slots[i], prefix);
    return critBit != CritBit.SAME
        && CritBit.byteIndex(critBit) < prefix.length
        && LeafSearch.slotOfAbsent(pages[i], bases[i], prefix, critBit)
            < Page.count(pages[i], bases[i]);
  }

  private void findLeaves(byte[][] keys, int first, int count) {
    int top = tree.rootLevel();
    Arrays.fill(pages, tree.read(tree.rootRef, top));
    Arrays.fill(bases, Page.base(pages[0], tree.rootRef));
    for (int level = top; level > 0; level--) {
      for (int i = 0; i < count; i++) {
        slots[i] = tree.childFor(pages[i], bases[i], level, keys[first + i]);
      }
      for (int i = 0; i < count; i++) {
        refs[i] = Branch.ref(pages[i], bases[i], level, slots[i]);
      }
      for (int i = 0; i < count; i++) {
        ByteBuffer page = tree.pager.peek(refs[i]);
        fetched[i] = page == null ? 0 : page.get(Page.base(page, refs[i]));
      }
      for (int i = 0; i < count; i++) {
        pages[i] = tree.read(refs[i], level - 1);
        bases[i] = Page.base(pages[i], refs[i]);
      }
    }
  }

  private void findCandidates(byte[][] keys, int first, int count) {
    for (int i = 0; i < count; i++) {
      Prefetch.directory(pages[i], bases[i], Page.count(pages[i], bases[i]));
    }
    for (int i = 0; i < count; i++) {
      slots[i] = LeafSearch.candidate(pages[i], bases[i], keys[first + i]);
    }
  }

  /** Fetches the first, middle and last byte of each candidate's record. */
  private void fetchRecords(int count) {
    for (int i = 0; i < count; i++) {
      fetched[i] = pages[i].getInt(Leaf.boundsAt(pages[i], bases[i], slots[i]));
    }
    for (int i = 0; i < count; i++) {
      int start = bases[i] + Leaf.start(fetched[i]);
      int last = bases[i] + Leaf.end(fetched[i]) - 1;
      ByteBuffer leaf = pages[i];
      fetched[i] = leaf.get(start) + leaf.get((start + last) >>> 1) + leaf.get(last);
    }
  }

  private void readValues(byte[][] keys, int first, int count, byte[] @Nullable [] values) {
    for (int i = 0; i < count; i++) {
      if (LeafSearch.holds(tree.pager, pages[i], bases[i], slots[i], keys[first + i])) {
        values[first + i] = LeafReader.value(tree.pager, pages[i], bases[i], slots[i]);
      }
    }
  }
}
