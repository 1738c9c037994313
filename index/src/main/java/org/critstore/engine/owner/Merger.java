package org.critstore.engine.owner;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.critstore.engine.state.Catalog;
import org.critstore.engine.state.State;
import org.critstore.memtable.Overlay;
import org.critstore.memtable.SortedChanges;
import org.critstore.storage.version.PageWriter;
import org.critstore.storage.version.Version;
import org.critstore.tree.Descriptor;
import org.critstore.tree.write.TreeMerger;
import org.jspecify.annotations.Nullable;

/**
 * Brings the changes of an overlay into the trees, in one step or in several. Range removals go
 * first, as they free the pages that puts need.
 */
public final class Merger {
  private final PageWriter pages;
  private final Overlay overlay;
  private final List<String> names;
  private final Map<String, SortedChanges> unmerged = new HashMap<>();
  private final long points;

  /** Counts through the names twice: for their early removals, and then for all else. */
  private int turn;

  private boolean hasStepped;

  // For any thread that asks for the progress.
  private volatile long pointsDone;
  private volatile @Nullable TreeMerger running;

  Merger(PageWriter pages, Overlay overlay, boolean allRemovalsFirst) {
    this.pages = pages;
    this.overlay = overlay;
    overlay.verify();
    names = overlay.names();
    for (String name : names) {
      SortedChanges sorted = overlay.sorted(name);
      unmerged.put(name, allRemovalsFirst ? sorted.withRemovalsFirst() : sorted);
    }
    points = unmerged.values().stream().mapToLong(SortedChanges::pointCount).sum();
  }

  /** In the writer's open transaction. */
  public static Catalog mergeAll(PageWriter pages, Catalog catalog, Overlay overlay) {
    return new Merger(pages, overlay, false).step(catalog, Long.MAX_VALUE);
  }

  /** A turn ends only when the index has none of its kind of changes left. */
  boolean isDone() {
    return turn == 2 * names.size();
  }

  /** All overlays of a state whose version is the writer's newest. */
  public static Version mergeAll(PageWriter pages, State state) {
    return pages.transact(
        base -> {
          Catalog catalog = Catalog.of(base);
          for (Overlay overlay : state.overlays()) {
            catalog = mergeAll(pages, catalog, overlay);
          }
          return catalog.root();
        });
  }

  /** Null once all is merged. */
  @Nullable Overlay rest() {
    return isDone() ? null : overlay.withUnmerged(unmerged);
  }

  /** From 0 to about 1. */
  double progress() {
    TreeMerger tree = running;
    return (pointsDone + (tree == null ? 0 : tree.applied()) + 1.0) / (points + 1);
  }

  /** Goes on, in the writer's open transaction, until it has replaced about so many pages. */
  Catalog step(Catalog catalog, long pageCount) {
    boolean isFirst = !hasStepped;
    hasStepped = true;
    long start = pages.freed();
    BooleanSupplier enough = () -> pages.freed() - start >= pageCount;
    Map<String, Catalog.@Nullable Listing> changed = new HashMap<>();
    while (!isDone() && !enough.getAsBoolean()) {
      String name = names.get(turn % names.size());
      Catalog.Listing old = changed.containsKey(name) ? changed.get(name) : catalog.find(name);
      Catalog.Listing listing =
          turn < names.size() ? removeEarly(name, old, enough) : applyPoints(name, old, enough);
      if (!Objects.equals(listing, old)) {
        changed.put(name, listing);
      }
    }
    if (isFirst && isDone()) {
      // No sync of the log follows, which would tell if the system has dropped a part of it
      // meanwhile.
      overlay.verify();
    }
    return changed.isEmpty() ? catalog : catalog.with(pages, changed);
  }

  private SortedChanges unmerged(String name) {
    return Objects.requireNonNull(unmerged.get(name));
  }

  private Catalog.@Nullable Listing removeEarly(
      String name, Catalog.@Nullable Listing old, BooleanSupplier enough) {
    if (!unmerged(name).hasEarlyRemovals()) {
      turn++;
      return old;
    }
    Descriptor merged = merge(name, old == null ? Descriptor.empty(0) : old.descriptor(), enough);
    turn += unmerged(name).hasEarlyRemovals() ? 0 : 1;
    return old == null ? null : old.with(merged);
  }

  private Catalog.@Nullable Listing applyPoints(
      String name, Catalog.@Nullable Listing old, BooleanSupplier enough) {
    byte[] properties = overlay.properties(name, old == null ? null : old.properties());
    if (properties == null) {
      turn++;
      return null; // Its entries went as a range.
    }
    Descriptor tree = old == null ? Descriptor.empty(pages.uniqueId()) : old.descriptor();
    if (unmerged(name).pointCount() > 0) {
      Descriptor merged = merge(name, tree, enough);
      turn += unmerged(name).pointCount() == 0 ? 1 : 0;
      return new Catalog.Listing(merged, properties);
    }
    turn++;
    return old != null && old.properties() == properties
        ? old
        : new Catalog.Listing(tree, properties);
  }

  private Descriptor merge(String name, Descriptor tree, BooleanSupplier enough) {
    SortedChanges changes = unmerged(name);
    TreeMerger merger = new TreeMerger(pages, tree, enough);
    running = changes.hasEarlyRemovals() ? null : merger;
    Descriptor merged = merger.merge(changes.firstEdits());
    running = null;
    unmerged.put(name, changes.afterFirstEdits(merger.stoppedAt()));
    pointsDone = pointsDone + changes.pointCount() - unmerged(name).pointCount();
    return merged;
  }
}
