package org.critstore.storage.version;

import java.util.BitSet;
import org.critstore.storage.StorageException;

/** Hands out pages, the lowest free ones first, which keeps the file short. For any thread. */
final class FreePages {
  /** The length of the runs whose search is remembered, as a large file may have few of them. */
  private static final int LONG_RUN = 32;

  private final BitSet free = new BitSet();
  private volatile int count;
  private volatile int end;

  // No free page, and no long run of them, starts before these.
  private int lowest;
  private int lowestLongRun;

  /** Pages from {@code end} on are not in the store. None before it is free yet. */
  FreePages(int end) {
    this.end = end;
  }

  synchronized int take() {
    int number = find(1);
    takeAt(number, 1);
    return number;
  }

  /** The start of the lowest run of so many free pages, or else the end. */
  synchronized int find(int pages) {
    lowest = count == 0 ? end : free.nextSetBit(lowest);
    if (pages >= LONG_RUN) {
      lowestLongRun = find(Math.max(lowest, lowestLongRun), LONG_RUN);
      return find(lowestLongRun, pages);
    }
    return pages == 1 ? lowest : find(lowest, pages);
  }

  private int find(int from, int pages) {
    for (int start = free.nextSetBit(from); start >= 0; ) {
      int stop = free.nextClearBit(start);
      if (stop - start >= pages || stop == end) {
        return start;
      }
      start = free.nextSetBit(stop);
    }
    return end;
  }

  /** Takes up to so many pages from this one on, as far as they are free, and returns how many. */
  synchronized int takeAt(int first, int most) {
    if (most >= Integer.MAX_VALUE - first) {
      throw new StorageException(
          StorageException.Kind.IO, "the store has reached 8 TiB, its limit");
    }
    int stop = first;
    while (stop < first + most && free.get(stop)) {
      stop++;
    }
    free.clear(first, stop);
    count -= stop - first;
    if (stop < end) {
      return stop - first;
    }
    end = Math.max(end, first + most);
    return most;
  }

  synchronized void add(int number) {
    if (free.get(number)) {
      throw new StorageException(
          StorageException.Kind.CORRUPT, "page " + number + " is in use, but marked as free");
    }
    free.set(number);
    count++;
    lowest = Math.min(lowest, number);
    lowestLongRun = Math.min(lowestLongRun, Math.max(0, number - LONG_RUN));
  }

  /** Takes back pages that were never written. Those at the end leave the store. */
  synchronized void giveBack(int from, int to) {
    if (to == end) {
      end = from;
    }
    for (int number = from; number < Math.min(to, end); number++) {
      add(number);
    }
  }

  /** How many of the last pages are all free. */
  synchronized int countAtEnd() {
    return end - 1 - free.previousClearBit(end - 1);
  }

  /** Forgets the free pages at the end. */
  synchronized void cutEnd() {
    int cut = countAtEnd();
    free.clear(end - cut, end);
    count -= cut;
    end -= cut;
  }

  int count() {
    return count;
  }

  int end() {
    return end;
  }

  synchronized BitSet copy() {
    return (BitSet) free.clone();
  }
}
