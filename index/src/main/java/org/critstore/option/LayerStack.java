package org.critstore.option;

import java.util.Arrays;
import java.util.function.Consumer;
import org.critstore.layer.DamagedIndexException;
import org.critstore.layer.Layer;
import org.critstore.layer.Region;
import org.critstore.layer.Tag;
import org.critstore.layer.compress.CompressedIndex;
import org.critstore.layer.compress.SymbolTableCache;
import org.critstore.layer.expiry.Deadline;
import org.critstore.layer.expiry.ExpiringIndex;
import org.critstore.layer.multi.MultiValueIndex;
import org.critstore.layer.multi.PairCursor;
import org.critstore.layer.weight.WeightedIndex;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.tree.KeyInterval;
import org.jspecify.annotations.Nullable;

/** The one place where the options of an index choose the layers over its stored entries. */
public final class LayerStack {
  public final StoredOptions options;

  /** The index as the user sees it. Without options that is the stored index itself. */
  public final IndexView view;

  // What only one option can do is asked of its layer. Each is null without that option.
  public final @Nullable MultiValueIndex pairs;
  public final @Nullable ExpiringIndex expiring;
  public final @Nullable WeightedIndex weighted;
  private final @Nullable CompressedIndex compressed;

  private final IndexView stored;

  /** Reads nothing. {@code now} is the time of the snapshot or transaction, in milliseconds. */
  public LayerStack(StoredOptions options, IndexView stored, SymbolTableCache tables, long now) {
    this.options = options;
    this.stored = stored;
    compressed = options.has(Feature.COMPRESSION) ? new CompressedIndex(stored, tables) : null;
    pairs = options.has(Feature.MULTIPLE_VALUES) ? new MultiValueIndex(stored) : null;
    expiring =
        options.has(Feature.EXPIRY)
            ? new ExpiringIndex(entries(), new Region(stored, Tag.DEADLINES), now)
            : null;
    weighted = options.has(Feature.WEIGHTS) ? new WeightedIndex(entries(), stored) : null;
    Layer only = pairs != null ? pairs : expiring != null ? expiring : weighted;
    view = only != null ? only : options.hasLayers() ? entries() : stored;
  }

  private Layer entries() {
    return compressed != null ? compressed : new Region(stored, Tag.ENTRIES);
  }

  /** The user's entries among the stored ones, with those that have expired. */
  public static long entries(StoredOptions options, IndexView stored) {
    return options.hasLayers() ? new Region(stored, Tag.ENTRIES).size() : stored.size();
  }

  /** The view, of a transaction or of an index with layers. */
  public Layer top() {
    return (Layer) view;
  }

  /** The stored keys of the entries in a range of the user's keys. */
  public KeyInterval storedKeys(KeyInterval keys) {
    byte[] to = keys.to();
    if (pairs != null) {
      return new KeyInterval(MultiValueIndex.lower(keys.from()), MultiValueIndex.upper(to));
    }
    return options.hasLayers()
        ? new KeyInterval(
            Tag.ENTRIES.before(keys.from()),
            to == null ? Tag.ENTRIES.end() : Tag.ENTRIES.before(to))
        : keys;
  }

  /**
   * Walks the user's entries that have these stored keys, which lie within some {@link
   * #storedKeys}.
   */
  public EntryCursor cursorOfStored(KeyInterval keys) {
    byte[] to = keys.to();
    if (pairs != null || !options.hasLayers()) {
      EntryCursor cursor = stored.cursor(keys.from(), to);
      return pairs != null ? new PairCursor(stored, cursor) : cursor;
    }
    return view.cursor(
        untagged(keys.from()), to == null || to[0] != Tag.ENTRIES.code() ? null : untagged(to));
  }

  private static byte[] untagged(byte[] key) {
    return Arrays.copyOfRange(key, 1, key.length);
  }

  /** Whether stored values that are equal in both stand for the same value. */
  public boolean codesValuesAs(LayerStack other) {
    return compressed == null
        || other.compressed == null
        || compressed.codesValuesAs(other.compressed);
  }

  /** Whether a key that both have has one weight and one deadline. */
  public boolean hasAttributesOf(LayerStack other, byte[] key) {
    return weight(key) == other.weight(key) && deadline(key) == other.deadline(key);
  }

  private long weight(byte[] key) {
    return weighted == null ? 0 : weighted.weight(key);
  }

  private long deadline(byte[] key) {
    return expiring == null ? Deadline.NEVER : expiring.deadline(key);
  }

  /** Writes what a new index starts with. */
  public void create() {
    if (options.hasLayers()) {
      Layer.writable(stored).put(OptionsCopy.key(), OptionsCopy.value(options));
    }
  }

  /** Call after a rollback or a drop, with the time of the transaction. */
  public void forgetUndone(long now) {
    if (expiring != null) {
      expiring.startOver(now);
    }
    if (compressed != null) {
      compressed.forgetTables();
    }
  }

  /** As {@link Layer#verify}. */
  public void verify() {
    if (options.hasLayers()) {
      if (!Arrays.equals(stored.get(OptionsCopy.key()), OptionsCopy.value(options))) {
        throw new DamagedIndexException("its entries do not have the options of its catalog entry");
      }
      top().verify();
    }
  }

  /** Makes the index sound after a salvage has lost some of its stored entries. */
  public void mend(Consumer<byte[]> onLostKey) {
    create();
    if (compressed != null) {
      compressed.mend(onLostKey);
    }
    top().rebuild();
  }
}
