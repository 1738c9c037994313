package org.critstore.memtable;

import java.io.InputStream;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/**
 * An index as an {@link Overlay} changes it. A get asks the hash table; all else, the sorted
 * changes.
 */
final class OverlayView implements IndexView {
  private static final int REMOVED = -3;

  private final Overlay overlay;
  private final IndexChanges changes;
  private final IndexView below;
  private final BooleanSupplier isHeld;
  private final int lastRemoval;

  /** Made when first needed, by any thread. Its fields are final. */
  private @Nullable IndexView ordered;

  OverlayView(Overlay overlay, IndexChanges changes, IndexView below, BooleanSupplier isHeld) {
    this.overlay = overlay;
    this.changes = changes;
    this.below = below;
    this.isHeld = isHeld;
    lastRemoval = changes.lastRemoval(overlay.end);
  }

  /**
   * The address of the point that decides on the key; or REMOVED; or ABSENT if it is up to below.
   */
  private int find(byte[] key) {
    int address = overlay.usesHashes ? changes.table.find(key, overlay.end) : KeyTable.GAVE_UP;
    if (address >= 0 ? address > lastRemoval : address == KeyTable.ABSENT && lastRemoval < 0) {
      return address;
    }
    SortedChanges sorted = address == KeyTable.GAVE_UP ? sorted() : sortedToLastRemoval();
    if (address != KeyTable.ABSENT) {
      Point point = newPoint();
      int found = Math.max(sorted.points.find(key, point), sorted.early.find(key, point));
      if (found >= 0) {
        return found;
      }
    }
    return sorted.ranges.around(key) != null ? REMOVED : KeyTable.ABSENT;
  }

  private SortedChanges sorted() {
    return overlay.sorted(changes.name);
  }

  /** Any version that has the last removal will do, so gets between puts sort nothing. */
  private SortedChanges sortedToLastRemoval() {
    SortedChanges known =
        changes.sorted.newestWithin(
            changes.countBefore(lastRemoval + 1), changes.countBefore(overlay.end));
    return known != null ? known : sorted();
  }

  private Point newPoint() {
    return new Point(overlay.memtable().segments);
  }

  private byte @Nullable [] valueAt(int address) {
    if (address == REMOVED) {
      return null;
    }
    Point point = newPoint().moveTo(address);
    return point.isPut() ? point.value() : null;
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    int address = find(key);
    return address == KeyTable.ABSENT ? below.get(key) : valueAt(address);
  }

  @Override
  public int get(byte[] key, byte[] into) {
    int address = find(key);
    if (address < 0) {
      return address == REMOVED ? -1 : below.get(key, into);
    }
    Point point = newPoint().moveTo(address);
    return point.isPut() ? point.value(into) : -1;
  }

  @Override
  public @Nullable InputStream open(byte[] key) {
    int address = find(key);
    if (address < 0) {
      return address == REMOVED ? null : below.open(key);
    }
    Point point = newPoint().moveTo(address);
    return point.isPut() ? point.open() : null;
  }

  @Override
  public byte[] @Nullable [] getAll(byte[][] keys) {
    int[] addresses = new int[keys.length];
    byte[][] others = new byte[keys.length][];
    int count = 0;
    for (int i = 0; i < keys.length; i++) {
      addresses[i] = find(keys[i]);
      if (addresses[i] == KeyTable.ABSENT) {
        others[count++] = keys[i];
      }
    }
    byte[] @Nullable [] found = below.getAll(Arrays.copyOf(others, count));
    byte[] @Nullable [] values = new byte[keys.length][];
    for (int i = 0, next = 0; i < keys.length; i++) {
      values[i] = addresses[i] == KeyTable.ABSENT ? found[next++] : valueAt(addresses[i]);
    }
    return values;
  }

  private IndexView ordered() {
    IndexView view = ordered;
    if (view == null) {
      SortedChanges sorted = sorted();
      Supplier<SortedChanges> kept = keep(sorted);
      if (sorted.early.size() > 0) {
        view = over(below, () -> kept.get().ranges, () -> kept.get().early);
        view = over(view, () -> Ranges.NONE, () -> kept.get().points);
      } else {
        view = over(below, () -> kept.get().ranges, () -> kept.get().points);
      }
      ordered = view;
    }
    return view;
  }

  /**
   * Asks the overlay again only once the collector has taken the changes. If each use asked, the
   * JIT compiler would inline the whole sort into every method of a cursor.
   */
  private Supplier<SortedChanges> keep(SortedChanges sorted) {
    SoftReference<SortedChanges> kept = new SoftReference<>(sorted);
    return () -> {
      SortedChanges known = kept.get();
      return known != null ? known : sorted();
    };
  }

  private IndexView over(IndexView view, Supplier<Ranges> ranges, Supplier<SortedPoints> points) {
    return new SortedView(overlay.memtable().segments, ranges, points, view, isHeld);
  }

  @Override
  public long size() {
    return ordered().size();
  }

  @Override
  public long rank(byte[] key) {
    return ordered().rank(key);
  }

  @Override
  public byte[] keyAt(long rank) {
    return ordered().keyAt(rank);
  }

  @Override
  public EntryCursor cursor(byte @Nullable [] from, byte @Nullable [] to) {
    return ordered().cursor(from, to);
  }
}
