package org.critstore.tree.branch;

import java.util.List;
import org.critstore.tree.key.Bytes;

/**
 * Children in one array on the heap, where a search meets fewer cache misses than in a trie. Of
 * each separator it has only a <i>word</i>: eight bytes, after those that all keys below share.
 * Immutable.
 */
public final class FlatBranch {
  /** The answer for a key that has the word of a separator. */
  public static final int UNDECIDED = -1;

  /** Decides nothing. */
  public static final FlatBranch NONE = new FlatBranch(List.of(), 0);

  /** So many children are compared at once, so that the misses of their cache lines overlap. */
  private static final int GROUP = 8;

  private final int shared;
  private final int groups;
  private final int meanSize;

  /** The first word of each group, and then for each child its word and its ref. */
  private final long[] table;

  /** The separators, and the keys that are looked up, all start with the same shared bytes. */
  public FlatBranch(List<Child> children, int shared) {
    this.shared = shared;
    groups = (children.size() + GROUP - 1) / GROUP;
    table = new long[groups + 2 * GROUP * groups];
    long entries = 0;
    for (int slot = 0; slot < GROUP * groups; slot++) {
      long word = Long.MAX_VALUE;
      if (slot < children.size()) {
        Child child = children.get(slot);
        word = slot == 0 ? -1 : word(child.separator());
        table[wordAt(slot) + 1] = child.ref();
        entries += child.size();
      }
      table[wordAt(slot)] = word;
      if (slot % GROUP == 0) {
        table[slot / GROUP] = word;
      }
    }
    meanSize = (int) (entries / Math.max(1, children.size()));
  }

  /** Whether most separators are too short for many keys to have their word. */
  public static boolean suits(List<Child> children, int shared) {
    int tooLong = 0;
    for (Child child : children) {
      tooLong += child.separator().length - shared >= Long.BYTES ? 1 : 0;
    }
    return tooLong <= children.size() / 4;
  }

  /** Padded with zeros, and without the last bit, so that no difference of two overflows. */
  private long word(byte[] key) {
    if (key.length - shared >= Long.BYTES) {
      return Long.reverseBytes(Bytes.i64(key, shared)) >>> 1;
    }
    long word = 0;
    for (int at = shared, shift = 56; at < key.length; at++, shift -= Byte.SIZE) {
      word |= (key[at] & 0xFFL) << shift;
    }
    return word >>> 1;
  }

  private int wordAt(int slot) {
    return groups + 2 * slot;
  }

  /** The slot of the child where the key belongs. No jump depends on the key's bits. */
  public int search(byte[] key) {
    if (groups == 0) {
      return UNDECIDED;
    }
    long word = word(key);
    int group = 0;
    for (int size = groups; size > 1; size -= size >>> 1) {
      group += (size >>> 1) & (int) ~((word - table[group + (size >>> 1)]) >> 63);
    }
    int first = wordAt(group * GROUP);
    int slot = group * GROUP + GROUP - 1;
    for (int i = 1; i < GROUP; i++) {
      slot += (int) ((word - table[first + 2 * i]) >> 63);
    }
    return table[wordAt(slot)] == word ? UNDECIDED : slot;
  }

  public long ref(int slot) {
    return table[wordAt(slot) + 1];
  }

  /** The entries in a child, on average. Of use only if the children are leaves. */
  public int meanSize() {
    return meanSize;
  }
}
