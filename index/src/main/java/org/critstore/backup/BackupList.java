package org.critstore.backup;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.Page;
import org.jspecify.annotations.Nullable;

/**
 * The file that says which backups a directory has. A backup counts once it is listed.
 *
 * <pre>
 *  0  8    "CRITLIST"
 *  8  u32  CRC32C of all that follows
 * 12  u32  format version
 * 16  u64  store id
 * 24       a {@link Listed} for each backup, the oldest first
 * </pre>
 */
record BackupList(long storeId, List<Listed> backups) {
  static final String FILE_NAME = "backups";

  private static final long MAGIC =
      Page.wrap("CRITLIST".getBytes(StandardCharsets.US_ASCII)).getLong();
  private static final int FORMAT_VERSION = 1;
  private static final int CHECKSUM = 8;
  private static final int VERSION = 12;
  private static final int BACKUPS = 24;
  private static final int MAX_SIZE = 8 << 20;

  static BackupList read(StoreFile file) {
    byte[] bytes = new byte[(int) Math.max(BACKUPS, Math.min(file.size(), MAX_SIZE))];
    file.read(0, bytes, bytes.length);
    ByteBuffer in = Page.wrap(bytes);
    if (in.getLong() != MAGIC
        || in.getInt() != checksum(bytes)
        || (bytes.length - BACKUPS) % Listed.SIZE != 0) {
      throw StorageException.corrupt(file.path(), "this list of backups is damaged, or is none");
    }
    if (in.getInt() != FORMAT_VERSION) {
      throw new StorageException(
          StorageException.Kind.UNSUPPORTED_FORMAT,
          file.path() + " has a newer format; open it with a newer CritStore");
    }
    BackupList list = new BackupList(in.getLong(), new ArrayList<>());
    while (in.hasRemaining()) {
      list.backups.add(Listed.read(in));
    }
    return list;
  }

  private static int checksum(byte[] bytes) {
    return Page.checksum(bytes, VERSION, bytes.length - VERSION);
  }

  byte[] toBytes() {
    byte[] bytes = new byte[BACKUPS + backups.size() * Listed.SIZE];
    ByteBuffer out =
        Page.wrap(bytes).putLong(MAGIC).putInt(0).putInt(FORMAT_VERSION).putLong(storeId);
    backups.forEach(backup -> backup.appendTo(out));
    out.putInt(CHECKSUM, checksum(bytes));
    return bytes;
  }

  boolean isFull() {
    return BACKUPS + (backups.size() + 1L) * Listed.SIZE > MAX_SIZE;
  }

  @Nullable Listed last() {
    return backups.isEmpty() ? null : backups.get(backups.size() - 1);
  }

  /**
   * The backups that make up the one at a position: the last whole one, and those from there on.
   */
  List<Listed> chainOf(int position) {
    int first = position;
    while (first > 0 && backups.get(first).kind() != Listed.Kind.WHOLE) {
      first--;
    }
    return backups.subList(first, position + 1);
  }
}
