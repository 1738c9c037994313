package org.critstore.kafka;

import static org.apache.kafka.common.IsolationLevel.READ_UNCOMMITTED;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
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
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.critstore.CorruptStoreException;
import org.critstore.Index;
import org.critstore.KeyRange;
import org.critstore.StoreException;
import org.jspecify.annotations.Nullable;

/**
 * Kafka's store interface over a {@link StateFile}, which this object's monitor guards. Streams may
 * initialize it again after closing it.
 */
sealed class CritKeyValueStore extends RangeScans implements KeyValueStore<Bytes, byte[]> {
  private final String name;
  private final ValueFormat format;

  /** Null unless the store is open. */
  private volatile @Nullable Opened opened;

  private record Opened(StateFile file, StateStoreContext context, boolean foundCheckpoint) {
    void write(Bytes key, byte @Nullable [] value) {
      file.write(key.get(), value, context.recordMetadata().orElse(null));
    }
  }

  // Streams tells by these markers what to pack into the values that it restores.
  private static final class Timestamped extends CritKeyValueStore
      implements TimestampedBytesStore {
    Timestamped(String name) {
      super(name, ValueFormat.TIMESTAMPED);
    }
  }

  private static final class WithHeaders extends CritKeyValueStore implements HeadersBytesStore {
    WithHeaders(String name) {
      super(name, ValueFormat.HEADERS);
    }
  }

  private CritKeyValueStore(String name, ValueFormat format) {
    this.name = name;
    this.format = format;
  }

  static CritKeyValueStore of(String name, ValueFormat format) {
    return switch (format) {
      case PLAIN -> new CritKeyValueStore(name, format);
      case TIMESTAMPED -> new Timestamped(name);
      case HEADERS -> new WithHeaders(name);
    };
  }

  @Override
  public void init(StateStoreContext context, StateStore root) {
    Path directory = context.stateDir().toPath().resolve(name);
    try {
      StateFile file = StateFile.open(directory, format, Settings.of(context));
      opened = new Opened(file, context, hasLegacyCheckpoint(context));
    } catch (IOException | StoreException e) {
      throw failure("open", e);
    }
    try {
      context.register(root, (BatchingStateRestoreCallback) this::restoreAll);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  private static boolean hasLegacyCheckpoint(StateStoreContext context) {
    return Files.exists(context.stateDir().toPath().resolve(".checkpoint"));
  }

  private void restoreAll(Collection<KeyValue<byte[], byte[]>> records) {
    run("restore", open -> records.forEach(entry -> open.file().restore(entry.key, entry.value)));
  }

  @Override
  public void commit(Map<TopicPartition, Long> changelogOffsets) {
    run(
        "commit",
        open -> {
          // Kafka before 4.3 kept offsets in a file. Streams commits those to whichever store has
          // the name now, and then deletes the file; but they describe another store's entries.
          if (!(open.foundCheckpoint() && hasLegacyCheckpoint(open.context()))) {
            open.file().commit(changelogOffsets);
          }
        });
  }

  @Override
  public @Nullable Long committedOffset(TopicPartition partition) {
    return this.<@Nullable Long>call("read", open -> open.file().committedOffset(partition));
  }

  @Override
  @SuppressWarnings("deprecation") // Without it, Streams keeps the offsets in a file of its own.
  public boolean managesOffsets() {
    return true;
  }

  @Override
  public synchronized long approximateNumUncommittedBytes() {
    Opened open = opened;
    return open == null ? 0 : open.file().uncommittedBytes();
  }

  @Override
  public void put(Bytes key, byte @Nullable [] value) {
    requireStorable(key, value);
    run("write", open -> open.write(key, value));
  }

  @Override
  public void putAll(List<KeyValue<Bytes, byte[]>> entries) {
    entries.forEach(entry -> requireStorable(entry.key, entry.value));
    run("write", open -> entries.forEach(entry -> open.write(entry.key, entry.value)));
  }

  private void requireStorable(Bytes key, byte @Nullable [] value) {
    int keyLength = Objects.requireNonNull(key, "key cannot be null").get().length;
    if (value != null
        && (keyLength > Index.MAX_KEY_LENGTH || value.length > Index.MAX_VALUE_LENGTH)) {
      throw new ProcessorStateException(
          "Store %s cannot hold a key of %s bytes with a value of %s; the limits are %s and %s"
              .formatted(
                  name, keyLength, value.length, Index.MAX_KEY_LENGTH, Index.MAX_VALUE_LENGTH));
    }
  }

  @Override
  public synchronized byte @Nullable [] putIfAbsent(Bytes key, byte @Nullable [] value) {
    byte[] present = get(key);
    if (present == null && value != null) {
      put(key, value);
    }
    return present;
  }

  @Override
  public synchronized byte @Nullable [] delete(Bytes key) {
    byte[] present = get(key);
    put(key, null);
    return present;
  }

  @Override
  public byte @Nullable [] get(Bytes key) {
    return getAt(READ_UNCOMMITTED, key);
  }

  private byte @Nullable [] getAt(IsolationLevel level, Bytes key) {
    Objects.requireNonNull(key, "key cannot be null");
    return this.<byte @Nullable []>call("read", open -> open.file().get(key.get(), level));
  }

  /** The exact number. */
  @Override
  public long approximateNumEntries() {
    return sizeAt(READ_UNCOMMITTED);
  }

  private long sizeAt(IsolationLevel level) {
    return call("read", open -> open.file().size(level));
  }

  @Override
  KeyValueIterator<Bytes, byte[]> scan(KeyRange range, boolean forward) {
    return scanAt(READ_UNCOMMITTED, range, forward);
  }

  private SnapshotIterator scanAt(IsolationLevel level, KeyRange range, boolean forward) {
    return call(
        "scan",
        open ->
            new SnapshotIterator(this, open.file(), open.file().snapshot(level), range, forward));
  }

  @Override
  public ReadOnlyKeyValueStore<Bytes, byte[]> readOnly(IsolationLevel level) {
    Objects.requireNonNull(level, "isolationLevel cannot be null");
    return new RangeScans() {
      @Override
      public byte @Nullable [] get(Bytes key) {
        return getAt(level, key);
      }

      @Override
      public long approximateNumEntries() {
        return sizeAt(level);
      }

      @Override
      KeyValueIterator<Bytes, byte[]> scan(KeyRange range, boolean forward) {
        return scanAt(level, range, forward);
      }
    };
  }

  /** The answer and its position are of one instant. */
  @Override
  public synchronized <R> QueryResult<R> query(
      Query<R> query, PositionBound bound, QueryConfig config) {
    long start = System.nanoTime();
    Opened open = opened;
    Integer partition = open == null ? null : open.context().taskId().partition();
    Position position = positionAt(config.getIsolationLevel());
    QueryResult<R> result;
    if (!InteractiveQueries.isKnown(query)) {
      result = QueryResult.forUnknownQueryType(query, this);
    } else if (partition == null || !InteractiveQueries.hasReached(position, bound, partition)) {
      result = QueryResult.notUpToBound(position, bound, partition);
    } else {
      result = InteractiveQueries.run(query, readOnly(config.getIsolationLevel()));
    }
    result.setPosition(position);
    if (config.isCollectExecutionInfo()) {
      result.addExecutionInfo(
          "Handled in " + getClass() + " in " + (System.nanoTime() - start) + "ns");
    }
    return result;
  }

  @Override
  public Position getPosition() {
    return positionAt(READ_UNCOMMITTED);
  }

  private synchronized Position positionAt(IsolationLevel level) {
    Opened open = opened;
    return open == null ? Position.emptyPosition() : open.file().position(level);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public boolean persistent() {
    return true;
  }

  @Override
  public boolean isOpen() {
    return opened != null;
  }

  final boolean isOpenOn(StateFile file) {
    Opened open = opened;
    return open != null && open.file() == file;
  }

  @Override
  public synchronized void close() {
    if (isOpen()) {
      run(
          "close",
          open -> {
            opened = null;
            open.file().close();
          });
    }
  }

  private void run(String verb, Consumer<Opened> action) {
    call(
        verb,
        open -> {
          action.accept(open);
          return true;
        });
  }

  private synchronized <T extends @Nullable Object> T call(
      String verb, Function<Opened, T> action) {
    Opened open = opened;
    if (open == null) {
      throw new InvalidStateStoreException("Store " + name + " is currently closed");
    }
    try {
      return action.apply(open);
    } catch (StoreException | IllegalStateException | IllegalArgumentException e) {
      throw failure(verb, e);
    }
  }

  final ProcessorStateException failure(String verb, Exception cause) {
    String advice =
        cause instanceof CorruptStoreException
            ? ". Delete the store's directory to have it rebuilt from its changelog"
            : "";
    return new ProcessorStateException(
        "Cannot " + verb + " store " + name + ": " + cause + advice, cause);
  }
}
