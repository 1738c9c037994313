package org.critstore;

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
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A range as a map. Each call that changes it is one write of the source, which decodes what it
 * returns before it changes anything.
 */
final class MapView<K, V> extends AbstractMap<K, V> implements ConcurrentNavigableMap<K, V> {
  private final ViewRange<K> range;
  private final Codec<V> valueCodec;
  private final ViewSource source;

  MapView(ViewRange<K> range, Codec<V> valueCodec) {
    this.range = range;
    this.valueCodec = Objects.requireNonNull(valueCodec, "values");
    source = range.source();
  }

  private Map.Entry<K, V> decode(org.critstore.Entry entry) {
    return new ViewEntry<>(this, entry, false);
  }

  private byte[] encode(V value) {
    return valueCodec.encode(Objects.requireNonNull(value, "value"));
  }

  /** Null for a null key, which stands for one that the range cannot hold. */
  private @Nullable V valueAt(Index index, byte @Nullable [] key) {
    byte[] value = key == null ? null : index.get(key);
    return value == null ? null : valueCodec.decode(value);
  }

  private boolean hasValue(Index index, byte[] key, @Nullable Object value) {
    return StandIn.same(valueCodec, valueAt(index, key), value);
  }

  private void write(MutableIndex index, byte[] key, byte[] value) {
    Expiry expiry = source.expiry();
    if (expiry == null) {
      index.put(key, value);
    } else {
      index.put(key, value, expiry);
    }
  }

  /** A key that is present keeps its deadline, unless the view gives one. */
  private void update(MutableIndex index, byte[] key, byte[] value) {
    if (source.expiry() == null) {
      index.update(key, value);
    } else {
      write(index, key, value);
    }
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
            write(index, keyBytes, valueBytes);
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
            write(index, range.keyToStore(entry.getKey()), encode(entry.getValue()));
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
            update(index, keyBytes, valueBytes);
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
          update(index, keyBytes, valueBytes);
          return true;
        });
  }

  @Override
  public void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
    Objects.requireNonNull(function, "function");
    source.<org.critstore.@Nullable Entry>write(
        index ->
            range.scan(
                index,
                true,
                stored -> {
                  Map.Entry<K, V> old = decode(stored);
                  update(index, stored.key(), encode(function.apply(old.getKey(), old.getValue())));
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
            update(index, bytes != null ? bytes : range.keyToStore(key), encode(value));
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
    return new Entries();
  }

  @Override
  public Collection<V> values() {
    return new Values();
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

  /** As in TreeMap, an entry's {@code setValue} writes to the map. */
  private final class Entries extends ViewSet<K, Map.Entry<K, V>> {
    Entries() {
      super(MapView.this.range, true);
    }

    @Override
    Map.Entry<K, V> elementOf(org.critstore.Entry entry) {
      return new ViewEntry<>(MapView.this, entry, true);
    }

    @Override
    Object comparable(Object element) {
      if (!(element instanceof Map.Entry<?, ?> entry)
          || entry.getKey() == null
          || entry.getValue() == null) {
        return element;
      }
      Object key = StandIn.of(range.codec(), entry.getKey());
      Object value = StandIn.of(valueCodec, entry.getValue());
      return key instanceof StandIn || value instanceof StandIn ? Map.entry(key, value) : element;
    }

    @Override
    byte @Nullable [] find(Index index, Object element) {
      if (!(element instanceof Map.Entry<?, ?> entry)) {
        return null;
      }
      byte[] key = range.keyToFind(entry.getKey());
      return key != null && hasValue(index, key, entry.getValue()) ? key : null;
    }
  }

  private final class Values extends ViewCollection<K, V> {
    Values() {
      super(MapView.this.range, true);
    }

    @Override
    V elementOf(org.critstore.Entry entry) {
      return valueCodec.decode(entry.value());
    }

    @Override
    Object comparable(Object element) {
      return StandIn.of(valueCodec, element);
    }

    @Override
    public boolean contains(@Nullable Object wanted) {
      return stream().anyMatch(sameAs(wanted));
    }

    @Override
    public boolean remove(@Nullable Object unwanted) {
      return removeMatches(sameAs(unwanted), false);
    }

    private Predicate<V> sameAs(@Nullable Object other) {
      return other != null && comparable(other) instanceof StandIn standIn
          ? value -> standIn.equals(comparable(value))
          : value -> value.equals(other);
    }
  }

  /** An entry of a map view, which compares its key and value as the view does. */
  private static final class ViewEntry<K, V> extends AbstractMap.SimpleEntry<K, V> {
    private static final long serialVersionUID = 1;

    private final transient MapView<K, V> map;
    private final boolean writesToMap;

    ViewEntry(MapView<K, V> map, org.critstore.Entry stored, boolean writesToMap) {
      super(map.range.keyOf(stored), map.valueCodec.decode(stored.value()));
      this.map = map;
      this.writesToMap = writesToMap;
    }

    /** Does not bring back a key that was removed meanwhile. */
    @Override
    public V setValue(V value) {
      if (!writesToMap) {
        throw new UnsupportedOperationException("only the entries of entrySet write to their map");
      }
      map.replace(getKey(), value);
      return super.setValue(value);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Map.Entry<?, ?> entry
          && StandIn.same(map.range.codec(), getKey(), entry.getKey())
          && StandIn.same(map.valueCodec, getValue(), entry.getValue());
    }

    @Override
    public int hashCode() {
      return StandIn.of(map.range.codec(), getKey()).hashCode()
          ^ StandIn.of(map.valueCodec, getValue()).hashCode();
    }

    private Object writeReplace() {
      return new AbstractMap.SimpleImmutableEntry<>(this);
    }
  }
}
