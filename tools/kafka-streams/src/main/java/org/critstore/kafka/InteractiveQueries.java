package org.critstore.kafka;

import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.query.FailureReason;
import org.apache.kafka.streams.query.KeyQuery;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.RangeQuery;
import org.apache.kafka.streams.query.ResultOrder;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Answers {@code KafkaStreams.query}. Kafka's wrappers turn every typed query that a key-value
 * store supports into one of two, over bytes.
 */
final class InteractiveQueries {
  private InteractiveQueries() {}

  static boolean isKnown(Query<?> query) {
    return query instanceof KeyQuery || query instanceof RangeQuery;
  }

  /** Only the bound's offsets for the store's own partition count. */
  static boolean hasReached(Position position, PositionBound bound, int partition) {
    for (String topic : bound.position().getTopics()) {
      Long wanted = bound.position().getPartitionPositions(topic).get(partition);
      Long reached = position.getPartitionPositions(topic).get(partition);
      if (wanted != null && (reached == null || reached < wanted)) {
        return false;
      }
    }
    return true;
  }

  @SuppressWarnings("unchecked") // R is byte[] for a key query and an iterator for a range query.
  static <R> QueryResult<R> run(Query<R> known, ReadOnlyKeyValueStore<Bytes, byte[]> view) {
    try {
      return (QueryResult<R>) QueryResult.forResult(answer(known, view));
    } catch (StreamsException e) {
      return QueryResult.forFailure(FailureReason.STORE_EXCEPTION, e.toString());
    }
  }

  private static @Nullable Object answer(
      Query<?> known, ReadOnlyKeyValueStore<Bytes, byte[]> view) {
    if (known instanceof KeyQuery<?, ?> query) {
      return view.get((Bytes) query.getKey());
    }
    RangeQuery<?, ?> query = (RangeQuery<?, ?>) known;
    Bytes from = (Bytes) query.getLowerBound().orElse(null);
    Bytes to = (Bytes) query.getUpperBound().orElse(null);
    return query.resultOrder() == ResultOrder.DESCENDING
        ? view.reverseRange(from, to)
        : view.range(from, to);
  }
}
