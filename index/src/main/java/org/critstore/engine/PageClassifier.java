package org.critstore.engine;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.agrona.collections.IntArrayList;
import org.critstore.engine.owner.Merger;
import org.critstore.engine.state.Catalog;
import org.critstore.engine.state.State;
import org.critstore.storage.page.ChainPage;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Piece;
import org.critstore.storage.version.Chain;
import org.critstore.storage.version.PageWriter;
import org.critstore.storage.version.Pager;
import org.critstore.storage.version.Values;
import org.critstore.storage.version.Version;
import org.critstore.tree.Tree;
import org.critstore.tree.check.TreePage;
import org.jspecify.annotations.Nullable;

/** Says what each page is to one version, which the caller holds. */
public final class PageClassifier {
  /** What a page is used for. */
  public enum Use {
    HEADER,
    SPACE_MAP,
    TREE,
    CHAIN,
    FREE
  }

  /** The index is null for a page of none, such as the catalog's. A tree's page has a content. */
  public record Found(
      int number, Use use, @Nullable String index, int usedBytes, @Nullable TreePage content) {}

  private record NamedTree(@Nullable String name, Tree tree) {}

  private final Version version;
  private final Pager pager;
  private final Consumer<Found> action;
  private final BitSet seen = new BitSet();

  /** By the first page of the extent. */
  private final Map<Integer, ValuePages> valuePages = new TreeMap<>();

  /** The live bytes in each page of an extent, and the index of its first value. */
  private record ValuePages(@Nullable String index, IntArrayList liveBytes) {}

  private PageClassifier(Version version, Consumer<Found> action) {
    this.version = version;
    this.action = action;
    pager = version.pager();
  }

  /**
   * Gives a state's unmerged changes the pages that a merge would, in a scratch file. Close the
   * result.
   */
  public static PageWriter merged(State state) {
    PageWriter pages = PageWriter.ofPrivatePages(state.version());
    try {
      Merger.mergeAll(pages, state);
      return pages;
    } catch (RuntimeException | Error e) {
      pages.close();
      throw e;
    }
  }

  public static void forEachPage(Version version, Consumer<Found> action) {
    new PageClassifier(version, action).run();
  }

  /** Null if there is no such page. */
  public static @Nullable Found page(Version version, long number) {
    if (number < 0 || number >= version.map().pageCount()) {
      return null;
    }
    if (number < Page.FIRST) {
      return header((int) number);
    }
    for (NamedTree each : trees(version)) {
      TreePage page = TreePage.find(each.tree(), number);
      if (page != null) {
        return ofTree(each.name(), page);
      }
    }
    // Only the leaves know whether a page has a key or a value.
    List<Found> match = new ArrayList<>();
    forEachPage(
        version,
        found -> {
          if (found.number() == number) {
            match.add(found);
          }
        });
    return match.get(0);
  }

  private static List<NamedTree> trees(Version version) {
    Pager pager = version.pager();
    List<NamedTree> trees = new ArrayList<>();
    trees.add(new NamedTree(null, new Tree(pager, version.catalog())));
    Catalog.of(version)
        .forEach(
            (name, index) ->
                trees.add(new NamedTree(name, new Tree(pager, index.descriptor().root()))));
    return trees;
  }

  private static Found header(int number) {
    return new Found(number, Use.HEADER, null, Page.SIZE, null);
  }

  private static Found ofTree(@Nullable String index, TreePage page) {
    return new Found(Page.number(page.ref()), Use.TREE, index, page.usedBytes(), page);
  }

  private void run() {
    for (int number = 0; number < Page.FIRST; number++) {
      report(header(number));
    }
    version.map().forEachMapPage(pager, this::visitMapPage);
    for (NamedTree each : trees(version)) {
      TreePage.forEach(each.tree(), page -> visitTreePage(each.name(), page));
    }
    valuePages.forEach(this::reportExtent);
    int end = version.map().pageCount();
    for (int number = seen.nextClearBit(0); number < end; number = seen.nextClearBit(number + 1)) {
      action.accept(new Found(number, Use.FREE, null, 0, null));
    }
  }

  private void visitMapPage(long ref) {
    pager.read(ref); // Refuses a ref that leads nowhere.
    report(new Found(Page.number(ref), Use.SPACE_MAP, null, Page.SIZE, null));
  }

  private void visitTreePage(@Nullable String index, TreePage page) {
    report(ofTree(index, page));
    page.forEachOutside(
        chain -> Chain.forEachPage(pager, chain, ref -> visitChainPage(index, ref)),
        value -> Values.forEachPiece(pager, value, piece -> visitPiece(index, piece)));
  }

  private void visitPiece(@Nullable String index, Piece piece) {
    if (piece.extent() + piece.extentPages() > version.map().pageCount()) {
      throw pager.corrupt(piece.page(), "it lies outside the store");
    }
    IntArrayList live =
        valuePages
            .computeIfAbsent(piece.extent(), first -> new ValuePages(index, new IntArrayList()))
            .liveBytes();
    while (live.size() < piece.extentPages()) {
      live.addInt(0);
    }
    for (int at = piece.offset(), end = at + piece.length(); at < end; ) {
      int page = at / Page.SIZE;
      int next = Math.min(end, (page + 1) * Page.SIZE);
      live.setInt(page, Math.min(Page.SIZE, live.getInt(page) + next - at));
      at = next;
    }
  }

  private void reportExtent(int first, ValuePages extent) {
    for (int page = 0; page < extent.liveBytes().size(); page++) {
      report(
          new Found(
              first + page, Use.CHAIN, extent.index(), extent.liveBytes().getInt(page), null));
    }
  }

  private void visitChainPage(@Nullable String index, long ref) {
    ByteBuffer page = pager.read(ref);
    int unused = ChainPage.PAYLOAD_SIZE - Page.count(page, Page.base(page, ref));
    report(new Found(Page.number(ref), Use.CHAIN, index, Page.SIZE - unused, null));
  }

  private void report(Found found) {
    if (seen.get(found.number())) {
      throw pager.corrupt(found.number(), "it is used twice");
    }
    seen.set(found.number());
    action.accept(found);
  }
}
