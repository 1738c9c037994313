package org.critstore;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Spliterator;
import java.util.function.Consumer;
import org.critstore.layer.Layer;
import org.jspecify.annotations.Nullable;

/** The keys of a range as a set. It never reads a value. */
final class SetView<K> extends ViewSet<K, K> implements NavigableSet<K> {
  /** A new key gets an empty value. False for the keys of a map, where it would need one. */
  private final boolean canAdd;

  SetView(ViewRange<K> range, boolean canAdd) {
    super(range, false);
    this.canAdd = canAdd;
  }

  @Override
  K elementOf(Entry entry) {
    return range.keyOf(entry);
  }

  @Override
  Object comparable(Object element) {
    return StandIn.of(range.codec(), element);
  }

  @Override
  byte @Nullable [] find(Index index, Object element) {
    byte[] key = range.keyToFind(element);
    return key != null && index.contains(key) ? key : null;
  }

  @Override
  public boolean add(K key) {
    return addAll(Collections.singleton(key));
  }

  @Override
  public boolean addAll(Collection<? extends K> keys) {
    Objects.requireNonNull(keys, "keys");
    if (!canAdd) {
      throw new UnsupportedOperationException("a map's key needs a value; put it in the map");
    }
    return source.write(
        index -> {
          boolean changed = false;
          for (K key : keys) {
            changed |= index.putIfAbsent(range.keyToStore(key), Layer.NO_BYTES);
          }
          return changed;
        });
  }

  @Override
  public Comparator<K> comparator() {
    return range.comparator();
  }

  @Override
  public Spliterator<K> spliterator() {
    return new SortedSpliterator<>(super.spliterator(), comparator());
  }

  @Override
  public K first() {
    return range.requireFirstKey();
  }

  @Override
  public K last() {
    return range.reversed().requireFirstKey();
  }

  @Override
  public @Nullable K lower(K key) {
    return range.backFrom(key, false).firstKey();
  }

  @Override
  public @Nullable K floor(K key) {
    return range.backFrom(key, true).firstKey();
  }

  @Override
  public @Nullable K ceiling(K key) {
    return range.onwardFrom(key, true).firstKey();
  }

  @Override
  public @Nullable K higher(K key) {
    return range.onwardFrom(key, false).firstKey();
  }

  @Override
  public @Nullable K pollFirst() {
    return range.pollFirst(false, range::keyOf);
  }

  @Override
  public @Nullable K pollLast() {
    return range.reversed().pollFirst(false, range::keyOf);
  }

  @Override
  public Iterator<K> descendingIterator() {
    return descendingSet().iterator();
  }

  @Override
  public SetView<K> descendingSet() {
    return new SetView<>(range.reversed(), canAdd);
  }

  @Override
  public SetView<K> subSet(K from, boolean fromInclusive, K to, boolean toInclusive) {
    return new SetView<>(range.between(from, fromInclusive, to, toInclusive), canAdd);
  }

  @Override
  public SetView<K> subSet(K from, K to) {
    return subSet(from, true, to, false);
  }

  @Override
  public SetView<K> headSet(K to, boolean inclusive) {
    return new SetView<>(range.head(to, inclusive), canAdd);
  }

  @Override
  public SetView<K> headSet(K to) {
    return headSet(to, false);
  }

  @Override
  public SetView<K> tailSet(K from, boolean inclusive) {
    return new SetView<>(range.tail(from, inclusive), canAdd);
  }

  @Override
  public SetView<K> tailSet(K from) {
    return tailSet(from, true);
  }

  /** Adds the order to a spliterator of the JDK, whose parts would claim to be in natural order. */
  private record SortedSpliterator<E>(Spliterator<E> elements, Comparator<E> order)
      implements Spliterator<E> {
    @Override
    public boolean tryAdvance(Consumer<? super E> action) {
      return elements.tryAdvance(action);
    }

    @Override
    public @Nullable Spliterator<E> trySplit() {
      Spliterator<E> first = elements.trySplit();
      return first == null ? null : new SortedSpliterator<>(first, order);
    }

    @Override
    public long estimateSize() {
      return elements.estimateSize();
    }

    @Override
    public int characteristics() {
      return elements.characteristics() | SORTED;
    }

    @Override
    public Comparator<E> getComparator() {
      return order;
    }
  }
}
