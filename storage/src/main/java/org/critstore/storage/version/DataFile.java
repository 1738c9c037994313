package org.critstore.storage.version;

import java.util.BitSet;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.agrona.CloseHelper;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.lock.StoreLocks;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.HeaderWatch;
import org.critstore.storage.page.HeaderWriter;
import org.critstore.storage.page.Lineage;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.PageCheck;
import org.jspecify.annotations.Nullable;

/**
 * One open data file with its versions, its writer and its last checkpoint.
 *
 * <p>Calls that use the writer are for one thread at a time. {@link #loggedValues} may be used
 * beside them.
 */
public final class DataFile implements AutoCloseable {
  /** Cutting a file takes time, in which no commit can write a value. */
  private static final int PAGES_PER_CUT = 8192;

  private final StoreFile file;

  /** Null in a file that is read-only, or being built. */
  private final @Nullable HeaderWriter headers;

  private final Pager pager;
  private final Versions versions;
  private final FreePages free;
  private final SpaceMap spaceMap;
  private final PageWriter writer;
  private final LoggedValues loggedValues;
  private final ReaderPins readerPins;
  private final KeptFiles keptFiles;
  private final Runnable onClose;
  private final AtomicBoolean closed = new AtomicBoolean();

  private boolean started;

  /** What the next header gets. */
  private volatile Lineage lineage;

  /** Guarded by this. */
  private Checkpoint last;

  /** What stays the same for all data files of an open store. */
  public record Settings(
      StoreDirectory directory, PageCheck check, int batchPages, Executor background) {}

  private DataFile(
      Settings settings,
      StoreFile file,
      Header header,
      @Nullable HeaderWriter headers,
      boolean readOnly,
      Runnable onClose) {
    this.file = file;
    this.headers = headers;
    this.onClose = onClose;
    lineage = header.lineage();
    long length = file.size();
    if (length < Page.position(header.pageCount())) {
      throw StorageException.corrupt(
          file.path(),
          "the file is cut off at page " + length / Page.SIZE + " of " + header.pageCount());
    }
    pager = new Pager(settings, file, header.pageCount(), readOnly);
    SpaceMap.Stored map = new SpaceMap.Stored(header.spaceMap(), header.pageCount());
    versions = new Versions(pager, header.epoch(), header.catalog(), map, this::close);
    keptFiles = new KeptFiles(versions);
    readerPins = new ReaderPins(headers);
    free = new FreePages(header.pageCount());
    spaceMap = readOnly ? SpaceMap.ofPrivatePages(pager, map) : SpaceMap.load(pager, header);
    loggedValues = new LoggedValues(pager, free);
    writer = new PageWriter(versions, free, spaceMap, settings.batchPages(), settings.background());
    last = new Checkpoint(header, versions.newest().retain());
    if (!readOnly && !header.log().isNeeded()) {
      start(Map.of());
    }
  }

  /** False until a file that was not closed has been told what its log refers to. */
  public boolean isStarted() {
    return started;
  }

  /**
   * Lets the writer use the pages that neither the checkpoint nor its log does. Readers of earlier
   * checkpoints may see any of them, so they start out dead.
   *
   * @param logged the pages of each extent that the log refers to, by its first page
   */
  public void start(Map<Integer, Integer> logged) {

    started = true;
    Header header = header();
    BitSet used = spaceMap.usedAndOwnPages(header.pageCount());
    int filePages = (int) Math.min(file.size() >>> Page.SHIFT, Integer.MAX_VALUE);
    logged.forEach(
        (first, pages) -> {
          Extent extent = new Extent(first, pages, 0, DeadPages.UNKNOWN_BIRTH);
          if (spaceMap.extent(first) == null) {
            if (!extent.isPlausible(filePages) || !used.get(first, extent.end()).isEmpty()) {
              throw pager.corrupt(
                  first, "the log has a value there, but it is used twice or cut off");
            }
            used.set(first, extent.end());
          }
          loggedValues.addSealed(extent);
        });
    free.takeAt(free.end(), Math.max(0, used.length() - free.end()));
    pager.grow(free.end());
    DeadPages unused = new DeadPages();
    for (int number = used.nextClearBit(Page.FIRST);
        number < free.end();
        number = used.nextClearBit(number + 1)) {
      unused.add(number, DeadPages.UNKNOWN_BIRTH);
    }
    Version found = versions.newest().retain();
    readerPins.hold(found, 0, header.epoch() - 1);
    versions.add(header.epoch(), header.catalog(), spaceMap.stored(free.end()), unused);
    replaceLast(new Checkpoint(header, versions.newest().retain())).version().release();
    readerPins.releaseUnpinned();
  }

  /**
   * Opens the data file for the holder of the writer's lock, and mends a spoilt header. It is known
   * to be durable if the caller has just sealed it and put it in place.
   */
  public static DataFile openWritable(Settings settings, StoreLocks locks, boolean knownDurable) {
    StoreFile file = settings.directory().open(settings.directory().paths().data(), true);
    try {
      HeaderWriter headers = new HeaderWriter(file, locks);
      DataFile store = new DataFile(settings, file, headers.header(), headers, false, () -> {});
      store.watchBy(knownDurable ? headers.confirmClaim() : headers.claim());
      return store;
    } catch (RuntimeException | Error e) {
      file.close();
      throw e;
    }
  }

  /** Opens a pinned checkpoint. If this returns, it owns the file and ends the pin on closing. */
  public static DataFile openReadOnly(
      Settings settings, StoreFile file, Header header, Runnable unpin) {
    return new DataFile(settings, file, header, null, true, unpin);
  }

  /**
   * Starts an empty store in a new file that no one else uses, to be ended by {@link #seal}. It has
   * the id of {@code predecessor} and continues its counters.
   */
  public static DataFile create(Settings settings, StoreFile file, Header predecessor) {
    Header empty =
        Header.ofEmptyFile(
            predecessor.storeId(),
            predecessor.sequence(),
            predecessor.epoch(),
            predecessor.lineage());
    file.resize(Page.position(Page.FIRST));
    return new DataFile(settings, file, empty, null, false, () -> {});
  }

  /** Makes a file from {@link #create} a whole and durable store. */
  public void seal(long commit) {
    startRun(commit); // Its pages are not those of any copy of the file before it.
    Checkpoint checkpoint = beginCheckpoint(commit, Header.LogPosition.NONE);
    HeaderWriter.writeUnsynced(file, checkpoint.header());
    file.resize(Page.position(checkpoint.header().pageCount()));
    file.sync();
  }

  /** Call before the writer's first header, with the last commit that it has found. */
  public void startRun(long commit) {
    lineage = lineage.then(commit, header().epoch());
  }

  /** Gives a watch to all versions, present and future. */
  public void watchBy(HeaderWatch watch) {
    versions.setWatch(watch);
  }

  public PageWriter writer() {
    return writer;
  }

  public SpaceMap spaceMap() {
    return spaceMap;
  }

  public KeptFiles keptLogs() {
    return keptFiles;
  }

  public LoggedValues loggedValues() {
    return loggedValues;
  }

  /**
   * Hands the sealed extents to the writer, whose next transactions merge the log that refers to
   * them. If the disk may lack what the system's cache shows of them, their values are copied.
   */
  public void adoptLoggedValues(boolean copy) {
    writer.values().copyLogged(copy);
    for (Extent extent; (extent = loggedValues.takeSealed()) != null; ) {
      writer.values().adopt(extent);
    }
  }

  /** May lag behind the writer, if another thread asks. */
  public SpaceMap.Bytes bytes() {
    return spaceMap.bytes();
  }

  public StoreFile file() {
    return file;
  }

  /** Held only until the next transaction ends. */
  public Version newest() {
    return versions.newest();
  }

  public synchronized Header header() {
    return last.header();
  }

  /** The caller must release the version. */
  public synchronized Checkpoint retainCheckpoint() {
    return new Checkpoint(last.header(), last.version().retain());
  }

  /** Fixes the newest version as the next checkpoint. No transaction or checkpoint may be open. */
  public Checkpoint beginCheckpoint(long commit, Header.LogPosition log) {
    Version version = writer.commitSpaceMap().retain();
    Header previous = header();
    return new Checkpoint(
        new Header(
            previous.storeId(),
            previous.sequence() + 1,
            commit,
            version.epoch(),
            version.catalog(),
            version.map().directory(),
            version.map().pageCount(),
            log,
            lineage),
        version);
  }

  /** Makes the checkpoint durable. Only then may the pages of the one before be used again. */
  public void finishCheckpoint(Checkpoint checkpoint) {
    // A change to any page moves the space map.
    if (!checkpoint.header().spaceMap().equals(header().spaceMap())
        || checkpoint.header().pageCount() > header().pageCount()) {
      pager.grow(checkpoint.header().pageCount());
      pager.sync();
    }
    Objects.requireNonNull(headers).write(checkpoint.header());
    Checkpoint previous = replaceLast(checkpoint);
    readerPins.hold(previous.version(), previous.header().epoch(), previous.header().epoch());
    readerPins.releaseUnpinned();
  }

  private synchronized Checkpoint replaceLast(Checkpoint checkpoint) {
    Checkpoint previous = last;
    last = checkpoint;
    return previous;
  }

  /** Records durably that a log continues the last checkpoint. No checkpoint may be running. */
  public void requireLog(Header.LogPosition log) {
    Header header = header().withLog(log, lineage);
    Objects.requireNonNull(headers).write(header);
    replaceLast(new Checkpoint(header, retainCheckpoint().version())).version().release();
  }

  /** Lets go of what only readers that have left held. No checkpoint may be running. */
  public void releaseUnpinned() {
    Objects.requireNonNull(headers).dropUnpinned();
    readerPins.releaseUnpinned();
  }

  /** Checks the bookkeeping of free space, and returns what the newest version uses. */
  public SpaceMap.Content audit() {
    writer.audit(loggedValues);
    return new SpaceMap.Content(spaceMap.usedPages(), writer.committedExtents());
  }

  /** Frees what snapshots that have ended held. Uses the writer. */
  public void reclaim() {
    writer.reclaim();
  }

  /** May lag behind the writer, if another thread asks. */
  public long freeBytes() {
    return Page.position(free.count());
  }

  /** The same with the end of the file, where the platform does not let that be cut off. */
  public long reusableBytes() {
    long kept = file.mayChangeWhileMapped() ? 0 : file.size() - Page.position(free.end());
    return freeBytes() + Math.max(kept, 0);
  }

  /**
   * How the pages are used. The ends are one past the last page of any tree, and of the space map.
   */
  public record Usage(int pageCount, int free, int freeAtEnd, long dead, int usedEnd, int mapEnd) {}

  /** Uses the writer. */
  public Usage usage() {
    writer.reclaim();
    return new Usage(
        free.end(),
        free.count(),
        free.countAtEnd(),
        versions.deadPages(),
        spaceMap.usedEnd(),
        spaceMap.ownEnd());
  }

  /** Leaves the free pages at the end out of the next checkpoint. Uses the writer. */
  public void forgetFreeEnd() {
    writer.reclaim();
    free.cutEnd();
  }

  /**
   * Whether a snapshot, in any process, has a version from this epoch on that is not the newest.
   */
  public boolean isReadSince(long epoch) {
    return versions.isAnyHeld(epoch, newest().epoch());
  }

  /** Cuts the file after the last page that anyone may use. No checkpoint may be running. */
  public void trim() {
    int kept = header().pageCount();
    for (boolean more = true; more; ) {
      synchronized (free) { // A commit may be taking pages from the end.
        int needed = Math.max(kept, free.end());
        int next = Math.max(needed, Page.pagesFor(file.size()) - PAGES_PER_CUT);
        more = pager.shrink(next) && next > needed;
      }
    }
  }

  /** Closes the file as soon as no version of it is held from outside. */
  public void retire() {
    readerPins.releaseAll();
    Version checkpointed;
    synchronized (this) {
      checkpointed = last.version();
    }
    checkpointed.release();
    newest().release();
  }

  public boolean isClosed() {
    return closed.get();
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      writer.cancel();
      CloseHelper.quietCloseAll(headers, versions.watch());
      writer.close();
      keptFiles.closeAll();
      onClose.run();
    }
  }
}
