package org.critstore;

import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import org.jspecify.annotations.Nullable;

/** A {@link ViewCollection} whose elements name their keys, and so are found without a scan. */
abstract class ViewSet<K, E> extends ViewCollection<K, E> implements Set<E> {
  ViewSet(ViewRange<K> range, boolean withValues) {
    super(range, withValues);
  }

  /** The key of the entry that the element stands for, or null if the set does not contain it. */
  abstract byte @Nullable [] find(Index index, Object element);

  @Override
  public final boolean contains(Object element) {
    return source.read(index -> find(index, element) != null);
  }

  @Override
  public final boolean remove(Object element) {
    return removeAll(Collections.singleton(element));
  }

  @Override
  public final boolean removeAll(Collection<?> unwanted) {
    Objects.requireNonNull(unwanted, "unwanted");
    return source.write(
        index -> {
          boolean changed = false;
          for (Object element : unwanted) {
            byte[] key = find(index, element);
            changed |= key != null && index.remove(key);
          }
          return changed;
        });
  }

  @Override
  public Spliterator<E> spliterator() {
    return Spliterators.spliteratorUnknownSize(iterator(), TRAITS | Spliterator.DISTINCT);
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    try {
      return other == this
          || (other instanceof Set<?> set && source.read(index -> isAllOf(index, set)));
    } catch (ClassCastException | NullPointerException foreignElement) {
      return false;
    }
  }

  /** A set that is no view may hold two arrays with the same content, which are one key here. */
  private boolean isAllOf(Index index, Set<?> other) {
    if (Math.min(index.count(range.keys()), Integer.MAX_VALUE) != other.size()) {
      return false;
    }
    Set<ByteBuffer> seen = new HashSet<>();
    for (Object element : other) {
      byte[] key = find(index, element);
      if (key == null || !(other instanceof ViewSet || seen.add(ByteBuffer.wrap(key)))) {
        return false;
      }
    }
    return true;
  }

  @Override
  public final int hashCode() {
    return stream().mapToInt(element -> comparable(element).hashCode()).sum();
  }
}
