package org.critstore.engine.owner;

import java.nio.ByteBuffer;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.state.State;
import org.critstore.memtable.Memtable;
import org.critstore.memtable.Overlay;
import org.critstore.storage.StorageException;
import org.critstore.storage.version.DataFile;
import org.critstore.tree.IndexView;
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
  private Memtable memtable;
  private State trees;
  private boolean hasRanks;

  public Replay(LogReader log, DataFile store, EngineSettings settings) {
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
   * Whether the log removes by rank, and so is right only over the very trees that it continues.
   */
  boolean hasRanks() {
    return hasRanks;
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
    ByteBuffer payload = log.next();
    if (payload == null) {
      return false;
    }
    int size = LogRecord.HEADER_SIZE + payload.remaining();
    int at = payload.arrayOffset() - LogRecord.HEADER_SIZE;
    if (!memtable.append(
        payload.array(), at, size, log.file(), log.position() - size, this::viewForRanks)) {
      throw log.damaged(log.commit(), "has an invalid operation");
    }
    return true;
  }

  private IndexView viewForRanks(String name, Overlay overlay) {
    hasRanks = true;
    return trees.with(0, overlay).view(name);
  }

  private void spill() {

    trees = State.of(Merger.mergeAll(store.writer(), state()), 0);
    memtable = newMemtable();
  }

  /** Release 1.0.0 writes over its log whoever may be reading it. */
  private Memtable newMemtable() {
    return new Memtable(settings.segmentBytes(), store.header().log().isExtended());
  }
}
