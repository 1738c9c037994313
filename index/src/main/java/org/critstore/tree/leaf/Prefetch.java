package org.critstore.tree.leaf;

import java.nio.ByteBuffer;
import org.critstore.storage.page.Page;

/**
 * Reads a byte of each cache line in part of a leaf, so that the misses overlap and the code that
 * follows does not meet them one by one. Java has no prefetch instruction.
 */
public final class Prefetch {
  private static final int CACHE_LINE = 64;

  /** Takes what was read, now and then, so that the compiler must keep the reads. */
  @SuppressWarnings("UnusedVariable")
  private static int sink;

  private Prefetch() {}

  /** For a leaf with about this many entries. */
  public static void directory(ByteBuffer page, int base, int count) {
    upwards(page, base, Math.min(Leaf.size(count, 0, 0) + CACHE_LINE / 2, Page.SIZE));
  }

  public static void record(ByteBuffer page, int base, int slot) {
    int start = Leaf.recordStart(page, base, slot) & -CACHE_LINE;
    upwards(page, start, Leaf.recordEnd(page, base, slot) - start);
  }

  /** From the end, so that the processor goes on to fetch the page before, and not the next. */
  public static void pageDownwards(ByteBuffer page, int base) {
    int sum = 0;
    for (int offset = Page.SIZE - CACHE_LINE; offset >= 0; offset -= CACHE_LINE) {
      sum += page.get(base + offset);
    }
    keep(sum);
  }

  private static void upwards(ByteBuffer page, int from, int length) {
    int sum = 0;
    for (int offset = 0; offset < length; offset += CACHE_LINE) {
      sum += page.get(from + offset);
    }
    keep(sum);
  }

  /** Takes a sum of what was read, so that the compiler must keep the reads. */
  public static void keep(int sum) {
    if (sum == Integer.MIN_VALUE) {
      sink = sum;
    }
  }
}
