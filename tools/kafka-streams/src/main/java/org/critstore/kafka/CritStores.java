package org.critstore.kafka;

import java.nio.file.Path;
import java.util.Objects;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.HeadersBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Suppliers that take the place of those with the same names in Kafka's {@code Stores}. {@link
 * CritStoreDslStoreSuppliers} makes them the DSL's default.
 *
 * <p>A store's name is also the name of its directory, so one that is empty or is a path gets an
 * {@link IllegalArgumentException}.
 */
public final class CritStores {
  /**
   * The Streams property for the heap, in bytes, that changed pages may take in each partition of
   * each store. At least 65,536. The default is 1/512 of the heap, from 256 KiB to 16 MiB.
   */
  public static final String WRITE_BUFFER_BYTES_CONFIG = "critstore.write.buffer.bytes";

  private CritStores() {}

  /** For {@code Stores.keyValueStoreBuilder}. */
  public static KeyValueBytesStoreSupplier persistentKeyValueStore(String name) {
    return new StoreSupplier(name, ValueFormat.PLAIN);
  }

  /** For {@code Materialized.as} and {@code Stores.timestampedKeyValueStoreBuilder}. */
  public static KeyValueBytesStoreSupplier persistentTimestampedKeyValueStore(String name) {
    return new StoreSupplier(name, ValueFormat.TIMESTAMPED);
  }

  /** For {@code Materialized.as} and {@code Stores.timestampedKeyValueStoreWithHeadersBuilder}. */
  public static KeyValueBytesStoreSupplier persistentTimestampedKeyValueStoreWithHeaders(
      String name) {
    return new HeadersSupplier(name);
  }

  private static class StoreSupplier implements KeyValueBytesStoreSupplier {
    private final String name;
    private final ValueFormat format;

    StoreSupplier(String name, ValueFormat format) {
      Objects.requireNonNull(name, "name cannot be null");
      if (name.isEmpty()
          || name.equals(".")
          || name.equals("..")
          || !name.equals(String.valueOf(Path.of(name).getFileName()))) {
        throw new IllegalArgumentException(
            "the store name \"" + name + "\" cannot be the name of a directory");
      }
      this.name = name;
      this.format = format;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public KeyValueStore<Bytes, byte[]> get() {
      return CritKeyValueStore.of(name, format);
    }

    @Override
    public String metricsScope() {
      return "critstore";
    }
  }

  /** The DSL picks a store builder by this marker. */
  private static final class HeadersSupplier extends StoreSupplier
      implements HeadersBytesStoreSupplier {
    HeadersSupplier(String name) {
      super(name, ValueFormat.HEADERS);
    }
  }
}
