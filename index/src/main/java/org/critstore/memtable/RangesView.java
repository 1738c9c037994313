package org.critstore.memtable;

import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/** An index without some ranges of its keys. Like {@link PointsView}, it does not keep them. */
record RangesView(Supplier<Ranges> ranges, IndexView below, BooleanSupplier isHeld)
    implements IndexView {
  @Override
  public byte @Nullable [] get(byte[] key) {
    return ranges.get().around(key) == null ? below.get(key) : null;
  }

  @Override
  public int get(byte[] key, byte[] into) {
    return ranges.get().around(key) == null ? below.get(key, into) : -1;
  }

  private long start(Ranges.Range range) {
    return range.from.length == 0 ? 0 : below.rank(range.from);
  }

  private long count(Ranges.Range range) {
    long count = (range.to == null ? below.size() : below.rank(range.to)) - start(range);
    OverlayView.requireHeld(isHeld);
    return count;
  }

  @Override
  public long size() {
    return below.size() - ranges.get().hiddenWhile((range, hidden) -> true, this::count);
  }

  @Override
  public long rank(byte[] key) {
    Ranges.Range around = ranges.get().around(key);
    long hidden = ranges.get().hiddenWhile((range, before) -> !range.endsAfter(key), this::count);
    return (around == null ? below.rank(key) : start(around)) - hidden;
  }

  @Override
  public byte[] keyAt(long rank) {
    return below.keyAt(
        rank
            + ranges
                .get()
                .hiddenWhile((range, hidden) -> start(range) - hidden <= rank, this::count));
  }

  @Override
  public EntryCursor cursor(byte @Nullable [] from, byte @Nullable [] to) {
    return new Walk(this, from, to);
  }

  private static final class Walk extends OverlayCursor {
    private final Supplier<Ranges> ranges;

    /** The next range in the cursor's direction, which it has not passed yet. */
    private Ranges.@Nullable Range ahead;

    private boolean aheadIsKnown;

    Walk(RangesView view, byte @Nullable [] from, byte @Nullable [] to) {
      super(view, view.below.cursor(from, to), from, to);
      ranges = view.ranges;
    }

    /** Starts past the range that has the key, so that it reads none of the removed pages. */
    @Override
    void position(byte @Nullable [] key, boolean stepsFollow) {
      aheadIsKnown = false;
      Ranges.Range range =
          key == null ? ranges.get().first(each -> each.to == null) : ranges.get().around(key);
      if (range == null) {
        positionBelow(key, stepsFollow);
      } else {
        pass(range, stepsFollow);
      }
    }

    private void pass(Ranges.Range range, boolean stepsFollow) {
      if (forward && range.to == null) {
        belowIsOnEntry = false;
      } else {
        positionBelow(forward ? range.to : range.from, stepsFollow);
      }
    }

    @Override
    void advance() {
      stepBelow();
    }

    @Override
    byte @Nullable [] settle() {
      for (int skipped = 0; belowIsOnEntry; skipped++) {
        if (!aheadIsKnown || hasReachedAhead()) {
          byte[] key = below.key();
          ahead =
              forward
                  ? ranges.get().first(range -> range.endsAfter(key))
                  : ranges.get().last(range -> !range.startsAfter(key));
          aheadIsKnown = true;
        }
        Ranges.Range range = ahead;
        if (range == null || !hasReachedAhead()) {
          return restBelow(range == null ? null : forward ? range.from : range.to);
        } else if (skipped == MAX_SKIPPED) {
          return below.key();
        }
        pass(range, true);
      }
      return leave();
    }

    private boolean hasReachedAhead() {
      Ranges.Range range = ahead;
      if (range == null) {
        return false;
      }
      return forward
          ? below.compareKey(range.from) >= 0
          : range.to == null || below.compareKey(range.to) < 0;
    }
  }
}
