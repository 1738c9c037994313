package org.critstore.fuzzy;

import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.ObjIntConsumer;
import org.critstore.tree.IndexView;

/**
 * Finds spellings in an index whose keys are also kept backwards.
 *
 * <p>A search is slow where edits may be spent on the first letters, as nearly every short prefix
 * exists. So the word is split into a head and a tail. Of two edits, say, at most one is in the
 * head or else none is in the tail. One search goes forwards with few edits in the head, and
 * another backwards with few in the tail.
 *
 * @param reversed has what {@link #backwards} gives for the keys of {@code forwards}
 */
public record TwoWaySearch(IndexView forwards, IndexView reversed, NearStarts starts) {
  /** Longer keys are not kept backwards, and a word that could match one is sought one way. */
  private static final int MAX_REVERSED = 64;

  /** The key with its code points in the other order, or nothing if it is long or is not UTF-8. */
  public static List<byte[]> backwards(byte[] key) {
    if (key.length > MAX_REVERSED) {
      return List.of();
    }
    byte[] turned = new byte[key.length];
    for (int at = 0; at < key.length; ) {
      int codePoint = Utf8.decode(key, at, key.length);
      if (codePoint < 0) {
        return List.of();
      }
      at += Utf8.size(codePoint);
      Utf8.encode(codePoint, turned, key.length - at);
    }
    return List.of(turned);
  }

  /** The edits of each key that is near enough. */
  public NavigableMap<byte[], Integer> find(int[] word, int maxEdits, boolean swaps) {
    NavigableMap<byte[], Integer> found = new TreeMap<>(Arrays::compareUnsigned);
    int headEdits = maxEdits / 2;
    int tailEdits = maxEdits - 1 - headEdits;
    // With swaps one letter is in neither part, so that no swap counts in both.
    int letters = swaps ? word.length - 1 : word.length;
    int tail = (letters - headEdits + tailEdits) / 2; // The part with more edits is longer.
    int head = letters - tail;
    int longest = Arrays.stream(word).map(Utf8::size).sum() + maxEdits * Utf8.MAX_BYTES;
    if (maxEdits == 0 || head <= headEdits || tail <= tailEdits || longest > MAX_REVERSED) {
      forEach(NearKeys.in(forwards, word, maxEdits, swaps), found::put);
      return found;
    }
    List<byte[]> heads = starts.find(Arrays.copyOf(word, head), headEdits, swaps);
    forEach(
        new NearKeys(forwards, heads, new EditAutomaton(word, maxEdits, swaps), false), found::put);
    int[] turned = new int[word.length];
    Arrays.setAll(turned, i -> word[word.length - 1 - i]);
    List<byte[]> tails = NearStarts.in(reversed, Arrays.copyOf(turned, tail), tailEdits, swaps);
    forEach(
        new NearKeys(reversed, tails, new EditAutomaton(turned, maxEdits, swaps), false),
        (key, edits) -> found.put(backwards(key).get(0), edits));
    return found;
  }

  private static void forEach(NearKeys near, ObjIntConsumer<byte[]> action) {
    while (near.next()) {
      action.accept(near.key(), near.edits());
    }
  }
}
