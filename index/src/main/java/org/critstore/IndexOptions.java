package org.critstore;

import org.critstore.option.Feature;
import org.critstore.option.StoredOptions;
import org.jspecify.annotations.Nullable;

/**
 * What an index can do beyond mapping keys to values. Immutable. The options are chosen when the
 * index is created, and are recorded in the store. Only compression and a key type can be added
 * later.
 *
 * <p>Compression combines with expiry or with weights. Any other combination is refused with an
 * {@link IllegalArgumentException}. An index with any of the four takes keys of up to 32,700 bytes.
 */
@SuppressWarnings("exports") // Users need not have the nullness annotations.
public final class IndexOptions {
  private static final IndexOptions DEFAULTS = new IndexOptions(StoredOptions.NONE);

  final StoredOptions stored;

  IndexOptions(StoredOptions stored) {
    this.stored = stored;
  }

  /** A plain index, with one value for each key. */
  public static IndexOptions defaults() {
    return DEFAULTS;
  }

  /**
   * A key has a sorted set of values, and each pair of a key and a value is an entry. A pair has at
   * most 32,700 bytes, where each byte 0 or 1 of the key counts twice.
   */
  public IndexOptions withMultipleValues() {
    return new IndexOptions(stored.with(Feature.MULTIPLE_VALUES));
  }

  /** An entry may have a deadline, from which on it is absent. */
  public IndexOptions withExpiry() {
    return new IndexOptions(stored.with(Feature.EXPIRY));
  }

  /** Values are compressed one by one, with what the index learns from its own data. */
  public IndexOptions withCompression() {
    return new IndexOptions(stored.with(Feature.COMPRESSION));
  }

  /** Each key has a weight, by which completions and spellings are ranked. */
  public IndexOptions withWeights() {
    return new IndexOptions(stored.with(Feature.WEIGHTS));
  }

  /**
   * Records how keys are encoded, as a note for tools that changes nothing else. The command line
   * knows {@code long} for {@link Codec#LONG} and {@code cidr} for {@link Cidr}.
   *
   * @throws IllegalArgumentException unless it is at most 64 ASCII letters, digits, dots, hyphens
   *     and underscores
   */
  public IndexOptions withKeyType(String name) {
    return new IndexOptions(stored.withKeyType(name));
  }

  public boolean hasMultipleValues() {
    return stored.has(Feature.MULTIPLE_VALUES);
  }

  public boolean hasExpiry() {
    return stored.has(Feature.EXPIRY);
  }

  public boolean hasCompression() {
    return stored.has(Feature.COMPRESSION);
  }

  public boolean hasWeights() {
    return stored.has(Feature.WEIGHTS);
  }

  /** Empty if none is recorded. */
  public String keyType() {
    return stored.keyType();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof IndexOptions options && stored.equals(options.stored);
  }

  @Override
  public int hashCode() {
    return stored.hashCode();
  }

  @Override
  public String toString() {
    return "IndexOptions" + stored;
  }
}
