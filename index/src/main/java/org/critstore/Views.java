package org.critstore;

import java.util.Comparator;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.critstore.tree.KeyInterval;
import org.critstore.view.BatchedWalk;
import org.critstore.view.Encoding;
import org.critstore.view.Entries;
import org.critstore.view.MapView;
import org.critstore.view.Scan;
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
    return new MapView<>(
        range(source, keys, range), new CodecEncoding<>(Objects.requireNonNull(values, "values")));
  }

  static <K> NavigableSet<K> set(ViewSource source, Codec<K> keys, KeyRange range) {
    return SetView.of(range(source, keys, range));
  }

  private static <K> ViewRange<K> range(ViewSource source, Codec<K> keys, KeyRange range) {
    Encoding<K> codec = new CodecEncoding<>(Objects.requireNonNull(keys, "codec"));
    return new ViewRange<>(source, codec, Objects.requireNonNull(range, "range").interval(), false);
  }

  private record CodecEncoding<T>(Codec<T> codec) implements Encoding<T> {
    @Override
    public byte[] encode(T value) {
      return codec.encode(value);
    }

    @Override
    public T decode(byte[] bytes) {
      return codec.decode(bytes);
    }

    @Override
    public Comparator<T> order(boolean descending) {
      return new KeyOrder<>(codec, descending);
    }
  }

  /** A snapshot for each read, and a transaction for each write. Puts get the expiry, if any. */
  record OfStore(Store store, String name, @Nullable Expiry expiry) implements ViewSource {
    @Override
    public <T extends @Nullable Object> T read(Function<Entries, T> reader) {
      return store.<T>read(snapshot -> reader.apply(new OfIndex(snapshot.index(name))));
    }

    @Override
    public <T extends @Nullable Object> T write(Function<Entries, T> writer) {
      IndexOptions plain = IndexOptions.defaults();
      IndexOptions ifAbsent = expiry == null ? plain : plain.withExpiry();
      return store.<T>compute(
          transaction -> {
            MutableIndex index = transaction.indexCreatedByPut(name, ifAbsent);
            index.requireOneValueEach();
            return writer.apply(new OfIndex(expiry == null ? index : index.expiring(expiry)));
          });
    }

    @Override
    public Supplier<@Nullable Stored> walk(Scan scan) {
      return new BatchedWalk(this, scan)::next;
    }
  }

  /** An index of a snapshot or a transaction, for as long as that is open. */
  record OfIndex(Index index) implements ViewSource, Entries {
    OfIndex {
      index.requireOneValueEach();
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
    public Supplier<@Nullable Stored> walk(Scan scan) {
      Cursor cursor = index.cursor(KeyRange.of(scan.range()));
      return () -> step(cursor, scan);
    }

    @Override
    public @Nullable Stored scan(Scan scan, Predicate<Stored> visitor) {
      try (Cursor cursor = index.cursor(KeyRange.of(scan.range()))) {
        Stored entry = step(cursor, scan);
        while (entry != null && visitor.test(entry)) {
          entry = step(cursor, scan);
        }
        return entry;
      }
    }

    private static @Nullable Stored step(Cursor cursor, Scan scan) {
      boolean found = scan.descending() ? cursor.previous() : cursor.next();
      return found
          ? new Stored(cursor.key(), scan.withValues() ? cursor.value() : Stored.NO_VALUE)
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
      mutable().put(key, value);
    }

    @Override
    public void update(byte[] key, byte[] value) {
      mutable().update(key, value);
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
