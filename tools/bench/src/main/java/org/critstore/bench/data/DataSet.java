package org.critstore.bench.data;

import java.io.IOException;
import java.util.List;
import java.util.SplittableRandom;

/** The keys and value sizes that the stores are measured on. The same in every run. */
public enum DataSet {
  WORDS("words", 8, 663_473, Generators::words),
  RANDOM("random", 8, 5_000_000, Generators::randomLongs),
  DIGITS("digits", 100, 2_000_000, Generators::digits),
  URLS("URLs", 16, 2_000_000, Generators::urls),
  LARGE("large", 8, 50_000_000, Generators::randomLongs),
  AUTOCOMPLETE("autocomplete", 8, 50_000, Generators::words),
  ROUTES("routes", 8, 1_000_000, (count, random) -> Routes.generate(count));

  /** The sets that the targets are stated for. */
  public static final List<DataSet> MAIN = List.of(WORDS, RANDOM, DIGITS, URLS);

  private static final int SMALL = 1_000_000;

  /** Shrinking starts from at least this size, so that a quick run keeps the small sets whole. */
  private static final int SHRINK_FROM = 4_000_000;

  private final String label;
  private final int valueLength;
  private final int fullSize;

  @SuppressWarnings("ImmutableEnumChecker") // Generators keep no state.
  private final Generator generator;

  DataSet(String label, int valueLength, int fullSize, Generator generator) {
    this.label = label;
    this.valueLength = valueLength;
    this.fullSize = fullSize;
    this.generator = generator;
  }

  public String label() {
    return label;
  }

  public int valueLength() {
    return valueLength;
  }

  public int size(int shrink) {
    int from = fullSize <= SMALL ? SHRINK_FROM : fullSize;
    return Math.min(fullSize, from / shrink);
  }

  KeyList generate(int shrink) throws IOException {
    return generator.sortedKeys(size(shrink), new SplittableRandom(1));
  }

  private interface Generator {
    KeyList sortedKeys(int count, SplittableRandom random) throws IOException;
  }
}
