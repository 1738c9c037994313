package org.critstore.engine.state;

import java.util.Set;
import java.util.function.LongSupplier;
import org.critstore.memtable.Memtable;
import org.critstore.memtable.Overlay;
import org.critstore.storage.version.Version;
import org.jspecify.annotations.Nullable;

/**
 * The writer's two states: the <i>newest</i>, on which the next transaction builds, and the
 * <i>published</i> one, which new snapshots see. They differ only while a commit waits for its
 * sync, and then only in how much of the active memtable they show. For any thread.
 */
public final class Timeline {
  private static final Overlay NO_CHANGES = Memtable.ofTransaction(0).overlay();

  private final Set<State> stillPinned;
  private final Runnable onPublished;
  private volatile Moment newest;
  private volatile Moment published;

  /** The merging overlay, if any, lies below the active one. */
  public record Moment(State state, @Nullable Overlay merging, Overlay active) {
    /** On the trees of another state. */
    static Moment on(State trees, long commit, @Nullable Overlay merging, Overlay active) {
      State state =
          merging == null ? trees.with(commit, active) : trees.with(commit, merging, active);
      return new Moment(state, merging, active);
    }

    public long commit() {
      return state.commit();
    }
  }

  public Timeline(Set<State> stillPinned, Runnable onPublished, Version version, long commit) {
    this.onPublished = onPublished;
    this.stillPinned = stillPinned;
    Moment first = Moment.on(State.of(version, commit), commit, null, NO_CHANGES);
    first.state().makeCurrent();
    newest = first;
    published = first;
  }

  public State published() {
    return published.state();
  }

  /** Pins the published state, or returns null if the caller must try again. */
  public @Nullable State tryPin() {
    State state = published();
    return state.tryPin() ? state : null;
  }

  /** The newest commit, and a pinned state that shows it. */
  public record Pinned(Moment moment, State state, long time) {}

  /** Reads the clock while no commit can come, so that the state is that of its time. */
  public synchronized Pinned pinNewest(LongSupplier clock) {
    long time = clock.getAsLong();
    boolean isPublished = newest.commit() == published.commit();
    Pinned pinned = new Pinned(newest, isPublished ? published() : newest.state().copy(), time);
    if (isPublished) {
      pinned.state().tryPin();
    } else {
      pinned.state().pinAsSuperseded(stillPinned);
    }
    return pinned;
  }

  public long newestCommit() {
    return newest.commit();
  }

  /** The caller must release its version. */
  public synchronized State retainNewest() {
    newest.state().version().retain();
    return newest.state();
  }

  /** Adds a commit, which is not yet published. */
  public synchronized Moment append(Overlay active) {
    newest = Moment.on(newest.state(), newest.commit() + 1, newest.merging(), active);
    return newest;
  }

  /** The states that it has superseded are among those still pinned by now, or gone. */
  public synchronized Moment newest() {
    return newest;
  }

  /** Does nothing if the commit or a later one is published. */
  public synchronized void publish(Moment moment) {
    if (moment.commit() > published.commit()) {
      boolean sameTrees = moment.state().catalog() == newest.state().catalog();
      set(
          sameTrees
              ? moment
              : Moment.on(newest.state(), moment.commit(), newest.merging(), moment.active()));
    }
  }

  /** Puts the trees of a merge below both states, with what is left of the merging overlay. */
  public synchronized void rebase(Version version, @Nullable Overlay merging) {
    State trees = State.of(version, 0);
    Moment visible = Moment.on(trees, published.commit(), merging, published.active());
    newest = Moment.on(trees, newest.commit(), merging, newest.active());
    set(visible);
  }

  /** Puts trees with the same entries below both states. */
  public synchronized void rebase(Version version) {
    rebase(version, newest.merging());
  }

  /** Starts a memtable over the last one, which is to be merged. Every commit must be published. */
  public synchronized void freeze(Overlay full, Overlay active) {
    newest = Moment.on(newest.state(), newest.commit(), full, active);
    set(newest);
  }

  /** Publishes a new start. Every commit must be fit to be seen. */
  public synchronized void restart(
      Version version, long commit, @Nullable Overlay merging, Overlay active) {
    newest = Moment.on(State.of(version, commit), commit, merging, active);
    set(newest);
  }

  /** The same with trees that have all commits. */
  public void restart(Version version, long commit) {
    restart(version, commit, null, NO_CHANGES);
  }

  private void set(Moment next) {
    State previous = published();
    next.state().makeCurrent();
    published = next;
    previous.supersede(stillPinned);
    onPublished.run();
  }
}
