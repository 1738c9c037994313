package org.critstore.tree.write;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Piece;
import org.critstore.storage.page.Root;
import org.critstore.storage.page.ValueRef;
import org.critstore.storage.version.Chain;
import org.critstore.storage.version.PageWriter;
import org.critstore.tree.Descriptor;
import org.critstore.tree.branch.Branch;
import org.critstore.tree.branch.BranchBuilder;
import org.critstore.tree.branch.Child;
import org.critstore.tree.leaf.LeafBuilder;
import org.critstore.tree.leaf.LeafRecord;
import org.critstore.tree.leaf.NewRecord;

/**
 * Builds a tree from left to right, in constant memory, out of entries and of subtrees that it
 * keeps as they are. It fills each page, but for the last two of a level before a kept subtree.
 */
final class TreeBuilder {
  /** A leaf with fewer bytes than this takes in its neighbour. */
  private static final int SPARSE_LEAF = Page.SIZE / 3;

  private static final int SPARSE_BRANCH = Page.SIZE / 6;

  /** Add to it, then call {@link #entryAdded}. */
  final LeafBuilder entries;

  private final PageWriter pages;
  private final int owner;
  private boolean mayHaveOverflow;

  /** For each level from the leaves up, the pages that have no parent yet. */
  private final List<List<Child>> orphans = new ArrayList<>();

  /** So many of the entries fill a leaf, which waits in case the next must share with it. */
  private int waiting;

  /** Of the entries after those. */
  private LeafBuilder.Measure measure = new LeafBuilder.Measure();

  private byte[] separator = Child.NO_SEPARATOR;

  /** Whether the last entry is new. More are then likely to follow it, and fill its leaf. */
  private boolean appending;

  /** For a tree that takes the place of this one. */
  TreeBuilder(PageWriter pages, Descriptor old) {
    this.pages = pages;
    owner = old.id();
    mayHaveOverflow = old.mayHaveOverflow();

    entries = new LeafBuilder(pages, owner);
  }

  /**
   * For the next entry. The value is the bytes from 0 to the limit. The catalog's all fit a leaf.
   */
  NewRecord record(byte[] key, ByteBuffer value) {
    return value.limit() < ValueRef.MIN_LENGTH || owner == 0
        ? record(key, value, false)
        : record(key, pages.values().write(value));
  }

  /** The same for all that a stream has left, which is never held whole if it is long. */
  NewRecord record(byte[] key, InputStream value) {
    try {
      byte[] part = value.readNBytes(Piece.MAX_LENGTH);
      return part.length < Piece.MAX_LENGTH
          ? record(key, ByteBuffer.wrap(part))
          : record(
              key, pages.values().startValue().add(ByteBuffer.wrap(part)).addAll(value).finish());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  NewRecord record(byte[] key, ValueRef value) {
    return record(key, ByteBuffer.wrap(value.toBytes()), true);
  }

  private NewRecord record(byte[] key, ByteBuffer tail, boolean isRef) {
    ChainRef keyChain =
        key.length > LeafRecord.MAX_INLINE_KEY ? Chain.write(pages, owner, key) : null;
    NewRecord record = new NewRecord(key, keyChain, tail, isRef);
    mayHaveOverflow |= record.hasOverflow();
    return record;
  }

  /** Gives a separator that is at or below all entries to come, and above all so far. */
  void continueFrom(byte[] lowerBound) {
    if (entries.count() == 0) {
      separator = lowerBound;
    }
  }

  /** Whether a further entry with its key in the leaf can be added without writing a page. */
  boolean hasRoomFor(int recordSize, int critBit) {
    return entries.count() > 0 && measure.hasRoomFor(recordSize, critBit);
  }

  void entryAdded(boolean isNew) {
    appending = isNew;
    entries.measure(entries.count() - 1, measure);
    if (measure.size() > Page.SIZE) {
      if (waiting > 0) {
        writeLeaf(waiting);
      }
      waiting = entries.count() - 1;
      measure = new LeafBuilder.Measure();
      entries.measure(waiting, measure);
    }
  }

  private void writeLeaf(int count) {
    Child leaf = new Child(separator, entries.writeLeaf(count), count);
    separator = count < entries.count() ? entries.separator(count) : Child.NO_SEPARATOR;
    entries.dropFirst(count);
    adopt(0, leaf);
  }

  private void writeLeaves() {
    if (waiting > 0) {
      int middle = appending || measure.size() > Page.SIZE / 2 ? 0 : entries.middle();
      writeLeaf(middle > 0 ? middle : waiting);
    }
    if (entries.count() > 0) {
      writeLeaf(entries.count());
      waiting = 0;
      measure = new LeafBuilder.Measure();
    }
  }

  private void adopt(int childLevel, Child child) {
    orphans(childLevel).add(child);
    for (int level = childLevel; orphans(level).size() > 2 * Branch.MAX_CHILDREN; level++) {
      writeBranch(level, false);
    }
  }

  private List<Child> orphans(int level) {
    while (level >= orphans.size()) {
      orphans.add(new ArrayList<>());
    }
    return orphans.get(level);
  }

  /** Gives as many of a level's orphans a parent as fit in one, or half if few would be left. */
  private void writeBranch(int childLevel, boolean evenly) {
    List<Child> children = orphans(childLevel);
    BranchBuilder builder = new BranchBuilder(childLevel + 1, children);
    int count = builder.mostThatFit();
    int left = children.size() - count;
    if (evenly && left > 0 && left < count / 2 && builder.fits(children.size() / 2)) {
      count = children.size() / 2;
    }
    List<Child> taken = children.subList(0, count);
    long size = taken.stream().mapToLong(Child::size).sum();
    long ref = pages.write(builder.page(count), Page.BRANCH, owner);
    orphans(childLevel + 1).add(new Child(taken.get(0).separator(), ref, size));
    taken.clear();
  }

  /** Whether a subtree of this level, if it came next, would leave a sparse page before it. */
  boolean wouldLeaveSparsePage(int level) {
    boolean waits = entries.count() > 0;
    if (waits && waiting == 0 && !appending && measure.size() < SPARSE_LEAF) {
      return true;
    }
    for (int below = 0; below < level; below++) {
      List<Child> children = below < orphans.size() ? orphans.get(below) : List.of();
      waits |= !children.isEmpty();
      if (waits && isSparse(children, below + 1)) {
        return true;
      }
    }
    return false;
  }

  private static boolean isSparse(List<Child> children, int level) {
    int bytes = 0;
    for (int i = 0; i < children.size() && bytes < SPARSE_BRANCH; i++) {
      bytes += Branch.childSize(level) + children.get(i).separator().length;
    }
    return bytes < SPARSE_BRANCH;
  }

  void addSubtree(int level, Child subtree) {
    writeLeaves();
    for (int below = 0; below < level; below++) {
      while (!orphans(below).isEmpty()) {
        writeBranch(below, true);
      }
    }
    adopt(level, subtree);
  }

  /** The pages can be read once this returns. */
  Descriptor finish() {
    writeLeaves();

    if (orphans.isEmpty()) {
      return Descriptor.empty(owner);
    }
    int level = 0;
    for (; level + 1 < orphans.size() || orphans(level).size() > 1; level++) {
      while (!orphans(level).isEmpty()) {
        writeBranch(level, !appending);
      }
    }
    pages.flush();
    Child root = orphans(level).get(0);
    return new Descriptor(new Root(root.ref(), root.size()), owner, mayHaveOverflow);
  }
}
