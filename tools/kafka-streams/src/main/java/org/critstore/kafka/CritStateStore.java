package org.critstore.kafka;

import static org.apache.kafka.common.IsolationLevel.READ_UNCOMMITTED;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.BatchingStateRestoreCallback;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.critstore.CorruptStoreException;
import org.critstore.Index;
import org.critstore.StoreException;
import org.critstore.Transaction;
import org.critstore.kafka.file.CheckpointFile;
import org.critstore.kafka.file.EarlyCommits;
import org.critstore.kafka.file.KafkaVersion;
import org.critstore.kafka.file.Ledger;
import org.critstore.kafka.file.RocksDbFiles;
import org.critstore.kafka.file.Settings;
import org.critstore.kafka.file.StateFile;
import org.critstore.kafka.file.TaskInternals;
import org.critstore.kafka.file.ValueFormat;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What all stores share: a {@link StateFile}, which this object's monitor guards, and its life in a
 * task. Streams may initialize a store again after closing it.
 */
abstract class CritStateStore implements StateStore, EarlyCommits.Member {
  private static final Logger LOG = LoggerFactory.getLogger(CritStateStore.class);

  private final String name;
  private final ValueFormat format;

  /** Null until the first init. It outlives a close, for queries that come too late. */
  private volatile @Nullable Opened opened;

  private volatile boolean open;

  /** From a commit that no call on this store asked for. */
  private @Nullable RuntimeException earlyCommitFailure;

  /** {@code root} is the outermost of Kafka's wrappers around this store. */
  record Opened(
      StateFile file,
      StateStoreContext context,
      StateStore root,
      CheckpointFile checkpoint,
      EarlyCommits earlyCommits) {
    void write(byte[] key, byte @Nullable [] value) {
      file.write(key, value, context.recordMetadata().orElse(null));
    }
  }

  CritStateStore(String name, ValueFormat format) {
    this.name = name;
    this.format = format;
  }

  /** The name of the store's directory in the task's. */
  abstract String directoryName();

  /** Where Kafka's RocksDB store of this kind keeps its files. */
  abstract Path rocksDbDirectory(StateStoreContext context);

  /** Runs in the transaction that opens the file. */
  void prepare(Transaction transaction, StateStoreContext context) {}

  abstract void restore(StateFile file, byte[] key, byte @Nullable [] value);

  /** One of Kafka's read-only stores, of this store's kind. */
  abstract Object view(IsolationLevel level);

  @Override
  public final void init(StateStoreContext context, StateStore root) {
    Opened state = openFile(context, root);
    BatchingStateRestoreCallback restorer =
        records ->
            change(
                "restore",
                now -> records.forEach(entry -> restore(now.file(), entry.key, entry.value)));
    try {
      if (KafkaVersion.STORES_KEEP_OFFSETS) {
        context.register(root, restorer);
      } else {
        CheckpointFile checkpoint = state.checkpoint();
        checkpoint.register(
            state.file().offsets(),
            () -> context.register(root, restorer, () -> commit(checkpoint.currentOffsets())));
      }
    } catch (IOException | RuntimeException e) {
      open = false;
      state.earlyCommits().leave(this);
      StateFile file = state.file();
      try (file) {
        throw e instanceof RuntimeException refusal ? refusal : failure("open", e);
      }
    }
  }

  private synchronized Opened openFile(StateStoreContext context, StateStore root) {
    Settings settings = Settings.of(context, name);
    Path directory = context.stateDir().toPath().resolve(directoryName());
    try {
      boolean tookOver =
          RocksDbFiles.displace(
              context, name, rocksDbDirectory(context), directory, settings.hasChangelog());
      CheckpointFile checkpoint = new CheckpointFile(context, name);
      StateFile file =
          StateFile.open(
              directory,
              format,
              settings,
              first -> {
                if (tookOver) {
                  new Ledger(first).setOffsets(settings.rebuildOffsets());
                }
                prepare(first, context);
              });
      Opened state = new Opened(file, context, root, checkpoint, EarlyCommits.of(settings));
      opened = state;
      earlyCommitFailure = null;
      open = true;
      state.earlyCommits().join(this);
      return state;
    } catch (IOException | RuntimeException e) {
      if (!settings.hasChangelog()) {
        TaskInternals.spareDirectory(context);
      }
      throw e instanceof RuntimeException refusal && !(e instanceof StoreException)
          ? refusal
          : failure("open", e);
    }
  }

  /** Does nothing on a closed store, as in Kafka's own. */
  @Override
  public final synchronized void commit(Map<TopicPartition, Long> changelogOffsets) {
    if (open && !requireOpen().checkpoint().isBeingMigrated()) {
      call(
          "commit",
          now -> {
            now.file().commit(changelogOffsets);
            return true;
          });
    }
  }

  @Override
  public final synchronized void commitEarly() {
    if (open && earlyCommitFailure == null) {
      try {
        requireOpen().file().commitEarly();
      } catch (RuntimeException e) {
        LOG.error("Store {} failed to commit its entries, so its next call will fail", name, e);
        earlyCommitFailure = e;
      }
    }
  }

  /**
   * Before Kafka 4.3, this is the only commit that a global store gets. A processor may call it
   * too, which must not pass for the end of an exactly-once transaction.
   */
  @Override
  @SuppressWarnings("deprecation")
  public final synchronized void flush() {
    if (open && !KafkaVersion.STORES_KEEP_OFFSETS) {
      Opened state = requireOpen();
      if (state.file().mode() == Settings.Mode.DIRECT) {
        commit(state.checkpoint().currentOffsets());
      }
    }
  }

  @Override
  public final @Nullable Long committedOffset(TopicPartition partition) {
    return this.<@Nullable Long>call("read", now -> now.file().offsets().get(partition));
  }

  @Override
  @SuppressWarnings("deprecation") // Without it, Streams keeps the offsets in a file of its own.
  public final boolean managesOffsets() {
    return true;
  }

  @Override
  public final synchronized long approximateNumUncommittedBytes() {
    return open ? requireOpen().file().uncommittedBytes() : 0;
  }

  /** The answer and its position are of one instant. */
  @Override
  public final synchronized <R> QueryResult<R> query(
      Query<R> query, PositionBound bound, QueryConfig config) {
    long start = System.nanoTime();
    Opened state = opened;
    IsolationLevel level =
        KafkaVersion.HAS_TRANSACTIONAL_STORES ? config.getIsolationLevel() : READ_UNCOMMITTED;
    Position position = positionAt(level);
    QueryResult<R> result;
    if (!InteractiveQueries.isKnown(query)) {
      result = QueryResult.forUnknownQueryType(query, this);
    } else if (state == null) {
      result = QueryResult.notUpToBound(position, bound, null);
    } else if (!InteractiveQueries.hasReached(
        position, bound, state.context().taskId().partition())) {
      result = QueryResult.notUpToBound(position, bound, state.context().taskId().partition());
    } else {
      result = InteractiveQueries.run(query, view(level), state.root());
    }
    result.setPosition(position);
    if (config.isCollectExecutionInfo()) {
      result.addExecutionInfo(
          "Handled in " + getClass() + " in " + (System.nanoTime() - start) + "ns");
    }
    return result;
  }

  @Override
  public final Position getPosition() {
    return positionAt(READ_UNCOMMITTED);
  }

  private synchronized Position positionAt(IsolationLevel level) {
    Opened state = opened;
    return state == null ? Position.emptyPosition() : state.file().position(level);
  }

  @Override
  public final String name() {
    return name;
  }

  @Override
  public final boolean persistent() {
    return true;
  }

  @Override
  public final boolean isOpen() {
    return open;
  }

  final boolean isOpenOn(StateFile file) {
    Opened state = opened;
    return open && state != null && state.file() == file;
  }

  @Override
  public final synchronized void close() {
    if (!open) {
      return;
    }
    Opened state = requireOpen();
    try (StateFile file = state.file()) {
      if (Settings.isGlobal(state.context())) {
        flush(); // Streams moved the offsets on after the last one.
      }
      state.checkpoint().withdraw(file.offsets());
    } catch (IOException | StoreException | IllegalStateException e) {
      throw failure("close", e);
    } finally {
      open = false;
      state.earlyCommits().leave(this);
    }
  }

  /** {@code overhead} is what the store adds to each key. */
  final void requireStorable(Bytes key, int overhead, byte @Nullable [] value) {
    int keyLength = Objects.requireNonNull(key, "key cannot be null").get().length;
    int keyLimit = Index.MAX_KEY_LENGTH - overhead;
    if (value != null && (keyLength > keyLimit || value.length > Index.MAX_VALUE_LENGTH)) {
      throw new ProcessorStateException(
          "Store %s cannot hold a key of %s bytes with a value of %s; the limits are %s and %s"
              .formatted(name, keyLength, value.length, keyLimit, Index.MAX_VALUE_LENGTH));
    }
  }

  /** Gives Kafka's own warning, word for word, as users and Kafka's tests search logs for it. */
  static void warnIfReversed(@Nullable Bytes from, @Nullable Bytes to) {
    if (from != null && to != null && from.compareTo(to) > 0) {
      LOG.warn(
          "Returning empty iterator for fetch with invalid key range: from > to. This may be due"
              + " to range arguments set in the wrong order, or serdes that don't preserve"
              + " ordering when lexicographically comparing the serialized bytes. Note that the"
              + " built-in numerical serdes do not follow this for negative numbers");
    }
  }

  final Opened requireOpen() {
    Opened state = opened;
    if (!open || state == null) {
      throw new InvalidStateStoreException("Store " + name + " is currently closed");
    }
    return state;
  }

  /** No commit comes between the writes of one action. */
  final synchronized void change(String verb, Consumer<Opened> action) {
    long bytes =
        call(
            verb,
            state -> {
              action.accept(state);
              return state.file().takeUncountedBytes();
            });
    if (bytes > 0) {
      requireOpen().earlyCommits().count(this, bytes);
    }
  }

  final synchronized <T extends @Nullable Object> T call(String verb, Function<Opened, T> action) {
    Opened state = requireOpen();
    if (earlyCommitFailure != null) {
      throw failure(verb, earlyCommitFailure);
    }
    try {
      return action.apply(state);
    } catch (StoreException | IllegalStateException | IllegalArgumentException e) {
      throw failure(verb, e);
    }
  }

  final ProcessorStateException failure(String verb, Exception cause) {
    String advice =
        cause instanceof CorruptStoreException
            ? ". Delete the store's directory to have it rebuilt from its changelog, if it has one"
            : "";
    return new ProcessorStateException(
        "Cannot " + verb + " store " + name + ": " + cause + advice, cause);
  }
}
