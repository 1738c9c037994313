package org.critstore.storage.version;

import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Objects;
import java.util.function.Supplier;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.HeaderPair;
import org.critstore.storage.page.Lineage;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Root;
import org.jspecify.annotations.Nullable;

/**
 * A data file of which any part may be damaged, opened for salvage. It is only read, and not
 * locked: {@link #requireUnchanged} tells afterwards whether a writer got in the way.
 */
public final class DamagedFile implements AutoCloseable {
  private static final long HEADER_BYTES = Page.position(Page.FIRST);

  private final StoreFile file;
  private final @Nullable Header header;
  private final DataFile store;
  private final int pageCount;

  /** Decides which of the pages that a scan finds belong to the last checkpoint. */
  public static final class Usage {
    private final @Nullable BitSet used;
    private final long epoch;

    private Usage(@Nullable BitSet used, long epoch) {
      this.used = used;
      this.epoch = epoch;
    }

    /** Without a space map, this is also true of old images. */
    public boolean mayBeInUse(int number, ByteBuffer page) {
      return Page.birth(page, 0) <= epoch && (used == null || used.get(number));
    }
  }

  /** Takes a copy of a page whose checksum is right. The copy is valid during the call. */
  @FunctionalInterface
  public interface PageVisitor {
    void visit(int number, ByteBuffer page);
  }

  private DamagedFile(DataFile.Settings settings, StoreFile file) {
    this.file = file;
    header = readHeader();
    StoreFile pages = header == null && file.size() < HEADER_BYTES ? blankHeaders(settings) : file;
    try {
      long pagesInFile = pages.size() >>> Page.SHIFT;
      pageCount = (int) Math.min(pagesInFile, header == null ? 1 << 30 : header.pageCount());
      if (pageCount < Page.FIRST) {
        throw nothingToRescue();
      }
      store = DataFile.openReadOnly(settings, pages, headerWith(ChainRef.EMPTY), file::close);
    } catch (RuntimeException | Error e) {
      pages.close();
      throw e;
    }
  }

  /** Stands in for a file of which nothing is left, as its log may still have commits. */
  private static StoreFile blankHeaders(DataFile.Settings settings) {
    StoreFile blank = settings.directory().createScratch();
    try {
      blank.resize(HEADER_BYTES);
      return blank;
    } catch (StorageException e) {
      blank.close();
      throw e;
    }
  }

  public static DamagedFile open(DataFile.Settings settings) {
    StoreFile file = settings.directory().open(settings.directory().paths().data(), false);
    try {
      return new DamagedFile(settings, file);
    } catch (RuntimeException | Error e) {
      file.close();
      throw e;
    }
  }

  /** Runs something that only reads, and returns false if it met damage or a read error. */
  public static boolean canRead(Runnable reader) {
    try {
      reader.run();
      return true;
    } catch (StorageException e) {
      requireDamage(e);
      return false;
    }
  }

  /** Like {@link #canRead}, with a result or null. */
  public static <T> @Nullable T tryRead(Supplier<? extends @Nullable T> reader) {
    try {
      return reader.get();
    } catch (StorageException e) {
      requireDamage(e);
      return null;
    }
  }

  private static void requireDamage(StorageException e) {
    if (e.kind() != StorageException.Kind.CORRUPT && e.kind() != StorageException.Kind.IO) {
      throw e;
    }
  }

  private @Nullable Header readHeader() {
    return tryRead(() -> HeaderPair.read(file).newest());
  }

  /** Describes the pages that are left, whatever the real header says. */
  private Header headerWith(ChainRef spaceMap) {
    long epoch = header == null ? 1 : header.epoch();
    return new Header(
        0, 0, 0, epoch, Root.EMPTY, spaceMap, pageCount, Header.LogPosition.NONE, Lineage.NONE);
  }

  /** Null if both copies are damaged. */
  public @Nullable Header header() {
    return header;
  }

  public Pager pager() {
    return store.writer().pager();
  }

  /** Its pages are private, in a temporary file. */
  public PageWriter scratch() {
    return store.writer();
  }

  /** Visits the pages whose checksum is right, in the order of the file. */
  public void scan(PageVisitor visitor) {
    ByteBuffer page = Page.allocate();
    for (int number = Page.FIRST; number < pageCount; number++) {
      long position = Page.position(number);
      if (canRead(() -> file.read(position, Page.bytes(page), Page.SIZE))
          && Page.isSealed(page, 0, number)) {
        visitor.visit(number, page);
      }
    }
  }

  /** Reads the space map, or searches the file for it if there is no header. */
  public Usage usage() {
    return header == null
        ? guessUsage()
        : new Usage(readSpaceMap(header.spaceMap()), header.epoch());
  }

  /** Leaves out the extents, whose pages have no headers. */
  private @Nullable BitSet readSpaceMap(ChainRef directory) {
    return tryRead(
        () -> {
          SpaceMap map = SpaceMap.load(pager(), headerWith(directory));
          BitSet used = map.usedPages();
          map.extents().forEach(extent -> used.clear(extent.first(), extent.end()));
          return used;
        });
  }

  /**
   * The newest map that is left may be that of an earlier checkpoint. So it counts only if nothing
   * was written after it, or if all its pages are still there.
   */
  private Usage guessUsage() {
    MapSearch search = new MapSearch();
    scan(search);
    BitSet used = search.directory.length() == 0 ? null : readSpaceMap(search.directory);
    if (used != null && (search.newestBirth == search.birth || isWhole(used, search.birth))) {
      return new Usage(used, search.birth);
    }
    return new Usage(null, Long.MAX_VALUE);
  }

  private boolean isWhole(BitSet used, long epoch) {
    BitSet missing = (BitSet) used.clone();
    scan((number, page) -> missing.set(number, used.get(number) && Page.birth(page, 0) > epoch));
    return missing.isEmpty();
  }

  /** Finds the newest chain that no index owns, which is a checkpoint's last page. */
  private static final class MapSearch implements PageVisitor {
    ChainRef directory = ChainRef.EMPTY;
    long birth;
    long newestBirth;

    @Override
    public void visit(int number, ByteBuffer page) {
      long born = Page.birth(page, 0);
      newestBirth = Math.max(newestBirth, born);
      // Of a directory of several pages this takes a full one, which then cannot be read alone.
      boolean better = born > birth || (born == birth && Page.count(page, 0) > directory.length());
      if (better && Page.kind(page, 0) == Page.CHAIN && Page.owner(page, 0) == 0) {
        directory = new ChainRef(Page.ref(number, born), Page.count(page, 0));
        birth = born;
      }
    }
  }

  /** A writer reuses neither the pages nor the log of a checkpoint until it has written another. */
  public void requireUnchanged() {
    if (file.isReplaced() || !Objects.equals(header, readHeader())) {
      throw new StorageException(
          StorageException.Kind.LOCKED,
          file.path() + " was written to during the salvage; close it there and try again");
    }
  }

  public StorageException nothingToRescue() {
    return StorageException.corrupt(
        file.path(), "not a CritStore store, or nothing is left of it: no index can be found");
  }

  @Override
  public void close() {
    store.close();
  }
}
