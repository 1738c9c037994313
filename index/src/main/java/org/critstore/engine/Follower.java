package org.critstore.engine;

import java.util.Objects;
import org.agrona.CloseHelper;
import org.critstore.engine.owner.Replay;
import org.critstore.engine.state.State;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.lock.RenewablePin;
import org.critstore.storage.lock.StoreLocks;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.HeaderPair;
import org.critstore.storage.page.HeaderWatch;
import org.critstore.storage.version.DataFile;
import org.critstore.storage.version.Pager;
import org.critstore.wal.LogReader;
import org.jspecify.annotations.Nullable;

/** One checkpoint of a store, with the log after it replayed into a memtable. */
final class Follower {
  private final Engine engine;
  private final DataFile store;
  private final RenewablePin pin;
  private State state;
  private @Nullable LogReader log;
  private @Nullable Replay replay;
  private boolean started;

  private Follower(Engine engine, DataFile store, RenewablePin pin) {
    this.engine = engine;
    this.store = store;
    this.pin = pin;
    state = State.of(store.newest(), store.header().commit()).makeCurrent();
  }

  /** Null if the writer moved on before the pin was in place. */
  static @Nullable Follower tryOpen(Engine engine, StoreLocks locks) {
    StoreDirectory directory = engine.directory;
    StoreFile file = directory.open(directory.paths().data(), false);
    RenewablePin pin = null;
    DataFile store = null;
    Header header = null;
    Follower follower = null;
    try {
      HeaderPair headers = HeaderPair.read(file);
      header = headers.newest();
      pin = new RenewablePin(locks, header.epoch());
      if (!pin.tryTake() || !isNewest(file, header)) {
        return null;
      }
      if (!headers.agree()) {
        file.sync(); // The writer is between the two headers, and the first may not be durable.
      }
      store = DataFile.openReadOnly(engine.settings.pages(directory), file, header, pin::end);
      StoreLocks.Pin watched = locks == StoreLocks.NONE ? StoreLocks.Pin.NONE : pin;
      store.watchBy(HeaderWatch.ofCheckpoint(file, header.epoch(), watched));
      follower = new Follower(engine, store, pin);
      return follower;
    } catch (StorageException e) {
      // A pin keeps the pages that a checkpoint uses, but not the free ones at the end of the file.
      if (header != null && store == null && !isNewest(file, header)) {
        return null;
      }
      throw e;
    } finally {
      if (follower == null) {
        CloseHelper.quietCloseAll(store, file, pin == null ? null : pin::end);
      }
    }
  }

  private static boolean isNewest(StoreFile file, Header header) {
    return !file.isReplaced() && HeaderPair.read(file).newest().equals(header);
  }

  /**
   * If so, commits may be missing from the log that this reads. The steps of a merge do not count.
   */
  boolean isSuperseded() {
    if (store.file().isReplaced()) {
      return true;
    }
    Header own = store.header();
    Header newest = HeaderPair.read(store.file()).newest();
    long mustReach = newest.log().mustReach();
    boolean isStep =
        mustReach != 0
            && newest.commit() == own.commit()
            && newest.log().equals(own.log().reaching(mustReach));
    return !newest.equals(own) && !(isStep && isLogKept());
  }

  /** Whether the writer leaves the log files as they are for the sake of this reader. */
  private boolean isLogKept() {
    if (!store.header().log().isNeeded()
        || !store.file().mayChangeWhileMapped()
        || !pin.isVisible()) {
      return false;
    }
    try {
      Objects.requireNonNull(store.newest().watch()).requireIntact();
      return true;
    } catch (StorageException lostPin) {
      return false;
    }
  }

  /** Whether a snapshot is open on this checkpoint. */
  boolean isRead() {
    Pager own = state.version().pager();
    return state.pins() > 0
        || engine.stillPinned.stream().anyMatch(earlier -> earlier.version().pager() == own);
  }

  /** Lets the writer reuse the pages and the log. Nothing may be read until {@link #tryGoOn}. */
  void unpin() {
    pin.end();
  }

  /** Pins the checkpoint again if need be. False if this object must be given up. */
  boolean tryGoOn() {
    return pin.isTaken()
        ? !isSuperseded()
        : pin.tryTake() && isNewest(store.file(), store.header());
  }

  DataFile store() {
    return store;
  }

  State state() {
    return state;
  }

  /**
   * Applies the commits that the log has gained, and returns whether those are all that had
   * returned when this was last found not superseded. Unless it does so, give this object up.
   */
  boolean catchUp() {
    Header header = store.header();
    if (!started && header.log().isNeeded()) {
      log = LogReader.open(engine.directory, header);
      store.keptLogs().keepInUse(log);
      replay = new Replay(log, store, engine.settings, () -> {});
      if (isSuperseded()) {
        return false; // The names may have led to later files.
      }
    } else if (!started) {
      LogReader.requireObsolete(engine.directory, header);
    }
    if (log != null && replay != null) {
      readOn(log, replay);
    }
    started = true;
    return log == null || (!log.isOutdated() && (isLogKept() || !isSuperseded()));
  }

  private void readOn(LogReader reader, Replay commits) {
    if (started) {
      commits.toEnd();
    } else {
      commits.toVerifiedEnd();
    }
    if (reader.commit() > state.commit()) {
      reader.syncAsTheWriterWould(commits.lastWithValues() > state.commit() ? store.file() : null);
      State previous = state;
      state = commits.state().makeCurrent();
      previous.supersede(engine.stillPinned);
    }
  }

  long logBytes() {
    return log == null ? 0 : log.fileBytes();
  }

  long heapBytes() {
    return replay == null ? 0 : replay.overlay().memtable().heapBytes();
  }

  /** Open snapshots read on. */
  void end() {
    state.supersede(engine.stillPinned);
  }
}
