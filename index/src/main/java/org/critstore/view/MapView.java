package org.critstore.view;

import java.util.AbstractMap;
import java.util.Collection;
import java.util.Comparator;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A range as a map. Each call that changes it is one write of the source, which decodes what it
 * returns before it changes anything.
 */
public final class MapView<K, V> extends AbstractMap<K, V> implements ConcurrentNavigableMap<K, V> {
  final ViewRange<K> range;
  final Encoding<V> valueCodec;
  private final ViewSource source;

  public MapView(ViewRange<K> range, Encoding<V> valueCodec) {
    this.range = range;
    this.valueCodec = valueCodec;
    source = range.source();
  }

  private Map.Entry<K, V> decode(Stored entry) {
    return new ViewEntry<>(this, entry, false);
  }

  private byte[] encode(V value) {
    return valueCodec.encode(Objects.requireNonNull(value, "value"));
  }

  /** Null for a null key, which stands for one that the range cannot hold. */
  private @Nullable V valueAt(Entries index, byte @Nullable [] key) {
    byte[] value = key == null ? null : index.get(key);
    return value == null ? null : valueCodec.decode(value);
  }

  boolean hasValue(Entries index, byte[] key, @Nullable Object value) {
    return StandIn.same(valueCodec, valueAt(index, key), value);
  }

  @Override
  public int size() {
    return range.size();
  }

  @Override
  public void clear() {
    range.clear();
  }

  @Override
  public boolean containsKey(Object key) {
    return range.contains(key);
  }

  @Override
  public boolean containsValue(Object value) {
    return values().contains(value);
  }

  @Override
  public @Nullable V get(Object key) {
    byte[] bytes = range.keyToFind(key);
    return source.<@Nullable V>read(index -> valueAt(index, bytes));
  }

  @Override
  public @Nullable V put(K key, V value) {
    return put(key, value, true);
  }

  @Override
  public @Nullable V putIfAbsent(K key, V value) {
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
  public void putAll(Map<? extends K, ? extends V> entries) {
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
  public @Nullable V remove(Object key) {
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
  public boolean remove(Object key, Object value) {
    byte[] bytes = range.keyToFind(key);
    return source.write(
        index -> bytes != null && hasValue(index, bytes, value) && index.remove(bytes));
  }

  @Override
  public @Nullable V replace(K key, V value) {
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
  public boolean replace(K key, V expected, V value) {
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
  public void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
    Objects.requireNonNull(function, "function");
    source.<@Nullable Stored>write(
        index ->
            index.scan(
                range,
                true,
                stored -> {
                  Map.Entry<K, V> old = decode(stored);
                  index.update(stored.key(), encode(function.apply(old.getKey(), old.getValue())));
                  return true;
                }));
  }

  @Override
  public @Nullable V compute(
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
  public @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> function) {
    Objects.requireNonNull(function, "function");
    V present = get(key);
    return present != null
        ? present
        : compute(key, (same, old) -> old != null ? old : function.apply(key));
  }

  @Override
  public @Nullable V computeIfPresent(
      K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
    Objects.requireNonNull(function, "function");
    return compute(key, (same, old) -> old == null ? null : function.apply(key, old));
  }

  @Override
  public @Nullable V merge(
      K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    Objects.requireNonNull(value, "value");
    Objects.requireNonNull(function, "function");
    return compute(key, (same, old) -> old == null ? value : function.apply(old, value));
  }

  @Override
  public Set<Map.Entry<K, V>> entrySet() {
    return new EntriesView<>(this);
  }

  @Override
  public Collection<V> values() {
    return new ValuesView<>(range, valueCodec);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other == this || (other instanceof Map<?, ?> map && entrySet().equals(map.entrySet()));
  }

  @Override
  public int hashCode() {
    return entrySet().hashCode();
  }

  @Override
  public Comparator<K> comparator() {
    return range.comparator();
  }

  @Override
  public K firstKey() {
    return range.requireFirstKey();
  }

  @Override
  public K lastKey() {
    return range.reversed().requireFirstKey();
  }

  @Override
  public @Nullable K lowerKey(K key) {
    return range.backFrom(key, false).firstKey();
  }

  @Override
  public @Nullable K floorKey(K key) {
    return range.backFrom(key, true).firstKey();
  }

  @Override
  public @Nullable K ceilingKey(K key) {
    return range.onwardFrom(key, true).firstKey();
  }

  @Override
  public @Nullable K higherKey(K key) {
    return range.onwardFrom(key, false).firstKey();
  }

  @Override
  public Map.@Nullable Entry<K, V> firstEntry() {
    return firstOf(range);
  }

  @Override
  public Map.@Nullable Entry<K, V> lastEntry() {
    return firstOf(range.reversed());
  }

  @Override
  public Map.@Nullable Entry<K, V> lowerEntry(K key) {
    return firstOf(range.backFrom(key, false));
  }

  @Override
  public Map.@Nullable Entry<K, V> floorEntry(K key) {
    return firstOf(range.backFrom(key, true));
  }

  @Override
  public Map.@Nullable Entry<K, V> ceilingEntry(K key) {
    return firstOf(range.onwardFrom(key, true));
  }

  @Override
  public Map.@Nullable Entry<K, V> higherEntry(K key) {
    return firstOf(range.onwardFrom(key, false));
  }

  private Map.@Nullable Entry<K, V> firstOf(ViewRange<K> part) {
    return part.first(true, this::decode);
  }

  @Override
  public Map.@Nullable Entry<K, V> pollFirstEntry() {
    return range.pollFirst(true, this::decode);
  }

  @Override
  public Map.@Nullable Entry<K, V> pollLastEntry() {
    return range.reversed().pollFirst(true, this::decode);
  }

  @Override
  public NavigableSet<K> keySet() {
    return new SetView<>(range, false);
  }

  @Override
  public NavigableSet<K> navigableKeySet() {
    return keySet();
  }

  @Override
  public NavigableSet<K> descendingKeySet() {
    return keySet().descendingSet();
  }

  @Override
  public MapView<K, V> descendingMap() {
    return new MapView<>(range.reversed(), valueCodec);
  }

  @Override
  public MapView<K, V> subMap(K from, boolean fromInclusive, K to, boolean toInclusive) {
    return new MapView<>(range.between(from, fromInclusive, to, toInclusive), valueCodec);
  }

  @Override
  public MapView<K, V> subMap(K from, K to) {
    return subMap(from, true, to, false);
  }

  @Override
  public MapView<K, V> headMap(K to, boolean inclusive) {
    return new MapView<>(range.head(to, inclusive), valueCodec);
  }

  @Override
  public MapView<K, V> headMap(K to) {
    return headMap(to, false);
  }

  @Override
  public MapView<K, V> tailMap(K from, boolean inclusive) {
    return new MapView<>(range.tail(from, inclusive), valueCodec);
  }

  @Override
  public MapView<K, V> tailMap(K from) {
    return tailMap(from, true);
  }
}
