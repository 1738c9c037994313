package org.critstore;

import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.critstore.engine.PageClassifier;
import org.critstore.guard.ReadGuard;
import org.critstore.storage.page.Page;
import org.critstore.tree.check.TreePage;
import org.jspecify.annotations.Nullable;

/**
 * What one page is to a {@link Snapshot}, for tools that measure or draw a store. The figures stay
 * valid; the methods that return a list need the snapshot to be open. How entries are spread over
 * pages is no promise, and may differ between releases.
 */
@SuppressWarnings("exports") // Users need not have the nullness annotations.
public final class PageInfo {
  /** What a page holds. A later release may add kinds. */
  public enum Kind {
    /** One of the two pages that say where the last checkpoint is. */
    HEADER,
    /** Part of the record of which pages are in use. */
    SPACE_MAP,
    /** Separators, and the pages to which they lead. */
    BRANCH,
    /** Entries. */
    LEAF,
    /** Part of a long key, or of large values, which may be those of several indexes. */
    CHAIN,
    /** Nothing that the snapshot uses. Another snapshot or the last checkpoint still may. */
    FREE
  }

  private final ReadGuard guard;
  private final PageClassifier.Found page;
  private final @Nullable TreePage content;
  private final long keyBytes;
  private final long valueBytes;

  /** Call within a guarded read. */
  PageInfo(ReadGuard guard, PageClassifier.Found page) {
    this.guard = guard;
    this.page = page;
    content = page.content();
    keyBytes = content == null ? 0 : content.keyBytes();
    valueBytes = content == null ? 0 : content.valueBytes();
  }

  /**
   * The page's place in the data file, from 0. A page that a commit since the last checkpoint made
   * need not be in the file yet, and a read-only store numbers those after all that are.
   */
  public long number() {
    return page.number();
  }

  public Kind kind() {
    return switch (page.use()) {
      case HEADER -> Kind.HEADER;
      case SPACE_MAP -> Kind.SPACE_MAP;
      case TREE -> level() == 0 ? Kind.LEAF : Kind.BRANCH;
      case CHAIN -> Kind.CHAIN;
      case FREE -> Kind.FREE;
    };
  }

  /** Null for a page of no index. The catalog, the tree that lists the indexes, has such pages. */
  public @Nullable String indexName() {
    return page.index();
  }

  /** The height of a branch above the leaves; 0 for any other page. */
  public int level() {
    return content == null ? 0 : content.level();
  }

  /** The entries in a leaf or below a branch; 0 for any other page. */
  public long entries() {
    return content == null ? 0 : content.entries();
  }

  /** The page's size, which is that of all pages of the store. */
  public int bytes() {
    return Page.SIZE;
  }

  /** Headers and pages of the space map count as full. */
  public int usedBytes() {
    return page.usedBytes();
  }

  /** The whole length of a leaf's keys, however they are stored; 0 for any other page. */
  public long keyBytes() {
    return keyBytes;
  }

  /** The whole length of a leaf's values, however they are stored; 0 for any other page. */
  public long valueBytes() {
    return valueBytes;
  }

  /** The keys of a leaf or the separators of a branch, in order: what its trie tells apart. */
  public List<byte[]> keys() {
    return read(TreePage::keys);
  }

  /**
   * The nodes of a leaf's trie: for each key but the last, the first bit in which the next differs.
   * The lowest is the root. A byte counts as nine bits: one that says that the key has this byte,
   * then its own eight from the highest.
   */
  public List<Integer> critBits() {
    return read(TreePage::critBits);
  }

  /** The numbers of a branch's children. Separator i lies between children i and i + 1. */
  public List<Long> children() {
    return read(TreePage::children);
  }

  private <T> List<T> read(Function<TreePage, List<T>> reader) {
    TreePage tree = content;
    return guard.read(() -> tree == null ? List.of() : reader.apply(tree));
  }

  @Override
  public String toString() {
    return "page " + number() + " " + kind() + " " + Objects.toString(indexName(), "-");
  }
}
