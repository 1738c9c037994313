package org.critstore.memtable;

import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.critstore.tree.Edits;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/**
 * One state of a {@link Memtable}, to be laid over what lies below it. It sorts each index at most
 * once, unless the heap runs short. For any thread.
 */
public final class Overlay {
  private final Memtable memtable;
  final int end;
  private final int commits;

  /** If not, a rollback may change the hash tables under its readers. */
  final boolean usesHashes;

  /** By index, how far a merge has brought the changes to the tree below. */
  private final Map<String, SortedChanges.Progress> merged;

  /** By index. Made when first needed; two threads that do so at once lose only time. */
  private volatile @Nullable Map<String, SoftReference<SortedChanges>> sorted;

  Overlay(
      Memtable memtable,
      int end,
      int commits,
      boolean usesHashes,
      Map<String, SortedChanges.Progress> merged) {
    this.memtable = memtable;
    this.end = end;
    this.commits = commits;
    this.usesHashes = usesHashes;
    this.merged = merged;
  }

  public Memtable memtable() {
    return memtable;
  }

  /** This overlay of a transaction, for other threads. No rollback may go back beyond its end. */
  public Overlay forSnapshot() {
    return new Overlay(memtable, end, commits, false, merged);
  }

  /** This overlay for a tree that has all but these of its changes. */
  public Overlay withUnmerged(Map<String, SortedChanges> rest) {
    Map<String, SortedChanges.Progress> progress = new HashMap<>();
    Overlay overlay = new Overlay(memtable, end, commits, usesHashes, progress);
    rest.forEach(
        (name, changes) -> {
          progress.put(name, changes.progress);
          overlay.sortedByName().put(name, new SoftReference<>(changes));
        });
    return overlay;
  }

  /**
   * An index with this overlay's changes. Counts are cached for all readers, but only if {@code
   * isHeld} says afterwards that the pages below were not being reused.
   */
  public IndexView over(String name, IndexView below, BooleanSupplier isHeld) {
    IndexChanges changes = memtable.changes(name);
    return changes == null || changes.countBefore(end) == 0 || progress(name).isDone()
        ? below
        : new OverlayView(this, changes, below, isHeld);
  }

  private SortedChanges.Progress progress(String name) {
    return merged.getOrDefault(name, SortedChanges.Progress.NONE);
  }

  public boolean hasCommit(long commit) {
    return commits > 0 && commit >= memtable.firstCommit && commit <= lastCommit();
  }

  /** If it has any. */
  public long lastCommit() {
    return memtable.firstCommit + commits - 1;
  }

  /**
   * The ranges and the points that it changes in an index, merged or not; or only those after an
   * earlier state of its memtable.
   */
  public List<Edits> edits(String name, @Nullable Overlay after) {
    IndexChanges changes = memtable.changes(name);
    int from = changes == null || after == null ? 0 : changes.countBefore(after.end);
    if (changes == null || from >= changes.countBefore(end)) {
      return List.of();
    }
    SortedChanges found =
        from == 0
            ? changes.sorted.before(end)
            : changes.extend(new SortedChanges(memtable.segments), from, changes.countBefore(end));
    return found.rangesAndPoints();
  }

  /** The indexes that the overlay creates, changes or drops. */
  public List<String> names() {
    List<String> names = new ArrayList<>();
    for (IndexChanges changes : memtable.indexes()) {
      if (changes.isNamed(end)) {
        names.add(changes.name);
      }
    }
    return names;
  }

  /** The properties of an index, or null if it is absent, given the same for what lies below. */
  public byte @Nullable [] properties(String name, byte @Nullable [] below) {
    IndexChanges changes = memtable.changes(name);
    return changes == null ? below : changes.properties(end, below);
  }

  /** For one of {@link #names}. Each call gives the same points at the same positions. */
  public SortedChanges sorted(String name) {
    Map<String, SoftReference<SortedChanges>> known = sortedByName();
    SoftReference<SortedChanges> kept = known.get(name);
    SortedChanges changes = kept == null ? null : kept.get();
    if (changes == null) {
      IndexChanges index = Objects.requireNonNull(memtable.changes(name));
      changes = index.sorted.before(end).after(progress(name));
      known.put(name, new SoftReference<>(changes));
    }
    return changes;
  }

  private Map<String, SoftReference<SortedChanges>> sortedByName() {
    Map<String, SoftReference<SortedChanges>> known = sorted;
    if (known == null) {
      known = new ConcurrentHashMap<>(2);
      sorted = known;
    }
    return known;
  }

  /** Throws if the log file that has the overlay's records was damaged since they were written. */
  public void verify() {
    memtable.segments.verify();
  }

  /** Throws if a value that it shows is damaged in its extent. */
  public void verifyValues() {
    if (memtable.diskBytes() > memtable.logBytes()) {
      names().forEach(name -> sorted(name).verifyValues());
    }
  }
}
