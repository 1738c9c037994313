package org.critstore.kafka;

import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.critstore.kafka.file.KafkaVersion;
import org.critstore.kafka.file.ValueFormat;
import org.critstore.kafka.segment.Retention;
import org.critstore.kafka.segment.Segments;

/**
 * Puts the DSL's key-value, window and session stores on CritStore, as the value of {@code
 * dsl.store.suppliers.class}, or through {@code Materialized.withStoreType} or {@code
 * StreamJoined.withDslStoreSuppliers}. The third store of a left or outer stream-stream join can be
 * put on CritStore only with this class.
 */
public final class CritStoreDslStoreSuppliers implements DslStoreSuppliers {
  public CritStoreDslStoreSuppliers() {}

  @Override
  @SuppressWarnings("deprecation") // Before Kafka 4.3 there is only isTimestamped.
  public KeyValueBytesStoreSupplier keyValueStore(DslKeyValueParams params) {
    boolean headers = KafkaVersion.HAS_HEADERS && params.dslStoreFormat() == DslStoreFormat.HEADERS;
    return Suppliers.keyValues(params.name(), format(headers, params.isTimestamped()));
  }

  @Override
  @SuppressWarnings("deprecation") // Likewise.
  public WindowBytesStoreSupplier windowStore(DslWindowParams params) {
    boolean headers = KafkaVersion.HAS_HEADERS && params.dslStoreFormat() == DslStoreFormat.HEADERS;
    CritWindowStore.Shape shape =
        Suppliers.shape(
            params.name(),
            params.retentionPeriod(),
            params.windowSize(),
            params.retainDuplicates());
    if (emitsOnClose(params.emitStrategy())) {
      shape = inTimeOrder(shape, params.isSlidingWindow());
    }
    return Suppliers.windows(params.name(), format(headers, params.isTimestamped()), shape);
  }

  /**
   * Closed windows are fetched by time. Sliding windows get a time index for it. Others lie under
   * Streams' cache, which allows no order but that of the segments, so a segment is one window
   * long.
   */
  private static CritWindowStore.Shape inTimeOrder(CritWindowStore.Shape shape, boolean sliding) {
    long interval = sliding ? shape.segments().interval() : Math.max(1, shape.size());
    return new CritWindowStore.Shape(
        shape.size(),
        shape.retainsDuplicates(),
        Segments.ofWindows(interval, sliding),
        new Retention(shape.retention().period(), true));
  }

  @Override
  public SessionBytesStoreSupplier sessionStore(DslSessionParams params) {
    boolean headers = KafkaVersion.HAS_HEADERS && params.storeFormat() == DslStoreFormat.HEADERS;
    return Suppliers.sessions(
        params.name(),
        headers ? ValueFormat.SESSION_HEADERS : ValueFormat.PLAIN,
        params.retentionPeriod(),
        emitsOnClose(params.emitStrategy()));
  }

  private static boolean emitsOnClose(EmitStrategy strategy) {
    return strategy.type() == EmitStrategy.StrategyType.ON_WINDOW_CLOSE;
  }

  private static ValueFormat format(boolean headers, boolean timestamped) {
    if (headers) {
      return ValueFormat.HEADERS;
    }
    return timestamped ? ValueFormat.TIMESTAMPED : ValueFormat.PLAIN;
  }
}
