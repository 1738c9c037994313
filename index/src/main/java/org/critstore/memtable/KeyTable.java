package org.critstore.memtable;

import java.lang.invoke.VarHandle;
import java.nio.LongBuffer;
import java.util.concurrent.ThreadLocalRandom;
import org.critstore.tree.key.Bytes;

/**
 * A hash table that finds the newest point of a key. A point links to the one before it with the
 * same hash, so a reader of an older state walks back. One thread adds, and any may look up.
 */
final class KeyTable {
  static final int ABSENT = -1;

  /** Too many later points have the same hash. */
  static final int GAVE_UP = -2;

  /** Marks a change that is no point. */
  static final int NO_HASH = 0;

  private static final int MAX_STEPS = 64;
  private static final long MULTIPLIER = 0x9E37_79B9_7F4A_7C15L;

  /** Random, so that no one can choose keys that collide. */
  private static final long SEED = ThreadLocalRandom.current().nextLong();

  private final Segments segments;

  /** The note of a point is its hash, and once linked the older point's number, from 1. */
  private final AddressList changes;

  /**
   * A hash, never 0, in the high half, and the number of its newest point in the low. Written after
   * a release fence, and read before an acquire fence.
   */
  private volatile LongBuffer slots = LongBuffer.allocate(8);

  private int usedSlots;
  private int linked;

  KeyTable(Segments segments, AddressList changes) {
    this.segments = segments;
    this.changes = changes;
  }

  static int hash(byte[] bytes, int from, int length) {
    long hash = SEED + length;
    int end = from + length;
    if (length >= Long.BYTES) {
      for (int at = from; at < end - Long.BYTES; at += Long.BYTES) {
        hash = mix(hash ^ Bytes.i64(bytes, at));
      }
      hash = mix(hash ^ Bytes.i64(bytes, end - Long.BYTES));
    } else {
      long word = 0;
      for (int at = from; at < end; at++) {
        word = word << Byte.SIZE | (bytes[at] & 0xFF);
      }
      hash = mix(hash ^ word << Byte.SIZE);
    }
    return (int) (mix(hash) >>> 32) | 1;
  }

  private static long mix(long word) {
    return word * MULTIPLIER ^ Math.multiplyHigh(word, MULTIPLIER);
  }

  /** The slot that has the hash, or else the empty one that it would get. */
  private static int slotOf(LongBuffer table, int hash) {
    int slot = (int) ((Integer.toUnsignedLong(hash) * table.capacity()) >>> 32);
    for (long item; (item = table.get(slot)) != 0 && (int) (item >>> 32) != hash; ) {
      slot = (slot + 1) & (table.capacity() - 1);
    }
    return slot;
  }

  /** Enters the added points, and returns about how many of them repeat a key. */
  int link() {
    int repeats = 0;
    for (; linked < changes.size(); linked++) {
      int hash = changes.note(linked);
      if (hash != NO_HASH) {
        LongBuffer table = usedSlots < slots.capacity() / 4 * 3 ? slots : grow();
        int slot = slotOf(table, hash);
        usedSlots += table.get(slot) == 0 ? 1 : 0;
        repeats += table.get(slot) == 0 ? 0 : 1;
        changes.setNote(linked, (int) table.get(slot));
        VarHandle.releaseFence();
        table.put(slot, (long) hash << 32 | (linked + 1));
      }
    }
    return repeats;
  }

  /** Leaves out the hashes whose points were all undone, which may make room enough. */
  private LongBuffer grow() {
    LongBuffer old = slots;
    boolean isCrowded = linked >= old.capacity() / 8 * 3;
    LongBuffer grown = LongBuffer.allocate(isCrowded ? 2 * old.capacity() : old.capacity());
    usedSlots = 0;
    for (long item : old.array()) {
      if ((int) item != 0) {
        grown.put(slotOf(grown, (int) (item >>> 32)), item);
        usedSlots++;
      }
    }
    slots = grown;
    return grown;
  }

  /** The address of the key's last point before {@code end}, or ABSENT, or GAVE_UP. */
  int find(byte[] key, int end) {
    LongBuffer table = slots;
    int hash = hash(key, 0, key.length);
    int number = (int) table.get(slotOf(table, hash));
    VarHandle.acquireFence();
    for (int steps = 0; number != 0; steps++) {
      int address = changes.address(number - 1);
      if (address < end && new Point(segments).moveTo(address).hasKey(key)) {
        return address;
      }
      if (steps == MAX_STEPS) {
        return GAVE_UP;
      }
      number = changes.note(number - 1);
    }
    return ABSENT;
  }

  /** Forgets the changes from a number on. No other thread may be looking up. */
  void unlinkFrom(int count) {
    Point point = new Point(segments);
    while (linked > count) {
      int address = changes.address(--linked);
      int operation = Point.operation(segments, address);
      if (operation == Redo.PUT || operation == Redo.REMOVE) {
        byte[] key = point.moveTo(address).key();
        int hash = hash(key, 0, key.length);
        slots.put(slotOf(slots, hash), (long) hash << 32 | changes.note(linked));
      }
    }
  }

  void moveTo(OffHeap file) {
    file.add(slots, moved -> slots = moved);
  }
}
