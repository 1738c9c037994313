package org.critstore.view;

import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Where a map or set view finds its index: in one snapshot or transaction, or in a store. */
public interface ViewSource {
  /** Applies {@code reader} to one state of the index. */
  <T extends @Nullable Object> T read(Function<Entries, T> reader);

  /**
   * Applies {@code writer} with no other writer in between.
   *
   * @throws UnsupportedOperationException if the index is read-only
   */
  <T extends @Nullable Object> T write(Function<Entries, T> writer);

  /**
   * Gives the range's entries one by one, then null. It holds nothing that must be released.
   * Without values, each entry's value reads as empty.
   */
  default Supplier<@Nullable Stored> walk(ViewRange<?> range, boolean withValues) {
    return new BatchedWalk(range, withValues)::next;
  }
}
