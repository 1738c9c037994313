package org.critstore.fuzzy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.critstore.layer.DamagedIndexException;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;

/**
 * Finds the starts of keys that are near a text.
 *
 * <p>Any letter can be one of a key's first three, so trying each in turn takes hundreds of seeks.
 * An index may therefore also keep the first four letters of its keys with a <i>gap</i> at each of
 * those places: {@code crit} as {@code 0ritc}, {@code 1citr} and {@code 2crti}. One seek there
 * gives the few letters that fit between the others.
 *
 * @param gapped has what {@link #withGaps} gives for the keys
 */
public record NearStarts(IndexView keys, IndexView gapped) {
  private static final int LETTERS = 4;
  private static final int GAPS = LETTERS - 1;

  /** Gives none for a key that does not start with four code points. */
  public static List<byte[]> withGaps(byte[] key) {
    int[] letters = new int[LETTERS];
    for (int i = 0, at = 0; i < LETTERS; i++) {
      letters[i] = at < key.length ? Utf8.decode(key, at, key.length) : -1;
      if (letters[i] < 0) {
        return List.of();
      }
      at += Utf8.size(letters[i]);
    }
    List<byte[]> forms = new ArrayList<>(GAPS);
    for (int gap = 0; gap < GAPS; gap++) {
      int[] form = Arrays.copyOf(aroundGap(letters, gap, gap + 1), 1 + LETTERS);
      form[LETTERS] = letters[gap];
      forms.add(Utf8.encode(form));
    }
    return forms;
  }

  /** The place of the gap, and the first three letters outside it. */
  private static int[] aroundGap(int[] text, int from, int to) {
    int[] known = new int[LETTERS];
    known[0] = from;
    System.arraycopy(text, 0, known, 1, from);
    System.arraycopy(text, to, known, 1 + from, GAPS - from);
    return known;
  }

  /** The near prefixes that some key has, in order, but for those that start with another. */
  public static List<byte[]> in(IndexView keys, int[] text, int maxEdits, boolean swaps) {
    return NearKeys.prefixes(keys, NearKeys.EVERYWHERE, new EditAutomaton(text, maxEdits, swaps));
  }

  /** The same as {@link #in}. */
  public List<byte[]> find(int[] text, int maxEdits, boolean swaps) {
    if (maxEdits != 1 || text.length < LETTERS) {
      return in(keys, text, maxEdits, swaps);
    }
    List<byte[]> places = new ArrayList<>();
    places.add(Utf8.encode(Arrays.copyOf(text, GAPS)));
    for (int at = 0; at < GAPS; at++) {
      places.add(splice(text, at, at + 1));
      if (swaps) {
        places.add(splice(text, at, at + 2, text[at + 1], text[at]));
      }
      addWithGapFilled(text, at, at + 1, places);
      addWithGapFilled(text, at, at, places);
    }
    BitSet absent = keys.ruleOut(places.toArray(byte[][]::new));
    List<byte[]> left = new ArrayList<>();
    for (int i = absent.nextClearBit(0); i < places.size(); i = absent.nextClearBit(i + 1)) {
      left.add(places.get(i));
    }
    left.sort(Arrays::compareUnsigned);
    return NearKeys.prefixes(keys, left, new EditAutomaton(text, 1, swaps));
  }

  /** Adds the text with each letter that fits in place of those from one index to another. */
  private void addWithGapFilled(int[] text, int from, int to, List<byte[]> places) {
    byte[] prefix = Utf8.encode(aroundGap(text, from, to));
    EntryCursor cursor = gapped.cursorUnder(prefix);
    byte[] form = new byte[prefix.length + Utf8.MAX_BYTES];
    while (cursor.next()) {
      int length = Math.min(cursor.key(form), form.length);
      int letter = length > prefix.length ? Utf8.decode(form, prefix.length, length) : -1;
      if (letter < 0) {
        throw new DamagedIndexException("the start of a key with a gap is malformed");
      }
      places.add(splice(text, from, to, letter));
    }
  }

  private static byte[] splice(int[] text, int from, int to, int... letters) {
    int[] changed = Arrays.copyOf(text, text.length - (to - from) + letters.length);
    System.arraycopy(letters, 0, changed, from, letters.length);
    System.arraycopy(text, to, changed, from + letters.length, text.length - to);
    return Utf8.encode(changed);
  }
}
