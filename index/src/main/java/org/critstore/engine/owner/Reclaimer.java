package org.critstore.engine.owner;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.agrona.collections.IntHashSet;
import org.critstore.engine.state.Catalog;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Root;
import org.critstore.storage.version.DataFile;
import org.critstore.storage.version.Extent;
import org.critstore.storage.version.PageWriter;
import org.critstore.storage.version.SpaceMap;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.write.Relocation;
import org.critstore.tree.write.TreeMerger;
import org.jspecify.annotations.Nullable;

/**
 * Gives space back, in rounds of small steps. It <i>cleans</i> the emptiest extents by moving their
 * live values out; then it moves the pages at the end of the file into the holes, and cuts the end
 * off. For the file's owner. No commit depends on it, so a failure is only logged.
 */
final class Reclaimer {
  // Cleaning starts and ends when dead values are these shares of the pages in use.
  private static final int DEAD_TO_START = 4;
  private static final int DEAD_TO_END = 6;

  /** Without any slack, as on a full disk, both shares are so many times smaller. */
  private static final int THOROUGH = 4;

  /** The file is shortened when it has this share more than it needs. */
  private static final int FREE_TO_SHRINK = 8;

  private static final long MAX_STEP_PAGES = 1 << 14;

  /** Reading so many leaves counts as writing one page. */
  private static final int READS_PER_WRITE = 4;

  private static final byte[] LOWEST = {};

  private enum Stage {
    CLEAN,
    MOVE,
    CUT
  }

  private final Checkpointer checkpointer;
  private final DataFile store;
  private Stage stage = Stage.CLEAN;

  // The pass over the trees that is under way, if any, and how far it has come.
  private @Nullable Relocation pass;
  private byte[] index = LOWEST;
  private byte[] key = LOWEST;

  /** The dead bytes before the last pass of this round, which the next must undercut. */
  private long deadBefore = Long.MAX_VALUE;

  private long leavesRead;

  Reclaimer(Checkpointer checkpointer) {
    this.checkpointer = checkpointer;
    store = checkpointer.store;
  }

  /** Rises with the work that is done, by one for about each page that is written. */
  long work() {
    return store.writer().freed() + store.writer().valuePages() + leavesRead / READS_PER_WRITE;
  }

  /** Whether dead values are past their bound, or are being cleaned. */
  boolean mustClean(long slack) {
    return (stage == Stage.CLEAN && pass != null) || hasTooManyDead(slack);
  }

  private boolean hasTooManyDead(long slack) {
    SpaceMap.Bytes bytes = store.bytes();
    return bytes.dead() > bytes.used() / share(DEAD_TO_START, slack) + slack / 4;
  }

  private static int share(int usual, long slack) {
    return slack == 0 ? THOROUGH * usual : usual;
  }

  /** Gives up a shrinking that is under way, so that the next step starts a round or cleans. */
  void turnToCleaning() {
    if (stage != Stage.CLEAN) {
      endRound();
    }
  }

  /** Leaves out the rest of the round but for its last step. */
  void turnToCutting() {
    pass = null;
    stage = Stage.CUT;
  }

  /** Takes a whole step of cleaning, and returns whether that has more. */
  boolean clean(long slack) {
    turnToCleaning();
    return step(slack, () -> false) && stage == Stage.CLEAN;
  }

  /**
   * Takes the next step, and ends it early if {@code isWanted} says so. Returns whether the round
   * has more.
   *
   * @param slack so many bytes are not worth any work
   */
  boolean step(long slack, BooleanSupplier isWanted) {
    try {
      if (pass != null) {
        advance(pass, isWanted);
      } else if (stage == Stage.CLEAN) {
        planCleaning(slack);
      } else if (stage == Stage.MOVE) {
        planMoves(slack / Page.SIZE);
      } else {
        cut(slack / Page.SIZE);
        endRound();
        return false;
      }
      return true;
    } catch (Checkpointer.Stalled e) {
      endRound();
      trim();
      checkpointer.warn("free space could not be given back", e.reason);
      return false;
    }
  }

  /** The next step starts afresh. */
  void endRound() {
    stage = Stage.CLEAN;
    pass = null;
    deadBefore = Long.MAX_VALUE;
  }

  private void planCleaning(long slack) {
    List<Extent> extents = store.spaceMap().extents();
    long empty =
        extents.stream().filter(each -> each.liveBytes() == 0).mapToLong(Extent::deadBytes).sum();
    if (empty > slack / 4) {
      freeEmptyExtents();
      return;
    }
    SpaceMap.Bytes bytes = store.bytes();
    if (!hasTooManyDead(slack) || bytes.dead() >= deadBefore) {
      stage = Stage.MOVE;
      return;
    }
    deadBefore = bytes.dead();
    extents.sort(Comparator.comparingDouble(each -> (double) each.liveBytes() / each.pages()));
    long room =
        Math.min(checkpointer.directory.usableBytes(), bytes.used()) + store.reusableBytes();
    long moved = 0;
    long freed = 0;
    IntHashSet emptiest = new IntHashSet();
    for (Extent extent : extents) {
      moved += extent.liveBytes(); // The leaves need room too, and so do commits.
      if (moved > (emptiest.isEmpty() ? room : room / 4)
          || bytes.dead() - freed <= (bytes.used() - freed) / share(DEAD_TO_END, slack)) {
        break;
      }
      freed += extent.deadBytes();
      emptiest.add(extent.first());
    }
    begin(emptiest.isEmpty() ? null : new Relocation(Relocation.NO_LIMIT, emptiest::contains));
  }

  private void freeEmptyExtents() {
    PageWriter writer = store.writer();
    checkpointer.rearrange(
        () ->
            writer.transact(
                base -> {
                  writer.values().freeEmptyExtents();
                  return base.catalog();
                }));
  }

  private void planMoves(long slackPages) {
    DataFile.Usage usage = store.usage();
    int occupied = usage.pageCount() - usage.free();
    int limit = occupied + occupied / 64;
    if (usage.usedEnd() - limit > occupied / FREE_TO_SHRINK + slackPages) {
      IntHashSet beyond = new IntHashSet();
      store.spaceMap().extents().stream()
          .filter(each -> each.end() > limit)
          .forEach(each -> beyond.add(each.first()));
      begin(new Relocation(limit, beyond::contains));
    }
    stage = Stage.CUT;
  }

  private void begin(@Nullable Relocation moves) {
    pass = moves;
    index = LOWEST;
    key = LOWEST;
  }

  private void advance(Relocation moves, BooleanSupplier isWanted) {
    PageWriter writer = store.writer();
    long end = work() + Math.min(checkpointer.slicePages(), MAX_STEP_PAGES);
    BooleanSupplier enough =
        () -> {
          leavesRead++;
          return work() >= end || isWanted.getAsBoolean();
        };
    writer.values().fillHoles(stage != Stage.CLEAN);
    try {
      checkpointer.rearrange(
          () -> writer.transact(base -> relocate(moves, Catalog.of(base), enough)));
    } finally {
      writer.values().fillHoles(false);
    }
  }

  private Root relocate(Relocation moves, Catalog catalog, BooleanSupplier enough) {
    PageWriter writer = store.writer();
    boolean movesPages = moves.pageLimit() != Relocation.NO_LIMIT;
    Map<String, Catalog.Listing> moved = new HashMap<>();
    boolean[] stopped = {false};
    catalog.forEach(
        (name, listing) -> {
          byte[] nameBytes = name.getBytes(StandardCharsets.UTF_8);
          int order = Arrays.compareUnsigned(nameBytes, index);
          if (!stopped[0] && order >= 0 && (movesPages || listing.descriptor().mayHaveOverflow())) {
            TreeMerger merger = new TreeMerger(writer, listing.descriptor(), enough);
            moved.put(name, listing.with(merger.relocate(moves, order == 0 ? key : LOWEST)));
            byte[] rest = merger.stoppedAt();
            index = rest == null ? EntryCursor.successor(nameBytes) : nameBytes;
            key = rest == null ? LOWEST : rest;
            stopped[0] = rest != null || enough.getAsBoolean();
          }
        });
    Root root = moved.isEmpty() ? catalog.root() : catalog.with(writer, moved).root();
    if (stopped[0]) {
      return root;
    }
    pass = null;
    writer.values().freeEmptyExtents();
    return movesPages
        ? new TreeMerger(writer, Catalog.descriptor(root), () -> false)
            .relocate(moves, LOWEST)
            .root()
        : root;
  }

  private void cut(long slackPages) {
    DataFile.Usage usage = store.usage();
    long least = (usage.pageCount() - usage.free()) / FREE_TO_SHRINK + slackPages;
    if (usage.mapEnd() - Math.max(usage.pageCount() - usage.free(), usage.usedEnd()) > least) {
      checkpointer.rearrange(store.spaceMap()::moveAll);
      usage = store.usage();
    }
    if (usage.free() > least && usage.freeAtEnd() > slackPages) {
      checkpointer.rearrange(store::forgetFreeEnd);
      trim();
    }
  }

  /** Whether pages that snapshots hold may yet make a new round worth its while. */
  boolean waitsForSnapshots(long slack) {
    return store.usage().dead() * Page.SIZE > slack;
  }

  /** Cuts off the free pages that no header counts, such as those of a failed merge. */
  void trim() {
    store.forgetFreeEnd();
    store.trim();
  }
}
