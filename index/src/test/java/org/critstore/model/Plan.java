package org.critstore.model;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.critstore.IndexOptions;
import org.critstore.KeyShape;
import org.critstore.option.Kind;

/**
 * What a seed fixes for a whole run. Neighbouring seeds differ, so that a few of them have each
 * kind of index and each shape of keys.
 */
record Plan(long seed) {
  /** The last two sort differently by code point and by char. */
  static final List<String> NAMES = List.of("", "a", "третий", "\uFB01", "\uD83D\uDE00");

  static final List<IndexOptions> KINDS =
      Stream.concat(
              Stream.of(IndexOptions.defaults()), Arrays.stream(Kind.values()).map(Kind::options))
          .toList();

  /** Whether transactions are too small to spill, which would end a paused merge. */
  boolean isGentle() {
    return seed % 3 == 0;
  }

  /** Whether indexes grow large. Small ones give more operations in the same time. */
  boolean isLarge() {
    return seed % 3 == 2;
  }

  /** Whether the disk claims the rules of Windows, under which a store compacts within its file. */
  boolean hasWindowsRules() {
    return seed % 5 == 0;
  }

  /** An operation on many entries has fewer than 2 to the power of this. */
  int batchBits() {
    return isLarge() ? 9 : 4;
  }

  /** The options with which an index is usually created. The first two are plain. */
  IndexOptions options(String name) {
    int place = NAMES.indexOf(name);
    return KINDS.get(place < 2 ? 0 : 1 + Math.floorMod(seed + 2L * place, KINDS.size() - 1));
  }

  /** Null for words, which have the near spellings and the crowded prefixes. */
  KeyShape shape(String name) {
    KeyShape[] shapes = KeyShape.values();
    int place = NAMES.indexOf(name);
    if (place == 0) {
      return shapes[Math.floorMod(seed, shapes.length)];
    }
    int choice = new Random(seed * 7919 + place * 104_729L).nextInt(3 * shapes.length + 1);
    return choice < shapes.length ? shapes[choice] : choice % 2 == 0 ? null : KeyShape.EDGE_BYTES;
  }
}
