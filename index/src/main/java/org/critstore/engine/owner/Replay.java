package org.critstore.engine.owner;

import java.nio.ByteBuffer;
import java.util.Map;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.state.State;
import org.critstore.legacy.ranks.RankedRemovals;
import org.critstore.memtable.Memtable;
import org.critstore.memtable.Overlay;
import org.critstore.memtable.RedoReader;
import org.critstore.storage.StorageException;
import org.critstore.storage.version.DataFile;
import org.critstore.wal.LogReader;
import org.critstore.wal.LogRecord;

/**
 * Reads logged commits into a memtable over a data file's newest version. It writes pages only if
 * the memtable outgrows the memory budget.
 */
public final class Replay {
  private final LogReader log;
  private final DataFile store;
  private final EngineSettings settings;
  private final WholeRecords records;
  private final Runnable beforeSpill;
  private Memtable memtable;
  private State trees;

  public Replay(LogReader log, DataFile store, EngineSettings settings, Runnable beforeSpill) {
    this.beforeSpill = beforeSpill;
    records = new WholeRecords(log, store);
    this.log = log;
    this.store = store;
    this.settings = settings;
    memtable = newMemtable();
    trees = State.of(store.newest(), log.commit());
  }

  public State state() {
    return trees.with(log.commit(), memtable.overlay());
  }

  public Overlay overlay() {
    return memtable.overlay();
  }

  /**
   * Whether the log is of release 1.0.0, and so is right only over the very trees that it
   * continues.
   */
  boolean hasRanks() {
    return store.header().log().offset() == 0;
  }

  Map<Integer, Integer> extents() {
    return records.extents;
  }

  /** The last commit so far that refers to values, or 0. */
  public long lastWithValues() {
    return records.lastWithValues();
  }

  /** Applies all commits, and makes sure that the log does not end early because of damage. */
  public void toVerifiedEnd() {
    toEnd();
    long durable = Math.max(log.commitKnownDurable(), store.header().log().mustReach());
    toEnd(); // A live writer may have been in the middle of the record that seemed torn.
    if (log.commit() < durable) {
      throw log.damaged(log.commit() + 1, "was synced, but cannot be read");
    }
  }

  /** Applies the commits that are readable now. */
  public void toEnd() {
    try {
      while (applyNext()) {
        // A writer's two memtables are each within half the budget, but for their last commit.
        if (!memtable.hasRoom() || memtable.heapBytes() > settings.budget().bytes() / 2 * 3) {
          spill();
        }
      }
    } catch (IndexOutOfBoundsException | NegativeArraySizeException e) {
      throw StorageException.inconsistent(log.dataFile(), e);
    }
  }

  /** A method of its own, so that no variable keeps a record on the heap beside the next. */
  private boolean applyNext() {
    ByteBuffer payload = records.next();
    if (payload == null) {
      return false;
    }
    int size = LogRecord.HEADER_SIZE + payload.remaining();
    int at = payload.arrayOffset() - LogRecord.HEADER_SIZE;
    boolean valid =
        hasRanks()
            ? RankedRemovals.append(new RedoReader(payload), memtable, name -> state().view(name))
            : memtable.append(payload.array(), at, size, log.file(), log.position() - size);
    if (!valid) {
      throw log.damaged(log.commit(), "has an invalid operation");
    }
    memtable.noteCommit(log.commit());
    return true;
  }

  private void spill() {
    beforeSpill.run();

    trees = State.of(Merger.mergeAll(store.writer(), state()), 0);
    memtable = newMemtable();
  }

  private Memtable newMemtable() {
    return new Memtable(settings.segmentBytes(), store.writer().pager());
  }
}
