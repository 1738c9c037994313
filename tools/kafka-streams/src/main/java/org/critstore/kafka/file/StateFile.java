package org.critstore.kafka.file;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.query.Position;
import org.critstore.Cursor;
import org.critstore.Durability;
import org.critstore.Index;
import org.critstore.KeyRange;
import org.critstore.MutableIndex;
import org.critstore.Options;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.Transaction;
import org.critstore.kafka.file.Settings.Mode;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One partition of a state store on disk. For one thread at a time.
 *
 * <p>A write begins a transaction. Streams' next commit ends it with the offsets, unless {@link
 * EarlyCommits} has ended it before, so no crash leaves the entries behind the offsets. After a
 * failure the ended transaction stays in place, so offsets never follow writes that were lost.
 */
public final class StateFile implements AutoCloseable {
  public static final String FILE_NAME = "state.db";

  public static final String ENTRIES = "";

  private static final Logger LOG = LoggerFactory.getLogger(StateFile.class);

  /** About what the engine needs to find a change again. */
  private static final int BYTES_PER_CHANGE = 48;

  /** Threads share the count of {@link EarlyCommits}, so it rises in steps. */
  private static final int COUNTING_STEP = 4096;

  /** What has changed since Streams' last commit. */
  private enum Pending {
    NOTHING,
    /** Only changelog records, which Kafka has committed already. */
    RESTORED,
    WRITES
  }

  private record Batch(Transaction transaction, MutableIndex entries) {}

  private final Path directory;
  private final Store store;
  private final Mode mode;
  private final Position position;
  private Position committedPosition;
  private Map<TopicPartition, Long> offsets;
  private @Nullable Batch batch;
  private Pending pending = Pending.NOTHING;
  private long writtenBytes;
  private long uncountedBytes;

  private StateFile(Path directory, Store store, Mode mode, Ledger ledger) {
    this.directory = directory;
    this.store = store;
    this.mode = mode;
    offsets = ledger.offsets();
    position = ledger.position();
    committedPosition = position.copy();
  }

  /** {@code preparation} runs last in the transaction that makes the store ready. */
  public static StateFile open(
      Path directory, ValueFormat format, Settings settings, Consumer<Transaction> preparation) {
    // The changelog makes up for the newest commits, should power loss drop them.
    Options options = Options.defaults().withDurability(Durability.BUFFERED);
    Long budget = settings.writeBufferBytes();
    if (budget != null) {
      options = options.withWriteBufferBytes(budget);
    }
    Store store = Store.open(directory.resolve(FILE_NAME), options);
    try {
      return store.compute(
          transaction -> {
            prepare(transaction, directory, format, settings);
            preparation.accept(transaction);
            return new StateFile(directory, store, settings.mode(), new Ledger(transaction));
          });
    } catch (RuntimeException | Error e) {
      try (store) {
        throw e;
      }
    }
  }

  /** Empties a store that must be rebuilt, and brings the values to the wanted format. */
  private static void prepare(
      Transaction transaction, Path directory, ValueFormat wanted, Settings settings) {
    Ledger ledger = new Ledger(transaction);
    MutableIndex entries = transaction.index(ENTRIES);
    ValueFormat found = knownFormat(ledger, directory);
    if (ledger.isUnfinished()) {
      if (settings.hasChangelog()) {
        LOG.warn(
            "{} missed its exactly-once task's last commit, so it is emptied and rebuilt from its changelog",
            directory);
        entries.removeAll(KeyRange.all());
        ledger.clear();
        found = null;
      } else { // Release 1.1.0 marked such stores too, and a store may have had a changelog before.
        LOG.warn(
            "{} missed its exactly-once task's last commit and has no changelog, so it keeps its entries, which may include aborted writes",
            directory);
        ledger.setUnfinished(false);
      }
      ledger.setOffsets(settings.rebuildOffsets());
    }
    if (found == wanted) {
      return;
    }
    if (found != null) {
      if (found.compareTo(wanted) > 0) {
        throw new ProcessorStateException(
            "%s holds %s values and cannot be opened for %s ones; delete it to have it rebuilt from its changelog"
                .formatted(directory, found, wanted));
      }
      try (Cursor cursor = entries.cursor(KeyRange.all())) {
        while (cursor.next()) {
          entries.put(cursor.key(), found.upgrade(cursor.value(), wanted));
        }
      }
    }
    ledger.setFormat(wanted);
  }

  /**
   * Null in a new store. An unknown name may come with a ledger that this release would misread.
   */
  private static @Nullable ValueFormat knownFormat(Ledger ledger, Path directory) {
    String name = ledger.format();
    try {
      return name == null ? null : ValueFormat.valueOf(name);
    } catch (IllegalArgumentException e) {
      throw new ProcessorStateException(
          "%s has the format %s, which needs a newer release of CritStore; or delete it to have it rebuilt from its changelog"
              .formatted(directory, name),
          e);
    }
  }

  private boolean hidesWrites(IsolationLevel level) {
    return level == IsolationLevel.READ_COMMITTED
        && mode == Mode.TRANSACTIONAL
        && pending == Pending.WRITES;
  }

  public byte @Nullable [] get(byte[] key, IsolationLevel level) {
    if (key.length > Index.MAX_KEY_LENGTH) {
      return null;
    }
    if (batch != null && !hidesWrites(level)) {
      return batch.entries().get(key);
    }
    try (Snapshot snapshot = store.snapshot()) {
      return entriesOf(snapshot).get(key);
    }
  }

  public long size(IsolationLevel level) {
    try (Snapshot snapshot = snapshot(level)) {
      return entriesOf(snapshot).size();
    }
  }

  public Snapshot snapshot(IsolationLevel level) {
    return batch == null || hidesWrites(level) ? store.snapshot() : batch.transaction().snapshot();
  }

  public static Index entriesOf(Snapshot snapshot) {
    return snapshot.index(ENTRIES);
  }

  /** A copy. */
  public Position position(IsolationLevel level) {
    return (hidesWrites(level) ? committedPosition : position).copy();
  }

  /** Those of the last commit. */
  public Map<TopicPartition, Long> offsets() {
    return offsets;
  }

  public Mode mode() {
    return mode;
  }

  /** For changes that go with the write or restore just made, until the next call. */
  public MutableIndex index(String name) {
    return batch().transaction().index(name);
  }

  public long uncommittedBytes() {
    return mode == Mode.TRANSACTIONAL ? writtenBytes : 0;
  }

  /** The heap that changes have taken since this last gave more than zero. */
  public long takeUncountedBytes() {
    long bytes = uncountedBytes < COUNTING_STEP ? 0 : uncountedBytes;
    uncountedBytes -= bytes;
    return bytes;
  }

  /** A null value removes the key. {@code input} is the record being processed, if any. */
  public void write(byte[] key, byte @Nullable [] value, @Nullable RecordMetadata input) {
    if (pending != Pending.WRITES) {
      startWriting();
    }
    writtenBytes += apply(key, value);
    if (input != null && input.topic() != null) {
      position.withComponent(input.topic(), input.partition(), input.offset());
    }
  }

  private void startWriting() {
    if (mode == Mode.DIRECT_EXACTLY_ONCE) {
      // The next commit may be weeks away. By then the changelog has dropped the tombstones that a
      // restore from the present offsets would need.
      ledger().setUnfinished(true);
      commitBatch();
      store.sync();
    } else if (pending == Pending.RESTORED) {
      commitBatch(); // Restored records stay visible when the writes after them are hidden.
    }
    pending = Pending.WRITES;
  }

  public void restore(byte[] key, byte @Nullable [] value) {
    if (pending == Pending.NOTHING) {
      pending = Pending.RESTORED;
    }
    apply(key, value);
  }

  /** Returns the size of the key and value. */
  private long apply(byte[] key, byte @Nullable [] value) {
    if (value != null) {
      batch().entries().put(key, value);
    } else if (key.length <= Index.MAX_KEY_LENGTH) {
      batch().entries().remove(key);
    }
    long bytes = key.length + (value == null ? 0L : value.length);
    uncountedBytes += bytes + BYTES_PER_CHANGE;
    return bytes;
  }

  /**
   * As in Kafka's own stores, a null offset forgets its partition, and an empty map all of them.
   */
  public void commit(Map<TopicPartition, @Nullable Long> changes) {
    Map<TopicPartition, Long> next = new HashMap<>(changes.isEmpty() ? Map.of() : offsets);
    changes.forEach((partition, offset) -> next.compute(partition, (same, old) -> offset));
    if (pending == Pending.NOTHING && next.equals(offsets)) {
      return;
    }
    Ledger ledger = ledger();
    ledger.replaceOffsets(offsets, next);
    ledger.advanceTo(position);
    if (mode == Mode.DIRECT_EXACTLY_ONCE) {
      ledger.setUnfinished(false);
    }
    commitBatch();
    pending = Pending.NOTHING;
    writtenBytes = 0;
    offsets = next;
    committedPosition = position.copy();
    if (next.isEmpty()) {
      store.sync(); // There is no changelog to fall back on.
    }
  }

  /** Lets the entries get ahead of the offsets, unless Streams may yet take the writes back. */
  public void commitEarly() {
    if (mode != Mode.TRANSACTIONAL || pending != Pending.WRITES) {
      commitBatch();
    }
  }

  private Batch batch() {
    if (batch == null) {
      Transaction transaction = store.beginWrite();
      batch = new Batch(transaction, transaction.index(ENTRIES));
    }
    return batch;
  }

  private Ledger ledger() {
    return new Ledger(batch().transaction());
  }

  private void commitBatch() {
    if (batch != null) {
      batch.transaction().commit();
      batch = null;
    }
  }

  @Override
  public void close() {
    try (store) { // This rolls back what is left.
      if (pending == Pending.RESTORED || (pending == Pending.WRITES && mode == Mode.DIRECT)) {
        ledger().advanceTo(position);
        commitBatch();
      } else if (pending == Pending.WRITES) {
        LOG.warn(
            "{} is closed with writes that Streams has not committed, which are dropped",
            directory);
      }
    }
  }
}
