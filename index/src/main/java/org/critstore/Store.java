package org.critstore;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.agrona.CloseHelper;
import org.critstore.backup.BackupDirectory;
import org.critstore.engine.Compaction;
import org.critstore.engine.Engine;
import org.critstore.engine.ReadOnlyEngine;
import org.critstore.engine.Uploads;
import org.critstore.engine.WritableEngine;
import org.critstore.engine.WriteSession;
import org.critstore.engine.state.State;
import org.critstore.layer.compress.SymbolTableCache;
import org.critstore.layer.expiry.StoreTime;
import org.critstore.option.Limits;
import org.jspecify.annotations.Nullable;

/**
 * Named, ordered indexes in one file. Read through a {@link Snapshot} and write through a {@link
 * Transaction}. Safe for any number of threads; a method reacts to an interrupt only if it says so.
 *
 * <p>Any method may throw a {@link StoreException}, and all but {@link #close} throw {@link
 * IllegalStateException} once the store is closed. Those that write throw {@link
 * UnsupportedOperationException} on a read-only store.
 */
@SuppressWarnings("exports") // Users need not have the nullness annotations.
public final class Store implements AutoCloseable {
  /** In place of the time, while no index needs one. */
  static final long NO_TIME = Long.MIN_VALUE;

  /** A replaced clock may advance each time that it is read. */
  private static final int MAX_SNAPSHOT_ATTEMPTS = 8;

  final SymbolTableCache symbolTables = new SymbolTableCache();
  final Sweeper sweeper;
  final Failures failures;
  private final Engine engine;
  private final StoreTime clock;

  private Store(Engine engine, InstantSource clock) {
    this.engine = engine;
    this.clock = new StoreTime(clock);
    failures = new Failures(engine);
    sweeper = new Sweeper(this, engine);
  }

  /** Closes the engine if it fails. */
  static Store of(Engine engine, InstantSource clock) {
    try {
      Store store = new Store(engine, clock);
      store.sweeper.start();
      return store;
    } catch (RuntimeException | Error e) {
      CloseHelper.quietClose(engine::close);
      throw e;
    }
  }

  /** As {@link #open(Path, Options)} with {@link Options#defaults}. */
  public static Store open(Path path) {
    return open(path, Options.defaults());
  }

  /**
   * Opens a store for writing. Creates it if the file is absent or empty, and recovers it if it was
   * not closed. The directory must exist, on a local file system. There the store takes the file's
   * name followed by {@code -wal0}, {@code -wal1}, {@code -lock} and {@code -partial.tmp} for
   * itself.
   *
   * @throws StoreLockedException if it is open for writing, in any process
   * @throws CorruptStoreException if the file is not a store, or its headers or its log are damaged
   * @throws UnsupportedFormatException if a newer release wrote it
   */
  public static Store open(Path path, Options options) {
    return of(
        Failures.translating(path, () -> WritableEngine.open(path, options.settings())),
        options.clock());
  }

  /**
   * Opens a store without changing it, whether it is closed, has crashed or has a live writer in
   * any process. Each new snapshot sees the commits that had returned by then.
   *
   * @throws StoreNotFoundException if the file is absent or empty
   * @throws CorruptStoreException if the file is not a store, or its headers or its log are damaged
   * @throws UnsupportedFormatException if a newer release wrote it
   */
  public static Store openReadOnly(Path path) {
    return openReadOnly(path, Options.defaults());
  }

  /** As {@link #openReadOnly(Path)}, with the clock of these options. */
  public static Store openReadOnly(Path path, Options options) {
    return of(
        Failures.translating(path, () -> ReadOnlyEngine.open(path, Options.defaults().settings())),
        options.clock());
  }

  /**
   * Sees every commit that has returned, and under {@link Durability#SYNC} none that is not yet
   * durable. The caller must close it.
   */
  public Snapshot snapshot() {
    return openSnapshot().closedIfDropped();
  }

  private Snapshot openSnapshot() {
    if (!sweeper.mayHaveExpiry()) {
      State state = call(engine::pin);
      if (!sweeper.mayHaveExpiry(state)) {
        return new Snapshot(this, engine, state, NO_TIME);
      }
      state.unpin();
    }
    return timedSnapshot();
  }

  /**
   * The state must be that of the snapshot's time. An earlier one could have a deadline that was
   * moved before it came, and a later one could lack some of the entries that have expired since.
   */
  private Snapshot timedSnapshot() {
    long time = clock.millis();
    for (int attempt = 1; ; attempt++) {
      Snapshot snapshot = new Snapshot(this, engine, call(engine::pin), time);
      try {
        time = clock.millis();
      } catch (RuntimeException | Error e) {
        snapshot.close();
        throw e;
      }
      if (time == snapshot.now || attempt == MAX_SNAPSHOT_ATTEMPTS) {
        return snapshot;
      }
      snapshot.close();
    }
  }

  /** Never less than at an earlier call, by any thread. */
  long now() {
    return sweeper.mayHaveExpiry() ? clock.millis() : NO_TIME;
  }

  /**
   * Applies {@code reader} to a new snapshot, and closes that: an index, cursor or view is of no
   * use as the result.
   */
  public <T extends @Nullable Object> T read(Function<? super Snapshot, T> reader) {
    try (Snapshot snapshot = openSnapshot()) {
      return reader.apply(snapshot);
    }
  }

  /**
   * Starts a transaction, once the open one has ended. The caller must commit or close it.
   *
   * @throws IllegalStateException if this thread was the last to use the open transaction, and no
   *     other takes it up within two seconds
   */
  public Transaction beginWrite() {
    return openTransaction().closedIfDropped();
  }

  private Transaction openTransaction() {
    WritableEngine writable = writable();
    return Transaction.of(this, writable, call(writable::begin));
  }

  /**
   * Starts a transaction, once the open one has ended.
   *
   * @param timeout zero or less for no wait
   * @throws StoreLockedException if it does not end in time
   */
  public Transaction beginWrite(Duration timeout) {
    WritableEngine writable = writable();
    long nanos = Math.max(0, TimeUnit.NANOSECONDS.convert(timeout));
    WriteSession session = this.<@Nullable WriteSession>call(() -> writable.tryBegin(nanos));
    if (session == null) {
      throw new StoreLockedException(
          engine.path() + ": the open transaction did not end within " + timeout, null);
    }
    return Transaction.of(this, writable, session).closedIfDropped();
  }

  /** Like {@link #beginWrite()}, but an interrupt ends the wait. */
  public Transaction beginWriteInterruptibly() throws InterruptedException {
    WritableEngine writable = writable();
    try {
      if (!Thread.currentThread().isInterrupted()) {
        return Transaction.of(this, writable, call(writable::beginInterruptibly)).closedIfDropped();
      }
    } catch (CancellationException interrupted) {
      // The flag is set again.
    }
    Thread.interrupted();
    throw new InterruptedException(
        engine.path() + ": the wait for the turn to write was interrupted");
  }

  /**
   * Starts a transaction that runs beside other writers. The caller must commit or close it. It
   * sees all commits before it, and its commit succeeds only if each of its reads would give the
   * same answer then. So the outcome is serializable. One that only puts, or only reads, has no
   * conflict.
   *
   * <p>It needs the <i>turn</i>, which {@link #beginWrite()} waits for, only to commit. It takes
   * the turn early and keeps it for a snapshot, for a bulk loader, to read a large value that it
   * has streamed in, and when it grows too large. So any of its calls may throw a {@link
   * ConflictException}.
   *
   * <p>An interrupt ends a wait for the turn that takes over 50 ms: the transaction is rolled back,
   * the call throws {@link CancellationException}, and the thread keeps its flag. Closing the
   * transaction from another thread ends the wait too.
   */
  public Transaction beginConcurrent() {
    WritableEngine writable = writable();
    Uploads uploads = new Uploads(writable);
    return call(() -> Transaction.concurrent(this, writable, uploads, uploads.closer()))
        .closedIfDropped();
  }

  /**
   * Runs {@code work} in a {@linkplain #beginConcurrent concurrent transaction}, and commits that
   * unless it throws. After a conflict it runs {@code work} again, so that should have no other
   * effects. It runs at most five times, as the last run has the turn from its start. It must leave
   * the commit to this method, and begin no other transaction on this store.
   *
   * @throws CancellationException if an interrupt ends a wait for the turn; nothing has changed
   */
  public <T extends @Nullable Object> T transact(Function<? super Transaction, T> work) {
    return Attempts.run(this, work);
  }

  /**
   * Runs {@code writer} in a new transaction, and commits that unless it throws. It must leave the
   * commit to this method, and begin no other transaction on this store.
   */
  public void write(Consumer<? super Transaction> writer) {
    compute(
        transaction -> {
          writer.accept(transaction);
          return true;
        });
  }

  /** Like {@link #write}, with a result. */
  public <T extends @Nullable Object> T compute(Function<? super Transaction, T> writer) {
    try (Transaction transaction = openTransaction()) {
      T result = writer.apply(transaction);
      transaction.commit();
      return result;
    }
  }

  /**
   * An index as a map for any number of threads, like {@link Index#asMap(Codec, Codec)} but with a
   * snapshot for each read and a commit for each change. The first put creates the index.
   *
   * <p>Each call that writes is one transaction, whole or absent: {@code merge}, {@code
   * pollFirstEntry}, {@code putAll} and {@code removeIf} too. A function given to such a call runs
   * inside that transaction, and so must not write to this store.
   *
   * <p>Iterators and streams read ahead in short snapshots, and hold none between calls. They give
   * keys in order, and each key that is present throughout exactly once; they may or may not show
   * changes made since they began.
   */
  public <K, V> ConcurrentNavigableMap<K, V> map(String name, Codec<K> keys, Codec<V> values) {
    return map(name, keys, values, KeyRange.all());
  }

  /** The sub-map of {@link #map(String, Codec, Codec)} in a range, such as a prefix. */
  public <K, V> ConcurrentNavigableMap<K, V> map(
      String name, Codec<K> keys, Codec<V> values, KeyRange range) {
    return new MapView<>(new ViewRange<>(source(name, null), keys, range), values);
  }

  /**
   * Like {@link #map(String, Codec, Codec)}, but each entry that is written through the map gets
   * this expiry, also by {@code replace}, {@code merge} and the like. The first put creates the
   * index {@linkplain IndexOptions#withExpiry with expiry}; if it exists without, writes throw
   * {@link UnsupportedOperationException}.
   */
  public <K, V> ConcurrentNavigableMap<K, V> map(
      String name, Codec<K> keys, Codec<V> values, Expiry expiry) {
    Objects.requireNonNull(expiry, "expiry");
    return new MapView<>(new ViewRange<>(source(name, expiry), keys, KeyRange.all()), values);
  }

  /**
   * The keys of {@link #map(String, Codec, Codec)}, as a set that gives a new key an empty value.
   */
  public <K> NavigableSet<K> set(String name, Codec<K> keys) {
    return set(name, keys, KeyRange.all());
  }

  /** The subset of {@link #set(String, Codec)} in a range, such as a prefix. */
  public <K> NavigableSet<K> set(String name, Codec<K> keys, KeyRange range) {
    return new SetView<>(new ViewRange<>(source(name, null), keys, range), true);
  }

  private ViewSource source(String name, @Nullable Expiry expiry) {
    engine.requireOpen();
    Limits.checkIndexName(name); // Refuses a bad name now, not at the first use.
    return new ViewSource.OfStore(this, name, expiry);
  }

  /** Makes every commit that has returned survive power loss. */
  public void sync() {
    run(unused -> writable().sync());
  }

  /**
   * Writes what a new snapshot sees to a new, compact store of one file, while writes go on. The
   * target must not exist, and appears whole and durable or not at all. It works on a read-only
   * store too. The copy has no trace of entries that were removed or replaced, or have expired.
   */
  public void backup(Path target) {
    withProgress(entries -> {}).backup(target);
  }

  /**
   * Writes the bytes of a {@linkplain #backup(Path) backup} to a stream, which it flushes and
   * leaves open. It builds them in {@code java.io.tmpdir} first, and needs room there.
   *
   * @throws IOException from the stream
   */
  public void backup(OutputStream target) throws IOException {
    try (Snapshot snapshot = snapshot()) {
      engine.backup(
          snapshot.state, target, new Compaction(Set.of(), () -> snapshot.now, entries -> {}));
    } catch (RuntimeException | InternalError e) {
      throw failures.apply(e);
    }
  }

  /**
   * Adds what a new snapshot sees to a directory of {@link Backups}, which it creates if its parent
   * exists. The first backup is whole, and a later one has only the parts that have changed. Writes
   * go on meanwhile, and it works on a read-only store too.
   *
   * @throws IllegalArgumentException if the directory has backups of another store, or of a copy
   *     that has gone another way
   * @throws CorruptStoreException if a file that the new backup would build on is missing or is
   *     another
   * @throws StoreLockedException if another backup to the directory is under way
   */
  public Backup backupIncrementally(Path directory) {
    engine.requireOpen();
    return Backup.of(call(() -> BackupDirectory.add(engine, directory)));
  }

  /**
   * Waits until a new snapshot would have a {@linkplain Snapshot#commitNumber commit number} above
   * this one, and returns false if the time is up first. A read-only store learns of a commit
   * within about 10 ms. Another store that is moved to its path has numbers of its own.
   */
  public boolean awaitCommitAfter(long commitNumber, Duration timeout) throws InterruptedException {
    try {
      return engine.awaitCommit(commitNumber, TimeUnit.NANOSECONDS.convert(timeout));
    } catch (RuntimeException | InternalError e) {
      engine.requireOpen();
      throw failures.apply(e);
    }
  }

  /**
   * Rewrites the store into a file of full pages that replaces the old one in one step. Writers
   * wait meanwhile; snapshots do not. It needs room for the new file. The file system gets the old
   * file's space back when the snapshots from before are closed and, before Java 22, the garbage
   * collector has unmapped it. On Windows, which cannot replace a file in use, the store is
   * rewritten within its file. Like a {@linkplain #backup(Path) backup}, the result has no trace of
   * entries that a read does not show.
   */
  public void compact() {
    withProgress(entries -> {}).compact();
  }

  /**
   * Reads every page in use and checks checksums, key order, crit bits, counts, and that each page
   * is used or free exactly once. Writes may go on meanwhile.
   *
   * @throws CorruptStoreException at the first fault
   */
  public void verify() {
    withProgress(entries -> {}).verify();
  }

  /**
   * Backup, compaction and verification that tell {@code progress}, on the calling thread, how many
   * further entries are done. It must not call this store; if it throws, the work stops harmlessly
   * and the caller gets that exception.
   */
  public Upkeep withProgress(LongConsumer progress) {
    return new Upkeep(this, progress);
  }

  /** The figures as they are now. Waits for the writer's current call. */
  public StoreStats stats() {
    return new StoreStats(call(engine::stats));
  }

  /**
   * Rolls back an open transaction, ends all snapshots, and leaves the data file as the whole,
   * durable store. After a write has been refused for a failure or a full disk, the log files may
   * stay, and are then part of the store. Does nothing the second time.
   *
   * @throws StoreException if a commit that returned cannot be made durable; all is released anyway
   */
  @Override
  public void close() {
    try {
      engine.close();
    } catch (RuntimeException | InternalError e) {
      throw failures.apply(e);
    }
  }

  WritableEngine writable() {
    engine.requireOpen();
    if (engine instanceof WritableEngine writable) {
      return writable;
    }
    throw new UnsupportedOperationException(engine.path() + " is open read-only");
  }

  void run(Consumer<Engine> action) {
    call(
        () -> {
          action.accept(engine);
          return true;
        });
  }

  <T extends @Nullable Object> T call(Supplier<T> action) {
    try {
      return action.get();
    } catch (RuntimeException | InternalError e) {
      engine.requireOpen(); // Closing the store under a call makes it fail in any way.
      throw failures.apply(e);
    }
  }
}
