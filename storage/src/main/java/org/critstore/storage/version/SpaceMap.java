package org.critstore.storage.version;

import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.agrona.collections.Int2ObjectHashMap;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.Page;
import org.jspecify.annotations.Nullable;

/**
 * Which pages and extents the newest version uses, and how a checkpoint stores that.
 *
 * <p>Map page {@code i} has, from byte 32 on, a bit for each of the 32,512 pages from {@code 32,512
 * * i}, lowest bit first. Pages of level 1 follow those, each with as many {@link Extent}s from
 * byte 32 on as its count says. The <i>directory</i> is a chain with the refs of all these pages,
 * in order. The map's own pages are not marked: they are in use because the header leads to them.
 * Every other unmarked page is free. A checkpoint writes only the map pages that changed.
 */
public final class SpaceMap {
  private static final int BITS = 32;
  private static final int WORDS_PER_PAGE = (Page.SIZE - BITS) / Long.BYTES;

  private static final int EXTENTS_PER_PAGE = (Page.SIZE - BITS) / Extent.SIZE;
  private static final int EXTENT_LEVEL = 1;

  private final Pager pager;
  private final int firstOwnedPage;
  private final BitSet changed = new BitSet();
  private long[] used = {};
  private long[] mapPages = {};

  /** By first page. They include the changes of the open transaction. */
  private final Int2ObjectHashMap<Extent> extents = new Int2ObjectHashMap<>();

  private long[] extentPages = {};
  private boolean extentsChanged;

  // For any thread that needs only an estimate.
  private int usedCount;
  private long pagesInExtents;
  private long deadBytes;

  private ChainRef directory = ChainRef.EMPTY;

  /** The stored map that a version holds, and the number of pages that had been used by then. */
  public record Stored(ChainRef directory, int pageCount) {
    /** Visits the refs of the directory's pages and of the map pages. */
    public void forEachMapPage(Pager pager, LongConsumer action) {
      Chain.forEachPage(pager, directory, action);
      ByteBuffer refs = Page.wrap(Chain.read(pager, directory));
      while (refs.remaining() >= Long.BYTES) {
        action.accept(refs.getLong());
      }
    }
  }

  private SpaceMap(Pager pager, int firstOwnedPage) {
    this.pager = pager;
    this.firstOwnedPage = firstOwnedPage;
  }

  /** For a writer of private pages, which must not reuse any other. */
  static SpaceMap ofPrivatePages(Pager pager, Stored base) {
    SpaceMap map = new SpaceMap(pager, base.pageCount());
    map.directory = base.directory();
    return map;
  }

  /** The map that a checkpoint stored. */
  public static SpaceMap load(Pager pager, Header header) {
    SpaceMap map = new SpaceMap(pager, Page.FIRST);
    map.directory = header.spaceMap();
    if (map.directory.length() / Long.BYTES
        > mapPagesFor(header.pageCount()) + header.pageCount() / EXTENTS_PER_PAGE + 1) {
      throw pager.corrupt(map.directory.ref(), "the space map is longer than the store");
    }
    long[] refs = new long[map.directory.length() / Long.BYTES];
    Page.wrap(Chain.read(pager, map.directory)).asLongBuffer().get(refs);
    map.used = new long[Math.min(refs.length, mapPagesFor(header.pageCount())) * WORDS_PER_PAGE];
    int bitPages = 0;
    for (int index = 0; index < refs.length; index++) {
      ByteBuffer page = pager.reread(refs[index]);
      boolean hasBits = Page.level(page, 0) != EXTENT_LEVEL;
      if (Page.kind(page, 0) != Page.SPACE_MAP
          || (hasBits
              ? index > bitPages || index * WORDS_PER_PAGE == map.used.length
              : !map.loadExtents(page, header.pageCount()))) {
        throw pager.corrupt(refs[index], "it is not a page of the space map");
      } else if (hasBits) {
        bits(page).get(map.used, bitPages++ * WORDS_PER_PAGE, WORDS_PER_PAGE);
      }
    }
    map.mapPages = Arrays.copyOf(refs, bitPages);
    map.extentPages = Arrays.copyOfRange(refs, bitPages, refs.length);
    map.extentsChanged = false;
    map.usedCount = Arrays.stream(map.used).mapToInt(Long::bitCount).sum();
    return map;
  }

  private static LongBuffer bits(ByteBuffer page) {
    return page.slice(BITS, Page.SIZE - BITS).order(page.order()).asLongBuffer();
  }

  /** Returns false if one is invalid. */
  private boolean loadExtents(ByteBuffer page, int pageCount) {
    for (int i = 0; i < Page.count(page, 0); i++) {
      Extent extent = i < EXTENTS_PER_PAGE ? Extent.at(page, BITS + i * Extent.SIZE) : null;
      if (extent == null || !extent.isPlausible(pageCount) || extents.containsKey(extent.first())) {
        return false;
      }
      setExtent(extent.first(), extent);
    }
    return true;
  }

  @Nullable Extent extent(int first) {
    return extents.get(first);
  }

  /** A copy. */
  public List<Extent> extents() {
    return new ArrayList<>(extents.values());
  }

  /** Null removes it. Its pages are marked as any others are. */
  void setExtent(int first, @Nullable Extent extent) {
    Extent old = extent == null ? extents.remove(first) : extents.put(first, extent);
    pagesInExtents += (extent == null ? 0 : extent.pages()) - (old == null ? 0 : old.pages());
    deadBytes += (extent == null ? 0 : extent.deadBytes()) - (old == null ? 0 : old.deadBytes());
    extentsChanged = true;
  }

  /** Adds an extent that was written outside any transaction. */
  void adopt(Extent extent) {
    setExtent(extent.first(), extent);
    IntStream.range(extent.first(), extent.end()).forEach(number -> mark(number, true));
  }

  /** The pages of the catalog, the indexes and the extents; and those extents. */
  public record Content(BitSet pages, List<Extent> extents) {}

  /**
   * The bytes of the pages in use, of those of them that are in extents, and of dead values there.
   */
  public record Bytes(long used, long inExtents, long dead) {
    public long inTrees() {
      return used - inExtents;
    }
  }

  Bytes bytes() {
    return new Bytes(Page.position(usedCount), pagesInExtents * Page.SIZE, deadBytes);
  }

  private static int mapPagesFor(int pageCount) {
    return ((pageCount - 1) >>> 6) / WORDS_PER_PAGE + 1;
  }

  boolean owns(int number) {
    return number >= firstOwnedPage;
  }

  void record(PageSet made, DeadPages dead) {
    made.forEach(number -> mark(number, true));
    dead.forEach((number, birth) -> mark(number, false));
  }

  private void mark(int number, boolean inUse) {
    int word = number >>> 6;
    if (word >= used.length) {
      used = Arrays.copyOf(used, Math.max(word + 1, used.length * 2));
    }
    long before = used[word];
    used[word] = inUse ? before | 1L << number : before & ~(1L << number);
    usedCount += Long.bitCount(used[word]) - Long.bitCount(before);
    changed.set(word / WORDS_PER_PAGE);
  }

  /** Leaves the map as it was if a page cannot be written. */
  void save(PageWriter writer) {
    if (changed.isEmpty() && !extentsChanged) {
      return;
    }
    long[] saved = Arrays.copyOf(mapPages, mapPagesFor(usedEnd()));
    used = Arrays.copyOf(used, Math.max(used.length, saved.length * WORDS_PER_PAGE));
    for (int index = 0; index < Math.max(saved.length, mapPages.length); index++) {
      boolean kept = index < Math.min(saved.length, mapPages.length) && !changed.get(index);
      if (!kept && index < mapPages.length) {
        writer.free(mapPages[index]);
      }
      if (!kept && index < saved.length) {
        saved[index] = savePage(writer, index);
      }
    }
    long[] savedExtents = extentsChanged ? saveExtents(writer) : extentPages;
    ByteBuffer refs = Page.wrap(new byte[(saved.length + savedExtents.length) * Long.BYTES]);
    refs.asLongBuffer().put(saved).put(savedExtents);
    Chain.free(writer, directory);
    ChainRef written = Chain.write(writer, 0, Page.bytes(refs));
    writer.flush();
    directory = written;
    mapPages = saved;
    extentPages = savedExtents;
    changed.clear();
    extentsChanged = false;
  }

  /** Has the next save write all pages of the map again, at the lowest free numbers. */
  public void moveAll() {
    changed.set(0, mapPages.length);
    extentsChanged |= extentPages.length > 0;
  }

  private long savePage(PageWriter writer, int index) {
    ByteBuffer page = Page.allocate();
    bits(page).put(used, index * WORDS_PER_PAGE, WORDS_PER_PAGE);
    return writer.write(page, Page.SPACE_MAP, 0);
  }

  private long[] saveExtents(PageWriter writer) {
    Arrays.stream(extentPages).forEach(writer::free);
    List<Extent> all = extents();
    long[] saved = new long[(all.size() + EXTENTS_PER_PAGE - 1) / EXTENTS_PER_PAGE];
    for (int index = 0, from = 0; index < saved.length; index++, from += EXTENTS_PER_PAGE) {
      List<Extent> part = all.subList(from, Math.min(from + EXTENTS_PER_PAGE, all.size()));
      ByteBuffer page = Page.allocate().position(BITS);
      part.forEach(extent -> extent.appendTo(page));
      Page.setLevel(page, EXTENT_LEVEL);
      Page.setCount(page, part.size());
      saved[index] = writer.write(page, Page.SPACE_MAP, 0);
    }
    return saved;
  }

  private LongStream ownPages() {
    return LongStream.concat(Arrays.stream(mapPages), Arrays.stream(extentPages));
  }

  Stored stored(int pageCount) {
    return new Stored(directory, pageCount);
  }

  /** No tree of the newest version has a page from here on. */
  int usedEnd() {
    int word = used.length - 1;
    while (word >= 0 && used[word] == 0) {
      word--;
    }
    return word < 0 ? Page.FIRST : (word + 1) * Long.SIZE - Long.numberOfLeadingZeros(used[word]);
  }

  /** The stored map has no page from here on. */
  int ownEnd() {
    int last = ownPages().mapToInt(Page::number).max().orElse(0);
    return Math.max(last, Page.number(directory.ref())) + 1;
  }

  /** The pages of the catalog and the indexes. */
  public BitSet usedPages() {
    return BitSet.valueOf(used);
  }

  /** All pages that are not free, but for the headers. */
  public BitSet usedAndOwnPages(int pageCount) {
    BitSet pages = usedPages();
    if (pages.length() > pageCount || pages.previousSetBit(Page.FIRST - 1) >= 0) {
      throw pager.corrupt(mapPages[0], "the space map marks a page outside the store");
    }
    ownPages().forEach(ref -> claim(pages, ref));
    Chain.forEachPage(pager, directory, ref -> claim(pages, ref));
    return pages;
  }

  private void claim(BitSet pages, long ref) {
    if (pages.get(Page.number(ref))) {
      throw pager.corrupt(ref, "it is used twice");
    }
    pages.set(Page.number(ref));
  }
}
