package org.critstore.backup;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.critstore.engine.state.Catalog;
import org.critstore.layer.Layer;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.PartStream;
import org.critstore.tree.Tree;
import org.critstore.tree.key.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * Steps through what a {@link PieceWriter} wrote, and hands out nothing of a block that fails its
 * check.
 */
final class PieceReader implements AutoCloseable {
  private static final int HEADER_SIZE = 3 * Long.BYTES;
  private static final int ID = 2 * Long.BYTES;

  private final StoreFile file;
  private final Listed listed;
  private final byte[] bytes = new byte[PieceWriter.BLOCK];
  private final ByteBuffer block = Page.wrap(bytes).limit(0);
  private long blocks;
  private long id;

  // The index that it is in.
  byte[] name = Layer.NO_BYTES;
  byte[] properties = Layer.NO_BYTES;
  long entries;

  // The current item: an entry with its key, or the keys that are kept.
  int item;
  byte[] key = Layer.NO_BYTES;
  byte @Nullable [] end;
  private int valueLeft;

  /** Takes over the file, and throws unless it starts as the one that is listed. */
  PieceReader(StoreFile file, long storeId, Listed listed) {
    this.file = file;
    this.listed = listed;
    try {
      long[] header = {number(Long.BYTES), number(Long.BYTES), number(Long.BYTES)};
      if (header[0] != PieceWriter.MAGIC || header[1] != storeId) {
        throw fault("is of another store");
      } else if (header[2] != listed.id()) {
        throw fault(
            "is not the one that was written here, but of another directory or of a copy of the store");
      } else if (file.size() != listed.bytes()) {
        throw fault("has " + file.size() + " bytes, and should have " + listed.bytes());
      }
      next();
    } catch (RuntimeException | Error e) {
      file.close();
      throw e;
    }
  }

  StorageException fault(String problem) {
    return StorageException.corrupt(
        file.path(), "the backup of commit " + listed.commit() + " " + problem);
  }

  /** Returns the block, with some bytes left. */
  private ByteBuffer block() {
    if (!block.hasRemaining()) {
      int length = file.read(blocks * PieceWriter.BLOCK, bytes, PieceWriter.BLOCK) - Integer.BYTES;
      id = blocks == 0 ? Bytes.i64(bytes, ID) : id;
      if (length < (blocks == 0 ? HEADER_SIZE : 1)
          || Bytes.i32(bytes, length) != PieceWriter.checksum(bytes, length, id, blocks)) {
        throw fault("is damaged or cut off from byte " + blocks * PieceWriter.BLOCK + " on");
      }
      blocks++;
      block.limit(length).position(0);
    }
    return block;
  }

  private long number(int size) {
    long number = 0;
    for (int i = 0; i < size; i++) {
      number |= (block().get() & 0xFFL) << (Byte.SIZE * i);
    }
    return number;
  }

  private byte[] shortBytes() {
    byte[] read = new byte[(int) number(Character.BYTES)];
    for (int at = 0; at < read.length; ) {
      int length = Math.min(read.length - at, block().remaining());
      block.get(read, at, length);
      at += length;
    }
    return read;
  }

  /** Not after the end. */
  void next() {
    while (valueLeft > 0) {
      takeValuePart();
    }
    item = (int) number(1);
    switch (item) {
      case PieceWriter.INDEX -> {
        name = shortBytes();
        properties = shortBytes();
        entries = number(Long.BYTES);
      }
      case PieceWriter.ENTRY -> {
        key = shortBytes();
        valueLeft = (int) number(Integer.BYTES);
      }
      case PieceWriter.KEEP -> {
        key = shortBytes();
        byte[] to = shortBytes();
        end = to.length == 0 ? null : to;
      }
      default -> {}
    }
    if (item > PieceWriter.KEEP
        || valueLeft < 0
        || valueLeft > Tree.MAX_VALUE_LENGTH
        || (item == PieceWriter.ENTRY && key.length > Tree.MAX_KEY_LENGTH)
        || !Catalog.isName(item == PieceWriter.INDEX ? name : Layer.NO_BYTES)) {
      throw fault("has an invalid item");
    }
  }

  private ByteBuffer takeValuePart() {
    int length = Math.min(valueLeft, block().remaining());
    ByteBuffer part = block.slice(block.position(), length);
    block.position(block.position() + length);
    valueLeft -= length;
    return part;
  }

  /** That of the current entry, until the next step. */
  InputStream value() {
    return new PartStream(valueLeft) {
      @Override
      protected ByteBuffer nextPart(int remaining, int unwanted) {
        return takeValuePart();
      }
    };
  }

  boolean isInIndex() {
    return item == PieceWriter.ENTRY || item == PieceWriter.KEEP;
  }

  /**
   * Goes on into the index with this name, unless it is there, and returns whether it has one with
   * items left.
   */
  boolean enter(byte[] wanted) {
    while (item != PieceWriter.END
        && (item == PieceWriter.INDEX
            ? Arrays.compareUnsigned(name, wanted) <= 0
            : Arrays.compareUnsigned(name, wanted) < 0)) {
      next();
    }
    return isInIndex() && Arrays.equals(name, wanted);
  }

  /** Checks the rest. */
  void finish() {
    while (item != PieceWriter.END) {
      next();
    }
  }

  @Override
  public void close() {
    file.close();
  }
}
