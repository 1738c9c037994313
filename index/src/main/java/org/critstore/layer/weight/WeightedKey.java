package org.critstore.layer.weight;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A key, or a prefix with the greatest weight under it. The heaviest come first, then key order.
 */
@SuppressWarnings("ArrayRecordComponent") // Only ordered, and never changed.
public record WeightedKey(byte[] key, long weight) implements Comparable<WeightedKey> {

  /** Null stands before all keys. */
  boolean ranksAfter(@Nullable WeightedKey other) {
    return other == null || compareTo(other) > 0;
  }

  @Override
  public int compareTo(WeightedKey other) {
    int byWeight = Long.compare(other.weight, weight);
    return byWeight != 0 ? byWeight : Arrays.compareUnsigned(key, other.key);
  }
}
