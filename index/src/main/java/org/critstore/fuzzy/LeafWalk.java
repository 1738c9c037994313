package org.critstore.fuzzy;

import java.util.Arrays;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.LeafCursor;
import org.critstore.tree.Tree;
import org.critstore.tree.leaf.LeafCopy;

/**
 * Searches a tree a leaf at a time, which for two edits takes half as long as a {@link CursorWalk}.
 * A {@link LeafMatcher} finds the matches in one leaf. From that leaf's last key the automaton
 * names the next string that can match, and the tree leads straight to the leaf where it belongs.
 * If the prefix of that leaf has used up all edits, the string is just looked up in it.
 */
final class LeafWalk implements NearKeys {
  private final LeafCursor leaves;
  private final LeafCopy leaf;
  private final Trail trail;
  private final LeafMatcher matcher;

  /** All matches up to this string have been found. It may be cut off where none can differ. */
  private final byte[] passed;

  private int passedLength = -1;
  private int slot;

  /** Whether the last step was a lookup, and not a whole leaf. */
  private boolean lookedUp;

  LeafWalk(Tree tree, EditAutomaton automaton) {
    leaves = new LeafCursor(tree);
    leaf = leaves.leaf();
    trail = new Trail(automaton);
    matcher = new LeafMatcher(leaf, trail);
    passed = trail.newKeyBuffer();
  }

  @Override
  public int edits() {
    return lookedUp ? trail.automaton.maxEdits() : matcher.edits(slot);
  }

  @Override
  public byte[] key() {
    return leaf.key(slot);
  }

  @Override
  public byte[] value() {
    return leaf.value(slot);
  }

  @Override
  public boolean next() {
    slot = lookedUp ? -1 : matcher.nextMatch(slot + 1);
    while (slot < 0) {
      if (!(passedLength < 0 ? leaves.first() && matchLeaf() : advance())) {
        return false;
      }
    }
    return true;
  }

  private boolean matchLeaf() {
    leaves.copyLeaf();
    matcher.match();
    slot = matcher.nextMatch(0);
    lookedUp = false;
    passedLength = Math.min(leaf.key(leaf.count() - 1, passed), passed.length);
    return true;
  }

  /** Searches the next place that can have a match, or returns false if there is none. */
  private boolean advance() {
    trail.rewindTo(passed, passedLength);
    while (trail.takesAny()) {
      int at = trail.length();
      int next = at < passedLength ? Utf8.decode(passed, at, passedLength) : -1;
      if (next < 0) {
        // Unless it ended, the key is not UTF-8, nor is any other that starts with those bytes.
        return at - next > passedLength
            ? leaves.next() && matchLeaf()
            : skipPast(passed, at - next);
      }
      trail.append(next);
    }
    byte[] ending = trail.lowestEnding(this::isAhead);
    return ending == null ? skipPast(trail.bytes(), trail.length()) : goTo(ending);
  }

  private boolean isAhead(byte[] ending) {
    return Arrays.compareUnsigned(ending, 0, ending.length, passed, trail.length(), passedLength)
        > 0;
  }

  /** Goes to the possible match that is the trail and this ending. */
  private boolean goTo(byte[] ending) {
    byte[] target = trail.followedBy(ending);
    boolean later = leaves.skipTo(target);
    if ((later || lookedUp) && leaves.allStartWith(target, trail.length())) {
      slot = leaves.find(target);
      if (slot >= 0) {
        leaves.copyLeaf();
      }
      lookedUp = true;
      passedLength = target.length;
      System.arraycopy(target, 0, passed, 0, passedLength);
      return true;
    }
    return (later || leaves.next()) && matchLeaf();
  }

  private boolean skipPast(byte[] bytes, int length) {
    byte[] above = EntryCursor.aboveAllWithPrefix(bytes, length);
    return above != null && (leaves.skipTo(above) || leaves.next()) && matchLeaf();
  }
}
