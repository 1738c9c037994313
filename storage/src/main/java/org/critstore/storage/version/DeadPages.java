package org.critstore.storage.version;

import java.util.Arrays;

/** Pages that were replaced or removed, each with its birth, kept as runs. */
final class DeadPages {
  /** The birth of a page that was not read: any older version may see it. */
  static final long UNKNOWN_BIRTH = 0;

  private static final long[] EMPTY = {};

  /** For each run: length in the high half and first page in the low half, then the birth. */
  private long[] runs = EMPTY;

  private int used;

  @FunctionalInterface
  interface Visitor {
    void visit(int number, long birth);
  }

  void add(int number, long birth) {
    if (used > 0 && runs[used - 1] == birth && end(runs[used - 2]) == number) {
      runs[used - 2] += 1L << 32;
      return;
    }
    if (used == runs.length) {
      runs = Arrays.copyOf(runs, Math.max(16, used * 2));
    }
    runs[used++] = 1L << 32 | number;
    runs[used++] = birth;
  }

  void forEach(Visitor visitor) {
    for (int i = 0; i < used; i += 2) {
      for (int number = (int) runs[i]; number < end(runs[i]); number++) {
        visitor.visit(number, runs[i + 1]);
      }
    }
  }

  long countBornBy(long epoch) {
    long count = 0;
    for (int i = 0; i < used; i += 2) {
      count += runs[i + 1] <= epoch ? runs[i] >>> 32 : 0;
    }
    return count;
  }

  private static int end(long run) {
    return (int) run + (int) (run >>> 32);
  }
}
