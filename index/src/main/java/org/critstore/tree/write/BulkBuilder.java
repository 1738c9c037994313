package org.critstore.tree.write;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.critstore.storage.page.Piece;
import org.critstore.storage.page.ValueRef;
import org.critstore.storage.version.PageWriter;
import org.critstore.tree.Descriptor;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.tree.Tree;
import org.critstore.tree.key.CritBit;
import org.critstore.tree.leaf.LeafRecord;
import org.critstore.tree.leaf.NewRecord;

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
        || value.length >= ValueRef.MIN_LENGTH) {
      return false;
    }
    NewRecord record = new NewRecord(key, null, ByteBuffer.wrap(value), false);
    if (!builder.hasRoomFor(record.size(), critBit)) {
      return false;
    }
    add(record, critBit);

    return true;
  }

  /** Returns false, having added nothing, if the key is not above the last one. */
  public boolean add(byte[] key, byte[] value) {
    return add(key, () -> builder.record(key, ByteBuffer.wrap(value)));
  }

  /** The same for all that a stream has left, which is read a part at a time. */
  public boolean add(byte[] key, InputStream value) {
    return add(key, () -> builder.record(key, value));
  }

  private boolean add(byte[] key, Supplier<NewRecord> record) {
    int critBit = critBitIfNext(key);
    if (critBit != CritBit.SAME) {
      add(record.get(), critBit);
    }
    return critBit != CritBit.SAME;
  }

  /**
   * Adds the wanted entries of a range of another store's index, which lies over the tree, without
   * holding a large value in memory.
   */
  public void addAll(
      IndexView source,
      EntryCursor range,
      Predicate<EntryCursor> isWanted,
      Tree tree,
      LongConsumer progress) {
    byte[] buffer = new byte[Piece.MAX_LENGTH];
    while (range.next()) {
      if (isWanted.test(range)) {
        byte[] key = range.key();
        int length = range.value(buffer);
        boolean added =
            length <= buffer.length
                ? add(key, Arrays.copyOf(buffer, length))
                : add(key, Objects.requireNonNull(source.open(key)));
        if (!added) {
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
