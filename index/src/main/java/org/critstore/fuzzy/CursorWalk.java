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
 * Searches any index by leapfrogging: from each key that the cursor meets, the automaton names the
 * next string that can match, and the cursor seeks it.
 */
final class CursorWalk implements NearKeys {
  static final List<byte[]> EVERYWHERE = List.of(Layer.NO_BYTES);

  private final EntryCursor cursor;
  private final Trail trail;

  /** Whether a match is the shortest near start of some keys, and not a whole key. */
  private final boolean prefixes;

  /** The cursor's key, cut off where none can match. */
  private final byte[] key;

  private int keyLength;

  private final Iterator<byte[]> places;

  /** The place that is being searched. Only keys that start with it are looked at. */
  private byte @Nullable [] under;

  private byte[] lastSought = Layer.NO_BYTES;

  /** Negative before the first match. */
  private int matchLength = -1;

  private int edits;

  private CursorWalk(
      IndexView index, List<byte[]> places, EditAutomaton automaton, boolean prefixes) {
    cursor = index.cursor();
    this.places = places.iterator();
    this.prefixes = prefixes;
    trail = new Trail(automaton);
    key = trail.newKeyBuffer();
  }

  /** The places are prefixes in key order, none of them longer than a match can be. */
  static CursorWalk ofKeys(IndexView index, List<byte[]> places, EditAutomaton automaton) {
    return new CursorWalk(index, places, automaton, false);
  }

  /** The shortest near starts of the keys in such places. */
  static List<byte[]> prefixes(IndexView index, List<byte[]> places, EditAutomaton automaton) {
    List<byte[]> found = new ArrayList<>();
    for (CursorWalk walk = new CursorWalk(index, places, automaton, true); walk.next(); ) {
      found.add(walk.key());
    }
    return found;
  }

  @Override
  public int edits() {
    return edits;
  }

  @Override
  public byte[] key() {
    return Arrays.copyOf(key, matchLength);
  }

  @Override
  public byte[] value() {
    return cursor.value();
  }

  @Override
  public boolean next() {
    boolean found = matchLength >= 0 && search(prefixes ? skipPast(key, matchLength) : skipKey());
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
      int malformed = followKey();
      if (malformed > 0) {
        onKey = skipPast(key, malformed);
      } else if (trail.takesAny()) {
        if ((prefixes || trail.length() == keyLength) && isNear()) {
          return match(trail.length(), trail.distance());
        }
        onKey = skipKey();
      } else {
        byte[] ending = trail.lowestEnding(each -> compare(each) >= 0);
        if (ending != null && compare(ending) == 0) {
          return match(trail.length() + ending.length, trail.automaton.maxEdits());
        }
        onKey =
            ending == null
                ? skipPast(trail.bytes(), trail.length())
                : seek(trail.followedBy(ending));
      }
    }
    return false;
  }

  private boolean isNear() {
    return trail.distance() != EditAutomaton.NONE;
  }

  private boolean match(int length, int distance) {
    matchLength = length;
    edits = distance;
    return true;
  }

  /**
   * Follows the key while an edit is left. Returns 0, or a length at which no key that starts as
   * this one does is UTF-8.
   */
  private int followKey() {
    trail.rewindTo(key, keyLength);
    while (trail.takesAny() && trail.length() < keyLength && !(prefixes && isNear())) {
      int at = trail.length();
      int next = Utf8.decode(key, at, keyLength);
      if (next < 0) {
        return at - next > keyLength ? 0 : at - next;
      }
      trail.append(next);
    }
    return 0;
  }

  /** Compares an ending with the key from the trail's end on. */
  private int compare(byte[] ending) {
    int to = prefixes ? Math.min(keyLength, trail.length() + ending.length) : keyLength;
    return Arrays.compareUnsigned(ending, 0, ending.length, key, trail.length(), to);
  }

  private boolean skipPast(byte[] bytes, int length) {
    byte[] above = EntryCursor.aboveAllWithPrefix(bytes, length);
    return above != null && seek(above);
  }

  private boolean seek(byte[] target) {
    lastSought = target;
    return isUnder(target, target.length)
        && cursor.seek(target)
        && readKey()
        && isUnder(key, keyLength);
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

  /** Keys out of order could make a loop of the seeks. */
  private boolean readKey() {
    keyLength = Math.min(cursor.key(key), key.length);
    if (Arrays.compareUnsigned(key, 0, keyLength, lastSought, 0, lastSought.length) < 0) {
      throw new StorageException(
          StorageException.Kind.CORRUPT,
          "a search is led back, as a page is inconsistent; verify can name it");
    }
    return true;
  }
}
