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
  private final EditAutomaton automaton;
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
    this.automaton = automaton;
    matcher = new LeafMatcher(leaf, automaton);
    passed = automaton.newKeyBuffer();
  }

  @Override
  public int edits() {
    return lookedUp ? automaton.maxEdits : matcher.edits(slot);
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
    automaton.rewindTo(passed, passedLength);
    int malformed = automaton.follow(passed, passedLength, false);
    if (malformed > 0) {
      return skipPast(malformed);
    }
    if (automaton.takesAny()) {
      return leaves.next() && matchLeaf();
    }
    byte[] ending = automaton.lowestEnding(this::isAhead);
    return ending == null ? skipPast(automaton.textLength()) : goTo(ending);
  }

  private boolean isAhead(byte[] ending) {
    return Arrays.compareUnsigned(
            ending, 0, ending.length, passed, automaton.textLength(), passedLength)
        > 0;
  }

  /** Goes to the possible match that is the automaton's text and this ending. */
  private boolean goTo(byte[] ending) {
    byte[] target = automaton.textFollowedBy(ending);
    boolean later = leaves.skipTo(target);
    if ((later || lookedUp) && leaves.allStartWith(target, automaton.textLength())) {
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

  private boolean skipPast(int length) {
    byte[] above = EntryCursor.aboveAllWithPrefix(passed, length);
    return above != null && (leaves.skipTo(above) || leaves.next()) && matchLeaf();
  }
}
