package org.critstore.wal;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.Page;
import org.jspecify.annotations.Nullable;

/**
 * The start of a log file, written once. It has a sector to itself, and records follow.
 *
 * <pre>
 *  0  8    "CRITSLOG"
 *  8  u64  store id
 * 16  u64  log id: random, and not 0
 * 24  u16  slot: 0 or 1, as in the file's name
 * 26  u16  1 if the writer syncs each commit, else 0
 * 28  u32  CRC32C of bytes 0 to 27
 * 32  u8   not 0 once a sync of the log has failed
 * </pre>
 */
record LogHeader(long storeId, long logId, int slot, boolean syncsCommits) {
  static final int SIZE = 512;

  private static final int CHECKSUM = 28;
  private static final int SYNC_FAILED = 32;
  private static final long MAGIC =
      Page.wrap("CRITSLOG".getBytes(StandardCharsets.US_ASCII)).getLong();

  /** Null if the file does not start with a sound header. */
  static @Nullable LogHeader read(StoreFile file) {
    byte[] bytes = new byte[SIZE];
    ByteBuffer in = Page.wrap(bytes);
    if (file.read(0, bytes, SIZE) < SIZE
        || in.getLong() != MAGIC
        || in.getInt(CHECKSUM) != Page.checksum(bytes, 0, CHECKSUM)) {
      return null;
    }
    return new LogHeader(in.getLong(), in.getLong(), in.getChar(), in.getChar() != 0);
  }

  /** Whether this is the header of that file of the log that the checkpoint names. */
  boolean continues(Header checkpoint, int wantedSlot) {
    return storeId == checkpoint.storeId() && logId == checkpoint.log().id() && slot == wantedSlot;
  }

  /** Needs no sync: the mark matters only while the cache shows records that the disk lacks. */
  static void markSyncFailed(StoreFile file) {
    file.write(SYNC_FAILED, new byte[] {1}, 1);
  }

  static boolean hasSyncFailed(StoreFile file) {
    byte[] mark = new byte[1];
    file.read(SYNC_FAILED, mark, 1);
    return mark[0] != 0;
  }

  /** Where the records after a checkpoint start. */
  static long start(Header checkpoint) {
    return Math.max(checkpoint.log().offset(), SIZE);
  }

  void write(StoreFile file) {
    byte[] bytes = new byte[SIZE];
    ByteBuffer out = Page.wrap(bytes).putLong(MAGIC).putLong(storeId).putLong(logId);
    out.putChar((char) slot).putChar((char) (syncsCommits ? 1 : 0));
    out.putInt(Page.checksum(bytes, 0, CHECKSUM));
    file.write(0, bytes, SIZE);
  }
}
