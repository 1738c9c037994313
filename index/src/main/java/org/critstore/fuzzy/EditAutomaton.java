package org.critstore.fuzzy;

import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Follows a text, a code point at a time, and knows whether it can still end within the allowed
 * edits of a word. It keeps its state for every depth, so the text can change at any point.
 *
 * <p>A state has a byte for each number of edits spent. Bit i of it says that the text so far
 * matches the word up to position {@code depth + i - 3}.
 */
final class EditAutomaton {
  private static final int MAX_EDITS = NearKeys.MAX_EDITS;
  static final int NONE = Integer.MAX_VALUE;

  private static final int EACH_BYTE = 0x0101_0101;
  private static final int BAND = 0x7F;

  /** Has {@link #MAX_EDITS} unmatchable places in front, so that bit i is at {@code depth + i}. */
  private final int[] word;

  private final int wordLength;
  final int maxEdits;
  private final boolean swaps;
  private final int allowedLevels;
  private final int[] states;

  /** The states that the next code point reaches if it completes a swap. */
  private final int[] halfSwaps;

  /** The word from each position on in UTF-8, as it is and after half a swap; made when needed. */
  private final byte[] @Nullable [] endings;

  /** The text in UTF-8. */
  private final byte[] text;

  /** The bytes that the text has at each depth. */
  private final int[] textLengths;

  /** The code points of the text. Lowering it takes the text back. */
  int depth;

  EditAutomaton(int[] codePoints, int maxEdits, boolean swaps) {
    this.maxEdits = maxEdits;
    this.swaps = swaps;
    wordLength = codePoints.length;
    word = new int[wordLength + 4 * MAX_EDITS];
    Arrays.fill(word, NONE);
    System.arraycopy(codePoints, 0, word, MAX_EDITS, wordLength);
    allowedLevels = EACH_BYTE >>> (Byte.SIZE * (MAX_EDITS - maxEdits));
    int maxDepth = wordLength + maxEdits + 1; // No text is alive there.
    states = new int[maxDepth + 1];
    halfSwaps = new int[maxDepth + 1];
    textLengths = new int[maxDepth + 1];
    text = new byte[maxDepth * Utf8.MAX_BYTES];
    endings = new byte[2 * (wordLength + 1)][];
    states[0] = withDeletions(1 << MAX_EDITS);
  }

  /** Holds all of a key that the automaton can live through. */
  byte[] newKeyBuffer() {
    return new byte[text.length];
  }

  /** In bytes. */
  int textLength() {
    return textLengths[depth];
  }

  /** Keeps only the text that the first {@code length} bytes of the key start with. */
  void rewindTo(byte[] key, int length) {
    int same = 0;
    for (int known = Math.min(textLength(), length); same < known && text[same] == key[same]; ) {
      same++;
    }
    while (textLength() > same) {
      depth--;
    }
  }

  /**
   * Follows the first {@code length} bytes of a key that starts with the text, while an edit is
   * left. Returns 0, or a length at which no key that starts as this one does is UTF-8.
   */
  int follow(byte[] key, int length, boolean untilNear) {
    while (takesAny() && textLength() < length && !(untilNear && isNear())) {
      int at = textLength();
      int next = Utf8.decode(key, at, length);
      if (next < 0) {
        return at - next > length ? 0 : at - next;
      }
      append(next);
    }
    return 0;
  }

  private void append(int codePoint) {
    int matches = 0;
    for (int bit = MAX_EDITS - maxEdits; bit <= MAX_EDITS + maxEdits; bit++) {
      matches |= (word[depth + bit] == codePoint ? 1 : 0) << bit;
    }
    int state = states[depth];
    int substituted = state << Byte.SIZE;
    int inserted = state << (Byte.SIZE - 1);
    int next = (state & (matches * EACH_BYTE)) | substituted | inserted;
    if (swaps) {
      next |= halfSwaps[depth] & ((matches << 1) * EACH_BYTE);
      halfSwaps[depth + 1] = substituted & ((matches >>> 1) * EACH_BYTE) & (BAND * allowedLevels);
    }
    textLengths[depth + 1] = Utf8.encode(codePoint, text, textLength());
    depth++;
    states[depth] = withDeletions(next);
  }

  private int withDeletions(int state) {
    int withinWord = BAND >>> Math.max(0, Math.min(depth - wordLength + MAX_EDITS, Byte.SIZE));
    int closed = state & (withinWord * allowedLevels);
    closed |= closed << (Byte.SIZE + 1);
    closed |= closed << (2 * (Byte.SIZE + 1));
    return closed & (withinWord * allowedLevels);
  }

  /** The edits between the word and the text, or {@link #NONE}. */
  int distance() {
    int bit = wordLength - depth + MAX_EDITS;
    int ends = (bit >= 0 && bit <= 2 * MAX_EDITS) ? states[depth] & (EACH_BYTE << bit) : 0;
    return ends == 0 ? NONE : Integer.numberOfTrailingZeros(ends) / Byte.SIZE;
  }

  boolean isNear() {
    return distance() != NONE;
  }

  /** Whether an edit is left, so that any code point may follow. */
  boolean takesAny() {
    return Integer.numberOfTrailingZeros(states[depth]) < maxEdits * Byte.SIZE;
  }

  /** With no edit left: a bit for each way in which the text can go on to be a match. */
  int endings() {
    int shift = maxEdits * Byte.SIZE;
    return states[depth] >>> shift | halfSwaps[depth] >>> shift << Byte.SIZE;
  }

  /** The rest of the match, in UTF-8, for the lowest of some bits of {@link #endings}. */
  byte[] ending(int bits) {
    int bit = Integer.numberOfTrailingZeros(bits);
    int position = depth + bit % Byte.SIZE - MAX_EDITS;
    int index = 2 * position + bit / Byte.SIZE;
    byte[] ending = endings[index];
    if (ending == null) {
      int[] rest = Arrays.copyOfRange(word, MAX_EDITS + position, MAX_EDITS + wordLength);
      if (bit >= Byte.SIZE) {
        rest[0] = word[MAX_EDITS + position - 1]; // The text has had this one already.
      }
      ending = Utf8.encode(rest);
      endings[index] = ending;
    }
    return ending;
  }

  /** The lowest of the endings that pass the test, or null. */
  byte @Nullable [] lowestEnding(Predicate<byte[]> isAhead) {
    byte[] lowest = null;
    for (int bits = endings(); bits != 0; bits &= bits - 1) {
      byte[] ending = ending(bits);
      if (isAhead.test(ending) && (lowest == null || Arrays.compareUnsigned(ending, lowest) < 0)) {
        lowest = ending;
      }
    }
    return lowest;
  }

  byte[] textFollowedBy(byte[] ending) {
    byte[] both = Arrays.copyOf(text, textLength() + ending.length);
    System.arraycopy(ending, 0, both, textLength(), ending.length);
    return both;
  }
}
