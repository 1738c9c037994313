package org.critstore.engine;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.invoke.VarHandle;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.state.State;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.HeaderWatch;
import org.critstore.storage.version.DataFile;
import org.critstore.storage.version.Version;

/** An open store, for writing or read-only. Safe for any number of threads. */
public abstract class Engine {
  final EngineSettings settings;
  final StoreDirectory directory;

  /** The states that only open snapshots still see. */
  final Set<State> stillPinned = ConcurrentHashMap.newKeySet();

  /** Data files, or checkpoints of one, that only open snapshots still use. Guarded by itself. */
  private final List<DataFile> retired = new ArrayList<>();

  final HeldMemtables held;
  final CommitWaiters waiters = new CommitWaiters();
  private volatile boolean closed;

  Engine(EngineSettings settings, StoreDirectory directory) {
    this.settings = settings;
    this.directory = directory;
    held = new HeldMemtables(stillPinned, directory);
  }

  /** The state that a new snapshot sees. The caller must unpin it. */
  public abstract State pin();

  /** A pinned state, and a header that is no older than its commits. */
  record Checkpointed(State state, Header header) {}

  abstract Checkpointed pinForBackup();

  /** How long a thread that has waited so long for a commit may sleep, unless it is woken. */
  abstract long nanosBetweenLooks(long waited);

  /** Returns false if no commit above this number is visible in time. */
  public final boolean awaitCommit(long commit, long timeoutNanos) throws InterruptedException {
    return waiters.await(this, commit, timeoutNanos);
  }

  public abstract void verify(LongConsumer progress);

  public abstract EngineStats stats();

  /** Snapshots need not be closed first, but must not be read afterwards. */
  public abstract void close();

  public final Path path() {
    return directory.paths().data();
  }

  /** Runs a task in the background, about a second from now. */
  public final void runLater(Runnable task) {
    settings.later().execute(() -> settings.background().execute(task));
  }

  /** Whether this is a writer that lost its locks, and another has opened the store since. */
  public final boolean isTakenOver() {
    return directory.isTakenOver();
  }

  public final boolean isClosed() {
    return closed;
  }

  public final void requireOpen() {
    if (closed) {
      throw new IllegalStateException("the store is closed: " + path());
    }
  }

  final void markClosed() {
    closed = true;
    waiters.wakeAll();
  }

  /** Writes a state that the caller has pinned to a new store. */
  public final void backup(State state, Path target, Compaction work) {
    StoreBuilder.createAt(
        settings,
        target,
        path(),
        state.commit(),
        session -> confirming(state.version(), () -> work.copy(state, session)));
  }

  /** The same to a stream, through a scratch file. */
  public final void backup(State state, OutputStream target, Compaction work) throws IOException {
    StoreBuilder.writeTo(
        settings,
        directory,
        target,
        state.commit(),
        session -> confirming(state.version(), () -> work.copy(state, session)));
  }

  /**
   * Gives the action a new state, with its header and what must pass before a copy of it is kept.
   */
  public final <T> T withBackupSource(Function<BackupSource, T> action) {
    Checkpointed pinned = pinForBackup();
    try {
      return action.apply(
          new BackupSource(
              path(),
              pinned.state(),
              pinned.header(),
              read -> confirming(pinned.state().version(), read)));
    } finally {
      pinned.state().unpin();
    }
  }

  public final EngineSettings settings() {
    return settings;
  }

  /**
   * Runs a long read of a version that the caller holds. If a writer may have reused its pages
   * meanwhile, that is the failure, whatever the read came to.
   */
  final void confirming(Version version, Runnable read) {
    try {
      read.run();
    } finally {
      VarHandle.acquireFence();
      requireOpen();
      HeaderWatch watch = version.watch();
      if (watch != null) {
        watch.requireIntact();
      }
    }
  }

  /** Closes the file once no snapshot reads it. */
  final void retire(DataFile store) {
    synchronized (retired) {
      retired.removeIf(DataFile::isClosed);
      retired.add(store);
    }
    store.retire();
  }

  final void closeRetired() {
    held.close();
    synchronized (retired) {
      retired.forEach(DataFile::close);
      retired.clear();
    }
  }
}
