package org.critstore.view;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Copies entries out in batches, each from a read of its own. The batches grow, so that a short
 * walk reads little and a long one seldom seeks.
 */
final class BatchedWalk {
  private static final int FIRST_BATCH_ENTRIES = 4;
  private static final int MAX_BATCH_ENTRIES = 1024;
  private static final int BATCH_BYTES = 256 << 10;

  private final boolean withValues;
  private Deque<Stored> batch = new ArrayDeque<>(0);
  private int batchEntries = FIRST_BATCH_ENTRIES;

  /** Null once a batch has reached the end. */
  private @Nullable ViewRange<?> unread;

  BatchedWalk(ViewRange<?> range, boolean withValues) {
    unread = range;
    this.withValues = withValues;
  }

  @Nullable Stored next() {
    ViewRange<?> range = unread;
    if (batch.isEmpty() && range != null) {
      batch = range.source().read(index -> readBatch(index, range));
      batchEntries = Math.min(4 * batchEntries, MAX_BATCH_ENTRIES);
    }
    return batch.poll();
  }

  private Deque<Stored> readBatch(Entries index, ViewRange<?> range) {
    Deque<Stored> entries = new ArrayDeque<>();
    long[] bytes = {0};
    Stored last =
        index.scan(
            range,
            withValues,
            entry -> {
              entries.add(entry);
              bytes[0] += (long) entry.key().length + entry.value().length;
              return entries.size() < batchEntries && bytes[0] < BATCH_BYTES;
            });
    unread = last == null ? null : range.onwardFromBytes(last.key(), false);
    return entries;
  }
}
