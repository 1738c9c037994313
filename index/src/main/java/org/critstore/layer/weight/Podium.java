package org.critstore.layer.weight;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.PriorityQueue;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/** Keeps the best of the keys that it is offered, at least one. */
final class Podium {
  /** Most stored values fit a buffer of this size, and are copied fastest if they do. */
  private static final int USUAL_SIZE = 64;

  private final int places;
  private final PriorityQueue<WeightedKey> worstFirst =
      new PriorityQueue<>(Collections.reverseOrder());

  Podium(int places) {
    this.places = places;
  }

  boolean wouldTake(WeightedKey candidate) {
    return worstFirst.size() < places || candidate.compareTo(worstFirst.element()) < 0;
  }

  void offer(WeightedKey candidate) {
    if (wouldTake(candidate)) {
      if (worstFirst.size() == places) {
        worstFirst.remove();
      }
      worstFirst.add(candidate);
    }
  }

  /**
   * Offers each key with this prefix that ranks after {@code offered}. Returns the greatest weight
   * under the prefix, or {@link Weights#NONE}.
   */
  long offerAll(IndexView entries, byte[] prefix, @Nullable WeightedKey offered) {
    EntryCursor cursor = entries.cursorUnder(prefix);
    byte[] head = new byte[USUAL_SIZE];
    long greatest = Weights.NONE;
    while (cursor.next()) {
      long weight = Weights.read(head, 0, cursor.value(head));
      greatest = Math.max(greatest, weight);
      if (worstFirst.size() < places || weight >= worstFirst.element().weight()) {
        WeightedKey key = new WeightedKey(cursor.key(), weight);
        if (key.ranksAfter(offered)) {
          offer(key);
        }
      }
    }
    return greatest;
  }

  List<WeightedKey> bestFirst() {
    List<WeightedKey> keys = new ArrayList<>(worstFirst);
    Collections.sort(keys);
    return keys;
  }
}
