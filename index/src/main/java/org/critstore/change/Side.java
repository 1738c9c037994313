package org.critstore.change;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.critstore.engine.state.State;
import org.critstore.layer.Tag;
import org.critstore.layer.expiry.ExpiringIndex;
import org.critstore.memtable.Memtable;
import org.critstore.memtable.Overlay;
import org.critstore.option.LayerStack;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.KeyInterval;
import org.jspecify.annotations.Nullable;

/**
 * An index in one of two states that are compared.
 *
 * @param isDraft whether the state has changes of a transaction beyond its commit
 */
public record Side(State state, String name, LayerStack layers, boolean isDraft) {
  /** With more keys than this that expire between the two, all are compared. */
  private static final int MAX_EXPIRING_BYTES = 4 << 20;

  /**
   * Where it may differ from the same index, with the same features, in another state of the same
   * store.
   */
  Spans spansAgainst(Side other, KeyInterval keys) {
    boolean isEarlier = state.commit() <= other.state.commit();
    List<Spans> parts =
        isDraft || other.isDraft ? null : isEarlier ? loggedUpTo(other) : other.loggedUpTo(this);
    if (parts == null) {
      parts = new ArrayList<>(unmerged(state, name));
      parts.addAll(unmerged(other.state, name));
      parts.add(
          layers.codesValuesAs(other.layers)
              ? new TreeDiff(state.catalog().tree(name), other.state.catalog().tree(name), keys)
              : Spans.of(List.of(keys)));
    }
    parts.add(expiringBy(other));
    parts.add(other.expiringBy(this));
    return Spans.union(parts);
  }

  /** Where an index may differ from its tree. */
  public static List<Spans> unmerged(State state, String name) {
    return state.overlays().stream()
        .flatMap(overlay -> overlay.edits(name, null).stream())
        .map(Spans::of)
        .toList();
  }

  /**
   * What the commits between the two changed; or null if their memtables lack some of those
   * commits.
   */
  private @Nullable List<Spans> loggedUpTo(Side later) {
    List<Overlay> known = new ArrayList<>();
    state.overlays().stream()
        .map(Overlay::memtable)
        .filter(memtable -> later.overlayOf(memtable) == null)
        .forEach(memtable -> known.add(memtable.lastCommitted()));
    known.addAll(later.state.overlays());
    List<Spans> parts = new ArrayList<>();
    long reached = state.commit();
    for (Overlay overlay : known) {
      if (reached < later.state.commit() && overlay.hasCommit(reached + 1)) {
        overlay
            .edits(name, overlayOf(overlay.memtable()))
            .forEach(edits -> parts.add(Spans.of(edits)));
        reached = overlay.lastCommit();
      }
    }
    return reached >= later.state.commit() ? parts : null;
  }

  private @Nullable Overlay overlayOf(Memtable memtable) {
    return state.overlays().stream()
        .filter(overlay -> overlay.memtable() == memtable)
        .findAny()
        .orElse(null);
  }

  /** The entries that are alive here, and not at the other's time. */
  private Spans expiringBy(Side other) {
    ExpiringIndex own = layers.expiring;
    ExpiringIndex others = other.layers.expiring;
    List<byte[]> keys =
        own == null || others == null ? List.of() : own.expiringBy(others, MAX_EXPIRING_BYTES);
    return Spans.of(
        keys == null
            ? List.of(KeyInterval.ALL)
            : keys.stream()
                .sorted(Arrays::compareUnsigned)
                .map(Tag.ENTRIES::before)
                .map(key -> new KeyInterval(key, EntryCursor.successor(key)))
                .toList());
  }
}
