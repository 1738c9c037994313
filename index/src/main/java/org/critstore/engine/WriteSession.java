package org.critstore.engine;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.critstore.engine.owner.Merger;
import org.critstore.engine.state.Catalog;
import org.critstore.engine.state.State;
import org.critstore.memtable.Memtable;
import org.critstore.memtable.Overlay;
import org.critstore.memtable.Redo;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.page.HeaderWatch;
import org.critstore.storage.version.PageWriter;
import org.critstore.storage.version.Version;
import org.critstore.tree.Descriptor;
import org.jspecify.annotations.Nullable;

/**
 * The changes of one transaction. They gather in its log record, which is indexed only if the
 * transaction reads them. If they outgrow their memory, the session <i>spills</i>: it takes the
 * store's pages, and merges them into trees of its own. For one thread at a time. After an
 * exception it must be rolled back.
 */
public final class WriteSession {

  private final Redo redo;
  private final int maxBytes;
  private final Host host;
  private final Map<String, IndexWriter> indexes = new HashMap<>(4);
  private Marks marks;

  /** The snapshots of this record that a rollback may reach. */
  private final List<Draft> drafts = new ArrayList<>();

  /** What the record's operations apply to. */
  private State base;

  private @Nullable Memtable memtable;
  private @Nullable PageWriter pages;
  private boolean hasSpilledGrowth;
  private boolean removing;

  /** Rises when an index may change other than through its writer. */
  private int generation;

  /** A snapshot of the record up to an offset. */
  private record Draft(State state, int end) {}

  /** What a session needs of its store. */
  interface Host {
    /** Brings all of the session's base into the trees, and hands the pages over. */
    PageWriter takePages();

    /** Makes the scratch files. */
    default StoreDirectory directory() {
      throw new UnsupportedOperationException("a store that is being built has no savepoints");
    }

    /** Pins a state of the session's for a snapshot. */
    default void pin(State draft) {
      throw new UnsupportedOperationException("a store that is being built has no snapshots");
    }

    /** The session was the open one, and has committed or rolled back. */
    default void ended() {}
  }

  WriteSession(State base, Redo redo, int maxBytes, Host host) {
    this.base = base;
    this.redo = redo;
    this.maxBytes = maxBytes;
    this.host = host;
    marks = new Marks(host);
    redo.clear();
  }

  /** For pages that no one else uses, in a transaction that this begins. */
  public static WriteSession over(PageWriter pages, int maxBytes) {
    WriteSession session =
        new WriteSession(State.of(pages.newest(), 0), new Redo(maxBytes), maxBytes, () -> pages);
    session.takePages();
    return session;
  }

  /** Creates the index if it is absent. */
  public IndexWriter index(String name) {
    IndexWriter index = handle(name);
    index.create();
    return index;
  }

  /** Null if the index is absent. */
  public @Nullable IndexWriter existing(String name) {
    IndexWriter index = handle(name);
    return index.properties() == null ? null : index;
  }

  /** Does not create the index. */
  public IndexWriter handle(String name) {
    IndexWriter index = indexes.get(name);
    if (index == null) {
      index = new IndexWriter(this, name);
      indexes.put(name, index);
    }
    return index;
  }

  public List<String> names() {
    return state(base.version()).names();
  }

  private State state(Version version) {
    List<Overlay> overlays = new ArrayList<>(base.overlays());
    if (!redo.isEmpty()) {
      overlays.add(overlay().forSnapshot());
    }
    Catalog catalog = version == base.version() ? base.catalog() : Catalog.of(version);
    return new State(version, catalog, base.commit(), overlays.toArray(new Overlay[0]));
  }

  /** Pins the indexes as they are now. */
  public State pin() {
    Version version =
        pages == null ? base.version().retain() : pages.holdDraft(base.catalog().root());
    try {
      State draft = state(version);
      if (!redo.isEmpty()) {
        redo.share();
      }
      if (!marks.isEmpty()) {
        drafts.removeIf(each -> each.state().pins() == 0);
        drafts.add(new Draft(draft, redo.size()));
      }
      host.pin(draft);
      return draft;
    } finally {
      version.release();
    }
  }

  /**
   * For a session without pages. Unless its changes and marks are undone, the state has the same
   * entries.
   */
  void moveTo(State newest, boolean undo) {
    base = newest;
    generation++;
    if (undo) {
      redo.clear();
      forgetIndexOfRecord();
      marks = new Marks(host);
    }
  }

  void ended() {
    host.ended();
  }

  public Marks.Mark mark() {
    return marks.add(redo.mark());
  }

  /** False once the mark is released, or an earlier one is released or rolled back. */
  public boolean has(Marks.Mark mark) {
    return marks.contains(mark);
  }

  /** Undoes all since the mark, which stays. Later marks end. */
  public void rollbackTo(Marks.Mark mark) {
    Marks.Way way = marks.returnTo(mark, pages);
    if (way == null) {
      truncate(marks.offset(mark));
      return;
    }
    startOver(way.catalog());
    for (SavedRecords.Part part : way.parts()) {
      spill();
      part.restoreTo(redo, hasSpilledGrowth);
      generation++;
    }
  }

  /** Takes time for what it undoes, unless an open snapshot sees that and so keeps the record. */
  private void truncate(int offset) {
    boolean isSeen = false;
    while (!drafts.isEmpty() && drafts.get(drafts.size() - 1).end() > offset) {
      isSeen |= drafts.remove(drafts.size() - 1).state().pins() > 0;
    }
    if (isSeen) {
      redo.fork();
      forgetIndexOfRecord();
    } else if (memtable != null) {
      memtable.truncate(redo.record(), offset);
    }
    redo.truncate(offset);
    generation++;
  }

  private void forgetIndexOfRecord() {
    memtable = null;
    drafts.clear();
  }

  /** Ends the mark and later ones, and keeps the changes. */
  public void release(Marks.Mark mark) {
    marks.release(mark, pages);
  }

  <T> T removing(Supplier<T> removal) {
    removing = true;
    try {
      return removal.get();
    } finally {
      removing = false;
    }
  }

  boolean isRemoving() {
    return removing;
  }

  /** For a transaction of an open store. */
  public HeaderWatch watch() {
    return Objects.requireNonNull(base.version().watch());
  }

  State base() {
    return base;
  }

  Redo redo() {
    return redo;
  }

  int generation() {
    return generation;
  }

  /** The record's operations so far. */
  Overlay overlay() {
    if (memtable == null) {
      memtable = Memtable.ofTransaction(Redo.START);
    }
    memtable.catchUp(redo.record(), redo.size());
    return memtable.overlay();
  }

  long heapBytes() {
    return redo.size() + (long) redo.operations() * Memtable.BYTES_PER_POINT;
  }

  /** Spills if the record cannot take so many more bytes. Returns false if it never could. */
  boolean makeRoom(long bytes) {
    if (heapBytes() + bytes > maxBytes) {
      spill();
    }
    return bytes <= maxBytes;
  }

  private PageWriter takePages() {
    if (pages == null) {
      pages = host.takePages(); // First, so that a rollback gives them back.
      base = State.of(pages.begin(), base.commit());
      generation++;
    }
    return pages;
  }

  /** Merges the record into the session's trees. */
  PageWriter spill() {
    PageWriter writer = takePages();
    hasSpilledGrowth |= redo.mayGrowStore();
    startOver(
        marks.spill(
            redo, writer, base.catalog(), (catalog, from, to) -> merge(writer, catalog, from, to)));
    return writer;
  }

  private Catalog merge(PageWriter writer, Catalog catalog, int from, int to) {
    if (from == to) {
      return catalog;
    }
    writer.reclaim();
    if (from == Redo.START && to == redo.size()) {
      return Merger.mergeAll(writer, catalog, overlay());
    }
    Memtable part = Memtable.ofTransaction(from);
    part.catchUp(redo.record(), to);
    return Merger.mergeAll(writer, catalog, part.overlay());
  }

  private void startOver(Catalog catalog) {
    base = new State(base.version(), catalog, base.commit());
    redo.clear();
    forgetIndexOfRecord();
    generation++;
  }

  /**
   * Replaces the tree of an index that exists with one that is made of it, in the session's pages.
   */
  void rewrite(String name, UnaryOperator<Descriptor> change) {
    PageWriter writer = spill();
    Catalog.Listing old = Objects.requireNonNull(base.catalog().find(name));
    hasSpilledGrowth |= !removing;
    marks.noteUnsavedChange();
    startOver(base.catalog().with(writer, Map.of(name, old.with(change.apply(old.descriptor())))));
  }

  /** If so, an {@link Error} may have struck within the bookkeeping of pages. */
  public boolean hasPages() {
    return pages != null;
  }

  boolean mayGrowStore() {
    return hasSpilledGrowth || redo.mayGrowStore();
  }

  /** Whether the record alone is not the whole commit. */
  boolean needsCheckpoint() {
    return pages != null && !base.catalog().root().equals(base.version().catalog());
  }

  /** Makes the session's trees the newest version. If it throws, they can still be rolled back. */
  Version commitPages() {
    Version version = spill().commit(base.catalog().root());
    pages = null;
    marks.close();
    return version;
  }

  /** Gives up the pages that the session has written, if any. */
  void rollbackPages() {
    PageWriter taken = pages;
    pages = null;
    if (taken != null) {
      marks.close();
      taken.rollback(0);
    }
  }
}
