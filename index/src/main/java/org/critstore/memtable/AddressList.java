package org.critstore.memtable;

import java.lang.invoke.VarHandle;
import java.nio.LongBuffer;
import java.util.Arrays;

/**
 * Addresses in ascending order, each with a <i>note</i>. One thread adds and cuts, and any may read
 * the items before an address that was published to it and that no cut passes.
 */
final class AddressList {
  /** The address in the high half, and the note in the low. */
  private volatile LongBuffer items = LongBuffer.allocate(2);

  /** Raised after a release fence, and read before an acquire fence. */
  private int size;

  /** For the thread that adds. */
  int size() {
    return size;
  }

  void add(int address, int note) {
    if (size == items.capacity()) {
      items = LongBuffer.wrap(Arrays.copyOf(items.array(), size + size / 2));
    }
    items.put(size, item(address, note));
    VarHandle.releaseFence();
    size++;
  }

  private static long item(int address, int note) {
    return (long) address << 32 | Integer.toUnsignedLong(note);
  }

  int address(int index) {
    return (int) (items.get(index) >>> 32);
  }

  int note(int index) {
    return (int) items.get(index);
  }

  void setNote(int index, int note) {
    items.put(index, item(address(index), note));
  }

  int[] addresses(int from, int to) {
    int[] addresses = new int[to - from];
    Arrays.setAll(addresses, i -> address(from + i));
    return addresses;
  }

  /** The number of items before an address. Most callers ask for all, which takes no search. */
  int countBefore(int address) {
    int known = size;
    VarHandle.acquireFence();
    LongBuffer all = items;
    // A read that outlasts its transaction may add to a list that has been moved.
    int high = Math.min(known, all.capacity());
    if (high == 0 || all.get(high - 1) >>> 32 < address) {
      return high;
    }
    int low = 0;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (all.get(middle) >>> 32 < address) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Forgets the items from an address on. */
  void truncate(int end) {
    size = countBefore(end);
  }

  void moveTo(OffHeap file) {
    file.add(items.slice(0, size), moved -> items = moved);
  }
}
