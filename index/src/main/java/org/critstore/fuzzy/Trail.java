package org.critstore.fuzzy;

import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The text that an automaton has followed, in code points and in UTF-8. */
final class Trail {
  final EditAutomaton automaton;

  /** In code points. Lowering it takes the text back. */
  int depth;

  private final byte[] bytes;
  private final int[] starts;

  Trail(EditAutomaton automaton) {
    this.automaton = automaton;
    starts = new int[automaton.maxDepth() + 1];
    bytes = new byte[automaton.maxDepth() * Utf8.MAX_BYTES];
  }

  /** Holds all of a key that the automaton can live through. */
  byte[] newKeyBuffer() {
    return new byte[bytes.length];
  }

  byte[] bytes() {
    return bytes;
  }

  /** In bytes. */
  int length() {
    return starts[depth];
  }

  /** An edit must be left, so that any code point may follow. */
  void append(int codePoint) {
    automaton.step(depth, codePoint);
    starts[depth + 1] = Utf8.encode(codePoint, bytes, starts[depth]);
    depth++;
  }

  /** Keeps only what the first {@code length} bytes of the key start with. */
  void rewindTo(byte[] key, int length) {
    int same = 0;
    for (int known = Math.min(length(), length); same < known && bytes[same] == key[same]; ) {
      same++;
    }
    while (length() > same) {
      depth--;
    }
  }

  boolean takesAny() {
    return automaton.takesAny(depth);
  }

  int distance() {
    return automaton.distance(depth);
  }

  /** With no edit left: a bit for each way in which the text can go on to be a match. */
  int endings() {
    return automaton.endings(depth);
  }

  /** The rest of the match for the lowest of these bits. */
  byte[] ending(int endings) {
    return automaton.ending(depth, Integer.numberOfTrailingZeros(endings));
  }

  /** The lowest of the endings that pass the test, or null. */
  byte @Nullable [] lowestEnding(Predicate<byte[]> isAhead) {
    byte[] lowest = null;
    for (int endings = endings(); endings != 0; endings &= endings - 1) {
      byte[] ending = ending(endings);
      if (isAhead.test(ending) && (lowest == null || Arrays.compareUnsigned(ending, lowest) < 0)) {
        lowest = ending;
      }
    }
    return lowest;
  }

  byte[] followedBy(byte[] ending) {
    byte[] text = Arrays.copyOf(bytes, length() + ending.length);
    System.arraycopy(ending, 0, text, length(), ending.length);
    return text;
  }
}
