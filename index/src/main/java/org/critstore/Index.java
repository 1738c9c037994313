package org.critstore;

import java.io.InputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import org.critstore.guard.ReadGuard;
import org.critstore.guard.ValueStream;
import org.critstore.layer.Layer;
import org.critstore.layer.expiry.Deadline;
import org.critstore.layer.expiry.ExpiringIndex;
import org.critstore.layer.multi.MultiValueIndex;
import org.critstore.layer.weight.WeightedIndex;
import org.critstore.option.LayerStack;
import org.critstore.option.Limits;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.tree.Tree;
import org.jspecify.annotations.Nullable;

/**
 * A map from keys to values in unsigned byte order, as a snapshot or a transaction sees it, and
 * valid as long as that is open. Arrays are copied in and out. A snapshot's index is for any number
 * of threads, and a transaction's for one at a time.
 *
 * <p>No method scans: each takes time in proportion to the logarithm of the size, and to what it
 * returns. The methods that look up one exact key refuse one longer than {@link #MAX_KEY_LENGTH};
 * the others take any bytes. A method that returns an {@link Entry} gives null if there is none.
 *
 * <p>With {@linkplain IndexOptions#withMultipleValues multiple values}, each pair of a key and a
 * value is an entry, and a lookup of a key gives its first value. With {@linkplain
 * IndexOptions#withExpiry expiry}, counts, ranks and cursors also take time for the expired entries
 * that are not removed yet.
 */
@SuppressWarnings("exports") // Users need not have the nullness annotations.
public sealed class Index permits MutableIndex {
  /** 32,768 bytes. */
  public static final int MAX_KEY_LENGTH = Tree.MAX_KEY_LENGTH;

  /** 1 GiB. */
  public static final int MAX_VALUE_LENGTH = Tree.MAX_VALUE_LENGTH;

  final ReadGuard guard;
  final LayerStack layers;
  final IndexView view;

  Index(ReadGuard guard, LayerStack layers) {
    this.guard = guard;
    this.layers = layers;
    view = layers.view;
  }

  /** Those that the index has; the defaults if a snapshot has no such index. */
  public IndexOptions options() {
    guard.enter();
    return new IndexOptions(layers.options);
  }

  /** The key's value, or null if it is absent. */
  public final byte @Nullable [] get(byte[] key) {
    Limits.checkKey(key);
    if (guard.isConcurrent()) {
      return this.<byte @Nullable []>readKey(key, view::get);
    }
    guard.enter();
    byte[] value;
    try {
      value = view.get(key);
    } catch (RuntimeException | InternalError e) {
      throw guard.failure(e);
    }
    guard.confirm();
    return value;
  }

  /**
   * Copies as much of the key's value as fits to the start of {@code into}, allocating nothing.
   *
   * @return the value's whole length, or -1 if the key is absent
   */
  public final int get(byte[] key, byte[] into) {
    Limits.checkKey(key);
    Objects.requireNonNull(into, "into");
    if (guard.isConcurrent()) {
      byte[] kept = guard.keep(key);
      return guard.readInto(kept, start -> view.get(kept, start), into);
    }
    guard.enter();
    int length;
    try {
      length = view.get(key, into);
    } catch (RuntimeException | InternalError e) {
      guard.confirm(into);
      throw guard.failure(e);
    }
    guard.confirm(into);
    return length;
  }

  /**
   * The key's value as a stream, or null if it is absent. The stream's {@code available()} is the
   * number of bytes left, and its {@code skip} passes pages without reading them. In a transaction,
   * it gives the value as it is now whatever is written later, and must be closed. A value that is
   * stored deflated is inflated as it is read or skipped.
   */
  public final @Nullable InputStream openValue(byte[] key) {
    Limits.checkKey(key);
    return stream(key);
  }

  @Nullable ValueStream stream(byte[] key) {
    InputStream stored = guard.<@Nullable InputStream>read(() -> view.open(key));
    return stored == null ? null : new ValueStream(guard, stored);
  }

  /** The value of each key in turn, or null for one that is absent. Faster than a loop of gets. */
  public final List<byte @Nullable []> getAll(List<byte[]> keys) {
    byte[][] wanted = keys.toArray(new byte[0][]);
    for (int i = 0; i < wanted.length; i++) {
      Limits.checkKey(wanted[i]);
      wanted[i] = guard.keep(wanted[i]);
    }
    return guard.read(() -> Arrays.asList(view.getAll(wanted)));
  }

  public final boolean contains(byte[] key) {
    return get(key, Layer.NO_BYTES) >= 0;
  }

  /** Whether the key has this value, or has it among its values. */
  public final boolean contains(byte[] key, byte[] value) {
    Limits.checkKey(key);
    Objects.requireNonNull(value, "value");
    MultiValueIndex pairs = layers.pairs;
    byte[] wanted = guard.keep(value);
    return readKey(
        key, kept -> pairs != null ? pairs.containsPair(kept, wanted) : hasOnlyValue(kept, wanted));
  }

  /** Call within a guard. Takes no memory for a stored value that is longer. */
  final boolean hasOnlyValue(byte[] key, byte[] value) {
    byte[] stored = new byte[value.length];
    return view.get(key, stored) == value.length && Arrays.equals(stored, value);
  }

  /** When the entry expires; null if it never does, or is absent. */
  public final @Nullable Instant deadline(byte[] key) {
    Limits.checkKey(key);
    ExpiringIndex expiring = layers.expiring;
    long deadline =
        readKey(key, kept -> expiring != null ? expiring.deadline(kept) : Deadline.NEVER);
    return deadline == Deadline.NEVER ? null : Instant.ofEpochMilli(deadline);
  }

  /** The key's weight, which is 0 in an index without weights; or -1 if the key is absent. */
  public final long weight(byte[] key) {
    Limits.checkKey(key);
    WeightedIndex weighted = layers.weighted;
    if (weighted != null) {
      return readKey(key, weighted::weight);
    }
    return contains(key) ? 0 : -1;
  }

  public final long size() {
    return guard.read(view::size);
  }

  /** A new cursor, which is on no entry yet. */
  public Cursor cursor(KeyRange range) {
    return guard.read(() -> new Cursor(this, range, null));
  }

  /** The number of keys in the range, from the ranks of its bounds. */
  public final long count(KeyRange range) {
    guard.count(range.heapBytes());
    return guard.read(
        () -> {
          long end = range.to == null ? view.size() : view.rank(range.to);
          return Math.max(0, end - (range.from == null ? 0 : view.rank(range.from)));
        });
  }

  /** The number of keys below this one, which need not be present. */
  public final long rank(byte[] key) {
    return readAround(key, view::rank);
  }

  /** The entry with {@code rank} keys below it; null unless that is 0 to {@code size() - 1}. */
  public final @Nullable Entry entryAt(long rank) {
    return entry(cursor -> cursor.seekRank(rank));
  }

  public final @Nullable Entry first() {
    return entry(EntryCursor::next);
  }

  public final @Nullable Entry last() {
    return entry(EntryCursor::previous);
  }

  /** The last entry at or below the key. */
  public final @Nullable Entry floor(byte[] key) {
    return entry(key, EntryCursor::seekAtOrBelow);
  }

  /** The first entry at or above the key. */
  public final @Nullable Entry ceiling(byte[] key) {
    return entry(key, EntryCursor::seek);
  }

  /** The last entry below the key. */
  public final @Nullable Entry lower(byte[] key) {
    return entry(key, EntryCursor::seekBelow);
  }

  /** The first entry above the key. */
  public final @Nullable Entry higher(byte[] key) {
    return entry(key, EntryCursor::seekAbove);
  }

  /** The entry with the longest key that {@code text} starts with or equals. */
  public final @Nullable Entry longestPrefixOf(byte[] text) {
    return this.<@Nullable Entry>readAround(
        text,
        kept -> {
          EntryCursor cursor = view.cursor();
          return cursor.seekLongestPrefix(kept, kept.length) ? firstEntryOfKey(cursor) : null;
        });
  }

  /** All entries whose key {@code text} starts with or equals, the shortest first. */
  public final List<Entry> prefixesOf(byte[] text) {
    return readAround(
        text,
        kept -> {
          List<Entry> found = new ArrayList<>();
          EntryCursor cursor = view.cursor();
          for (int limit = kept.length; cursor.seekLongestPrefix(kept, limit); ) {
            found.add(firstEntryOfKey(cursor));
            limit = Math.min(limit, cursor.keyLength()) - 1;
          }
          Collections.reverse(found);
          return found;
        });
  }

  /**
   * At most {@code limit} of the keys that start with the prefix: the heaviest first if the index
   * has weights, then in key order. {@link Spelling#complete} also forgives typing errors.
   *
   * @throws IllegalArgumentException if the limit is negative
   */
  public final List<Suggestion> complete(byte[] prefix, int limit) {
    Objects.requireNonNull(prefix, "prefix");
    Suggester.checkLimit(limit);
    return readAround(prefix, kept -> new Suggester(layers, limit).complete(kept));
  }

  /**
   * This index as a map in the order of the encoded keys: read-only in a snapshot, writable in a
   * transaction, and valid as long as that is open.
   *
   * <p>It takes no null. A key that is too long or cannot be encoded is absent to a lookup, and
   * refused by a put. Keys and values are copies. Arrays are compared and hashed by their content,
   * and other objects that do not equal their own copies by their encoding. {@code size} and {@code
   * clear} do not scan, in sub-maps either. Iterators need no closing, and see what the transaction
   * wrote before their {@code hasNext}.
   *
   * <p>{@code put} and {@code putAll} clear a key's deadline. {@code replace}, {@code replaceAll},
   * {@code merge}, the {@code compute} methods and an entry's {@code setValue} keep it.
   *
   * @throws UnsupportedOperationException if the index has multiple values
   */
  public final <K, V> NavigableMap<K, V> asMap(Codec<K> keys, Codec<V> values) {
    return asMap(keys, values, KeyRange.all());
  }

  /** The sub-map of {@link #asMap(Codec, Codec)} in a range, such as a prefix. */
  public final <K, V> NavigableMap<K, V> asMap(Codec<K> keys, Codec<V> values, KeyRange range) {
    return new MapView<>(new ViewRange<>(new ViewSource.OfIndex(this, null), keys, range), values);
  }

  /** The keys of {@link #asMap(Codec, Codec)}, as a set that gives a new key an empty value. */
  public final <K> NavigableSet<K> asSet(Codec<K> keys) {
    return asSet(keys, KeyRange.all());
  }

  /** The subset of {@link #asSet(Codec)} in a range, such as a prefix. */
  public final <K> NavigableSet<K> asSet(Codec<K> keys, KeyRange range) {
    return new SetView<>(new ViewRange<>(new ViewSource.OfIndex(this, null), keys, range), true);
  }

  /** Call within a guarded read. */
  final Entry firstEntryOfKey(EntryCursor cursor) {
    byte[] key = cursor.key();
    byte[] first = layers.pairs != null ? view.get(key) : null;
    return new Entry(key, first != null ? first : cursor.value());
  }

  /** A guarded read that depends on one key alone. */
  final <T extends @Nullable Object> T readKey(byte[] key, Function<byte[], T> action) {
    byte[] kept = guard.keep(key);
    return guard.readKey(kept, () -> action.apply(kept));
  }

  /** A guarded read that may depend on any key. */
  private <T extends @Nullable Object> T readAround(byte[] key, Function<byte[], T> action) {
    byte[] kept = guard.keep(Objects.requireNonNull(key, "key"));
    return guard.read(() -> action.apply(kept));
  }

  private @Nullable Entry entry(byte[] key, BiPredicate<EntryCursor, byte[]> seek) {
    byte[] kept = guard.keep(Objects.requireNonNull(key, "key"));
    return entry(cursor -> seek.test(cursor, kept));
  }

  private @Nullable Entry entry(Predicate<EntryCursor> move) {
    return guard.<@Nullable Entry>read(
        () -> {
          EntryCursor cursor = view.cursor();
          return move.test(cursor) ? new Entry(cursor.key(), cursor.value()) : null;
        });
  }
}
