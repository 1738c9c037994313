package org.critstore.storage.page;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/**
 * What every page but the two headers starts with. Numbers are little-endian.
 *
 * <pre>
 *  0  u32  CRC32C of bytes 4 to 4095, XOR the page number
 *  4  u8   kind
 *  5  u8   level: the height of a branch above the leaves, or what its kind says
 *  6  u16  count: entries, children or payload bytes, by kind
 *  8  u64  birth: the epoch in which the page was made
 * 16  u32  owner: the id of the index, or 0
 * </pre>
 *
 * <p>A <i>ref</i> is a {@code long} with a page's number in its low half and the low half of the
 * page's birth, its <i>stamp</i>, in the high half. The stamp exposes an older image of a page. A
 * page is passed around as a buffer and the page's offset in it, its <i>base</i>.
 */
public final class Page {
  public static final int SHIFT = 12;
  public static final int SIZE = 1 << SHIFT;
  public static final int HEADER_SIZE = 20;

  /** Pages 0 and 1 are the headers. */
  public static final int FIRST = 2;

  /** The ref of no page. */
  public static final long NONE = 0;

  public static final int LEAF = 1;
  public static final int BRANCH = 2;
  public static final int CHAIN = 3;
  public static final int SPACE_MAP = 4;

  private static final int CHECKSUM = 0;
  private static final int KIND = 4;
  private static final int LEVEL = 5;
  private static final int COUNT = 6;
  private static final int BIRTH = 8;
  private static final int OWNER = 16;

  private Page() {}

  public static long ref(int number, long birth) {
    return birth << 32 | Integer.toUnsignedLong(number);
  }

  public static int number(long ref) {
    return (int) ref;
  }

  public static int stamp(long ref) {
    return (int) (ref >>> 32);
  }

  /** The last epoch up to this one that has the ref's stamp. */
  public static long latestBirth(long ref, long epoch) {
    return epoch - Integer.toUnsignedLong((int) epoch - stamp(ref));
  }

  /** Where the page starts in the buffer that was read for {@code ref}. */
  public static int base(ByteBuffer buffer, long ref) {
    return buffer.capacity() == SIZE ? 0 : Segment.offset(number(ref));
  }

  public static long position(int number) {
    return (long) number << SHIFT;
  }

  public static int pagesFor(long bytes) {
    return (int) ((bytes + SIZE - 1) >>> SHIFT);
  }

  /** A zeroed buffer of one page. */
  public static ByteBuffer allocate() {
    return wrap(new byte[SIZE]);
  }

  /** A view of {@code bytes} in the byte order of the format. */
  public static ByteBuffer wrap(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** The array behind a buffer from {@link #allocate} or {@link #wrap}, at the same offsets. */
  @SuppressWarnings("ByteBufferBackingArray")
  public static byte[] bytes(ByteBuffer buffer) {
    return buffer.array();
  }

  public static int kind(ByteBuffer page, int base) {
    return page.get(base + KIND) & 0xFF;
  }

  public static int level(ByteBuffer page, int base) {
    return page.get(base + LEVEL) & 0xFF;
  }

  public static int count(ByteBuffer page, int base) {
    return page.getChar(base + COUNT);
  }

  public static long birth(ByteBuffer page, int base) {
    return page.getLong(base + BIRTH);
  }

  static boolean hasStamp(ByteBuffer page, int base, long ref) {
    return page.getInt(base + BIRTH) == stamp(ref);
  }

  public static int owner(ByteBuffer page, int base) {
    return page.getInt(base + OWNER);
  }

  public static void setLevel(ByteBuffer page, int level) {
    page.put(LEVEL, (byte) level);
  }

  public static void setCount(ByteBuffer page, int count) {
    page.putChar(COUNT, (char) count);
  }

  public static void setBirth(ByteBuffer page, long birth) {
    page.putLong(BIRTH, birth);
  }

  public static void setKindAndOwner(ByteBuffer page, int kind, int owner) {
    page.put(KIND, (byte) kind).putInt(OWNER, owner);
  }

  /** Sets the checksum. The buffer is on the heap: checksumming a mapping can kill the JVM. */
  public static void seal(ByteBuffer page, int base, int number) {
    page.putInt(base + CHECKSUM, checksum(page, base, number));
  }

  /** Tests the checksum of a page on the heap. */
  public static boolean isSealed(ByteBuffer page, int base, int number) {
    return page.getInt(base + CHECKSUM) == checksum(page, base, number);
  }

  private static int checksum(ByteBuffer page, int base, int number) {
    return checksum(page.array(), page.arrayOffset() + base + KIND, SIZE - KIND) ^ number;
  }

  public static int checksum(byte[] bytes, int from, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, from, length);
    return (int) crc.getValue();
  }
}
