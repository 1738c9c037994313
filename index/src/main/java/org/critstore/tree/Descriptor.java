package org.critstore.tree;

import org.critstore.storage.page.Root;

/**
 * What is kept of a tree outside its pages. Its pages carry the id as their owner. If it never had
 * <i>overflow</i>, a key or a value outside a leaf, its leaves can be freed without being read.
 */
public record Descriptor(Root root, int id, boolean mayHaveOverflow) {
  public static Descriptor empty(int id) {
    return new Descriptor(Root.EMPTY, id, false);
  }
}
