package org.critstore.tree.write;

import java.nio.ByteBuffer;
import java.util.function.IntPredicate;
import org.critstore.storage.page.Page;
import org.critstore.storage.version.Chain;
import org.critstore.storage.version.PageWriter;
import org.critstore.tree.leaf.LeafReader;

/**
 * What a {@link TreeMerger} writes again though no edit reaches it, so that its place becomes free.
 *
 * @param pageLimit the pages from this number on
 * @param extents the values in these extents, given by their first pages
 */
public record Relocation(int pageLimit, IntPredicate extents) {
  public static final int NO_LIMIT = Integer.MAX_VALUE;

  /** Whether the entries in these slots of a leaf have anything outside it that must move. */
  boolean reaches(PageWriter pages, ByteBuffer leaf, int base, int from, int to) {
    boolean[] found = {false};
    LeafReader.forEachOutside(
        leaf,
        base,
        from,
        to,
        chain -> {
          if (pageLimit != NO_LIMIT) {
            Chain.forEachPage(
                pages.pager(), chain, ref -> found[0] |= Page.number(ref) >= pageLimit);
          }
        },
        value -> found[0] = found[0] || pages.values().liesIn(value, extents));
    return found[0];
  }
}
