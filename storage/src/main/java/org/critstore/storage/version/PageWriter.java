package org.critstore.storage.version;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Root;
import org.jspecify.annotations.Nullable;

/**
 * Writes and frees the pages of the one open transaction. A page is written once and never changed,
 * and can be read after the next {@link #flush}. For one thread at a time.
 *
 * <p>The <i>epoch</i> rises with each transaction, savepoint, draft and flush. So a page number is
 * written at most once with one birth.
 */
public final class PageWriter {

  private static final int SCRATCH_BATCH = 64;

  private final Pager pager;

  private final Versions versions;
  private final FreePages free;
  private final SpaceMap spaceMap;
  private final PageBatch batch;
  private final TreeValues values;
  private final IntConsumer release = this::release;

  /** The transaction, then its savepoints from the outermost. */
  private final List<Level> levels = new ArrayList<>();

  private Level top = new Level(0);
  private long epoch;
  private long freed;

  /** No reader sees a page that was born later. */
  private long sharedEpoch;

  /**
   * {@code extentsBefore} has what the extents that it changed were before, or null for new ones.
   */
  private record Level(
      long epoch, PageSet made, DeadPages dead, Map<Integer, @Nullable Extent> extentsBefore) {
    Level(long epoch) {
      this(epoch, new PageSet(), new DeadPages(), new HashMap<>());
    }
  }

  PageWriter(
      Versions versions, FreePages free, SpaceMap spaceMap, int batchPages, Executor background) {
    this.versions = versions;
    this.free = free;
    this.spaceMap = spaceMap;

    pager = versions.pager();
    batch = new PageBatch(pager, batchPages, background);
    values = new TreeValues(this, free, spaceMap);
    // A writer that crashed may have left pages with the epochs that follow the checkpoint.
    epoch = versions.newest().epoch() + ThreadLocalRandom.current().nextInt(1 << 24);
  }

  /** Builds on a version that the caller holds, in private pages. It must be closed. */
  public static PageWriter ofPrivatePages(Version base) {
    int first = base.map().pageCount();
    Versions versions =
        new Versions(
            new Pager(base.pager(), first), base.epoch(), base.catalog(), base.map(), () -> {});
    return new PageWriter(
        versions,
        new FreePages(first),
        SpaceMap.ofPrivatePages(versions.pager(), base.map()),
        SCRATCH_BATCH,
        Runnable::run);
  }

  public Pager pager() {
    return pager;
  }

  public TreeValues values() {
    return values;
  }

  /** Starts a transaction and returns the version that it builds on. */
  public Version begin() {
    reclaim();
    savepoint();
    return versions.newest();
  }

  /** Held only until the next transaction ends. */
  public Version newest() {
    return versions.newest();
  }

  /** Runs a whole transaction, which makes a new catalog from the newest version. */
  public Version transact(Function<Version, Root> change) {
    Version base = begin();
    try {
      return commit(change.apply(base));
    } catch (RuntimeException e) {
      rollback(0);
      throw e;
    }
  }

  /** Frees the pages that no version sees any more. */
  public void reclaim() {
    versions.reclaim(release);
    sharedEpoch = versions.lastEpoch();
  }

  /** Holds the present state as a draft, whose pages stay as they are until it is released. */
  public Version holdDraft(Root catalog) {
    reclaim();
    sharedEpoch = epoch++;
    SpaceMap.Stored map = spaceMap.stored(free.end());
    return versions.addDraft(sharedEpoch, catalog, map);
  }

  /** Returns the new savepoint's depth, from 1. The transaction itself has depth 0. */
  public int savepoint() {
    values.endExtent();
    top = new Level(++epoch);
    levels.add(top);
    return levels.size() - 1;
  }

  /** Undoes all since the savepoint at {@code depth}, and ends it. */
  public void rollback(int depth) {
    cancel();
    while (levels.size() > depth) {
      Level undone = pop();
      undone.extentsBefore().forEach(spaceMap::setExtent);
      undone.made().forEach(number -> discard(number, undone.epoch()));
    }
  }

  /** Ends the savepoint at {@code depth}, 1 or more, and keeps what was done since. */
  public void keep(int depth) {
    while (levels.size() > depth) {
      forget(levels.size() - 1);
    }
  }

  /** Ends only the savepoint at {@code depth}, 1 or more. Later ones move up by one. */
  public void forget(int depth) {
    Level inner = levels.remove(depth);
    Level outer = levels.get(depth - 1);
    top = levels.get(levels.size() - 1);
    inner.extentsBefore().forEach((first, before) -> remember(outer, first, before));
    inner.made().forEach(outer.made()::add);
    inner.dead().forEach((number, birth) -> free(outer, number, birth));
  }

  private Level pop() {
    Level popped = levels.remove(levels.size() - 1);
    if (!levels.isEmpty()) {
      top = levels.get(levels.size() - 1);
    }
    return popped;
  }

  /** Ends the transaction, unless this throws. The result is held only until the next one ends. */
  public Version commit(Root catalog) {
    flush();
    cancel();
    keep(1);
    Level done = pop();
    spaceMap.record(done.made(), done.dead());
    return versions.add(epoch, catalog, spaceMap.stored(free.end()), done.dead());
  }

  /** Stores the space map in a transaction of its own, whose pages the map leaves out. */
  Version commitSpaceMap() {
    Version base = begin();
    try {
      spaceMap.save(this);
    } catch (RuntimeException e) {
      rollback(0);
      throw e;
    }
    batch.clear();
    return versions.add(epoch, base.catalog(), spaceMap.stored(free.end()), pop().dead());
  }

  /** A number, not zero, that differs from those of all recent calls. */
  public int uniqueId() {
    epoch += (int) epoch == -1 ? 2 : 1;
    return (int) epoch;
  }

  /**
   * Gives the page a number and the rest of its header, and returns its ref. The buffer is not
   * kept.
   */
  public long write(ByteBuffer page, int kind, int owner) {
    return write(reserve(), epoch, page, kind, owner);
  }

  long write(int number, long birth, ByteBuffer page, int kind, int owner) {
    Page.setBirth(page, birth);
    Page.setKindAndOwner(page, kind, owner);
    batch.add(number, page);
    return Page.ref(number, birth);
  }

  int reserve() {
    int number = free.take();
    top.made().add(number);
    return number;
  }

  long epoch() {
    return epoch;
  }

  /** Makes pages that were taken for an extent the transaction's. */
  void own(int from, int to) {
    for (int number = from; number < to; number++) {
      top.made().add(number);
    }
  }

  /** Those of the newest version. */
  List<Extent> committedExtents() {
    Map<Integer, @Nullable Extent> all = new HashMap<>();
    spaceMap.extents().forEach(extent -> all.put(extent.first(), extent));
    for (int depth = levels.size() - 1; depth >= 0; depth--) {
      all.putAll(levels.get(depth).extentsBefore());
    }
    return all.values().stream().filter(Objects::nonNull).toList();
  }

  /** Null removes it. */
  void setExtent(int first, @Nullable Extent extent) {
    remember(top, first, spaceMap.extent(first));
    spaceMap.setExtent(first, extent);
  }

  private static void remember(Level level, Integer first, @Nullable Extent before) {
    if (!level.extentsBefore().containsKey(first)) {
      level.extentsBefore().put(first, before);
    }
  }

  void free(Extent extent) {
    for (int number = extent.first(); number < extent.end(); number++) {
      free(top, number, extent.birth());
    }
  }

  /** Gives up a page. If this transaction made it, it may be written over from now on. */
  public void free(long ref) {
    ByteBuffer page = pager.read(ref);
    free(top, Page.number(ref), Page.birth(page, Page.base(page, ref)));
  }

  /**
   * Gives up a page, without reading it if all versions see it. A younger one needs its birth, or a
   * long snapshot would hold all pages that ever came and went in this way.
   */
  public void freeUnread(long ref) {
    int number = Page.number(ref);
    if (number < Page.FIRST || number >= free.end()) {
      throw pager.corrupt(ref, "it lies outside the store");
    }

    if (Page.latestBirth(ref, epoch) > versions.firstEpoch()) {
      free(ref);
    } else {
      free(top, number, DeadPages.UNKNOWN_BIRTH);
    }
  }

  private void free(Level level, int number, long birth) {
    if (level.made().remove(number)) {
      discard(number, Math.max(birth, level.epoch()));
    } else {
      level.dead().add(number, birth);
      freed++;
    }
  }

  /** Rises with each page that is given up but cannot be used again yet. */
  public long freed() {
    return freed;
  }

  /** Rises with each page's worth of values that is written. */
  public long valuePages() {
    return values.written() / Page.SIZE;
  }

  /** Gives up a page that this transaction made, no earlier than {@code birth}. */
  private void discard(int number, long birth) {
    if (birth > sharedEpoch) {
      release(number);
    } else {
      versions.keepForDrafts(number, birth);
    }
  }

  private void release(int number) {
    if (spaceMap.owns(number)) {
      free.add(number);
    }
  }

  /** Returns once the pages can be read, or throws if they could not be written. */
  public void flush() {
    values.flush();
    if (batch.flush()) {
      epoch++;
    }
  }

  /** Nothing is written after this returns. */
  void cancel() {
    batch.clear();
    values.abandon();
  }

  public void close() {
    cancel();
    pager.close();
  }

  /**
   * Checks that each page is in use, free, dead, logged or in the open transaction, and only one.
   */
  void audit(LoggedValues logged) {
    BitSet seen = spaceMap.usedAndOwnPages(free.end());
    IntConsumer claim =
        number -> {
          if (seen.get(number)) {
            throw pager.corrupt(number, "it is both in use and free, or free twice");
          }
          seen.set(number);
        };
    free.copy().stream().forEach(claim);
    versions.forEachDeadPage(claim);
    logged.forEachPage(claim);
    values.forEachReservedPage(claim);
    levels.forEach(level -> level.made().forEach(claim));
    int lost = seen.nextClearBit(Page.FIRST);
    if (lost < free.end()) {
      throw pager.corrupt(lost, "it is neither in use nor free");
    }
  }
}
