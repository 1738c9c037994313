package org.critstore;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.critstore.encoding.Hex;
import org.critstore.fuzzy.NearKeys;
import org.critstore.fuzzy.NearStarts;
import org.critstore.layer.DamagedIndexException;
import org.critstore.layer.weight.HeaviestKeys;
import org.critstore.layer.weight.WeightedIndex;
import org.critstore.layer.weight.WeightedKey;
import org.critstore.option.LayerStack;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/**
 * One search for spellings or completions: the nearest first, then the heaviest, then key order.
 * Each further edit costs many times more, so it is tried only while suggestions are wanting.
 */
final class Suggester {
  private final IndexView view;
  private final @Nullable WeightedIndex weighted;
  private final int limit;
  private final List<Suggestion> found = new ArrayList<>();

  Suggester(LayerStack layers, int limit) {
    view = layers.view;
    weighted = layers.weighted;
    this.limit = limit;
  }

  static void checkLimit(int limit) {
    if (limit < 0) {
      throw new IllegalArgumentException("a limit must not be negative: " + limit);
    }
  }

  private boolean wantsMore() {
    return found.size() < limit;
  }

  List<Suggestion> spell(int[] word, int maxEdits, boolean swaps) {
    int fewest = 0;
    for (int most = limit == Integer.MAX_VALUE ? maxEdits : 0;
        most <= maxEdits && wantsMore();
        fewest = ++most) {
      if (weighted != null) {
        addByWeight(weighted, word, fewest, most, swaps);
      } else {
        addInOrder(NearKeys.in(view, word, most, swaps), fewest);
      }
    }
    found.sort(Comparator.comparingInt(Suggestion::edits));
    return found;
  }

  private void addInOrder(NearKeys near, int fewest) {
    while (wantsMore() && near.next()) {
      if (near.edits() >= fewest) {
        found.add(new Suggestion(near.key(), near.value(), near.edits(), 0));
      }
    }
  }

  private void addByWeight(WeightedIndex index, int[] word, int fewest, int most, boolean swaps) {
    var editsByKey = index.spellings().find(word, most, swaps);
    for (int edits = fewest; edits <= most; edits++) {
      List<WeightedKey> keys = new ArrayList<>();
      for (var near : editsByKey.entrySet()) {
        if (near.getValue() == edits) {
          keys.add(new WeightedKey(near.getKey(), index.weight(near.getKey())));
        }
      }
      keys.sort(null);
      add(keys, edits);
    }
  }

  List<Suggestion> complete(byte[] prefix) {
    if (wantsMore()) {
      addCompletions(List.of(prefix), 0);
    }
    return found;
  }

  /** Goes on from {@link #complete(byte[])} of the same text. */
  List<Suggestion> completeNear(int[] text, int maxEdits, boolean swaps) {
    for (int edits = 1; edits <= maxEdits && wantsMore(); edits++) {
      List<byte[]> prefixes =
          weighted != null
              ? weighted.starts().find(text, edits, swaps)
              : NearStarts.in(view, text, edits, swaps);
      addCompletions(prefixes, edits);
    }
    return found;
  }

  /** The prefixes ascend, and cover all keys that have been found, which are the nearer ones. */
  private void addCompletions(List<byte[]> prefixes, int edits) {
    Set<byte[]> nearer = new TreeSet<>(Arrays::compareUnsigned);
    found.forEach(suggestion -> nearer.add(suggestion.key()));
    if (weighted != null) {
      HeaviestKeys heaviest = weighted.heaviest(limit);
      prefixes.forEach(heaviest::include);
      List<WeightedKey> keys = heaviest.bestFirst();
      keys.removeIf(key -> nearer.contains(key.key()));
      add(keys, edits);
    } else {
      prefixes.forEach(prefix -> addInOrder(prefix, nearer, edits));
    }
  }

  private void addInOrder(byte[] prefix, Set<byte[]> nearer, int edits) {
    EntryCursor cursor = view.cursorUnder(prefix);
    byte[] last = null;
    while (wantsMore() && cursor.next()) {
      // A key with several values comes once for each.
      if (last != null && Arrays.equals(cursor.key(), last) && !cursor.seekAbove(last)) {
        return;
      }
      last = cursor.key();
      if (!nearer.contains(last)) {
        found.add(new Suggestion(last, cursor.value(), edits, 0));
      }
    }
  }

  /** Adds as many as are wanted, with their values. */
  private void add(List<WeightedKey> bestFirst, int edits) {
    byte[][] keys = new byte[Math.min(bestFirst.size(), limit - found.size())][];
    Arrays.setAll(keys, i -> bestFirst.get(i).key());
    var values = view.getAll(keys);
    for (int i = 0; i < keys.length; i++) {
      byte[] value = values[i];
      if (value == null) {
        throw new DamagedIndexException("the key " + Hex.show(keys[i]) + " is listed but absent");
      }
      found.add(new Suggestion(keys[i], value, edits, bestFirst.get(i).weight()));
    }
  }
}
