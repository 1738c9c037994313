package org.critstore;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.critstore.engine.IndexWriter;
import org.critstore.guard.IndexGuard;
import org.critstore.guard.ValueStream;
import org.critstore.guard.WriteGuard;
import org.critstore.layer.Layer;
import org.critstore.layer.expiry.ExpiringIndex;
import org.critstore.layer.multi.MultiValueIndex;
import org.critstore.layer.weight.WeightedIndex;
import org.critstore.option.LayerStack;
import org.critstore.option.Limits;
import org.critstore.option.StoredOptions;
import org.critstore.tree.EntryCursor;
import org.jspecify.annotations.Nullable;

/**
 * An index in a transaction, which sees the transaction's own writes.
 *
 * <p>A key or value past its limit gets an {@link IllegalArgumentException}, and the transaction
 * stays usable. A {@link StoreException} from a write rolls the whole transaction back.
 */
@SuppressWarnings("exports") // Users need not have the nullness annotations.
public final class MutableIndex extends Index {
  private static final int BYTES_PER_CURSOR = 1024;

  final WriteGuard writeGuard;
  final IndexWriter writer;
  private final Transaction transaction;
  final IndexGuard indexGuard;

  final Layer top;

  /**
   * Those that a put gives the index if it is absent. Handles that share layers may differ in the
   * key type.
   */
  final StoredOptions options;

  MutableIndex(Transaction transaction, IndexGuard guard, LayerStack layers) {
    super(guard, layers);
    this.transaction = transaction;
    indexGuard = guard;
    writeGuard = guard.transaction;
    writer = guard.writer;
    options = guard.options;
    top = layers.top();
  }

  @Override
  public IndexOptions options() {
    guard.enter();
    return new IndexOptions(indexGuard.optionsOr(options));
  }

  /** Creates the index, or checks its options and adds a key type to them. Call it first. */
  void define(StoredOptions wanted) {
    StoredOptions agreed = options.agreeWith(writer.name(), wanted);
    BooleanSupplier isDone = () -> agreed.equals(indexGuard.present());
    if (guard.isConcurrent() || !guard.read(isDone::getAsBoolean)) {
      transaction.requireNotLoading(writer);
      indexGuard.writeBlindly(null, () -> isDone.getAsBoolean() || record(agreed));
    }
  }

  private boolean record(StoredOptions recorded) {
    writer.setProperties(recorded.encode());
    layers.create();
    return true;
  }

  /**
   * Adds the key, or replaces its value and clears its deadline. With multiple values, adds the
   * pair. With weights, a key keeps its weight, and a new one gets 0.
   */
  public void put(byte[] key, byte[] value) {
    add(checked(key, value, top::put));
  }

  /** A map's change of a value, which keeps the deadline. */
  void update(byte[] key, byte[] value) {
    add(checked(key, value, top::update));
  }

  /** Checks an entry, and returns what must run within a write. */
  private Runnable checked(byte[] key, byte[] value, BiConsumer<byte[], byte[]> put) {
    Limits.checkEntry(options, key, value);
    byte[] keptKey = guard.keep(key);
    byte[] keptValue = guard.keep(value);
    return () -> put.accept(keptKey, keptValue);
  }

  /**
   * Adds the key, or replaces its value and its deadline.
   *
   * @throws UnsupportedOperationException unless the index {@linkplain IndexOptions#withExpiry has
   *     expiry}
   */
  public void put(byte[] key, byte[] value, Expiry expiry) {
    add(expiringPut(key, value, expiry));
  }

  /** Checks the arguments, and returns what must run within a write. */
  Runnable expiringPut(byte[] key, byte[] value, Expiry expiry) {
    Limits.checkEntry(options, key, value);
    ExpiringIndex expiring = requireExpiry();
    long deadline = expiry.deadline(transaction.store::now);
    return checked(key, value, (keptKey, keptValue) -> expiring.put(keptKey, keptValue, deadline));
  }

  ExpiringIndex requireExpiry() {
    return require(layers.expiring, "withExpiry");
  }

  private <T> T require(@Nullable T layer, String option) {
    if (layer == null) {
      throw new UnsupportedOperationException(
          "index \"" + writer.name() + "\" was not created with IndexOptions." + option);
    }
    return layer;
  }

  /**
   * Adds the key, or replaces its value and its weight.
   *
   * @throws IllegalArgumentException if the weight is negative
   * @throws UnsupportedOperationException unless the index {@linkplain IndexOptions#withWeights has
   *     weights}
   */
  public void put(byte[] key, byte[] value, long weight) {
    Limits.checkEntry(options, key, value);
    WeightedIndex weighted = requireWeights(weight);
    add(checked(key, value, (keptKey, keptValue) -> weighted.put(keptKey, keptValue, weight)));
  }

  /**
   * Changes the weight of a key if it is present, and returns whether it is.
   *
   * @throws IllegalArgumentException if the weight is negative
   * @throws UnsupportedOperationException unless the index {@linkplain IndexOptions#withWeights has
   *     weights}
   */
  public boolean setWeight(byte[] key, long weight) {
    Limits.checkKey(key);
    WeightedIndex weighted = requireWeights(weight);
    if (!mayStream() || !isLarge(key)) {
      byte[] kept = guard.keep(key);
      return write(kept, () -> weighted.setWeight(kept, weight));
    }
    writeGuard.takeTurn();
    try (InputStream value = Objects.requireNonNull(stream(key))) {
      new StreamedPut(transaction, this)
          .run(
              () -> weighted.planLargePut(key, weight),
              Layer.NO_BYTES,
              value,
              Layer.MAX_VALUE_LENGTH);
      return true;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Also checks a weight that is to be written. */
  WeightedIndex requireWeights(long weight) {
    WeightedIndex weighted = require(layers.weighted, "withWeights");
    if (weight < 0) {
      throw new IllegalArgumentException("a weight must not be negative: " + weight);
    }
    return weighted;
  }

  /**
   * Like {@link #put(byte[], byte[])}, with all that the stream has left. A large value goes to the
   * file as it is read; in a concurrent transaction to a temporary file first, so that no one waits
   * for the stream. If {@link Store#transact} runs its function again and that passes the same
   * stream, now at its end, the value is what it had before; a new wrapper around that stream is
   * refused with an {@link IllegalStateException}. The stream is not closed, and must not write to
   * the transaction.
   *
   * @throws IOException from the stream; nothing has changed, and the transaction stays usable
   */
  public void putFrom(byte[] key, InputStream value) throws IOException {
    Limits.checkEntry(options, key, Layer.NO_BYTES);
    new StreamedPut(transaction, this).put(key, value);
  }

  /** A stream needs a savepoint or a snapshot, which an open loader rules out. */
  boolean mayStream() {
    return !options.hasLayers() || !transaction.hasOpenLoader();
  }

  private boolean isLarge(byte[] key) {
    return readKey(key, kept -> view.get(kept, Layer.NO_BYTES) >= Layer.STREAMED_LENGTH);
  }

  @Override
  @Nullable ValueStream stream(byte[] key) {
    boolean copiesShortValues = options.hasLayers() || guard.isConcurrent();
    if (copiesShortValues ? !(mayStream() && isLarge(key)) : !contains(key)) {
      byte[] value = get(key);
      return value == null ? null : new ValueStream(writeGuard, new ByteArrayInputStream(value));
    }
    if (guard.isConcurrent()) {
      this.<@Nullable InputStream>readKey(key, view::open); // All of it must stay the same.
    }
    Snapshot now = transaction.draft();
    try {
      ValueStream stream = Objects.requireNonNull(now.index(writer.name()).stream(key));
      stream.onClose(now::close);
      return stream;
    } catch (RuntimeException e) {
      now.close();
      throw e;
    }
  }

  /** Adds the key unless it is present, and returns whether it did. */
  public boolean putIfAbsent(byte[] key, byte[] value) {
    Limits.checkEntry(options, key, value);

    byte[] kept = guard.keep(key);
    boolean absent = write(kept, () -> top.get(kept, Layer.NO_BYTES) < 0);
    if (absent) {
      put(key, value);
    }
    return absent;
  }

  /** A write that puts something, and so creates the index if it is absent. */
  void add(Runnable put) {
    transaction.requireNotLoading(writer);
    load(put);
  }

  /** With its options, which the writer would not give it. */
  void createIfAbsent() {
    add(() -> {});
  }

  /** Like {@link #add}, for the index's own loader. */
  void load(Runnable put) {
    indexGuard.writeBlindly(
        null,
        () -> {
          if (!options.isNone() && writer.properties() == null) {
            record(options);
          }
          put.run();
          return true;
        });
  }

  /** A write whose result depends on one key, which is kept, or on any if that is null. */
  <T> T write(byte @Nullable [] key, Supplier<T> action) {
    transaction.requireNotLoading(writer);
    return indexGuard.write(key, action);
  }

  /** The same for one that a full disk does not refuse. */
  <T> T removing(byte @Nullable [] key, Supplier<T> action) {
    return write(key, () -> writer.removing(action));
  }

  /** Removes the key with all of its values, and returns whether it was present. */
  public boolean remove(byte[] key) {
    Limits.checkKey(key);
    byte[] kept = guard.keep(key);
    return removing(kept, () -> top.remove(kept));
  }

  /** Removes the entry with this key and this value, and returns whether it was present. */
  public boolean remove(byte[] key, byte[] value) {
    Limits.checkKey(key);
    Objects.requireNonNull(value, "value");
    MultiValueIndex pairs = layers.pairs;
    byte[] kept = guard.keep(key);
    byte[] wanted = guard.keep(value);
    return removing(
        kept,
        () ->
            pairs != null
                ? pairs.removePair(kept, wanted)
                : hasOnlyValue(kept, wanted) && top.remove(kept));
  }

  /** Removes the entries in the range, whole pages at a time, and returns how many there were. */
  public long removeAll(KeyRange range) {
    guard.count(range.heapBytes());
    return removing(null, () -> top.removeRange(range.from, range.to));
  }

  /** Removes and returns the first entry. */
  public @Nullable Entry pollFirst() {
    Entry first = first();
    if (first != null) {
      clear(first, null, EntryCursor.successor(first.key()));
    }
    return first;
  }

  /** Removes and returns the last entry. */
  public @Nullable Entry pollLast() {
    Entry last = last();
    if (last != null) {
      clear(last, guard.keep(last.key()), null);
    }
    return last;
  }

  /** Ranges join, so the next poll need not step over each entry that was removed before it. */
  private void clear(Entry only, byte @Nullable [] from, byte @Nullable [] to) {
    if (layers.pairs != null) {
      remove(only.key(), only.value());
    } else {
      removing(
          null,
          () -> {
            top.clearRange(from, to);
            return true;
          });
    }
  }

  /** A cursor that stays right while the transaction writes, and that can remove. */
  @Override
  public Cursor cursor(KeyRange range) {
    guard.enter();
    guard.count(BYTES_PER_CURSOR + 2 * range.heapBytes());
    Cursor cursor = writeGuard.read(() -> new Cursor(this, range, writeGuard));
    if (guard.isConcurrent()) {

      guard.read(
          () -> {
            cursor.start(range, writeGuard);
            return true;
          });
    }
    return cursor;
  }

  /**
   * Like {@link #asMap(Codec, Codec)}, but each entry that is written through the map gets this
   * expiry.
   *
   * @throws UnsupportedOperationException unless the index {@linkplain IndexOptions#withExpiry has
   *     expiry}
   */
  public <K, V> NavigableMap<K, V> asMap(Codec<K> keys, Codec<V> values, Expiry expiry) {
    Objects.requireNonNull(expiry, "expiry");
    requireExpiry();
    ViewSource source = new ViewSource.OfIndex(this, expiry);
    return new MapView<>(new ViewRange<>(source, keys, KeyRange.all()), values);
  }

  /**
   * Starts loading keys in ascending order.
   *
   * @throws IllegalStateException if another loader is open in the transaction
   */
  public BulkLoader bulkLoader() {
    return transaction.startLoading(this);
  }
}
