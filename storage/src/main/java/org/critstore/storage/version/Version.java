package org.critstore.storage.version;

import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import org.critstore.storage.page.HeaderWatch;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Root;
import org.jspecify.annotations.Nullable;

/**
 * The trees as one merge left them. Their pages stay as they are while anyone holds the version.
 */
public final class Version {
  private final Versions versions;
  private final long epoch;
  private final Root catalog;
  private final SpaceMap.Stored map;

  /** Once zero, it stays zero. */
  private final AtomicInteger holds = new AtomicInteger(1);

  // Guarded by versions.
  @Nullable Version older;
  @Nullable Version newer;

  /** The pages that this version may see and the next newer one does not. */
  DeadPages dead = new DeadPages();

  Version(Versions versions, long epoch, Root catalog, SpaceMap.Stored map) {
    this.versions = versions;
    this.epoch = epoch;
    this.catalog = catalog;
    this.map = map;
  }

  public Pager pager() {
    return versions.pager();
  }

  public long epoch() {
    return epoch;
  }

  public Root catalog() {
    return catalog;
  }

  public SpaceMap.Stored map() {
    return map;
  }

  /** Null unless the pages of this version are in a file that another writer may change. */
  public @Nullable HeaderWatch watch() {
    return versions.watch();
  }

  /**
   * Throws if a page of this version claims a later birth, so that a writer would reuse it early.
   */
  public void requireBorn(long ref) {
    ByteBuffer page = pager().read(ref);
    if (Long.compareUnsigned(Page.birth(page, Page.base(page, ref)), epoch) > 0) {
      throw pager().corrupt(ref, "it is younger than the commit that uses it");
    }
  }

  /** The bytes of the pages that newer versions have replaced and that any of these still sees. */
  public static long replacedBytes(Collection<Version> held) {
    Map<Versions, TreeSet<Long>> byFile = new HashMap<>();
    held.forEach(
        each -> byFile.computeIfAbsent(each.versions, file -> new TreeSet<>()).add(each.epoch));
    long pages = 0;
    for (Map.Entry<Versions, TreeSet<Long>> file : byFile.entrySet()) {
      pages += file.getKey().deadPagesSeenBy(file.getValue());
    }
    return pages * Page.SIZE;
  }

  public boolean isHeld() {
    return holds.get() != 0;
  }

  /** The caller must know that the version is held. */
  public Version retain() {
    holds.incrementAndGet();
    return this;
  }

  public void release() {
    if (holds.decrementAndGet() == 0) {
      versions.onUnheld();
    }
  }
}
