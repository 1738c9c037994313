package org.critstore.view;

import java.util.AbstractMap;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The part of a map view that needs no order. Each call that changes it is one write of the source,
 * which decodes what it returns before it changes anything.
 */
abstract class ViewMap<K, V> extends AbstractMap<K, V> implements ConcurrentMap<K, V> {
  final ViewRange<K> range;
  final Encoding<V> valueCodec;
  private final ViewSource source;

  ViewMap(ViewRange<K> range, Encoding<V> valueCodec) {
    this.range = range;
    this.valueCodec = valueCodec;
    source = range.source();
  }

  final Map.Entry<K, V> decode(Stored entry) {
    return new ViewEntry<>(this, entry, false);
  }

  private byte[] encode(V value) {
    return valueCodec.encode(Objects.requireNonNull(value, "value"));
  }

  /** Null for a null key, which stands for one that the range cannot hold. */
  final @Nullable V valueAt(Entries index, byte @Nullable [] key) {
    byte[] value = key == null ? null : index.get(key);
    return value == null ? null : valueCodec.decode(value);
  }

  final boolean hasValue(Entries index, byte[] key, @Nullable Object value) {
    return StandIn.same(valueCodec, valueAt(index, key), value);
  }

  @Override
  public final int size() {
    return range.size();
  }

  @Override
  public final void clear() {
    range.clear();
  }

  @Override
  public final boolean containsKey(Object key) {
    return range.contains(key);
  }

  @Override
  public final boolean containsValue(Object value) {
    return values().contains(value);
  }

  @Override
  public final @Nullable V get(Object key) {
    byte[] bytes = range.keyToFind(key);
    return source.<@Nullable V>read(index -> valueAt(index, bytes));
  }

  @Override
  public final @Nullable V put(K key, V value) {
    return put(key, value, true);
  }

  @Override
  public final @Nullable V putIfAbsent(K key, V value) {
    return put(key, value, false);
  }

  private @Nullable V put(K key, V value, boolean replace) {
    byte[] keyBytes = range.keyToStore(key);
    byte[] valueBytes = encode(value);
    return source.<@Nullable V>write(
        index -> {
          V old = valueAt(index, keyBytes);
          if (replace || old == null) {
            index.put(keyBytes, valueBytes);
          }
          return old;
        });
  }

  @Override
  public final void putAll(Map<? extends K, ? extends V> entries) {
    Objects.requireNonNull(entries, "entries");
    source.write(
        index -> {
          for (Map.Entry<? extends K, ? extends V> entry : entries.entrySet()) {
            index.put(range.keyToStore(entry.getKey()), encode(entry.getValue()));
          }
          return true;
        });
  }

  @Override
  public final @Nullable V remove(Object key) {
    byte[] bytes = range.keyToFind(key);
    return source.<@Nullable V>write(
        index -> {
          V old = valueAt(index, bytes);
          if (bytes != null && old != null) {
            index.remove(bytes);
          }
          return old;
        });
  }

  @Override
  public final boolean remove(Object key, Object value) {
    byte[] bytes = range.keyToFind(key);
    return source.write(
        index -> bytes != null && hasValue(index, bytes, value) && index.remove(bytes));
  }

  @Override
  public final @Nullable V replace(K key, V value) {
    byte[] keyBytes = range.keyToFind(key);
    byte[] valueBytes = encode(value);
    return source.<@Nullable V>write(
        index -> {
          V old = valueAt(index, keyBytes);
          if (keyBytes != null && old != null) {
            index.update(keyBytes, valueBytes);
          }
          return old;
        });
  }

  @Override
  public final boolean replace(K key, V expected, V value) {
    byte[] keyBytes = range.keyToFind(key);
    byte[] valueBytes = encode(value);
    return source.write(
        index -> {
          if (keyBytes == null || !hasValue(index, keyBytes, expected)) {
            return false;
          }
          index.update(keyBytes, valueBytes);
          return true;
        });
  }

  @Override
  public final void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
    Objects.requireNonNull(function, "function");
    source.<@Nullable Stored>write(
        index ->
            index.scan(
                range.scan(true),
                stored -> {
                  Map.Entry<K, V> old = decode(stored);
                  index.update(stored.key(), encode(function.apply(old.getKey(), old.getValue())));
                  return true;
                }));
  }

  @Override
  public final @Nullable V compute(
      K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
    Objects.requireNonNull(function, "function");
    byte[] bytes = range.keyToFind(key);
    return source.<@Nullable V>write(
        index -> {
          V value = function.apply(key, valueAt(index, bytes));
          if (value != null) {
            index.update(bytes != null ? bytes : range.keyToStore(key), encode(value));
          } else if (bytes != null) {
            index.remove(bytes);
          }
          return value;
        });
  }

  /** Does not wait for the writer if the key is present. */
  @Override
  public final @Nullable V computeIfAbsent(
      K key, Function<? super K, ? extends @Nullable V> function) {
    Objects.requireNonNull(function, "function");
    V present = get(key);
    return present != null
        ? present
        : compute(key, (same, old) -> old != null ? old : function.apply(key));
  }

  @Override
  public final @Nullable V computeIfPresent(
      K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
    Objects.requireNonNull(function, "function");
    return compute(key, (same, old) -> old == null ? null : function.apply(key, old));
  }

  @Override
  public final @Nullable V merge(
      K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    Objects.requireNonNull(value, "value");
    Objects.requireNonNull(function, "function");
    return compute(key, (same, old) -> old == null ? value : function.apply(old, value));
  }

  @Override
  public final Set<Map.Entry<K, V>> entrySet() {
    return new EntriesView<>(this);
  }

  @Override
  public final Collection<V> values() {
    return new ValuesView<>(range, valueCodec);
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other == this || (other instanceof Map<?, ?> map && entrySet().equals(map.entrySet()));
  }

  @Override
  public final int hashCode() {
    return entrySet().hashCode();
  }
}
