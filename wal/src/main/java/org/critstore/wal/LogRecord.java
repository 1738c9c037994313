package org.critstore.wal;

import java.nio.ByteBuffer;
import org.critstore.storage.page.Page;

/**
 * One commit in the log.
 *
 * <pre>
 *  0  u32  marker: the low half of the log id
 *  4  u32  CRC32C of all that follows, XOR the high half of the log id
 *  8  u64  commit number
 * 16  u32  how many commits, counting this one, were not known to be durable when it was written
 * 20  u32  payload length
 * 24  payload
 * </pre>
 *
 * The marker lets a reader find records beyond a damaged one. Being random, it is not found in
 * users' values.
 */
public final class LogRecord {
  public static final int HEADER_SIZE = 24;

  /** The largest record, with its header. */
  public static final int MAX_SIZE = 1 << 24;

  private static final int MARKER = 0;
  private static final int CHECKSUM = 4;
  private static final int COMMIT = 8;
  private static final int AT_RISK = 16;
  private static final int LENGTH = 20;

  private LogRecord() {}

  /** Fills in the header of a record of {@code size} bytes whose payload is in place. */
  static void seal(byte[] record, int size, long logId, long commit, long durableCommit) {
    ByteBuffer out = Page.wrap(record).putInt(MARKER, (int) logId).putLong(COMMIT, commit);
    out.putInt(AT_RISK, (int) Math.min(commit - durableCommit, 0xFFFF_FFFFL));
    out.putInt(LENGTH, size - HEADER_SIZE).putInt(CHECKSUM, checksum(record, 0, size, logId));
  }

  /** The size of the record, if a header of this log starts at {@code at}, and else 0. */
  static int size(ByteBuffer log, int at, long logId) {
    if (log.getInt(at + MARKER) != (int) logId) {
      return 0;
    }
    int length = log.getInt(at + LENGTH);
    return length >= 0 && length <= MAX_SIZE - HEADER_SIZE ? HEADER_SIZE + length : 0;
  }

  static boolean isSealed(ByteBuffer log, int at, int size, long logId) {
    return log.getInt(at + CHECKSUM) == checksum(log.array(), log.arrayOffset() + at, size, logId);
  }

  static long commit(ByteBuffer log, int at) {
    return log.getLong(at + COMMIT);
  }

  /** The last commit that was known to be durable when the record was written. */
  static long durableCommit(ByteBuffer log, int at) {
    long atRisk = Integer.toUnsignedLong(log.getInt(at + AT_RISK));
    return atRisk == 0xFFFF_FFFFL ? 0 : commit(log, at) - atRisk;
  }

  private static int checksum(byte[] log, int at, int size, long logId) {
    return Page.checksum(log, at + COMMIT, size - COMMIT) ^ (int) (logId >>> 32);
  }
}
