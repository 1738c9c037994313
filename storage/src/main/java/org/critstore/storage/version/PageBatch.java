package org.critstore.storage.version;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.Executor;
import org.critstore.storage.BackgroundTask;
import org.critstore.storage.page.Page;

/**
 * Pages on their way to the file. Another thread writes one batch while the next is being filled.
 */
final class PageBatch {
  private static final int FIRST_CAPACITY = 4;

  private static final byte[] NO_BYTES = {};

  private final Pager pager;
  private final int capacity;
  private final BackgroundTask writing;

  private final int[] numbers;
  private byte[] filling = NO_BYTES;
  private byte[] spare = NO_BYTES;
  private int count;

  PageBatch(Pager pager, int capacity, Executor background) {
    this.pager = pager;
    this.capacity = capacity;
    numbers = new int[capacity];
    writing = new BackgroundTask(background);
  }

  void add(int number, ByteBuffer page) {
    if (count == capacity) {
      writing.await();

      byte[] full = filling;
      int[] fullNumbers = numbers.clone();
      filling = spare;
      spare = full;
      count = 0;
      writing.start(() -> write(full, fullNumbers, capacity));
    }
    if (count * Page.SIZE == filling.length) {
      int pages =
          spare.length > 0 ? capacity : Math.min(capacity, Math.max(FIRST_CAPACITY, 4 * count));
      filling = Arrays.copyOf(filling, pages * Page.SIZE);
    }
    System.arraycopy(Page.bytes(page), 0, filling, count * Page.SIZE, Page.SIZE);
    numbers[count++] = number;
  }

  /** Returns once all pages are in the file, and whether there were any. */
  boolean flush() {
    writing.await();
    int pending = count;
    count = 0;
    write(filling, numbers, pending);
    return pending > 0;
  }

  /** Consecutive pages go in one call. */
  private void write(byte[] pages, int[] pageNumbers, int total) {
    for (int from = 0, to = 1; from < total; from = to++) {
      while (to < total && pageNumbers[to] == pageNumbers[to - 1] + 1) {
        to++;
      }
      if (from > 0) {
        System.arraycopy(pages, from * Page.SIZE, pages, 0, (to - from) * Page.SIZE);
      }
      pager.write(pageNumbers[from], pages, to - from);
    }
  }

  /** Gives up the pages and the memory. Nothing is written after this returns. */
  void clear() {
    writing.cancel();

    count = 0;
    filling = NO_BYTES;
    spare = NO_BYTES;
  }
}
