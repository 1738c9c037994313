package org.critstore.fuzzy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.critstore.layer.Layer;
import org.critstore.storage.StorageException;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/**
 * Visits, in key order, the UTF-8 keys within some edits of a word. It leapfrogs: from each key
 * that the cursor meets, the automaton names the next string that can match, and the cursor seeks
 * it.
 */
public final class NearKeys {
  public static final int MAX_EDITS = 3;

  static final List<byte[]> EVERYWHERE = List.of(Layer.NO_BYTES);

  private final EntryCursor cursor;
  private final EditAutomaton automaton;

  /** Whether a match is the shortest near start of some keys, and not a whole key. */
  private final boolean prefixes;

  /** The cursor's key, cut off where none can match. */
  private final byte[] key;

  private int keyLength;

  private final Iterator<byte[]> places;

  /** The place that is being searched. Only keys that start with it are looked at. */
  private byte @Nullable [] under;

  /** Negative before the first match. */
  private int matchLength = -1;

  private int edits;

  /** The places are prefixes in key order, none of them longer than a match can be. */
  NearKeys(IndexView index, List<byte[]> places, EditAutomaton automaton, boolean prefixes) {
    cursor = index.cursor();
    this.places = places.iterator();
    this.prefixes = prefixes;
    this.automaton = automaton;
    key = automaton.newKeyBuffer();
  }

  public static NearKeys in(IndexView index, int[] word, int maxEdits, boolean swaps) {
    return new NearKeys(index, EVERYWHERE, new EditAutomaton(word, maxEdits, swaps), false);
  }

  /** The shortest near starts of the keys in such places. */
  static List<byte[]> prefixes(IndexView index, List<byte[]> places, EditAutomaton automaton) {
    List<byte[]> found = new ArrayList<>();
    for (NearKeys walk = new NearKeys(index, places, automaton, true); walk.next(); ) {
      found.add(walk.key());
    }
    return found;
  }

  public int edits() {
    return edits;
  }

  public byte[] key() {
    return Arrays.copyOf(key, matchLength);
  }

  public byte[] value() {
    return cursor.value();
  }

  public boolean next() {
    boolean found = matchLength >= 0 && search(prefixes ? skipPast(matchLength) : skipKey());
    while (!found && places.hasNext()) {
      byte[] place = places.next();
      if (!isUnder(place, place.length)) {
        under = place;
        found = search(seek(place));
      }
    }
    return found;
  }

  /** Goes on to a match in this place, if the cursor is on one of its keys. */
  private boolean search(boolean started) {
    for (boolean onKey = started; onKey; ) {
      automaton.rewindTo(key, keyLength);
      int malformed = automaton.follow(key, keyLength, prefixes);
      if (malformed > 0) {
        onKey = skipPast(malformed);
      } else if (automaton.takesAny()) {
        if ((prefixes || automaton.textLength() == keyLength) && automaton.isNear()) {
          return match(automaton.textLength(), automaton.distance());
        }
        onKey = skipKey();
      } else {
        byte[] ending = automaton.lowestEnding(each -> compare(each) >= 0);
        if (ending != null && compare(ending) == 0) {
          return match(automaton.textLength() + ending.length, automaton.maxEdits);
        }
        onKey =
            ending == null
                ? skipPast(automaton.textLength())
                : seek(automaton.textFollowedBy(ending));
      }
    }
    return false;
  }

  private boolean match(int length, int distance) {
    matchLength = length;
    edits = distance;
    return true;
  }

  /** Compares an ending with the key from the end of the text on. */
  private int compare(byte[] ending) {
    int to = prefixes ? Math.min(keyLength, automaton.textLength() + ending.length) : keyLength;
    return Arrays.compareUnsigned(ending, 0, ending.length, key, automaton.textLength(), to);
  }

  /** Passes all keys that share so many bytes with this one. */
  private boolean skipPast(int length) {
    byte[] above = EntryCursor.aboveAllWithPrefix(key, length);
    return above != null && seek(above);
  }

  private boolean seek(byte[] target) {
    if (!isUnder(target, target.length) || !cursor.seek(target)) {
      return false;
    }
    keyLength = Math.min(cursor.key(key), key.length);
    // Keys out of order could make a loop of the seeks.
    if (Arrays.compareUnsigned(key, 0, keyLength, target, 0, target.length) < 0) {
      throw new StorageException(
          StorageException.Kind.CORRUPT,
          "a search is led back, as a page is inconsistent; verify can name it");
    }
    return isUnder(key, keyLength);
  }

  private boolean isUnder(byte[] bytes, int length) {
    return under != null
        && length >= under.length
        && Arrays.equals(bytes, 0, under.length, under, 0, under.length);
  }

  /** Not a step, as a key with several values comes once for each. */
  private boolean skipKey() {
    return seek(EntryCursor.successor(Arrays.copyOf(key, keyLength)));
  }
}
