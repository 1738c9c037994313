package org.critstore.salvage;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import org.critstore.engine.IndexWriter;
import org.critstore.engine.WriteSession;
import org.critstore.storage.version.PageWriter;
import org.critstore.storage.version.Pager;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.KeyInterval;
import org.critstore.tree.check.FoundLeaf;
import org.critstore.tree.check.SalvageWalk;
import org.jspecify.annotations.Nullable;

/**
 * Leaves that a scan of a file found, sorted by owner and first key in trees of scratch pages.
 * Images of several ages may overlap; the newest that spans a key decides whether it is there.
 */
public final class LooseLeaves {
  private static final int SORT_BYTES = 1 << 20;

  private final Pager pager;
  private final WriteSession sorter;

  /** For each owner, an index from first key to the ref of the newest leaf that starts with it. */
  private final Map<Integer, IndexWriter> byOwner = new TreeMap<>();

  /** The writer must have no open transaction, and its pager must read the scanned file. */
  public LooseLeaves(PageWriter scratch) {

    pager = scratch.pager();
    sorter = WriteSession.over(scratch, SORT_BYTES);
  }

  /** Ignores a page that is no sound leaf. */
  public void add(long ref) {
    FoundLeaf leaf = FoundLeaf.read(pager, ref);
    byte[] first = leaf == null || !leaf.isOrderedWithin(KeyInterval.ALL) ? null : leaf.firstKey();
    if (leaf == null || first == null) {
      return;
    }
    IndexWriter leaves = byOwner.computeIfAbsent(leaf.owner(), this::leavesOf);
    byte[] known = leaves.get(first);
    FoundLeaf rival = known == null ? null : read(known);
    if (rival == null || rival.birth() < leaf.birth()) {
      leaves.put(first, ByteBuffer.allocate(Long.BYTES).putLong(ref).array());
    }
  }

  private IndexWriter leavesOf(int owner) {
    return sorter.handle(Integer.toString(owner));
  }

  private @Nullable FoundLeaf read(byte[] ref) {
    return FoundLeaf.read(pager, ByteBuffer.wrap(ref).getLong());
  }

  public Set<Integer> owners() {
    return Collections.unmodifiableSet(byOwner.keySet());
  }

  /** Visits, in key order, the span's entries in the owner's leaves that start in the span. */
  public void forEach(int owner, KeyInterval span, SalvageWalk.EntryVisitor visitor) {
    EntryCursor starts = leavesOf(owner).cursor(span.from(), span.to());
    Queue<FoundLeaf> begun =
        new PriorityQueue<>(Comparator.comparingLong(FoundLeaf::birth).reversed());
    for (boolean more = starts.next(); more; ) {
      byte[] from = starts.key();
      FoundLeaf leaf = read(starts.value());
      if (leaf != null) {
        begun.add(leaf);
      }
      more = starts.next();
      visitUpTo(from, more ? starts.key() : span.to(), begun, visitor);
    }
  }

  /** No leaf starts between the bounds. Takes those that end before the upper from the queue. */
  private static void visitUpTo(
      byte[] from, byte @Nullable [] to, Queue<FoundLeaf> begun, SalvageWalk.EntryVisitor visitor) {
    KeyInterval rest = new KeyInterval(from, to);
    for (FoundLeaf newest = begun.peek(); newest != null; newest = begun.peek()) {
      for (int slot = 0; slot < newest.count(); slot++) {
        byte[] key = newest.key(slot);
        if (key != null && rest.contains(key)) {
          visitor.entry(newest, slot, key);
          rest = new KeyInterval(EntryCursor.successor(key), to);
        } else if (key != null && to != null && Arrays.compareUnsigned(key, to) >= 0) {
          return;
        }
      }
      begun.remove();
    }
  }
}
