package org.critstore.view;

import java.util.AbstractMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An entry of a map view, which compares its key and value as the view does. */
final class ViewEntry<K, V> extends AbstractMap.SimpleEntry<K, V> {
  private static final long serialVersionUID = 1;

  private final transient MapView<K, V> map;
  private final boolean writesToMap;

  ViewEntry(MapView<K, V> map, Stored stored, boolean writesToMap) {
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
