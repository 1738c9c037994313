package org.critstore.engine.owner;

import java.util.HashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.critstore.engine.state.Catalog;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Root;
import org.critstore.storage.version.DataFile;
import org.critstore.storage.version.PageWriter;
import org.critstore.tree.Descriptor;
import org.critstore.tree.write.TreeMerger;

/**
 * Gives free space back to the file system: moves the pages at the end of the file into the holes,
 * and cuts the end off. For the file's owner. No commit depends on it, so a failure is only logged.
 */
final class Reclaimer {
  // What a close may spend on moving pages, and may leave free at the end of the file.
  private static final long MAX_MOVED_AT_CLOSE = 1 << 16;
  private static final long SLACK_AT_CLOSE = 1 << 20;

  private final Checkpointer checkpointer;
  private final DataFile store;
  private boolean waitsForSnapshots;

  Reclaimer(Checkpointer checkpointer) {
    this.checkpointer = checkpointer;
    store = checkpointer.store;
  }

  boolean step(long slack, BooleanSupplier enough) {
    try {
      waitsForSnapshots = moveAndCut(slack / Page.SIZE, enough) || enough.getAsBoolean();
    } catch (Checkpointer.Stalled e) {
      trim();
      checkpointer.warn("free space could not be given back", e.reason);
      waitsForSnapshots = false;
    }
    return false;
  }

  boolean waitsForSnapshots() {
    return waitsForSnapshots;
  }

  void runToClose() {
    long start = store.writer().freed();
    step(
        Math.min(checkpointer.settings.slackBytes(), SLACK_AT_CLOSE),
        () -> store.writer().freed() - start > MAX_MOVED_AT_CLOSE);
  }

  private boolean moveAndCut(long slackPages, BooleanSupplier enough) {
    DataFile.Usage usage = store.usage();
    int occupied = usage.pageCount() - usage.free();
    int limit = occupied + occupied / 64;
    if (usage.usedEnd() - limit > occupied / 4 + slackPages) {
      checkpointer.rearrange(
          () -> {
            store.writer().transact(base -> moveBelow(limit, Catalog.of(base), enough));
            store.moveSpaceMap();
          });
      usage = store.usage();
    } else if (usage.mapEnd() - Math.max(limit, usage.usedEnd()) > occupied / 8 + slackPages) {
      checkpointer.rearrange(store::moveSpaceMap);
      usage = store.usage();
    }
    if (usage.freeAtEnd() > occupied / 8 + slackPages) {
      checkpointer.rearrange(store::forgetFreeEnd);
      trim();
    }
    return usage.dead() > slackPages;
  }

  private Root moveBelow(int limit, Catalog catalog, BooleanSupplier enough) {
    PageWriter writer = store.writer();
    Map<String, Catalog.Listing> moved = new HashMap<>();
    catalog.forEach(
        (name, listing) -> {
          if (!enough.getAsBoolean()) {
            Descriptor tree = new TreeMerger(writer, listing.descriptor(), enough).moveBelow(limit);
            moved.put(name, listing.with(tree));
          }
        });
    Descriptor own = Catalog.descriptor(catalog.with(writer, moved).root());
    return new TreeMerger(writer, own, enough).moveBelow(limit).root();
  }

  /** Cuts off the free pages that no header counts, such as those of a failed merge. */
  void trim() {
    store.forgetFreeEnd();
    store.trim();
  }
}
