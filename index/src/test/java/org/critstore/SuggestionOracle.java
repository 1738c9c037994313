package org.critstore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/** Finds spellings and completions by the whole table of edits for every key. */
public final class SuggestionOracle {
  private static final int FAR = 4;

  private final NavigableMap<byte[], byte[]> model;
  private final ToLongFunction<byte[]> weights;

  public SuggestionOracle(NavigableMap<byte[], byte[]> model, ToLongFunction<byte[]> weights) {
    this.model = model;
    this.weights = weights;
  }

  /** Compares both searches, for every number of edits, with and without a limit. */
  public void compare(Index index, String word, Random random) {
    boolean swaps = random.nextBoolean();
    int[] codePoints = word.codePoints().toArray();
    List<Suggestion> spellings = new ArrayList<>();
    List<Suggestion> completions = new ArrayList<>();
    model.forEach(
        (key, value) -> {
          ByteBuffer rest = ByteBuffer.wrap(key);
          CharBuffer text = CharBuffer.allocate(key.length);
          UTF_8.newDecoder().decode(rest, text, true);
          int[] edits = editsToEachStart(codePoints, text.flip().codePoints().toArray(), swaps);
          long weight = weights.applyAsLong(key);
          int whole = rest.hasRemaining() ? FAR : edits[edits.length - 1];
          spellings.add(new Suggestion(key, value, whole, weight));
          completions.add(
              new Suggestion(key, value, Arrays.stream(edits).min().orElseThrow(), weight));
        });
    for (int edits = 0; edits < FAR; edits++) {
      Spelling spelling = swaps ? Spelling.within(edits).withSwaps() : Spelling.within(edits);
      compare(spelling, s -> s.suggest(index, word), best(spellings, edits), random, word);
      compare(spelling, s -> s.complete(index, word), best(completions, edits), random, word);
    }
  }

  private static void compare(
      Spelling spelling,
      Function<Spelling, List<Suggestion>> search,
      List<Suggestion> expected,
      Random random,
      String word) {
    assertThat(search.apply(spelling)).as(word).isEqualTo(expected);
    for (int limit : new int[] {random.nextInt(12), random.nextInt(expected.size() + 2)}) {
      assertThat(search.apply(spelling.withLimit(limit)))
          .as("the best %d for %s", limit, word)
          .isEqualTo(expected.stream().limit(limit).toList());
    }
  }

  /** The sort is stable, and the model is in key order. */
  private static List<Suggestion> best(List<Suggestion> all, int edits) {
    return all.stream()
        .filter(suggestion -> suggestion.edits() <= edits)
        .sorted(Comparator.comparingInt(Suggestion::edits).thenComparingLong(s -> -s.weight()))
        .toList();
  }

  /** Leaves out most of a long shared start, whose own starts are too short to be near. */
  private static int[] editsToEachStart(int[] word, int[] key, boolean swaps) {
    int shared =
        Math.max(0, (Arrays.equals(word, key) ? word.length : Arrays.mismatch(word, key)) - 10);
    int[] a = Arrays.copyOfRange(word, shared, word.length);
    int[] b = Arrays.copyOfRange(key, shared, key.length);
    int[][] table = new int[a.length + 1][b.length + 1];
    for (int i = 0; i <= a.length; i++) {
      for (int j = 0; j <= b.length; j++) {
        int best = Math.max(i, j);
        if (i > 0 && j > 0) {
          best = Math.min(table[i - 1][j], table[i][j - 1]) + 1;
          best = Math.min(best, table[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
        }
        if (swaps && i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
          best = Math.min(best, table[i - 2][j - 2] + 1);
        }
        table[i][j] = best;
      }
    }
    return table[a.length];
  }
}
