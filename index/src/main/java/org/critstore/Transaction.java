package org.critstore;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.critstore.engine.IndexWriter;
import org.critstore.engine.Marks;
import org.critstore.engine.Overlap;
import org.critstore.engine.Uploads;
import org.critstore.engine.WritableEngine;
import org.critstore.engine.WriteSession;
import org.critstore.engine.state.State;
import org.critstore.guard.IndexGuard;
import org.critstore.guard.WriteGuard;
import org.critstore.option.Feature;
import org.critstore.option.LayerStack;
import org.critstore.option.Limits;
import org.critstore.option.StoredOptions;
import org.jspecify.annotations.Nullable;

/**
 * Changes to any number of indexes that take effect together or not at all. It may be far larger
 * than memory. For one thread at a time, and free to move between threads. Until it ends, other
 * writers wait, unless it is {@linkplain Store#beginConcurrent concurrent}.
 *
 * <p>It ends by {@link #commit}, by {@link #close}, which any thread may call, by a {@link
 * StoreException} from a write, or with its store. Then it and its indexes, cursors and savepoints
 * throw {@link IllegalStateException}. So do {@code commit}, {@code savepoint} and {@code snapshot}
 * while a {@link BulkLoader} is open. One that is dropped, with all that it gave, is rolled back
 * with a warning when the garbage collector finds it.
 */
public final class Transaction implements AutoCloseable {
  final Store store;
  private final WritableEngine engine;
  final WriteGuard guard;

  /** Null unless it began as a concurrent one. */
  final @Nullable Uploads uploads;

  private final WriteSession session;

  private @Nullable BulkLoader loader;

  /** The handles of an index share its layers, which keep some of what they have read. */
  private final Map<Definition, LayerStack> layers = new HashMap<>(0);

  /** Read when it is first needed. */
  private long now = Store.NO_TIME;

  private long commitNumber = -1;

  private record Definition(String name, int features) {}

  static Transaction of(Store store, WritableEngine engine, WriteSession session) {
    try {
      return new Transaction(store, engine, session, null);
    } catch (Error e) {
      engine.rollback(session); // No one else could, and all writers would wait.
      throw e;
    }
  }

  /** {@code onEnd} runs once, also if this fails. */
  static Transaction concurrent(
      Store store, WritableEngine engine, Uploads uploads, Runnable onEnd) {
    Overlap overlap = null;
    try {
      overlap = new Overlap(engine, store::now, onEnd);
      Transaction transaction = new Transaction(store, engine, overlap.session(), uploads);
      transaction.guard.startConcurrently(overlap, Transaction::parts, transaction::catchUp);
      transaction.now = overlap.startTime;
      return transaction;
    } catch (RuntimeException | Error e) {
      (overlap == null ? onEnd : (Runnable) overlap::end).run();
      throw e;
    }
  }

  private Transaction(
      Store store, WritableEngine engine, WriteSession session, @Nullable Uploads uploads) {
    this.store = store;
    this.engine = engine;
    this.session = session;
    this.uploads = uploads;
    guard = new WriteGuard(engine, session, store.failures);
  }

  private static Object parts(Object answer) {
    if (answer instanceof Suggestion found) {
      return List.of(found.key(), found.value(), found.edits(), found.weight());
    }
    return answer instanceof Entry entry ? List.of(entry.key(), entry.value()) : answer;
  }

  /** The calls are repeated at the time of the turn, as earlier commits may have seen that time. */
  private void catchUp() {
    now = store.now();
    forgetUndone();
    // Without the turn, the sweeper may have found an index absent that this one creates.
    layers.forEach(
        (index, stack) -> {
          if (stack.expiring != null) {
            store.sweeper.watch(index.name());
          }
        });
  }

  private void forgetUndone() {
    layers.values().forEach(stack -> stack.forgetUndone(now));
  }

  /** For a transaction that the user must end. */
  Transaction closedIfDropped() {
    guard.rollBackIfDropped();
    return this;
  }

  /**
   * Creates the index, without options, if it is absent. The default index is named "".
   *
   * @throws IllegalArgumentException if the name has an unpaired surrogate, or more than {@link
   *     Index#MAX_KEY_LENGTH} bytes in UTF-8
   */
  public MutableIndex index(String name) {
    Limits.checkIndexName(name);
    // Who creates the index is no answer that must stay the same.
    IndexWriter existing =
        guard.isConcurrent()
            ? null
            : guard.<@Nullable IndexWriter>call(() -> session.existing(name));
    return open(
        existing != null ? existing : guard.write(() -> session.index(name)), StoredOptions.NONE);
  }

  /**
   * Creates the index with these options if it is absent. If it exists without a key type, it gets
   * that of the options. An index that is compressed may be asked for without compression, as a
   * {@linkplain Upkeep#compactAndCompress compaction} can turn that on.
   *
   * @throws IllegalArgumentException if it exists with other options, or for a name that {@link
   *     #index(String)} refuses; the transaction stays usable
   */
  public MutableIndex index(String name, IndexOptions options) {
    MutableIndex index = indexCreatedByPut(name, options);
    index.define(options.stored);
    return index;
  }

  /** Like {@link #index}, but an absent index stays absent until something is put in it. */
  MutableIndex indexCreatedByPut(String name, IndexOptions ifAbsent) {
    Limits.checkIndexName(name);
    return open(guard.call(() -> session.handle(name)), ifAbsent.stored);
  }

  private MutableIndex open(IndexWriter writer, StoredOptions ifAbsent) {
    IndexGuard own = new IndexGuard(engine, guard, writer, ifAbsent);
    return new MutableIndex(this, own, layersOf(writer, own.options));
  }

  private LayerStack layersOf(IndexWriter writer, StoredOptions options) {
    if (!options.hasLayers()) {
      return new LayerStack(options, writer, store.symbolTables, Store.NO_TIME);
    }
    if (options.has(Feature.EXPIRY)) {
      store.sweeper.watch(writer.name());
      guard.dependOnTime();
    }
    long time = options.has(Feature.EXPIRY) ? now() : Store.NO_TIME;
    return layers.computeIfAbsent(
        new Definition(writer.name(), options.features()),
        absent -> new LayerStack(options, writer, store.symbolTables, time));
  }

  private long now() {
    if (now == Store.NO_TIME) {
      now = store.now();
    }
    return now;
  }

  /** The indexes that exist in this transaction, in code point order. */
  public List<String> indexNames() {
    return guard.call(session::names);
  }

  /**
   * Removes an index, whole pages at a time, and returns whether it existed. A {@link MutableIndex}
   * of it then reads as empty, and a put creates it again.
   */
  public boolean dropIndex(String name) {
    Limits.checkIndexName(name);
    IndexWriter index = guard.write(() -> session.handle(name));
    requireNotLoading(index);
    return guard.write(
        () -> {
          forgetUndone();
          return index.drop();
        });
  }

  /**
   * All indexes as this transaction has them now, uncommitted changes included. Like any snapshot
   * it is for any thread, and stays as it is until it is closed: through later writes, a commit or
   * a rollback. A concurrent transaction takes the turn for it.
   */
  public Snapshot snapshot() {
    guard.takeTurn();
    return draft();
  }

  /** A snapshot whose reads no conflict check sees. */
  Snapshot draft() {
    requireNoLoader();
    long time = now();
    State state = guard.isConcurrent() ? guard.pin() : guard.call(session::pin);
    return new Snapshot(store, engine, state, time).ofTransaction().closedIfDropped();
  }

  /** Marks the present state, so that later changes can be undone. Savepoints nest. */
  public Savepoint savepoint() {
    requireNoLoader();
    Savepoint savepoint = new Savepoint(this);
    guard.run(() -> savepoint.mark = session.mark());
    return savepoint;
  }

  void rollbackTo(Savepoint savepoint) {
    requireActive(savepoint.mark());
    guard.run(
        () -> {
          forgetUndone();
          session.rollbackTo(savepoint.mark());
        });
  }

  void release(Savepoint savepoint) {
    requireActive(savepoint.mark());
    guard.run(() -> session.release(savepoint.mark()));
  }

  private void requireActive(Marks.Mark mark) {
    requireNoLoader();
    if (!session.has(mark)) {
      throw new IllegalStateException("the savepoint was released, or an earlier one rolled back");
    }
  }

  BulkLoader startLoading(MutableIndex index) {
    requireNoLoader();
    guard.takeTurn();
    loader = new BulkLoader(index);
    return loader;
  }

  void requireNotLoading(IndexWriter index) {
    if (loader != null && loader.isLoading(index)) {
      requireNoLoader();
    }
  }

  boolean hasOpenLoader() {
    return loader != null && loader.isOpen();
  }

  private void requireNoLoader() {
    guard.requireOpen();
    if (hasOpenLoader()) {
      throw new IllegalStateException("a bulk loader is open; close it first");
    }
  }

  /**
   * Makes the changes visible and as durable as the store's {@link Durability} says, and ends the
   * transaction.
   *
   * @throws ConflictException if it is concurrent, and another commit has changed what it read
   * @throws StoreException if the disk has no room for the commit, which then has no effect; or if
   *     the disk fails. The store then refuses writes until it is opened again, and will have all
   *     of this commit or none of it.
   */
  public void commit() {
    requireNoLoader();
    commitNumber = guard.commit();
  }

  /**
   * The {@linkplain Snapshot#commitNumber number} of the commit that has this transaction's
   * changes; or without changes, of the one that it read.
   *
   * @throws IllegalStateException unless it has committed
   */
  public long commitNumber() {
    if (commitNumber < 0) {
      throw new IllegalStateException("the transaction has not committed");
    }
    return commitNumber;
  }

  /** Rolls back, unless the transaction has ended. */
  @Override
  public void close() {
    guard.rollback("the transaction is closed");
  }
}
