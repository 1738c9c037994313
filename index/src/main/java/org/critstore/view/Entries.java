package org.critstore.view;

import java.util.function.Predicate;
import java.util.function.Supplier;
import org.critstore.tree.KeyInterval;
import org.jspecify.annotations.Nullable;

/** One state of an index, as a view uses it. Only those that a writer is given can be changed. */
public interface Entries {
  byte @Nullable [] get(byte[] key);

  boolean contains(byte[] key);

  long count(KeyInterval keys);

  /** As {@link ViewSource#walk}. */
  Supplier<@Nullable Stored> walk(ViewRange<?> range, boolean withValues);

  /** Goes on for as long as the visitor returns true. Returns the entry at which it stopped. */
  default @Nullable Stored scan(ViewRange<?> range, boolean withValues, Predicate<Stored> visitor) {
    Supplier<@Nullable Stored> walk = walk(range, withValues);
    Stored entry = walk.get();
    while (entry != null && visitor.test(entry)) {
      entry = walk.get();
    }
    return entry;
  }

  void put(byte[] key, byte[] value);

  /** Like {@link #put}, but a key that is present keeps its deadline, unless the view gives one. */
  void update(byte[] key, byte[] value);

  boolean putIfAbsent(byte[] key, byte[] value);

  boolean remove(byte[] key);

  long removeAll(KeyInterval keys);
}
