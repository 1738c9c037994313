package org.critstore;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Where a map or set view finds its index: in one snapshot or transaction, or in a store. */
interface ViewSource {
  /** What each entry that is written through the view gets, if anything. */
  @Nullable Expiry expiry();

  /** Applies {@code reader} to one state of the index. */
  <T extends @Nullable Object> T read(Function<Index, T> reader);

  /**
   * Applies {@code writer} with no other writer in between.
   *
   * @throws UnsupportedOperationException if the index is read-only
   */
  <T extends @Nullable Object> T write(Function<MutableIndex, T> writer);

  /** As {@link ViewRange#walk}. It holds nothing that must be released. */
  Supplier<@Nullable Entry> walk(ViewRange<?> range, boolean withValues);

  private static <I extends Index> I requireOneValueEach(I index) {
    if (index.layers.pairs != null) {
      throw new UnsupportedOperationException(
          "an index with multiple values is no map or set; use a cursor");
    }
    return index;
  }

  /** An index of a snapshot or a transaction, for as long as that is open. */
  record OfIndex(Index index, @Nullable Expiry expiry) implements ViewSource {
    public OfIndex {
      index.guard.enter();
      requireOneValueEach(index);
    }

    @Override
    public <T extends @Nullable Object> T read(Function<Index, T> reader) {
      return reader.apply(index);
    }

    @Override
    public <T extends @Nullable Object> T write(Function<MutableIndex, T> writer) {
      if (index instanceof MutableIndex mutable) {
        return writer.apply(mutable);
      }
      throw new UnsupportedOperationException("a snapshot is read-only; write in a transaction");
    }

    @Override
    public Supplier<@Nullable Entry> walk(ViewRange<?> range, boolean withValues) {
      return range.walk(index, withValues);
    }
  }

  /** A snapshot for each read, and a transaction for each write. */
  record OfStore(Store store, String name, @Nullable Expiry expiry) implements ViewSource {
    @Override
    public <T extends @Nullable Object> T read(Function<Index, T> reader) {
      return store.<T>read(snapshot -> reader.apply(requireOneValueEach(snapshot.index(name))));
    }

    @Override
    public <T extends @Nullable Object> T write(Function<MutableIndex, T> writer) {
      IndexOptions plain = IndexOptions.defaults();
      IndexOptions ifAbsent = expiry == null ? plain : plain.withExpiry();
      return store.<T>compute(
          transaction -> {
            MutableIndex index = requireOneValueEach(transaction.indexCreatedByPut(name, ifAbsent));
            if (expiry != null) {
              index.requireExpiry();
            }
            return writer.apply(index);
          });
    }

    @Override
    public Supplier<@Nullable Entry> walk(ViewRange<?> range, boolean withValues) {
      return new BatchedWalk(range, withValues)::next;
    }
  }

  /**
   * Copies entries out in batches, each from a read of its own. The batches grow, so that a short
   * walk reads little and a long one seldom seeks.
   */
  final class BatchedWalk {
    private static final int FIRST_BATCH_ENTRIES = 4;
    private static final int MAX_BATCH_ENTRIES = 1024;
    private static final int BATCH_BYTES = 256 << 10;

    private final boolean withValues;
    private Deque<Entry> batch = new ArrayDeque<>(0);
    private int batchEntries = FIRST_BATCH_ENTRIES;

    /** Null once a batch has reached the end. */
    private @Nullable ViewRange<?> unread;

    BatchedWalk(ViewRange<?> range, boolean withValues) {
      unread = range;
      this.withValues = withValues;
    }

    @Nullable Entry next() {
      ViewRange<?> range = unread;
      if (batch.isEmpty() && range != null) {
        batch = range.source().read(index -> readBatch(index, range));
        batchEntries = Math.min(4 * batchEntries, MAX_BATCH_ENTRIES);
      }
      return batch.poll();
    }

    private Deque<Entry> readBatch(Index index, ViewRange<?> range) {
      Deque<Entry> entries = new ArrayDeque<>();
      long[] bytes = {0};
      Entry last =
          range.scan(
              index,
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
}
