package org.critstore.fuzzy;

import org.critstore.tree.IndexView;
import org.critstore.tree.Tree;

/** Visits, in key order, the UTF-8 keys within some edits of a word. */
public interface NearKeys {
  int MAX_EDITS = 3;

  static NearKeys in(IndexView view, int[] word, int maxEdits, boolean swaps) {
    EditAutomaton automaton = new EditAutomaton(word, maxEdits, swaps);
    return view instanceof Tree tree
        ? new LeafWalk(tree, automaton)
        : new CursorWalk(view, CursorWalk.EVERYWHERE, automaton, false);
  }

  boolean next();

  int edits();

  byte[] key();

  byte[] value();
}
