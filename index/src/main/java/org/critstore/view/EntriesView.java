package org.critstore.view;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The entries of a map view. As in TreeMap, their {@code setValue} writes to the map. */
final class EntriesView<K, V> extends ViewSet<K, Map.Entry<K, V>> {
  private final MapView<K, V> map;

  EntriesView(MapView<K, V> map) {
    super(map.range, true);
    this.map = map;
  }

  @Override
  Map.Entry<K, V> elementOf(Stored entry) {
    return new ViewEntry<>(map, entry, true);
  }

  @Override
  Object comparable(Object element) {
    if (!(element instanceof Map.Entry<?, ?> entry)
        || entry.getKey() == null
        || entry.getValue() == null) {
      return element;
    }
    Object key = StandIn.of(range.codec(), entry.getKey());
    Object value = StandIn.of(map.valueCodec, entry.getValue());
    return key instanceof StandIn || value instanceof StandIn ? Map.entry(key, value) : element;
  }

  @Override
  byte @Nullable [] find(Entries index, Object element) {
    if (!(element instanceof Map.Entry<?, ?> entry)) {
      return null;
    }
    byte[] key = range.keyToFind(entry.getKey());
    return key != null && map.hasValue(index, key, entry.getValue()) ? key : null;
  }
}
