package org.critstore.change;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Consumer;
import org.critstore.tree.Edits;
import org.critstore.tree.KeyInterval;
import org.jspecify.annotations.Nullable;

/** Intervals of stored keys, by ascending start, in which something may have changed. */
@FunctionalInterface
public interface Spans {
  /** Null after the last. */
  @Nullable KeyInterval next();

  static Spans of(Edits edits) {
    return () -> edits.next() ? new KeyInterval(edits.key(), edits.end()) : null;
  }

  static Spans of(List<KeyInterval> sorted) {
    Iterator<KeyInterval> rest = sorted.iterator();
    return () -> rest.hasNext() ? rest.next() : null;
  }

  /** Has the keys of any of them, in intervals that do not touch. */
  static Spans union(List<Spans> parts) {
    record Head(KeyInterval keys, Spans rest) {}
    Queue<Head> heads =
        new PriorityQueue<>(
            Comparator.comparing(head -> head.keys().from(), Arrays::compareUnsigned));
    Consumer<Spans> advance =
        part -> {
          KeyInterval keys = part.next();
          if (keys != null) {
            heads.add(new Head(keys, part));
          }
        };
    parts.forEach(advance);
    return () -> {
      KeyInterval joined = null;
      while (!heads.isEmpty()
          && (joined == null || joined.reaches(heads.element().keys().from()))) {
        Head head = heads.remove();
        joined = joined == null ? head.keys() : joined.through(head.keys());
        advance.accept(head.rest());
      }
      return joined;
    };
  }
}
