package org.critstore;

import java.util.Arrays;
import org.critstore.encoding.Hex;
import org.critstore.engine.IndexWriter;
import org.critstore.guard.WriteGuard;
import org.critstore.layer.Layer;
import org.critstore.layer.weight.WeightedIndex;
import org.critstore.option.Limits;
import org.critstore.tree.write.BulkBuilder;
import org.jspecify.annotations.Nullable;

/**
 * Loads entries in ascending key order, as part of a transaction. Into an empty index it builds
 * full pages directly, which is much faster than puts and makes the smallest file; the commit then
 * syncs, whatever the durability. Into an index that has entries or options, it puts.
 *
 * <p>Close it before the commit. Until then the index may not show its entries, and refuses other
 * writes. Like its transaction, it is for one thread at a time.
 */
public final class BulkLoader implements AutoCloseable {
  private final MutableIndex index;
  private final WriteGuard guard;
  private final @Nullable BulkBuilder builder;

  /** A weighted index that was empty. What its searches need is made once, at the end. */
  private final @Nullable WeightedIndex unfinished;

  private byte @Nullable [] lastKey;

  /** Empty unless a key may have several values. */
  private byte[] lastValue = Layer.NO_BYTES;

  private boolean closed;

  BulkLoader(MutableIndex index) {
    this.index = index;
    guard = index.writeGuard;
    index.guard.enter();
    boolean builds = !index.options.hasLayers() && index.size() == 0;
    if (builds) {
      index.createIfAbsent();
    }
    builder = builds ? guard.write(index.writer::startBulk) : null;
    unfinished = index.layers.weighted != null && index.size() == 0 ? index.layers.weighted : null;
  }

  /**
   * Adds an entry. With multiple values a key may repeat, with values that do not descend.
   *
   * @throws IllegalArgumentException if the key is not above the one before, or the key or value is
   *     too long; the loader stays usable
   */
  public void add(byte[] key, byte[] value) {
    Limits.checkEntry(index.options, key, value);
    if (unfinished != null) {
      add(key, value, 0);
      return;
    }
    if (builder == null) {
      put(key, value, () -> index.top.put(key, value));
      return;
    }
    enter();
    if (!builder.tryAdd(key, value) && !guard.write(() -> builder.add(key, value))) {
      throw outOfOrder(key);
    }
  }

  /**
   * Adds an entry that expires.
   *
   * @throws UnsupportedOperationException unless the index {@linkplain IndexOptions#withExpiry has
   *     expiry}
   */
  public void add(byte[] key, byte[] value, Expiry expiry) {
    put(key, value, index.expiringPut(key, value, expiry));
  }

  /**
   * Adds an entry with a weight.
   *
   * @throws IllegalArgumentException if the weight is negative, or as without one
   * @throws UnsupportedOperationException unless the index {@linkplain IndexOptions#withWeights has
   *     weights}
   */
  public void add(byte[] key, byte[] value, long weight) {
    Limits.checkEntry(index.options, key, value);
    WeightedIndex weighted = index.requireWeights(weight);
    if (unfinished == null) {
      put(key, value, () -> weighted.put(key, value, weight));
    } else {
      put(key, value, () -> weighted.load(key, value, weight));
    }
  }

  private void put(byte[] key, byte[] value, Runnable put) {
    enter();
    boolean pairs = index.layers.pairs != null;
    int order = lastKey == null ? 1 : Arrays.compareUnsigned(key, lastKey);
    if (order < 0 || (order == 0 && (!pairs || Arrays.compareUnsigned(value, lastValue) < 0))) {
      throw outOfOrder(key);
    }
    index.load(put);
    lastKey = key.clone();
    lastValue = pairs ? value.clone() : lastValue;
  }

  private void enter() {
    if (closed) {
      throw new IllegalStateException("the bulk loader is closed");
    }
    guard.enter();
  }

  private static IllegalArgumentException outOfOrder(byte[] key) {
    return new IllegalArgumentException(
        "a bulk load needs ascending keys, but " + Hex.show(key) + " is not above the last");
  }

  boolean isOpen() {
    return !closed;
  }

  boolean isLoading(IndexWriter other) {
    return !closed && index.writer == other;
  }

  /** Makes the entries part of the index, unless the transaction has ended. */
  @Override
  public void close() {
    boolean finish = !closed && guard.isOpen();
    closed = true;
    if (finish && builder != null) {
      guard.run(() -> index.writer.finishBulk(builder));
    } else if (finish && unfinished != null && lastKey != null) {
      guard.run(unfinished::rebuild);
    }
  }
}
