package org.critstore.backup;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.LongStream;
import org.critstore.layer.Layer;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.Page;
import org.critstore.tree.KeyInterval;
import org.critstore.tree.key.Bytes;

/**
 * Writes a piece. It is cut into blocks of 32 KiB and a shorter last one, each of which ends with a
 * u32: the CRC32C of the rest of the block, XOR the low half of the piece's id, XOR the block's
 * number. The other bytes are:
 *
 * <pre>
 * "CRITBACK", u64 store id, u64 id of the piece, and then any number of
 * 1  u16 name | u16 properties | u64 entries   an index; they come in the order of their names
 * 2  u16 key | u32 value                       an entry
 * 3  u16 from | u16 to                         these keys are as in the backup before; an empty "to" is no bound
 * and then a 0
 * </pre>
 *
 * A number before a name is the length of the bytes that follow it.
 */
final class PieceWriter implements EntrySink {
  static final long MAGIC = Page.wrap("CRITBACK".getBytes(StandardCharsets.US_ASCII)).getLong();
  static final int BLOCK = 32 << 10;
  static final int PAYLOAD = BLOCK - Integer.BYTES;
  static final int END = 0;
  static final int INDEX = 1;
  static final int ENTRY = 2;
  static final int KEEP = 3;

  final long id = ThreadLocalRandom.current().nextLong();
  private final StoreFile file;
  private final byte[] block = new byte[BLOCK];
  private int used;
  private long blocks;
  private boolean keepsAny;

  PieceWriter(StoreFile file, long storeId) {
    this.file = file;
    LongStream.of(MAGIC, storeId, id).forEach(number -> put(number, Long.BYTES));
  }

  static int checksum(byte[] block, int length, long id, long number) {
    return Page.checksum(block, 0, length) ^ (int) id ^ (int) number;
  }

  @Override
  public void startIndex(byte[] name, byte[] properties, long entries) {
    put(INDEX, 1);
    put(name);
    put(properties);
    put(entries, Long.BYTES);
  }

  @Override
  public void add(byte[] key, InputStream value) throws IOException {
    put(ENTRY, 1);
    put(key);
    put(value.available(), Integer.BYTES);
    while (value.available() > 0) {
      advance(value.read(block, used, PAYLOAD - used));
    }
  }

  void keep(KeyInterval keys) {
    if (!keys.isEmpty()) {
      keepsAny = true;
      put(KEEP, 1);
      put(keys.from());
      put(Objects.requireNonNullElse(keys.to(), Layer.NO_BYTES));
    }
  }

  /** Whether it needs the backup before. */
  boolean keepsAny() {
    return keepsAny;
  }

  private void put(long number, int bytes) {
    for (int i = 0; i < bytes; i++) {
      block[used] = (byte) (number >>> (Byte.SIZE * i));
      advance(1);
    }
  }

  private void put(byte[] bytes) {
    put(bytes.length, Character.BYTES);
    for (int at = 0; at < bytes.length; ) {
      int length = Math.min(bytes.length - at, PAYLOAD - used);
      System.arraycopy(bytes, at, block, used, length);
      advance(length);
      at += length;
    }
  }

  private void advance(int bytes) {
    used += bytes;
    if (used == PAYLOAD) {
      writeBlock();
    }
  }

  private void writeBlock() {
    Bytes.putI32(block, used, checksum(block, used, id, blocks));
    file.write(blocks++ * BLOCK, block, used + Integer.BYTES);
    used = 0;
  }

  /** Makes the piece durable, and returns its length. */
  long finish() {
    put(END, 1);
    if (used > 0) {
      writeBlock();
    }
    file.sync();
    return file.size();
  }
}
