package org.critstore.kafka;

import java.time.Duration;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.critstore.kafka.file.Settings;
import org.critstore.kafka.file.ValueFormat;

/**
 * Suppliers that take the place of those with the same names in Kafka's {@code Stores}. {@link
 * CritStoreDslStoreSuppliers} makes them the DSL's default.
 *
 * <p>A store's name is also the name of its directory, so one that is empty or is a path gets an
 * {@link IllegalArgumentException}. Kafka Streams older than 3.9, or than 4.3 for a store with
 * headers, gets a {@code StreamsException}.
 */
public final class CritStores {
  /**
   * The Streams property for the heap, in bytes, that recent changes may take in each partition of
   * each store. At least 65,536. Without it, all partitions share one budget.
   */
  public static final String WRITE_BUFFER_BYTES_CONFIG = Settings.WRITE_BUFFER_BYTES_CONFIG;

  private CritStores() {}

  /** For {@code Stores.keyValueStoreBuilder}. */
  public static KeyValueBytesStoreSupplier persistentKeyValueStore(String name) {
    return Suppliers.keyValues(name, ValueFormat.PLAIN);
  }

  /** For {@code Materialized.as} and {@code Stores.timestampedKeyValueStoreBuilder}. */
  public static KeyValueBytesStoreSupplier persistentTimestampedKeyValueStore(String name) {
    return Suppliers.keyValues(name, ValueFormat.TIMESTAMPED);
  }

  /** For {@code Materialized.as} and {@code Stores.timestampedKeyValueStoreWithHeadersBuilder}. */
  public static KeyValueBytesStoreSupplier persistentTimestampedKeyValueStoreWithHeaders(
      String name) {
    return Suppliers.keyValues(name, ValueFormat.HEADERS);
  }

  /**
   * For {@code StreamJoined} and {@code Stores.windowStoreBuilder}.
   *
   * <p>A left or outer join has a third store, which Kafka takes from the DSL's suppliers and so by
   * default from RocksDB. Add {@code .withDslStoreSuppliers(new CritStoreDslStoreSuppliers())} to
   * the {@code StreamJoined}, or name that class in {@code dsl.store.suppliers.class}.
   */
  public static WindowBytesStoreSupplier persistentWindowStore(
      String name, Duration retentionPeriod, Duration windowSize, boolean retainDuplicates) {
    return Suppliers.windows(
        name,
        ValueFormat.PLAIN,
        Suppliers.shape(name, retentionPeriod, windowSize, retainDuplicates));
  }

  /** For {@code Materialized.as} and {@code Stores.timestampedWindowStoreBuilder}. */
  public static WindowBytesStoreSupplier persistentTimestampedWindowStore(
      String name, Duration retentionPeriod, Duration windowSize, boolean retainDuplicates) {
    return Suppliers.windows(
        name,
        ValueFormat.TIMESTAMPED,
        Suppliers.shape(name, retentionPeriod, windowSize, retainDuplicates));
  }

  /** For {@code Materialized.as} and {@code Stores.timestampedWindowStoreWithHeadersBuilder}. */
  public static WindowBytesStoreSupplier persistentTimestampedWindowStoreWithHeaders(
      String name, Duration retentionPeriod, Duration windowSize, boolean retainDuplicates) {
    return Suppliers.windows(
        name,
        ValueFormat.HEADERS,
        Suppliers.shape(name, retentionPeriod, windowSize, retainDuplicates));
  }

  /** For {@code Materialized.as} and {@code Stores.sessionStoreBuilder}. */
  public static SessionBytesStoreSupplier persistentSessionStore(
      String name, Duration retentionPeriod) {
    return Suppliers.sessions(name, ValueFormat.PLAIN, retentionPeriod, false);
  }

  /** For {@code Materialized.as} and {@code Stores.sessionStoreWithHeadersBuilder}. */
  public static SessionBytesStoreSupplier persistentSessionStoreWithHeaders(
      String name, Duration retentionPeriod) {
    return Suppliers.sessions(name, ValueFormat.SESSION_HEADERS, retentionPeriod, false);
  }
}
