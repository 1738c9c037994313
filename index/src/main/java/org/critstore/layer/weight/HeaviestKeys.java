package org.critstore.layer.weight;

import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/**
 * Finds the heaviest keys under some prefixes. A crowded prefix first gives the keys that its
 * summary lists, and is split into its children only if the result has room for more. Parts are
 * opened in the order of their greatest weights, and so only those that lead to a key of the
 * result.
 */
public final class HeaviestKeys {
  private final IndexView entries;
  private final IndexView summaries;
  private final Podium podium;
  private final PriorityQueue<Part> unopened =
      new PriorityQueue<>(Comparator.comparing(Part::bound));

  /** Keys that have not been offered, of which none ranks before the bound. */
  private record Part(WeightedKey bound, Runnable open) {}

  HeaviestKeys(IndexView entries, IndexView summaries, int limit) {
    this.entries = entries;
    this.summaries = summaries;
    podium = new Podium(limit);
  }

  /** Takes in the keys under a prefix, none of which may be under another that is included. */
  public void include(byte[] prefix) {
    include(prefix, null);
  }

  /** Leaves out the keys that rank up to {@code offered}, which a shorter prefix has listed. */
  private void include(byte[] prefix, @Nullable WeightedKey offered) {
    byte[] encoded = prefix.length > Summary.MAX_PREFIX ? null : summaries.get(prefix);
    if (encoded == null) {
      podium.offerAll(entries, prefix, offered);
      return;
    }
    WeightedKey last = offerListed(Summary.best(prefix, encoded), offered);
    if (last == null) {
      split(prefix, encoded, null);
    } else if (podium.wouldTake(last)) {
      unopened.add(new Part(last, () -> split(prefix, encoded, last)));
    }
  }

  /** Stops at a key that is cut. Returns how far all keys have now been offered. */
  private @Nullable WeightedKey offerListed(
      List<WeightedKey> listed, @Nullable WeightedKey offered) {
    WeightedKey last = offered;
    for (int i = 0; i < listed.size() && !Summary.isCut(listed.get(i)); i++) {
      if (listed.get(i).ranksAfter(offered)) {
        last = listed.get(i);
        podium.offer(last);
      }
    }
    return last;
  }

  private void split(byte[] prefix, byte[] encoded, @Nullable WeightedKey offered) {
    Summary summary = Summary.decode(prefix, encoded);
    WeightedKey own = new WeightedKey(prefix, summary.ownWeight());
    if (own.weight() != Weights.NONE && own.ranksAfter(offered)) {
      podium.offer(own);
    }
    for (WeightedKey child : summary.children()) {
      WeightedKey bound = offered == null || child.ranksAfter(offered) ? child : offered;
      if (podium.wouldTake(bound)) {
        unopened.add(new Part(bound, () -> include(child.key(), offered)));
      }
    }
  }

  public List<WeightedKey> bestFirst() {
    while (!unopened.isEmpty() && podium.wouldTake(unopened.element().bound)) {
      unopened.remove().open.run();
    }
    return podium.bestFirst();
  }
}
