package org.critstore.storage.version;

import java.util.NavigableSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.critstore.storage.page.HeaderWatch;
import org.critstore.storage.page.Root;
import org.jspecify.annotations.Nullable;

/**
 * The versions that are held, from old to new, and the pages that they keep from being reused.
 *
 * <p>A dead page is listed with the newest version that sees it. When that version goes, the page
 * passes to the next older one if it was born by then, and is free otherwise. So a long snapshot
 * holds only the pages that it sees, however much is written after it.
 *
 * <p>A <i>draft</i> is a state within a transaction. It has its place in the order like any
 * version, but no transaction builds on it.
 */
final class Versions {
  private final Pager pager;
  private final Runnable onIdle;

  private final AtomicInteger held = new AtomicInteger(1);
  private Version newest;
  private volatile @Nullable HeaderWatch watch;

  /** The end of the order: {@link #newest}, or a draft after it. */
  private Version last;

  /** The start of the order. */
  private Version first;

  /** {@code onIdle} runs when the last version goes. */
  Versions(Pager pager, long epoch, Root catalog, SpaceMap.Stored map, Runnable onIdle) {
    this.pager = pager;
    this.onIdle = onIdle;

    newest = new Version(this, epoch, catalog, map);
    last = newest;
    first = newest;
  }

  Pager pager() {
    return pager;
  }

  @Nullable HeaderWatch watch() {
    return watch;
  }

  void setWatch(HeaderWatch watch) {
    this.watch = watch;
  }

  /** Retained by this object until there is a newer one. */
  synchronized Version newest() {
    return newest;
  }

  /** Adds a version that lacks the pages {@code dead} of the one before. */
  synchronized Version add(long epoch, Root catalog, SpaceMap.Stored map, DeadPages dead) {
    Version previous = newest;
    newest = new Version(this, epoch, catalog, map);
    dead.forEach(last.dead::add);
    append(newest);
    previous.release();
    return newest;
  }

  /** Adds a draft, held once. */
  synchronized Version addDraft(long epoch, Root catalog, SpaceMap.Stored map) {
    Version draft = new Version(this, epoch, catalog, map);
    append(draft);

    return draft;
  }

  private void append(Version version) {
    held.incrementAndGet();
    version.older = last;
    last.newer = version;
    last = version;
  }

  synchronized long firstEpoch() {
    return first.epoch();
  }

  synchronized long lastEpoch() {
    return last.epoch();
  }

  /** Keeps a page that no commit has, for the drafts that may see it. */
  synchronized void keepForDrafts(int number, long birth) {
    last.dead.add(number, birth);
  }

  /** Takes no lock and no memory, as any reader may call it. */
  void onUnheld() {

    if (held.decrementAndGet() == 0) {
      onIdle.run();
    }
  }

  /** Passes each page that no version sees any more to {@code free}. */
  synchronized void reclaim(IntConsumer free) {
    for (Version version = last; version != null; ) {
      Version older = version.older;
      if (!version.isHeld()) {
        remove(version, older, free);
      }
      version = older;
    }
  }

  private void remove(Version gone, @Nullable Version older, IntConsumer free) {
    if (older != null) {
      older.newer = gone.newer;
    } else if (gone.newer != null) {
      first = gone.newer;
    }
    if (gone.newer != null) {
      gone.newer.older = older;
    } else if (older != null) {
      last = older;
    }
    gone.dead.forEach(
        (number, birth) -> {
          if (older != null && birth <= older.epoch()) {
            older.dead.add(number, birth);
          } else {
            free.accept(number);
          }
        });
    // A closed snapshot that is still referenced must not keep a chain of versions alive.
    gone.older = null;
    gone.newer = null;
    gone.dead = new DeadPages();
  }

  synchronized void forEachDeadPage(IntConsumer action) {
    for (Version version = last; version != null; version = version.older) {
      version.dead.forEach((number, birth) -> action.accept(number));
    }
  }

  synchronized long deadPagesSeenBy(NavigableSet<Long> epochs) {
    long pages = 0;
    for (Version version = last; version != null; version = version.older) {
      Long newestReader = epochs.floor(version.epoch());
      pages += newestReader == null ? 0 : version.dead.countBornBy(newestReader);
    }
    return pages;
  }

  /** Whether any version from one epoch to before another is held. */
  synchronized boolean isAnyHeld(long firstEpoch, long endEpoch) {
    for (Version version = last; version != null; version = version.older) {
      if (version.isHeld() && version.epoch() >= firstEpoch && version.epoch() < endEpoch) {
        return true;
      }
    }
    return false;
  }

  /** The pages that are dead but still seen. */
  synchronized long deadPages() {
    long pages = 0;
    for (Version version = last; version != null; version = version.older) {
      pages += version.dead.countBornBy(Long.MAX_VALUE);
    }
    return pages;
  }
}
