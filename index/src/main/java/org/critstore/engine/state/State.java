package org.critstore.engine.state;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.critstore.memtable.Memtable;
import org.critstore.memtable.Overlay;
import org.critstore.option.StoredOptions;
import org.critstore.storage.OutOfLine;
import org.critstore.storage.version.Version;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/**
 * The store as one commit left it: the trees of a version, and over them the changes that are not
 * merged yet. What it shows never changes, and stays readable while a snapshot <i>pins</i> it.
 */
public final class State {
  private static final long PIN = 2;
  private static final long CURRENT = 1;
  private static final int CACHED_VIEWS = 4;
  private static final VarHandle HOLDS = holdsHandle();

  private final Version version;
  private final Catalog catalog;

  /** The oldest first. */
  private final Overlay[] overlays;

  private final long commit;

  /** Pins, and whether new snapshots get this state. Once it returns to zero, it stays zero. */
  private volatile long holds;

  private volatile long pinnedSince;
  private @Nullable Runnable onGone;

  /** Saves looking an index up again, and no more. Any thread may fill it. */
  private final @Nullable Named[] views = new Named[CACHED_VIEWS];

  /** An index as it is stored. */
  public record Named(String name, IndexView view, StoredOptions options) {}

  public State(Version version, Catalog catalog, long commit, Overlay... overlays) {
    this.version = version;
    this.catalog = catalog;
    this.commit = commit;
    this.overlays = overlays;
  }

  public static State of(Version version, long commit, Overlay... overlays) {
    return new State(version, Catalog.of(version), commit, overlays);
  }

  private static VarHandle holdsHandle() {
    try {
      return MethodHandles.lookup().findVarHandle(State.class, "holds", long.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("State.holds", e);
    }
  }

  /** The same trees under other changes. */
  public State with(long laterCommit, Overlay... others) {
    return new State(version, catalog, laterCommit, others);
  }

  State copy() {
    return with(commit, overlays);
  }

  public Version version() {
    return version;
  }

  public Catalog catalog() {
    return catalog;
  }

  public long commit() {
    return commit;
  }

  public List<Overlay> overlays() {
    return List.of(overlays);
  }

  /** That of the newest changes, if there is any. */
  public @Nullable Memtable topMemtable() {
    return overlays.length == 0 ? null : overlays[overlays.length - 1].memtable();
  }

  /** The memtables of some states, but for those of some overlays. */
  public static Set<Memtable> memtablesOf(Collection<State> states, List<Overlay> except) {
    Set<Memtable> memtables = new HashSet<>();
    states.forEach(state -> state.overlays().forEach(overlay -> memtables.add(overlay.memtable())));
    except.forEach(overlay -> memtables.remove(overlay.memtable()));
    return memtables;
  }

  /** An index that does not exist is empty. */
  public IndexView view(String name) {
    return index(name).view();
  }

  public Named index(String name) {
    int slot = name.hashCode() & (CACHED_VIEWS - 1);
    Named known = views[slot];
    if (known != null && known.name().equals(name)) {
      return known;
    }
    return OutOfLine.call(() -> lookUp(name, slot));
  }

  private Named lookUp(String name, int slot) {
    Catalog.Found listed = catalog.lookUp(name);
    IndexView view = listed.tree();
    boolean plain = !listed.hasProperties();
    for (Overlay overlay : overlays) {
      view = overlay.over(name, view, catalog.isHeld);
      plain &= !overlay.memtable().setsProperties();
    }
    Named found =
        new Named(
            name, view, plain ? StoredOptions.NONE : StoredOptions.decode(name, properties(name)));
    VarHandle.acquireFence();
    if (version.isHeld()) {
      views[slot] = found;
    }
    return found;
  }

  /** Null if there is no such index. The caller must not change them. */
  public byte @Nullable [] properties(String name) {
    Catalog.Listing listing = catalog.find(name);
    byte[] properties = listing == null ? null : listing.properties();
    for (Overlay overlay : overlays) {
      properties = overlay.properties(name, properties);
    }
    if (properties != null) {
      Catalog.requireKnownFeatures(name, properties);
    }
    return properties;
  }

  /** Quick, and false only if no index has expiry. */
  public boolean mayHaveExpiry() {
    for (Overlay overlay : overlays) {
      if (overlay.memtable().setsProperties()) {
        return true;
      }
    }
    return catalog.mayHaveExpiry();
  }

  /** In code point order. */
  public List<String> names() {
    Set<String> names =
        new TreeSet<>(
            Comparator.comparing(
                name -> name.getBytes(StandardCharsets.UTF_8), Arrays::compareUnsigned));
    names.addAll(catalog.names());
    for (Overlay overlay : overlays) {
      for (String name : overlay.names()) {
        if (overlay.properties(name, null) != null) {
          names.add(name);
        } else {
          names.remove(name);
        }
      }
    }
    return List.copyOf(names);
  }

  /**
   * Throws if the log, where it holds unmerged changes, was damaged since it was written or read.
   */
  public void verifyLog() {
    overlays().forEach(Overlay::verify);
  }

  /** Lets snapshots pin this state until it is superseded. Its version must be held. */
  public State makeCurrent() {
    version.retain();
    holds = CURRENT;
    return this;
  }

  /** While snapshots still pin it, the state is in the set. */
  public void supersede(Set<State> stillPinned) {
    if (HOLDS.compareAndSet(this, CURRENT, 0L)) {
      version.release();
      return;
    }
    onGone = () -> stillPinned.remove(this);
    stillPinned.add(this);
    drop(CURRENT);
  }

  /** Pins a state that no new snapshot gets. Until it is unpinned, it is in the set. */
  public void pinAsSuperseded(Set<State> stillPinned) {
    makeCurrent().tryPin();
    supersede(stillPinned);
  }

  /** A copy with one pin of its own, whose end runs the action. The version must be held. */
  public State pinnedCopy(Runnable action) {
    State copy = copy();
    copy.onGone = action;
    copy.makeCurrent().holds = PIN;
    return copy;
  }

  /** False if the state is gone. */
  public boolean tryPin() {
    for (long seen = holds; seen != 0; seen = holds) {
      if (seen < PIN) {
        pinnedSince = System.nanoTime();
      }
      if (HOLDS.compareAndSet(this, seen, seen + PIN)) {
        return true;
      }
    }
    return false;
  }

  public void unpin() {
    drop(PIN);
  }

  private void drop(long hold) {
    if ((long) HOLDS.getAndAdd(this, -hold) == hold) {
      version.release();
      Objects.requireNonNull(onGone).run();
    }
  }

  public int pins() {
    return (int) (holds / PIN);
  }

  long pinnedSince() {
    return pinnedSince;
  }
}
