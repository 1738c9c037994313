package org.critstore;

import java.util.Comparator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.critstore.encoding.Hex;
import org.critstore.layer.Layer;
import org.critstore.option.Limits;
import org.critstore.tree.EntryCursor;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a map or set view covers: a range of an index, in one direction. "First", "head"
 * and "tail" follow that direction.
 */
record ViewRange<K>(ViewSource source, Codec<K> codec, KeyRange keys, boolean descending) {
  ViewRange(ViewSource source, Codec<K> codec, KeyRange keys) {
    this(
        source,
        Objects.requireNonNull(codec, "codec"),
        Objects.requireNonNull(keys, "range"),
        false);
  }

  /** Gives the entries one by one, then null. Without values, each value reads as empty. */
  Supplier<@Nullable Entry> walk(Index index, boolean withValues) {
    Cursor cursor = index.cursor(keys);
    return () ->
        (descending ? cursor.previous() : cursor.next())
            ? new Entry(cursor.key(), withValues ? cursor.value() : Layer.NO_BYTES)
            : null;
  }

  /** Goes on for as long as the visitor returns true. Returns the entry at which it stopped. */
  @Nullable Entry scan(Index index, boolean withValues, Predicate<Entry> visitor) {
    Supplier<@Nullable Entry> walk = walk(index, withValues);
    Entry entry = walk.get();
    while (entry != null && visitor.test(entry)) {
      entry = walk.get();
    }
    return entry;
  }

  Comparator<K> comparator() {
    return new KeyOrder<>(codec, descending);
  }

  private byte[] encode(K key) {
    return codec.encode(Objects.requireNonNull(key, "key"));
  }

  /** The bytes of a key that is to be stored. */
  byte[] keyToStore(K key) {
    byte[] bytes = encode(key);
    Limits.checkKey(bytes);
    if (!keys.contains(bytes)) {
      throw outOfRange("key", bytes);
    }
    return bytes;
  }

  /** The bytes of a key to look for, or null if the range cannot hold it. */
  @SuppressWarnings("unchecked") // The codec throws ClassCastException, as Map and Set allow.
  byte @Nullable [] keyToFind(Object key) {
    byte[] bytes;
    try {
      bytes = encode((K) key);
    } catch (IllegalArgumentException unencodable) {
      return null;
    }
    return bytes.length <= Index.MAX_KEY_LENGTH && keys.contains(bytes) ? bytes : null;
  }

  boolean contains(Object key) {
    byte[] bytes = keyToFind(key);
    return source.read(index -> bytes != null && index.contains(bytes));
  }

  int size() {
    long count = source.read(index -> index.count(keys));
    return (int) Math.min(count, Integer.MAX_VALUE);
  }

  void clear() {
    source.write(index -> index.removeAll(keys));
  }

  <T> @Nullable T first(boolean withValue, Function<Entry, T> decoder) {
    Entry entry = source.<@Nullable Entry>read(index -> walk(index, withValue).get());
    return entry == null ? null : decoder.apply(entry);
  }

  /** Removes the first entry, unless it cannot be decoded. */
  <T> @Nullable T pollFirst(boolean withValue, Function<Entry, T> decoder) {
    return source.<@Nullable T>write(
        index -> {
          Entry entry = walk(index, withValue).get();
          if (entry == null) {
            return null;
          }
          T decoded = decoder.apply(entry);
          index.remove(entry.key());
          return decoded;
        });
  }

  K keyOf(Entry entry) {
    return codec.decode(entry.key().clone()); // The result may share the array with its user.
  }

  @Nullable K firstKey() {
    return first(false, this::keyOf);
  }

  K requireFirstKey() {
    K key = firstKey();
    if (key == null) {
      throw new NoSuchElementException("the view is empty");
    }
    return key;
  }

  ViewRange<K> reversed() {
    return new ViewRange<>(source, codec, keys, !descending);
  }

  /** The keys from this one on, which may lie outside the range. */
  ViewRange<K> onwardFrom(K key, boolean inclusive) {
    return onwardFromBytes(encode(key), inclusive);
  }

  /** The keys from this one back to the first. */
  ViewRange<K> backFrom(K key, boolean inclusive) {
    return reversed().onwardFrom(key, inclusive);
  }

  ViewRange<K> onwardFromBytes(byte[] key, boolean inclusive) {
    byte[] edge = inclusive == descending ? EntryCursor.successor(key) : key;
    KeyRange onward = descending ? KeyRange.lessThan(edge) : KeyRange.atLeast(edge);
    return new ViewRange<>(source, codec, keys.intersect(onward), descending);
  }

  ViewRange<K> tail(K from, boolean inclusive) {
    return onwardFromBytes(bound(from, inclusive), inclusive);
  }

  ViewRange<K> head(K to, boolean inclusive) {
    return reversed().tail(to, inclusive).reversed();
  }

  ViewRange<K> between(K from, boolean fromInclusive, K to, boolean toInclusive) {
    if (comparator().compare(from, to) > 0) {
      throw new IllegalArgumentException("a view's first bound comes after its last");
    }
    byte[] first = bound(from, fromInclusive);
    return head(to, toInclusive).onwardFromBytes(first, fromInclusive);
  }

  /** As in TreeMap, a bound must lie in the range; an excluded one may also be on its edge. */
  private byte[] bound(K key, boolean inclusive) {
    byte[] bytes = encode(key);
    if (inclusive ? !keys.contains(bytes) : !keys.interval().touches(bytes)) {
      throw outOfRange("bound", bytes);
    }
    return bytes;
  }

  private IllegalArgumentException outOfRange(String role, byte[] key) {
    return new IllegalArgumentException(
        "the " + role + " " + Hex.show(key) + " is outside the view's range " + keys);
  }
}
