package org.critstore.fuzzy;

import java.util.Arrays;
import java.util.BitSet;
import org.critstore.tree.leaf.LeafCopy;

/**
 * Finds the matches in one leaf by walking its trie beside the automaton. Where no edit is left, a
 * subtree can hold only the few keys that end as the word does, and those are looked up in it.
 */
final class LeafMatcher {
  /** A pending subtree is its node, first slot and size, and the automaton's depth. */
  private static final int PENDING_FIELDS = 4;

  private final LeafCopy leaf;
  private final EditAutomaton automaton;
  private final byte[] key;
  private final BitSet matches = new BitSet();
  private byte[] edits = {};
  private int[] pending = {};

  /** The slot whose key is in {@code key}. */
  private int loaded;

  LeafMatcher(LeafCopy leaf, EditAutomaton automaton) {
    this.leaf = leaf;
    this.automaton = automaton;
    key = automaton.newKeyBuffer();
  }

  /** The first matching slot from this one on, or -1. */
  int nextMatch(int slot) {
    return matches.nextSetBit(slot);
  }

  int edits(int slot) {
    return edits[slot];
  }

  void match() {
    int size = leaf.count();
    if (size > edits.length) {
      edits = new byte[2 * size];
      pending = new int[2 * size * PENDING_FIELDS];
    }
    matches.clear();
    loaded = -1;
    automaton.rewindTo(keyAt(0), leaf.sharedBytes(0, 0, size));
    int node = 0;
    int first = 0;
    int top = 0;
    while (true) {
      if (mustSplit(node, first, size)) {
        int left = leaf.leftEntries(node);
        pending[top++] = node + left;
        pending[top++] = first + left;
        pending[top++] = size - left;
        pending[top++] = automaton.depth;
        node++;
        size = left;
      } else if (top > 0) {
        automaton.depth = pending[--top];
        size = pending[--top];
        first = pending[--top];
        node = pending[--top];
      } else {
        return;
      }
    }
  }

  private byte[] keyAt(int slot) {
    if (slot != loaded) {
      leaf.key(slot, key);
      loaded = slot;
    }
    return key;
  }

  /** Follows the bytes that a subtree's keys share. Unless it returns true, the subtree is done. */
  private boolean mustSplit(int node, int first, int size) {
    int shared = leaf.sharedBytes(node, first, size);
    if (automaton.takesAny()
        && automaton.textLength() < shared
        && automaton.follow(keyAt(first), shared, false) > 0) {
      return false; // Its keys are not UTF-8.
    }
    if (automaton.takesAny()) {
      if (size == 1 && automaton.textLength() == shared && automaton.isNear()) {
        note(first, automaton.distance());
      }
      return size > 1;
    }
    for (int endings = automaton.endings(); endings != 0; endings &= endings - 1) {
      lookUp(automaton.ending(endings), node, first, size, shared);
    }
    return false;
  }

  private void lookUp(byte[] tail, int node, int first, int size, int shared) {
    int at = automaton.textLength();
    int end = at + tail.length;
    if (shared > at && (shared > end || keyAt(first)[at] != tail[0])) {
      return;
    }
    int slot = leaf.candidate(node, first, size, at, tail);
    if (leaf.keyLength(slot) == end && Arrays.equals(keyAt(slot), at, end, tail, 0, tail.length)) {
      note(slot, automaton.maxEdits);
    }
  }

  private void note(int slot, int distance) {
    matches.set(slot);
    edits[slot] = (byte) distance;
  }
}
