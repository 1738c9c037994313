package org.critstore.tree.leaf;

import java.nio.ByteBuffer;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.ValueRef;
import org.critstore.tree.key.Bytes;
import org.critstore.tree.key.CritBit;

/**
 * The layout of a leaf with n entries, at least one. An entry's <i>slot</i> is its rank in the
 * leaf.
 *
 * <pre>
 *  0  page header, whose count is n
 * 20  u16  prefix length
 * 22  u16  unused
 * 24  prefix: bytes with which every key starts
 *     n - 1 nodes of u32, in pre-order: position * 4096 + entries on the left - 1
 *     n + 1 bounds of u16: 4096, then the offset of each record
 *     zeros
 *     records, the last first, without gaps
 * </pre>
 *
 * A node's left subtree starts at the next node, and its right one as many nodes on as there are
 * entries on the left. The nodes and bounds are the <i>directory</i>.
 */
public final class Leaf {
  public static final int MAX_KEY_LENGTH = 1 << 15;
  public static final int MAX_VALUE_LENGTH = ValueRef.MAX_LENGTH;

  public static final int NODE_SIZE = Integer.BYTES;
  static final int BOUND_SIZE = Character.BYTES;

  /** What an entry takes besides its record. */
  static final int ENTRY_OVERHEAD = NODE_SIZE + BOUND_SIZE;

  private static final int PREFIX_LENGTH = Page.HEADER_SIZE;

  public static final int PREFIX = PREFIX_LENGTH + 4;

  private Leaf() {}

  static int size(int count, int prefixLength, int recordBytes) {
    return PREFIX + prefixLength + count * ENTRY_OVERHEAD - NODE_SIZE + BOUND_SIZE + recordBytes;
  }

  public static int usedBytes(ByteBuffer page, int base) {
    int count = Page.count(page, base);
    int lowestRecord = recordStart(page, base, count - 1) - base;
    return size(count, prefixLength(page, base), Page.SIZE - lowestRecord);
  }

  public static int prefixLength(ByteBuffer page, int base) {
    return page.getChar(base + PREFIX_LENGTH);
  }

  static void setPrefixLength(ByteBuffer page, int length) {
    page.putChar(PREFIX_LENGTH, (char) length);
  }

  public static int nodesAt(ByteBuffer page, int base) {
    return base + PREFIX + prefixLength(page, base);
  }

  static int boundsAt(ByteBuffer page, int base) {
    return nodesAt(page, base) + (Page.count(page, base) - 1) * NODE_SIZE;
  }

  public static int recordStart(ByteBuffer page, int base, int slot) {
    return recordEnd(page, base, slot + 1);
  }

  static int recordEnd(ByteBuffer page, int base, int slot) {
    return base + page.getChar(boundsAt(page, base, slot));
  }

  /**
   * Where a record's two bounds are. Read as one int, they suit {@link #start} and {@link #end}.
   */
  public static int boundsAt(ByteBuffer page, int base, int slot) {
    return boundsAt(page, base) + slot * BOUND_SIZE;
  }

  public static int start(int bounds) {
    return bounds >>> Character.SIZE;
  }

  public static int end(int bounds) {
    return (char) bounds;
  }

  public static int node(int position, int leftEntries) {
    return position << 12 | leftEntries - 1;
  }

  public static int position(int node) {
    return node >>> 12;
  }

  public static int leftEntries(int node) {
    return (node & 0xFFF) + 1;
  }

  /**
   * The bytes from a node to its child. Here and in {@link #sizeOfSide}, {@code right} is a {@link
   * CritBit#mask}: no processor could predict a branch on the key's bits.
   */
  public static int step(int leftEntries, int right) {
    return NODE_SIZE + ((leftEntries - 1) * NODE_SIZE & right);
  }

  /** The entries below the child of a node that has {@code size} of them. */
  public static int sizeOfSide(int size, int leftEntries, int right) {
    return leftEntries + (size - 2 * leftEntries & right);
  }

  /**
   * Whether every search stays within the nodes, and every record within the page, which has an
   * array to itself.
   */
  public static boolean isWellFormed(ByteBuffer page) {
    int count = Page.count(page, 0);
    return count > 0
        && Page.level(page, 0) == 0
        && size(count, prefixLength(page, 0), count) <= Page.SIZE
        && recordEnd(page, 0, 0) == Page.SIZE
        && usedBytes(page, 0) <= Page.SIZE
        && nodesFormATrie(Page.bytes(page), nodesAt(page, 0), count)
        && recordsAreWhole(page, prefixLength(page, 0), boundsAt(page, 0), count);
  }

  private static boolean nodesFormATrie(byte[] page, int nodes, int count) {
    char[] pendingSizes = new char[count];
    int pending = 0;
    int size = count;
    for (int i = 0; i < count - 1; i++) {
      while (size == 1) {
        size = pendingSizes[--pending];
      }
      int left = leftEntries(Bytes.i32(page, nodes + i * NODE_SIZE));
      if (left >= size) {
        return false;
      }
      pendingSizes[pending++] = (char) (size - left);
      size = left;
    }
    return true;
  }

  private static boolean recordsAreWhole(ByteBuffer leaf, int prefixLength, int bounds, int count) {
    byte[] page = Page.bytes(leaf);
    int end = Page.SIZE;
    for (int slot = 0; slot < count; slot++) {
      int at = Bytes.u16(page, bounds + (slot + 1) * BOUND_SIZE);
      int form = page[at] & 0xFF;
      boolean isShort = LeafRecord.isShort(form);
      int keyLength = isShort ? form : Bytes.u16(page, at + 1);
      int valueAt = LeafRecord.valueAt(at, form, keyLength, prefixLength);
      if (keyLength < prefixLength
          || valueAt > end
          || (!isShort && !longRecordIsWhole(leaf, form, keyLength, valueAt, end))) {
        return false;
      }
      end = at;
    }
    return true;
  }

  private static boolean longRecordIsWhole(
      ByteBuffer page, int form, int keyLength, int valueAt, int end) {
    boolean valueIsWhole =
        LeafRecord.holdsValue(form)
            || (LeafRecord.hasValueRef(form)
                ? end - valueAt == ValueRef.SIZE && ValueRef.at(page, valueAt).isPlausible()
                : LeafRecord.oldValue(page, form, valueAt, end) != null);
    return valueIsWhole
        && LeafRecord.isKnown(form)
        && keyLength <= MAX_KEY_LENGTH
        && LeafRecord.hasKeyChain(form) == keyLength > LeafRecord.MAX_INLINE_KEY;
  }
}
