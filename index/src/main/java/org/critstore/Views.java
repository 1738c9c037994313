package org.critstore;

import java.util.NavigableSet;
import java.util.Objects;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.critstore.tree.KeyInterval;
import org.critstore.view.Encoding;
import org.critstore.view.Entries;
import org.critstore.view.MapView;
import org.critstore.view.SetView;
import org.critstore.view.Stored;
import org.critstore.view.ViewRange;
import org.critstore.view.ViewSource;
import org.jspecify.annotations.Nullable;

/** Makes map and set views, by fitting indexes, stores and codecs to what a view works with. */
final class Views {
  private Views() {}

  static <K, V> ConcurrentNavigableMap<K, V> map(
      ViewSource source, Codec<K> keys, Codec<V> values, KeyRange range) {
    return new MapView<>(range(source, keys, range), encoding(values, "values"));
  }

  static <K> NavigableSet<K> set(ViewSource source, Codec<K> keys, KeyRange range) {
    return new SetView<>(range(source, keys, range), true);
  }

  private static <K> ViewRange<K> range(ViewSource source, Codec<K> keys, KeyRange range) {
    Encoding<K> codec = encoding(keys, "codec");
    return new ViewRange<>(source, codec, Objects.requireNonNull(range, "range").interval(), false);
  }

  private static <T> Encoding<T> encoding(Codec<T> codec, String role) {
    Objects.requireNonNull(codec, role);
    return new Encoding<>(codec::encode, codec::decode, new KeyOrder<>(codec, false));
  }

  /** A snapshot for each read, and a transaction for each write. Puts get the expiry, if any. */
  record OfStore(Store store, String name, @Nullable Expiry expiry) implements ViewSource {
    @Override
    public <T extends @Nullable Object> T read(Function<Entries, T> reader) {
      return store.<T>read(snapshot -> reader.apply(new OfIndex(snapshot.index(name), null)));
    }

    @Override
    public <T extends @Nullable Object> T write(Function<Entries, T> writer) {
      IndexOptions plain = IndexOptions.defaults();
      IndexOptions ifAbsent = expiry == null ? plain : plain.withExpiry();
      return store.<T>compute(
          transaction -> {
            OfIndex index = new OfIndex(transaction.indexCreatedByPut(name, ifAbsent), expiry);
            if (expiry != null) {
              index.mutable().requireExpiry();
            }
            return writer.apply(index);
          });
    }
  }

  /**
   * An index of a snapshot or a transaction, for as long as that is open. Puts get the expiry, if
   * any.
   */
  record OfIndex(Index index, @Nullable Expiry expiry) implements ViewSource, Entries {
    OfIndex {
      if (index.layers.pairs != null) {
        throw new UnsupportedOperationException(
            "an index with multiple values is no map or set; use a cursor");
      }
    }

    @Override
    public <T extends @Nullable Object> T read(Function<Entries, T> reader) {
      return reader.apply(this);
    }

    @Override
    public <T extends @Nullable Object> T write(Function<Entries, T> writer) {
      mutable();
      return writer.apply(this);
    }

    private MutableIndex mutable() {
      if (index instanceof MutableIndex mutable) {
        return mutable;
      }
      throw new UnsupportedOperationException("a snapshot is read-only; write in a transaction");
    }

    @Override
    public Supplier<@Nullable Stored> walk(ViewRange<?> range, boolean withValues) {
      Cursor cursor = index.cursor(KeyRange.of(range.keys()));
      return () ->
          (range.descending() ? cursor.previous() : cursor.next())
              ? new Stored(cursor.key(), withValues ? cursor.value() : Stored.NO_VALUE)
              : null;
    }

    @Override
    public byte @Nullable [] get(byte[] key) {
      return index.get(key);
    }

    @Override
    public boolean contains(byte[] key) {
      return index.contains(key);
    }

    @Override
    public long count(KeyInterval keys) {
      return index.count(KeyRange.of(keys));
    }

    @Override
    public void put(byte[] key, byte[] value) {
      if (expiry == null) {
        mutable().put(key, value);
      } else {
        mutable().put(key, value, expiry);
      }
    }

    @Override
    public void update(byte[] key, byte[] value) {
      if (expiry == null) {
        mutable().update(key, value);
      } else {
        put(key, value);
      }
    }

    @Override
    public boolean putIfAbsent(byte[] key, byte[] value) {
      return mutable().putIfAbsent(key, value);
    }

    @Override
    public boolean remove(byte[] key) {
      return mutable().remove(key);
    }

    @Override
    public long removeAll(KeyInterval keys) {
      return mutable().removeAll(KeyRange.of(keys));
    }
  }
}
