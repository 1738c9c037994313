package org.critstore;

import java.util.List;
import java.util.function.Consumer;
import org.critstore.change.ChangeCursor;
import org.critstore.change.Side;
import org.critstore.engine.Engine;
import org.critstore.engine.PageClassifier;
import org.critstore.engine.state.State;
import org.critstore.guard.ReadGuard;
import org.critstore.layer.DamagedIndexException;
import org.critstore.option.LayerStack;
import org.critstore.option.Limits;
import org.critstore.option.StoredOptions;
import org.critstore.storage.version.PageWriter;
import org.critstore.storage.version.Pager;
import org.critstore.storage.version.Version;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/**
 * All indexes as one commit left them, or as {@link Transaction#snapshot} found them. It never
 * waits for the writer and never holds it up, and any number of threads may read through it. Close
 * it: until then the pages that it sees are not used again. One that is dropped unclosed, with all
 * that it gave, is closed with a warning when the garbage collector finds it.
 *
 * <p>Once it or its store is closed, it and its indexes and cursors throw {@link
 * IllegalStateException}. A read that meets damage throws {@link CorruptStoreException}.
 */
@SuppressWarnings("exports") // Users need not have the nullness annotations.
public final class Snapshot implements AutoCloseable {
  final ReadGuard guard;
  private final Store store;
  final State state;
  final long now;

  /** Whether it has changes beyond its commit. */
  private boolean isDraft;

  /** Set once pages are asked for. */
  private volatile @Nullable PageWriter merged;

  Snapshot(Store store, Engine engine, State state, long now) {
    this.store = store;
    this.now = now;
    this.state = state;
    guard = new ReadGuard(engine, state.version().watch(), store.failures);
  }

  /** For a snapshot that the user must close. */
  Snapshot closedIfDropped() {
    guard.releaseIfDropped("snapshot", state::unpin);
    return this;
  }

  Snapshot ofTransaction() {
    isDraft = true;
    return this;
  }

  /**
   * The number of the last commit that it shows; in a transaction's snapshot, of the one before the
   * transaction. Each commit that changes something has a higher number than those before it,
   * across restarts and compactions, and every process sees the same numbers. Only those of commits
   * that a power loss has taken back are used again.
   */
  public long commitNumber() {
    guard.enter();
    return state.commit();
  }

  /** As {@link #changesSince(Snapshot, String, KeyRange)} for all keys. */
  public Changes changesSince(Snapshot earlier, String index) {
    return changesSince(earlier, index, KeyRange.all());
  }

  /**
   * The entries of an index that differ between another snapshot and this one. An index that does
   * not exist counts as empty. For two snapshots of one {@link Store} object, it takes time for the
   * changes and not for the size of the index, unless a compaction or a change of options lies
   * between them. Any other two are read whole.
   */
  public Changes changesSince(Snapshot earlier, String index, KeyRange range) {
    Limits.checkIndexName(index);
    return new Changes(
        earlier,
        this,
        () ->
            new ChangeCursor(
                earlier.side(index), side(index), sharesHistoryWith(earlier), range.interval()));
  }

  /** A read-only store follows any file that takes the place of its own. */
  private boolean sharesHistoryWith(Snapshot other) {
    Pager own = state.version().pager();
    Pager others = other.state.version().pager();
    return store == other.store && (own == others || !(own.isReplaced() || others.isReplaced()));
  }

  private Side side(String name) {
    return new Side(state, name, layers(name), isDraft);
  }

  /**
   * The default index is named "". An index that does not exist reads as empty.
   *
   * @throws IllegalArgumentException if the name has an unpaired surrogate, or more than {@link
   *     Index#MAX_KEY_LENGTH} bytes in UTF-8
   */
  public Index index(String name) {
    Limits.checkIndexName(name);
    return new Index(guard, guard.read(() -> layers(name)));
  }

  /** The keys and values as they are stored. */
  Index withoutLayers(String name) {
    IndexView stored = guard.read(() -> state.index(name)).view();
    return new Index(guard, new LayerStack(StoredOptions.NONE, stored, store.symbolTables, now));
  }

  private LayerStack layers(String name) {
    State.Named stored = state.index(name);
    return new LayerStack(stored.options(), stored.view(), store.symbolTables, now);
  }

  /** Checks what the options of an index keep beside its entries. */
  void verifyLayers(String name) {
    guard.read(
        () -> {
          try {
            layers(name).verify();
          } catch (DamagedIndexException e) {
            throw new DamagedIndexException("in index \"" + name + "\", " + e.getMessage());
          }
          return true;
        });
  }

  /** The indexes that exist, empty ones too, in code point order. */
  public List<String> indexNames() {
    return guard.read(state::names);
  }

  /**
   * Reads the whole store and describes each page once. The pages of an index come together: each
   * branch before its children, leaves in key order, and chains after their leaf. Recent changes
   * that have no pages yet are shown in pages numbered after those of the file.
   */
  public void forEachPage(Consumer<? super PageInfo> action) {
    guard.read(
        () -> {
          PageClassifier.forEachPage(
              pages(),
              found -> {
                PageInfo page = new PageInfo(guard, found);
                guard.confirm();
                Failures.runCallback(() -> action.accept(page));
              });
          return true;
        });
  }

  /**
   * Describes one page, or gives null if there is none with this number. Finding a leaf or a branch
   * reads the branches; finding a page of another kind may read the whole store.
   */
  public @Nullable PageInfo page(long number) {
    return guard.<@Nullable PageInfo>read(
        () -> {
          PageClassifier.Found found = PageClassifier.page(pages(), number);
          return found == null ? null : new PageInfo(guard, found);
        });
  }

  private synchronized Version pages() {
    PageWriter pages = merged;
    if (pages == null) {
      pages = PageClassifier.merged(state);
      merged = pages;
      guard.alsoReleaseIfDropped(pages::close);
    }
    if (!guard.isOpen()) {
      pages.close();
    }
    return pages.newest();
  }

  /**
   * Threads that are still reading get an {@link IllegalStateException}. Does nothing the second
   * time.
   */
  @Override
  public void close() {
    if (guard.end("the snapshot is closed")) {
      state.unpin();
      PageWriter pages = merged;
      if (pages != null) {
        pages.close();
      }
    }
  }
}
