package org.critstore.view;

import java.util.Comparator;
import java.util.Spliterator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Adds the order to a spliterator of the JDK, whose parts would claim to be in natural order. */
record SortedSpliterator<E>(Spliterator<E> elements, Comparator<E> order)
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
