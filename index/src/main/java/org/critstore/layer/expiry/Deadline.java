package org.critstore.layer.expiry;

import java.time.Duration;
import java.time.Instant;
import java.util.function.Predicate;
import org.critstore.layer.DamagedIndexException;
import org.critstore.tree.EntryCursor;

/**
 * A time in milliseconds since 1970, as 6 bytes, big-endian. It comes before an entry's value, and
 * before its key in the order of deadlines. A value without a deadline has the one byte FF instead.
 */
public final class Deadline {
  public static final long NEVER = Long.MAX_VALUE;

  static final int SIZE = 6;

  private static final byte NONE = (byte) 0xFF;

  /** The last millisecond of the year 9999. */
  private static final long LATEST = 253_402_300_799_999L;

  private Deadline() {}

  /** The nearest time that can be stored, and not a later one within the range. */
  public static long at(Instant time) {
    if (time.isBefore(Instant.EPOCH)) {
      return 0;
    }
    return time.getEpochSecond() > LATEST / 1000 ? LATEST : time.toEpochMilli();
  }

  /** Rounds up, so that an entry with any time to live is present at {@code now}. */
  public static long after(long now, Duration timeToLive) {
    return timeToLive.toSeconds() > LATEST / 1000
        ? LATEST
        : clamp(clamp(now) + timeToLive.plusNanos(999_999).toMillis());
  }

  /** In the order of deadlines, the bound above all that have passed at this time. */
  public static byte[] firstAfter(long now) {
    return before(clamp(now) + 1, new byte[0]);
  }

  /** Tests the entry of a cursor whose values start with their deadlines. For one thread. */
  public static Predicate<EntryCursor> isAliveAt(long now) {
    byte[] start = new byte[SIZE];
    long time = clamp(now);
    return cursor -> read(start, cursor.value(start)) > time;
  }

  static long clamp(long millis) {
    return Math.max(0, Math.min(millis, LATEST));
  }

  static int sizeOf(long deadline) {
    return deadline == NEVER ? 1 : SIZE;
  }

  static byte[] before(long deadline, byte[] rest) {
    int size = sizeOf(deadline);
    byte[] bytes = new byte[size + rest.length];
    bytes[0] = NONE;
    for (int at = 0; deadline != NEVER && at < SIZE; at++) {
      bytes[at] = (byte) (deadline >>> (Byte.SIZE * (SIZE - 1 - at)));
    }
    System.arraycopy(rest, 0, bytes, size, rest.length);
    return bytes;
  }

  /** Reads the start of something that has {@code length} bytes in all. */
  static long read(byte[] start, int length) {
    if (length > 0 && start[0] == NONE) {
      return NEVER;
    }
    if (length < SIZE) {
      throw new DamagedIndexException("an entry's deadline is cut off");
    }
    long deadline = 0;
    for (int at = 0; at < SIZE; at++) {
      deadline = deadline << Byte.SIZE | (start[at] & 0xFF);
    }
    return deadline;
  }
}
