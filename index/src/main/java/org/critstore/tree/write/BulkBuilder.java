package org.critstore.tree.write;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.version.ChainWriter;
import org.critstore.storage.version.PageWriter;
import org.critstore.storage.version.Pager;
import org.critstore.tree.Descriptor;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.Tree;
import org.critstore.tree.key.CritBit;
import org.critstore.tree.leaf.LeafRecord;
import org.critstore.tree.leaf.NewRecord;
import org.critstore.tree.leaf.Packer;

/** Builds a new tree of full pages from keys in ascending order, in constant memory. */
public final class BulkBuilder {

  private final TreeBuilder builder;

  private byte[] lastKey = new byte[64];
  private int lastKeyLength;
  private long size;

  public BulkBuilder(PageWriter pages, int owner) {

    builder = new TreeBuilder(pages, Descriptor.empty(owner));
  }

  /**
   * Adds an entry if that touches no page, so that it needs no lock. Otherwise, and for a key that
   * is out of order, returns false. If it runs out of memory, it has added nothing.
   */
  public boolean tryAdd(byte[] key, byte[] value) {
    int critBit = critBitIfNext(key);
    if (critBit == CritBit.SAME
        || key.length > LeafRecord.MAX_INLINE_KEY
        || value.length >= Packer.MIN_VALUE) {
      return false;
    }
    NewRecord record = new NewRecord(key, null, ByteBuffer.wrap(value), 0);
    if (!builder.hasRoomFor(record.size(), critBit)) {
      return false;
    }
    add(record, critBit);
    builder.packer.note(value.length);
    return true;
  }

  /** Returns false, having added nothing, if the key is not above the last one. */
  public boolean add(byte[] key, byte[] value) {
    int critBit = critBitIfNext(key);
    if (critBit != CritBit.SAME) {
      // The caller may use its array again before a pack has the value.
      boolean mayWait = value.length >= Packer.MIN_VALUE && value.length <= Packer.MAX_VALUE;
      byte[] kept = mayWait ? value.clone() : value;
      add(builder.record(key, ByteBuffer.wrap(kept)), critBit);
    }
    return critBit != CritBit.SAME;
  }

  /** The same for a value that is a chain in another store, which is copied a page at a time. */
  public boolean add(byte[] key, Pager source, ChainRef value) {
    int critBit = critBitIfNext(key);
    if (critBit != CritBit.SAME) {
      add(builder.recordOfCopy(key, source, value), critBit);
    }
    return critBit != CritBit.SAME;
  }

  /** The same for all that a stream has left, which is read a part at a time. */
  public boolean add(byte[] key, InputStream value) throws IOException {
    byte[] part = value.readNBytes(ChainWriter.PART_SIZE);
    int critBit = critBitIfNext(key);
    if (part.length < ChainWriter.PART_SIZE || critBit == CritBit.SAME) {
      return add(key, part);
    }
    ChainWriter chain = builder.startChain();
    byte[] next = value.readNBytes(ChainWriter.PART_SIZE);
    while (next.length > 0) {
      chain.append(ByteBuffer.wrap(part));
      part = next;
      next = value.readNBytes(ChainWriter.PART_SIZE);
    }
    add(builder.record(key, chain.finish(ByteBuffer.wrap(part))), critBit);
    return true;
  }

  /**
   * Adds the wanted entries of an index of another store, which lies over the tree, without holding
   * a large value in memory.
   */
  public void addAll(
      EntryCursor cursor, Predicate<EntryCursor> isWanted, Tree tree, LongConsumer progress) {
    while (cursor.next()) {
      if (isWanted.test(cursor)) {
        byte[] key = cursor.key();
        ChainRef chain = cursor.valueChain();
        if (!(chain == null ? add(key, cursor.value()) : add(key, tree.pager, chain))) {
          throw tree.pager.corrupt(tree.rootRef, "the keys below it are out of order");
        }
        progress.accept(1);
      }
    }
  }

  /** {@link CritBit#SAME} for any key that is not above the last. */
  private int critBitIfNext(byte[] key) {
    if (size == 0) {
      return 0;
    }
    int critBit = CritBit.between(key, lastKey, lastKeyLength);
    return critBit != CritBit.SAME && CritBit.bit(key, critBit) == 1 ? critBit : CritBit.SAME;
  }

  private void add(NewRecord record, int critBit) {
    byte[] key = record.key();
    if (key.length > lastKey.length) {
      lastKey = Arrays.copyOf(lastKey, 2 * key.length);
    }
    builder.entries.append(record, critBit);
    System.arraycopy(key, 0, lastKey, 0, key.length);
    lastKeyLength = key.length;

    size++;
    builder.entryAdded(true);
  }

  public Descriptor finish() {
    return builder.finish();
  }
}
