package org.critstore;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.BiFunction;
import org.critstore.encoding.Scalars;
import org.critstore.fuzzy.NearKeys;

/**
 * Finds the keys that are spelled nearly like a word, or that start nearly like it, without
 * scanning. Immutable.
 *
 * <p>An edit inserts, deletes or substitutes one code point: the Levenshtein distance. Case and
 * accents count as written. Only UTF-8 is ever near a word.
 */
public final class Spelling {
  private final int maxEdits;
  private final boolean swaps;
  private final int limit;

  private Spelling(int maxEdits, boolean swaps, int limit) {
    this.maxEdits = maxEdits;
    this.swaps = swaps;
    this.limit = limit;
  }

  /**
   * Finds all keys within so many edits, without swaps.
   *
   * @throws IllegalArgumentException unless it is 0 to 3
   */
  public static Spelling within(int maxEdits) {
    if (maxEdits < 0 || maxEdits > NearKeys.MAX_EDITS) {
      throw new IllegalArgumentException(
          "edits must be 0 to " + NearKeys.MAX_EDITS + ", not " + maxEdits);
    }
    return new Spelling(maxEdits, false, Integer.MAX_VALUE);
  }

  /** Counts swapping two neighbours, which take part in no other edit, as one edit. */
  public Spelling withSwaps() {
    return new Spelling(maxEdits, true, limit);
  }

  /**
   * Keeps only the first {@code count} suggestions, and stops searching when it has them.
   *
   * @throws IllegalArgumentException if it is negative
   */
  public Spelling withLimit(int count) {
    Suggester.checkLimit(count);
    return new Spelling(maxEdits, swaps, count);
  }

  /**
   * The keys that are near the word: the nearest first, then the heaviest if the index has weights,
   * then key order.
   *
   * @throws IllegalArgumentException if the word has an unpaired surrogate
   */
  public List<Suggestion> suggest(Index index, String word) {
    return search(index, word, (suggester, letters) -> suggester.spell(letters, maxEdits, swaps));
  }

  /**
   * The keys that start with something near the text, in the order of {@link #suggest}. A key is as
   * near as the nearest of its starts, and the rest of it may be any bytes. A text that has no more
   * letters than there are edits is near the start of every key, so set a limit.
   *
   * @throws IllegalArgumentException if the text has an unpaired surrogate
   */
  public List<Suggestion> complete(Index index, String text) {
    return search(
        index,
        text,
        (suggester, letters) -> {
          suggester.complete(text.getBytes(StandardCharsets.UTF_8));
          return suggester.completeNear(letters, maxEdits, swaps);
        });
  }

  /** A word that no key can be near is not even checked. */
  private List<Suggestion> search(
      Index index, String word, BiFunction<Suggester, int[], List<Suggestion>> search) {
    if (word.length() > 2 * (Index.MAX_KEY_LENGTH + maxEdits)) {
      return index.guard.read(List::of);
    }
    if (Scalars.unpairedSurrogate(word) >= 0) {
      throw new IllegalArgumentException("the word has an unpaired surrogate");
    }
    int[] codePoints = word.codePoints().toArray();
    index.guard.count((Integer.BYTES + Character.BYTES) * word.length());
    return index.guard.read(() -> search.apply(new Suggester(index.layers, limit), codePoints));
  }
}
