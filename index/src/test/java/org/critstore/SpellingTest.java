package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.critstore.Keys.utf8;

import com.google.common.testing.EqualsTester;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.function.ToLongFunction;
import org.critstore.layer.compress.SymbolTableCache;
import org.critstore.option.LayerStack;
import org.critstore.option.StoredOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpellingTest {
  private static final int[] ALPHABET = {
    'a', 'b', 'c', 0, 0x7F, 0xE9, 0xFF, 0x7FF, 0x6771, 0xD7FF, 0xFFFF, 0x1F600, 0x10FFFF
  };

  @TempDir Path directory;

  @Test
  void givesTheNearestFirstAndThenKeyOrder() {
    try (Store store = Store.open(directory.resolve("a.db"));
        Transaction transaction = store.beginWrite()) {
      MutableIndex index = transaction.index("");
      for (String word : List.of("the", "ten", "tea", "teh", "eh", "thé", "other", "te😀")) {
        index.put(utf8(word), utf8(word + "!"));
      }
      assertThat(Spelling.within(2).suggest(index, "teh"))
          .hasToString("[teh (0), eh (1), tea (1), ten (1), te😀 (1), the (2), thé (2)]");
      assertThat(Spelling.within(1).withSwaps().suggest(index, "hte")).hasToString("[the (1)]");
      assertThat(Spelling.within(1).suggest(index, "hte")).isEmpty();
      assertThat(Spelling.within(0).suggest(index, "thé").get(0).value()).isEqualTo(utf8("thé!"));
      new EqualsTester()
          .addEqualityGroup(
              Spelling.within(0).suggest(index, "the"), Spelling.within(0).suggest(index, "the"))
          .addEqualityGroup(Spelling.within(1).withSwaps().suggest(index, "hte"))
          .addEqualityGroup(Spelling.within(0).suggest(index, "ten"))
          .testEquals();
      assertThat(Spelling.within(3).suggest(index, "x".repeat(100_000))).isEmpty();
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Spelling.within(1).suggest(index, "a\uD800"))
          .withMessageContaining("surrogate");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 4})
  void refusesEditsOutsideItsRange(int edits) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Spelling.within(edits))
        .withMessageContaining("0 to 3");
  }

  @ParameterizedTest(name = "seed {0}")
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7})
  void matchesBruteForceInATransactionAndOnCleanPages(int seed) {
    Random random = new Random(seed);
    int letters = seed % 2 == 0 ? 3 : ALPHABET.length;
    String stem = "s".repeat(seed == 4 ? 1100 : seed == 7 ? 40 : 0);
    NavigableMap<byte[], byte[]> model = Keys.newModel();
    for (int i = 0; i < (stem.isEmpty() ? 3000 : 200); i++) {
      byte[] key = utf8(stem + word(random, letters));
      if (key.length > 0 && random.nextInt(10) == 0) {
        key[key.length - 1 - random.nextInt(Math.min(key.length, 9))] = (byte) random.nextInt(256);
        key = Arrays.copyOf(key, key.length - random.nextInt(2));
      }
      model.put(key, Keys.random(random, seed > 4 ? 900 : 30));
    }
    SuggestionOracle oracle = new SuggestionOracle(model, key -> 0);
    ToLongFunction<byte[]> weights = key -> Arrays.hashCode(key) & 15;
    SuggestionOracle byWeight = new SuggestionOracle(model, weights);
    Path path = directory.resolve("a.db");
    try (Store store = Store.open(path);
        Transaction transaction = store.beginWrite()) {
      model.forEach(transaction.index("")::put);
      compare(transaction.index(""), oracle, random, letters, stem);
      MutableIndex weighted = transaction.index("weighted", IndexOptions.defaults().withWeights());
      model.forEach((key, value) -> weighted.put(key, value, weights.applyAsLong(key)));
      transaction.commit();
    }
    try (Store store = Store.openReadOnly(path);
        Snapshot snapshot = store.snapshot()) {
      Index index = snapshot.index("");
      compare(index, oracle, random, letters, stem);
      LayerStack plain =
          new LayerStack(StoredOptions.NONE, new MapAsView(model), new SymbolTableCache(), 0);
      Index overMap = new Index(index.guard, plain);
      compare(overMap, oracle, random, letters, stem);
      compare(snapshot.index("weighted"), byWeight, random, letters, stem);
    }
  }

  private static String word(Random random, int letters) {
    int[] codePoints = random.ints(random.nextInt(9), 0, letters).map(i -> ALPHABET[i]).toArray();
    return new String(codePoints, 0, codePoints.length);
  }

  private static void compare(
      Index index, SuggestionOracle oracle, Random random, int letters, String stem) {
    for (int query = 0; query < 10; query++) {
      oracle.compare(index, stem + word(random, letters), random);
    }
  }
}
