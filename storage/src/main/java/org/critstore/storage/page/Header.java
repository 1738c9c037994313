package org.critstore.storage.page;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A checkpoint, as pages 0 and 1 both record it. The rest of the page is zero, but for a {@link
 * WriterNote} and the {@link Lineage}.
 *
 * <pre>
 *   0  8    "CRITSTOR"
 *   8  u32  CRC32C of bytes 12 to 4095
 *  12  u32  format version
 *  16  u32  page size
 *  20  u32  features that a reader must know; none is defined
 *  24  u64  store id
 *  32  u64  sequence: rises with each header
 *  40  u64  number of the last commit that the checkpoint holds
 *  48  u64  epoch: no page of the checkpoint was born later
 *  56  u64  ref of the catalog's root
 *  64  u64  entries in the catalog
 *  72  u64  ref of the space map's directory, a chain
 *  80  u32  length of that directory in bytes
 *  84  u32  page count: the file is at least this long
 *  88  u64  id of the log that continues the checkpoint, or 0 if none is needed
 *  96  u32  the log file, 0 or 1, in which it continues
 * 100  u32  features that a writer must know; none is defined
 * 104  u64  offset in the log file at which the log continues
 * 112  u64  last commit of which the trees hold some changes but not all, or 0
 * 120  u32  1 if the writer syncs each commit
 * </pre>
 */
public record Header(
    long storeId,
    long sequence,
    long commit,
    long epoch,
    Root catalog,
    ChainRef spaceMap,
    int pageCount,
    LogPosition log,
    Lineage lineage) {

  private static final int FORMAT_VERSION = 2;

  private static final long MAGIC =
      Page.wrap("CRITSTOR".getBytes(StandardCharsets.US_ASCII)).getLong();
  static final int CHECKSUM = 8;
  private static final int VERSION = 12;
  private static final int PAGE_SIZE = 16;
  private static final int FEATURES = 20;
  private static final int FIELDS = 24;
  private static final int WRITER_FEATURES = 100;
  private static final int LOG_OFFSET = 104;
  private static final int MUST_REACH = 112;
  private static final int SYNCS_COMMITS = 120;

  /** The one feature of format 1. Format 2 always has it. */
  private static final int EXTENDED_LOG = 1;

  /** Epochs are offsets in the lock file, and need room to grow. */
  private static final long MAX_COUNTER = 1L << 62;

  /**
   * Where the commits after a checkpoint are.
   *
   * @param offset 0 in a header of release 1.0.0, whose log continues at the start of the file
   * @param mustReach the trees have some changes up to this commit, so they are right only with the
   *     log up to there; or 0
   */
  public record LogPosition(long id, int slot, long offset, long mustReach, boolean syncsCommits) {
    public static final LogPosition NONE = new LogPosition(0, 0, 0, 0, false);

    public boolean isNeeded() {
      return id != 0;
    }

    public LogPosition reaching(long commit) {
      return new LogPosition(id, slot, offset, commit, syncsCommits);
    }
  }

  /** A new store. Its epoch is random so that another store's pages have other stamps. */
  public static Header ofNewStore() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    return ofEmptyFile(random.nextLong(), 0, random.nextLong(1, 1L << 32), Lineage.NONE);
  }

  public static Header ofEmptyFile(long storeId, long sequence, long epoch, Lineage lineage) {
    return new Header(
        storeId,
        sequence,
        0,
        epoch,
        Root.EMPTY,
        ChainRef.EMPTY,
        Page.FIRST,
        LogPosition.NONE,
        lineage);
  }

  public Header withLog(LogPosition next, Lineage writers) {
    return new Header(
        storeId, sequence + 1, commit, epoch, catalog, spaceMap, pageCount, next, writers);
  }

  static boolean hasMagic(ByteBuffer page) {
    return page.getLong(0) == MAGIC;
  }

  static boolean isSealed(ByteBuffer page) {
    return hasMagic(page) && page.getInt(CHECKSUM) == checksum(page);
  }

  static boolean hasNewerVersion(ByteBuffer page) {
    return hasMagic(page) && Integer.compareUnsigned(page.getInt(VERSION), FORMAT_VERSION) > 0;
  }

  /** What the file needs that this release lacks, or null. */
  static @Nullable String unsupportedNeed(ByteBuffer page) {
    if (hasNewerVersion(page)) {
      return "format version " + Integer.toUnsignedString(page.getInt(VERSION));
    }
    if ((page.getInt(FEATURES) & ~(page.getInt(VERSION) == 1 ? EXTENDED_LOG : 0)) != 0) {
      return "features 0x" + Integer.toHexString(page.getInt(FEATURES));
    }
    int pageSize = page.getInt(PAGE_SIZE);
    return pageSize == Page.SIZE
        ? null
        : "pages of " + Integer.toUnsignedString(pageSize) + " bytes";
  }

  /** What a writer of the file needs that this release lacks, or null. */
  static @Nullable String unsupportedWriterNeed(ByteBuffer page) {
    int features = page.getInt(WRITER_FEATURES);
    return features == 0 ? null : "writer features 0x" + Integer.toHexString(features);
  }

  /** Null if the page is not a sound header. */
  static @Nullable Header decode(ByteBuffer page) {
    if (!isSealed(page) || page.getInt(VERSION) == 0 || hasNewerVersion(page)) {
      return null;
    }
    page.position(FIELDS);
    Header header =
        new Header(
            page.getLong(),
            page.getLong(),
            page.getLong(),
            page.getLong(),
            new Root(page.getLong(), page.getLong()),
            new ChainRef(page.getLong(), page.getInt()),
            page.getInt(),
            new LogPosition(
                page.getLong(),
                page.getInt(),
                page.getLong(LOG_OFFSET),
                page.getLong(MUST_REACH),
                page.getInt(SYNCS_COMMITS) != 0),
            page.getInt(VERSION) == 1 ? Lineage.NONE : Lineage.decode(page));
    return header.isPlausible() ? header : null;
  }

  private boolean isPlausible() {
    return Long.compareUnsigned(
                sequence | commit | epoch | catalog.size() | log.offset() | log.mustReach(),
                MAX_COUNTER)
            < 0
        && epoch > 0
        && (catalog.ref() == Page.NONE) == (catalog.size() == 0)
        && spaceMap.length() >= 0
        && pageCount >= Page.FIRST
        && (log.slot() & ~1) == 0;
  }

  byte[] encode(WriterNote note) {
    byte[] bytes = new byte[Page.SIZE];
    ByteBuffer page = Page.wrap(bytes);
    page.putLong(0, MAGIC).putInt(VERSION, FORMAT_VERSION).putInt(PAGE_SIZE, Page.SIZE);
    page.position(FIELDS).putLong(storeId).putLong(sequence).putLong(commit).putLong(epoch);
    page.putLong(catalog.ref()).putLong(catalog.size());
    page.putLong(spaceMap.ref()).putInt(spaceMap.length()).putInt(pageCount);
    page.putLong(log.id()).putInt(log.slot());
    page.putLong(LOG_OFFSET, log.offset()).putLong(MUST_REACH, log.mustReach());
    page.putInt(SYNCS_COMMITS, log.syncsCommits() ? 1 : 0);
    note.encode(page);
    lineage.encode(page);
    page.putInt(CHECKSUM, checksum(page));
    return bytes;
  }

  private static int checksum(ByteBuffer page) {
    return Page.checksum(page.array(), page.arrayOffset() + VERSION, Page.SIZE - VERSION);
  }
}
