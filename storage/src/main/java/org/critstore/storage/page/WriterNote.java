package org.critstore.storage.page;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * What a header page tells other processes that have the store open. None of it is needed to read
 * the store, and only that of the second header counts.
 *
 * <pre>
 * 256  u64  claim: a random number, not 0, of the writer that opened the store last
 * 264  u64  number of ranges
 * 272  u64  first epoch, u64 last epoch, for each range in ascending order
 * </pre>
 *
 * @param kept the epochs of the earlier checkpoints whose pages have not been reused
 */
record WriterNote(long claim, List<Epochs> kept) {
  static final int CLAIM = 256;
  private static final int COUNT = 264;
  private static final int RANGES = 272;
  private static final int RANGE_SIZE = 2 * Long.BYTES;

  static final int MAX_RANGES = (Lineage.START - RANGES) / RANGE_SIZE;

  /** In format 1 they may fill the page. */
  private static final int MAX_READ = (Page.SIZE - RANGES) / RANGE_SIZE;

  /** Both ends are included. */
  record Epochs(long first, long last) {}

  static WriterNote decode(ByteBuffer page) {
    long count = page.getLong(COUNT);
    if (count < 0 || count > MAX_READ) {
      return new WriterNote(0, List.of());
    }
    List<Epochs> kept = new ArrayList<>();
    for (int at = RANGES; kept.size() < count; at += RANGE_SIZE) {
      kept.add(new Epochs(page.getLong(at), page.getLong(at + Long.BYTES)));
    }
    return new WriterNote(page.getLong(CLAIM), kept);
  }

  void encode(ByteBuffer page) {
    page.putLong(CLAIM, claim).putLong(COUNT, kept.size());
    page.position(RANGES);
    kept.forEach(range -> page.putLong(range.first()).putLong(range.last()));
  }

  boolean keepsAny(long firstEpoch, long lastEpoch) {
    return kept.stream()
        .anyMatch(range -> range.first() <= lastEpoch && range.last() >= firstEpoch);
  }
}
