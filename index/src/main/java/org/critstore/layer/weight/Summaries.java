package org.critstore.layer.weight;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.critstore.layer.DamagedIndexException;
import org.critstore.layer.Layer;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.tree.key.Varint;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a {@link Summary} for exactly the crowded prefixes. Each is made from the summaries of its
 * children and from the keys of those children that have none, so longer prefixes are seen to
 * first.
 */
record Summaries(IndexView entries, Layer stored) {
  /** Follows the change of one key, either of whose weights may be {@link Weights#NONE}. */
  void changed(byte[] key, long before, long after) {
    int length = longestSummarized(key);
    if (before == Weights.NONE) {
      summarizeNewlyCrowded(key, length);
    }
    while (after == Weights.NONE && length >= 0 && !isCrowded(key, length)) {
      stored.remove(Arrays.copyOf(key, length--));
    }
    while (length >= 0 && update(Arrays.copyOf(key, length), key, before, after)) {
      length--;
    }
  }

  /** Or -1. Whatever a crowded prefix starts with is crowded too. */
  private int longestSummarized(byte[] key) {
    int low = -1;
    int high = Math.min(key.length, Summary.MAX_PREFIX);
    while (low < high) {
      int middle = (low + high + 1) / 2;
      if (stored.get(Arrays.copyOf(key, middle), Layer.NO_BYTES) >= 0) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  private void summarizeNewlyCrowded(byte[] key, int summarized) {
    int length = summarized;
    while (length < Math.min(key.length, Summary.MAX_PREFIX) && isCrowded(key, length + 1)) {
      length++;
    }
    for (; length > summarized; length--) {
      summarize(Arrays.copyOf(key, length));
    }
  }

  private boolean isCrowded(byte[] key, int length) {
    EntryCursor cursor = entries.cursorUnder(Arrays.copyOf(key, length));
    int count = 0;
    while (count <= Summary.MAX_SCANNED && cursor.next()) {
      count++;
    }
    return count > Summary.MAX_SCANNED;
  }

  /** Returns whether the list of the best keys changed. If not, no shorter prefix is touched. */
  private boolean update(byte[] prefix, byte[] key, long before, long after) {
    byte[] encoded = stored.get(prefix);
    if (encoded == null) {
      throw wrong(prefix, "is missing");
    }
    Summary summary = Summary.decode(prefix, encoded);
    boolean wasListed = summary.unlist(key, before);
    if (wasListed && after < before) {
      summarize(prefix); // Any key may now take the place.
      return true;
    }
    boolean isListed = after > before && summary.list(key, after);
    long greatest = summary.greatestAt(key);
    long now = Math.max(greatest, after);
    if (greatest == before && after < before) {
      now = key.length == prefix.length ? after : offerChild(key, prefix.length, new Podium(1));
    }
    if (isListed || now != greatest) {
      summary.setGreatestAt(key, now);
      stored.put(prefix, summary.encode());
    }
    return isListed;
  }

  /**
   * Follows the removal of a range. Only the prefixes of its bounds have lost part of their keys.
   */
  void removed(byte @Nullable [] from, byte @Nullable [] to) {
    stored.removeRange(from, to);
    byte[] lower = from == null ? Layer.NO_BYTES : from;
    byte[] upper = to == null ? Layer.NO_BYTES : to;
    for (int length = Summary.MAX_PREFIX; length >= 0; length--) {
      if (length <= lower.length) {
        reconsider(Arrays.copyOf(lower, length));
      }
      int differsAt = Arrays.mismatch(lower, upper);
      if (length <= upper.length && length > differsAt) {
        reconsider(Arrays.copyOf(upper, length));
      }
    }
  }

  private void reconsider(byte[] prefix) {
    if (isCrowded(prefix, prefix.length)) {
      summarize(prefix);
    } else {
      stored.remove(prefix);
    }
  }

  void rebuild() {
    stored.removeRange(null, null);
    CrowdedPrefixes.forEach(entries, this::summarize);
  }

  void verify() {
    AtomicLong crowded = new AtomicLong();
    CrowdedPrefixes.forEach(
        entries,
        prefix -> {
          if (!Arrays.equals(stored.get(prefix), compute(prefix))) {
            throw wrong(prefix, "does not agree with the entries");
          }
          crowded.incrementAndGet();
        });
    if (stored.size() != crowded.get()) {
      throw new DamagedIndexException(
          "there are " + stored.size() + " summaries of weights, not " + crowded);
    }
    if (crowded.get() == 0) {
      new Podium(1).offerAll(entries, Layer.NO_BYTES, null); // No summary has had the weights read.
    }
  }

  private void summarize(byte[] prefix) {
    stored.put(prefix, compute(prefix));
  }

  private byte[] compute(byte[] prefix) {
    Summary summary = new Summary(prefix);
    Podium podium = new Podium(Summary.LISTED);
    EntryCursor cursor = entries.cursorUnder(prefix);
    byte[] child = new byte[prefix.length + 1];
    byte[] next = prefix;
    while (next != null && cursor.seek(next)) {
      if (cursor.key(child) == prefix.length) {
        byte[] head = new byte[Varint.MAX_SIZE];
        summary.setGreatestAt(prefix, Weights.read(head, 0, cursor.value(head)));
        podium.offer(new WeightedKey(prefix, summary.ownWeight()));
        next = ascend(prefix, next, EntryCursor.successor(prefix));
      } else {
        summary.setGreatestAt(child, offerChild(child, prefix.length, podium));
        next = ascend(prefix, next, EntryCursor.aboveAllWithPrefix(child, child.length));
      }
    }
    podium.bestFirst().forEach(best -> summary.list(best.key(), best.weight()));
    return summary.encode();
  }

  /** Keys out of order could make a loop of the seeks. */
  private static byte @Nullable [] ascend(byte[] prefix, byte[] last, byte @Nullable [] next) {
    if (next != null && Arrays.compareUnsigned(next, last) <= 0) {
      throw wrong(prefix, "is of keys that are out of order");
    }
    return next;
  }

  /** Offers the best under one more byte of the key, and returns the greatest weight there. */
  private long offerChild(byte[] key, int prefixLength, Podium podium) {
    byte[] child = Arrays.copyOf(key, prefixLength + 1);
    byte[] encoded = stored.get(child);
    if (encoded == null) {
      return podium.offerAll(entries, child, null);
    }
    List<WeightedKey> best = Summary.best(child, encoded);
    best.forEach(podium::offer);
    return best.get(0).weight();
  }

  private static DamagedIndexException wrong(byte[] prefix, String problem) {
    return new DamagedIndexException(
        "the summary of weights under 0x" + HexFormat.of().formatHex(prefix) + " " + problem);
  }
}
