package org.critstore.memtable;

import java.util.Arrays;
import org.agrona.collections.IntArrayList;

/**
 * Sorts points by key, a few bytes at a time. Each round packs the next bytes of a key and the
 * point's place into one {@code long}, so that sorting reads no key, and then takes up the runs
 * that are still equal.
 */
final class PointSorter {
  private static final int LENGTH_BITS = 3;
  private static final int SUPERSEDED = -1;

  private final int[] addresses;
  private final Point point;
  private final long[] order;
  private final int placeBits;
  private final int bytesPerRound;

  /** Start, end and known shared bytes of each run that waits. */
  private final IntArrayList runs = new IntArrayList();

  private PointSorter(Segments segments, int[] addresses) {
    this.addresses = addresses;
    point = new Point(segments);
    order = new long[addresses.length];
    Arrays.setAll(order, place -> place);
    placeBits = Integer.SIZE - Integer.numberOfLeadingZeros(addresses.length - 1);
    bytesPerRound = Math.min((Long.SIZE - LENGTH_BITS - placeBits) / Byte.SIZE, 6);
  }

  /** Of ascending addresses, the last for each key, in key order. Uses the array up. */
  static int[] sort(Segments segments, int[] addresses) {
    return addresses.length < 2 ? addresses : new PointSorter(segments, addresses).sort();
  }

  private int[] sort() {
    sortRun(0, order.length, 0);
    while (!runs.isEmpty()) {
      sortRun(pop(), pop(), pop());
    }
    int kept = 0;
    for (long item : order) {
      int address = addresses[place(item)];
      if (address != SUPERSEDED) {
        order[kept++] = address;
      }
    }
    int[] sorted = kept == addresses.length ? addresses : new int[kept];
    Arrays.setAll(sorted, i -> (int) order[i]);
    return sorted;
  }

  private int pop() {
    return runs.removeAt(runs.size() - 1);
  }

  private int place(long item) {
    return (int) (item & ((1L << placeBits) - 1));
  }

  private Point pointAt(int index) {
    return point.moveTo(addresses[place(order[index])]);
  }

  private void sortRun(int from, int to, int known) {
    int depth = sharedBytes(from, to, known);
    long keyMask = -1L << (Long.SIZE - bytesPerRound * Byte.SIZE);
    for (int i = from; i < to; i++) {
      long word = (pointAt(i).keyWord(depth) & keyMask) ^ Long.MIN_VALUE;
      long length = Math.min(point.keyLength() - depth, bytesPerRound + 1);
      order[i] = word | length << placeBits | place(order[i]);
    }
    Arrays.sort(order, from, to);
    for (int end = to, start = to - 1; end > from; end = start--) {
      while (start > from && order[start - 1] >>> placeBits == order[start] >>> placeBits) {
        start--;
      }
      if (end - start > 1) {
        takeUp(start, end, depth);
      }
    }
  }

  private void takeUp(int start, int end, int depth) {
    boolean keysGoOn = (order[start] >>> placeBits & ((1 << LENGTH_BITS) - 1)) > bytesPerRound;
    if (keysGoOn) {
      runs.addInt(depth + bytesPerRound);
      runs.addInt(end);
      runs.addInt(start);
    } else {
      for (int i = start; i < end - 1; i++) {
        addresses[place(order[i])] = SUPERSEDED;
      }
    }
  }

  private int sharedBytes(int from, int to, int known) {
    byte[] first = pointAt(from).key();
    int shared = first.length;
    for (int i = from + 1; i < to && shared > known; i++) {
      shared = pointAt(i).sharedBytes(first, known, shared);
    }
    return shared;
  }
}
