package org.critstore.fuzzy;

import java.util.Arrays;
import java.util.BitSet;
import org.critstore.tree.leaf.LeafCopy;

/**
 * Finds the matches in one leaf by walking its trie beside the automaton. Where no edit is left, a
 * subtree can hold only the few keys that end as the word does, and those are looked up in it.
 */
final class LeafMatcher {
  /** A pending subtree is its node, first slot and size, and the trail's depth. */
  private static final int PENDING_FIELDS = 4;

  private final LeafCopy leaf;
  private final Trail trail;
  private final byte[] key;
  private final BitSet matches = new BitSet();
  private byte[] edits = {};
  private int[] pending = {};

  /** The slot whose key is in {@code key}. */
  private int loaded;

  LeafMatcher(LeafCopy leaf, Trail trail) {
    this.leaf = leaf;
    this.trail = trail;
    key = trail.newKeyBuffer();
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
    trail.rewindTo(keyAt(0), leaf.sharedBytes(0, 0, size));
    int node = 0;
    int first = 0;
    int top = 0;
    while (true) {
      if (mustSplit(node, first, size)) {
        int left = leaf.leftEntries(node);
        pending[top++] = node + left;
        pending[top++] = first + left;
        pending[top++] = size - left;
        pending[top++] = trail.depth;
        node++;
        size = left;
      } else if (top > 0) {
        trail.depth = pending[--top];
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
    while (trail.takesAny()) {
      int at = trail.length();
      int next = at < shared ? Utf8.decode(keyAt(first), at, shared) : -1;
      if (next < 0) {
        if (size == 1 && at == shared) {
          note(first, trail.distance());
        }
        return size > 1 && at - next > shared; // Else its keys are not UTF-8.
      }
      trail.append(next);
    }
    for (int endings = trail.endings(); endings != 0; endings &= endings - 1) {
      lookUp(trail.ending(endings), node, first, size, shared);
    }
    return false;
  }

  private void lookUp(byte[] tail, int node, int first, int size, int shared) {
    int at = trail.length();
    int end = at + tail.length;
    if (shared > at && (shared > end || keyAt(first)[at] != tail[0])) {
      return;
    }
    int slot = leaf.candidate(node, first, size, at, tail);
    if (leaf.keyLength(slot) == end && Arrays.equals(keyAt(slot), at, end, tail, 0, tail.length)) {
      note(slot, trail.automaton.maxEdits());
    }
  }

  private void note(int slot, int distance) {
    if (distance != EditAutomaton.NONE) {
      matches.set(slot);
      edits[slot] = (byte) distance;
    }
  }
}
