package org.critstore.layer.weight;

import java.util.Arrays;
import java.util.function.Consumer;
import org.critstore.layer.Batches;
import org.critstore.tree.IndexView;

/**
 * Finds all crowded prefixes in one pass: they are what a key shares with the one that came {@link
 * Summary#MAX_SCANNED} places before it.
 */
final class CrowdedPrefixes {
  private final Consumer<byte[]> action;
  private final byte[][] recent = new byte[Summary.MAX_SCANNED][];
  private long seen;
  private byte[] last = {};

  /** The length of the longest crowded prefix of the last key that is known so far, or -1. */
  private int crowded = -1;

  private CrowdedPrefixes(Consumer<byte[]> action) {
    this.action = action;
  }

  /** Gives each prefix after all that start with it. The action may write. */
  static void forEach(IndexView entries, Consumer<byte[]> action) {
    CrowdedPrefixes finder = new CrowdedPrefixes(action);
    Batches.forEach(entries, null, null, cursor -> Summary.cut(cursor.key()), finder::take);
    finder.reportLongerThan(-1);
  }

  private void take(byte[] key) {
    reportLongerThan(shared(last, key));
    int slot = (int) (seen % recent.length);
    if (seen >= recent.length) {
      crowded = Math.max(crowded, shared(recent[slot], key));
    }
    recent[slot] = key;
    last = key;
    seen++;
  }

  private void reportLongerThan(int length) {
    for (; crowded > length; crowded--) {
      action.accept(Arrays.copyOf(last, crowded));
    }
  }

  private static int shared(byte[] key, byte[] other) {
    int differsAt = Arrays.mismatch(key, other);
    return Math.min(differsAt < 0 ? key.length : differsAt, Summary.MAX_PREFIX);
  }
}
