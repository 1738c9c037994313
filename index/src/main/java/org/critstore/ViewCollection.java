package org.critstore;

import java.util.AbstractCollection;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One element for each entry of a range. Each call that changes it is one write of the source. */
abstract class ViewCollection<K, E> extends AbstractCollection<E> {
  /** Not SIZED: a stream fails if the number of elements changes under it. */
  static final int TRAITS = Spliterator.ORDERED | Spliterator.NONNULL | Spliterator.CONCURRENT;

  final ViewRange<K> range;
  final ViewSource source;
  private final boolean withValues;

  ViewCollection(ViewRange<K> range, boolean withValues) {
    this.range = range;
    source = range.source();
    this.withValues = withValues;
  }

  abstract E elementOf(Entry entry);

  /** The object itself if its own {@code equals} will do, and otherwise what stands in for it. */
  abstract Object comparable(Object element);

  @Override
  public final int size() {
    return range.size();
  }

  @Override
  public final void clear() {
    range.clear();
  }

  @Override
  public final Iterator<E> iterator() {
    return new Elements();
  }

  @Override
  public Spliterator<E> spliterator() {
    return Spliterators.spliteratorUnknownSize(iterator(), TRAITS);
  }

  @Override
  public final boolean removeIf(Predicate<? super E> filter) {
    return removeMatches(Objects.requireNonNull(filter, "filter"), true);
  }

  @Override
  public boolean removeAll(Collection<?> unwanted) {
    return removeIf(memberOf(unwanted));
  }

  @Override
  public final boolean retainAll(Collection<?> wanted) {
    return removeIf(memberOf(wanted).negate());
  }

  /** Asks the collection first, as it may have its own idea of what is the same. */
  @SuppressWarnings("ReferenceEquality") // Tells an element from its stand-in.
  private Predicate<E> memberOf(Collection<?> others) {
    Objects.requireNonNull(others, "collection");
    Set<Object> standIns = new HashSet<>();
    return element -> {
      if (others.contains(element)) {
        return true;
      }
      Object standIn = comparable(element);
      if (standIn == element) {
        return false;
      }
      if (standIns.isEmpty()) {
        others.stream().filter(Objects::nonNull).map(this::comparable).forEach(standIns::add);
      }
      return standIns.contains(standIn);
    };
  }

  /** Removes the first match or all of them, and returns whether there was any. */
  final boolean removeMatches(Predicate<? super E> filter, boolean all) {
    return source.write(
        index -> {
          boolean[] removed = {false};
          range.scan(
              index,
              withValues,
              entry -> {
                removed[0] |= filter.test(elementOf(entry)) && index.remove(entry.key());
                return all || !removed[0];
              });
          return removed[0];
        });
  }

  private final class Elements implements Iterator<E> {
    private final Supplier<@Nullable Entry> walk = source.walk(range, withValues);
    private @Nullable Entry upcoming;
    private boolean ended;

    /** The key of the element last returned, until that is removed. */
    private byte @Nullable [] removable;

    @Override
    public boolean hasNext() {
      return peek() != null;
    }

    private @Nullable Entry peek() {
      if (upcoming == null && !ended) {
        upcoming = walk.get();
        ended = upcoming == null;
      }
      return upcoming;
    }

    @Override
    public E next() {
      Entry entry = peek();
      if (entry == null) {
        throw new NoSuchElementException();
      }
      upcoming = null;
      removable = entry.key();
      return elementOf(entry);
    }

    @Override
    public void remove() {
      byte[] key = removable;
      if (key == null) {
        throw new IllegalStateException("call next before each remove");
      }
      source.write(index -> index.remove(key));
      removable = null;
    }
  }
}
