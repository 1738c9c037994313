package org.critstore.engine.journal;

import org.critstore.engine.settings.EngineSettings;
import org.critstore.memtable.Memtable;
import org.critstore.memtable.Redo;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.page.Page;

/**
 * Refuses puts a little before the disk is full. A commit costs its pages only later, in a merge,
 * and removing entries needs some room too. For the holder of the engine's lock.
 */
public final class DiskRoom {
  /** The file system is asked again after so much may have been taken. */
  private static final long MAX_ALLOWANCE = 256 << 20;

  private static final long NEW_LOG_BYTES = 3 * Page.SIZE;

  private final EngineSettings settings;
  private final StoreDirectory directory;
  private long allowance;
  private long removalAllowance;
  private boolean refusing;

  public DiskRoom(EngineSettings settings, StoreDirectory directory) {
    this.settings = settings;
    this.directory = directory;
  }

  /**
   * Throws unless there is room to log and to merge a record, if need be after merging all others.
   */
  public void require(Journal journal, Redo redo) {
    allowance -= 3L * redo.size() + (long) redo.operations() * Page.SIZE;
    if (allowance < 0 && !measure(journal, redo.size(), redo.operations())) {
      journal.drain();
      journal.shrink();
      if (!measure(journal, redo.size(), redo.operations())) {
        throw refusal();
      }
    }
  }

  /**
   * Whether a record without puts should bypass the log, as another program has taken the room that
   * was kept for it. The free pages of the data file may still do.
   */
  public boolean lacksForRemovals(Journal journal, Redo redo) {
    removalAllowance -= redo.size();
    if (removalAllowance < 0) {
      long spare = directory.usableBytes() - redo.size() - NEW_LOG_BYTES;
      removalAllowance = Math.min(spare >> 1, MAX_ALLOWANCE);
    }
    return removalAllowance < 0 && !journal.isStalled();
  }

  /** Throws if a transaction whose pages are written has taken the room for removals. */
  public void requireReserve(Journal journal) {
    if (!measure(journal, 0, 0)) {
      throw refusal();
    }
  }

  /** Logs only the first refusal since the disk last had room to spare. */
  private StorageException refusal() {
    if (!refusing) {
      refusing = true;
      Events.warn(directory.paths().data(), "puts are refused, as the disk is nearly full");
    }
    return StorageException.diskFull(directory.paths().data());
  }

  /** At worst the entries fill their pages by half, and each splits a leaf. */
  private boolean measure(Journal journal, long bytes, long points) {
    long usable = Math.min(directory.usableBytes(), Long.MAX_VALUE / 2) - bytes;
    long treeBytes = Page.position(journal.store.header().pageCount()) - journal.store.freeBytes();
    long merge =
        2 * (journal.unmerged(Memtable::logBytes) + bytes)
            + Math.min(
                (journal.unmerged(Memtable::points) + points) * Page.SIZE, Math.max(treeBytes, 0));
    long reserved = settings.reservedBytes();
    long spare =
        Math.min(usable - reserved / 2, usable + journal.store.reusableBytes() - reserved - merge);
    allowance = Math.min(spare / 2, MAX_ALLOWANCE);
    refusing &= spare < reserved;
    return spare >= 0;
  }
}
