package org.critstore.view;

import java.util.function.Predicate;
import org.critstore.tree.KeyInterval;
import org.jspecify.annotations.Nullable;

/** One state of an index, as a view uses it. Only those that a writer is given can be changed. */
public interface Entries {
  byte @Nullable [] get(byte[] key);

  boolean contains(byte[] key);

  long count(KeyInterval keys);

  /** Goes on for as long as the visitor returns true. Returns the entry at which it stopped. */
  @Nullable Stored scan(Scan scan, Predicate<Stored> visitor);

  void put(byte[] key, byte[] value);

  /** Like {@link #put}, but a key that is present keeps its deadline, unless the view gives one. */
  void update(byte[] key, byte[] value);

  boolean putIfAbsent(byte[] key, byte[] value);

  boolean remove(byte[] key);

  long removeAll(KeyInterval keys);
}
