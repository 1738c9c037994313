package org.critstore.bench.stores;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntSupplier;
import org.critstore.BulkLoader;
import org.critstore.Changes;
import org.critstore.Codec;
import org.critstore.Cursor;
import org.critstore.Durability;
import org.critstore.Index;
import org.critstore.IndexOptions;
import org.critstore.KeyRange;
import org.critstore.MutableIndex;
import org.critstore.Options;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.Transaction;
import org.critstore.bench.data.DataSet;
import org.critstore.bench.data.Keys;
import org.critstore.bench.data.Values;
import org.jspecify.annotations.Nullable;

/** CritStore through its public API. Checksums are always on. */
final class CritStoreDatabase implements Database {
  static final String INDEX = "entries";

  private final Store store;
  private final Backend variant;

  CritStoreDatabase(Path directory, Access access, IndexOptions index, Backend variant) {
    this.variant = variant;
    Durability durability = access == Access.SYNC ? Durability.SYNC : Durability.BUFFERED;
    store = Store.open(directory.resolve("store"), Options.defaults().withDurability(durability));
    if (access != Access.READ) {
      store.write(transaction -> transaction.index(INDEX, index));
    }
  }

  @Override
  public Reader reader() {
    return new SnapshotReader();
  }

  @Override
  public Writer writer() {
    return new TransactionWriter();
  }

  @Override
  public void load(int size, IntFunction<byte[]> keyOfRank, Values values) {
    try (Transaction transaction = store.beginWrite()) {
      try (BulkLoader loader = transaction.index(INDEX).bulkLoader()) {
        for (int rank = 0; rank < size; rank++) {
          loader.add(keyOfRank.apply(rank), values.of(rank, 0));
        }
      }
      transaction.commit();
    }
  }

  @Override
  public void compact() {
    store.compact();
  }

  @Override
  public void backUp(Path directory) {
    store.backupIncrementally(directory);
  }

  /** The changes are merged, and another merge lies between, so that the trees must be compared. */
  @Override
  public IntSupplier changesBy(Runnable action) {
    Snapshot before = store.snapshot();
    action.run();
    for (int merges = 0; merges < 2; merges++) {
      store.write(
          transaction -> {
            transaction.dropIndex("empty");
            transaction.index("empty").bulkLoader().close();
          });
    }
    Snapshot after = store.snapshot();
    return variant == Backend.CRITSTORE_SCANNING
        ? () -> scanBoth(before, after)
        : () -> changes(before, after);
  }

  private static int changes(Snapshot before, Snapshot after) {
    int count = 0;
    for (Changes changes = after.changesSince(before, INDEX); changes.next(); ) {
      count +=
          changes.key().length > 0 && !Arrays.equals(changes.oldValue(), changes.newValue())
              ? 1
              : 0;
    }
    return count;
  }

  /** For two snapshots with the same keys. It allocates nothing for an entry. */
  private static int scanBoth(Snapshot before, Snapshot after) {
    Cursor old = before.index(INDEX).cursor(KeyRange.all());
    Cursor fresh = after.index(INDEX).cursor(KeyRange.all());
    byte[] one = new byte[Keys.MAX_LENGTH + DataSet.VALUES_100.valueLength()];
    byte[] other = one.clone();
    int count = 0;
    while (old.next() && fresh.next()) {
      boolean same =
          Arrays.equals(one, 0, old.key(one), other, 0, fresh.key(other))
              && Arrays.equals(one, 0, old.value(one), other, 0, fresh.value(other));
      count += same ? 0 : 1;
    }
    return count;
  }

  @Override
  public void close() {
    store.sync();
    store.close();
  }

  @SuppressWarnings("NullAway.Init") // Set by begin, and the cursor by seek.
  private final class SnapshotReader implements Reader {
    private @Nullable Map<byte[], byte[]> map;
    private Snapshot snapshot;
    private Index index;
    private Cursor cursor;

    @Override
    public void begin() {
      snapshot = store.snapshot();
      index = snapshot.index(INDEX);
    }

    @Override
    public void end() {
      snapshot.close();
    }

    @Override
    public int get(byte[] key, byte[] into) {
      return index.get(key, into);
    }

    @Override
    public byte @Nullable [] fetch(byte[] key, int length) {
      if (map == null) {
        map = store.map(INDEX, Codec.BYTES, Codec.BYTES);
      }
      return map.get(key);
    }

    @Override
    public boolean seek(byte[] key) {
      cursor = index.cursor(KeyRange.all());
      return cursor.seek(key);
    }

    @Override
    public boolean next() {
      return cursor.next();
    }

    @Override
    public int key(byte[] into) {
      return cursor.key(into);
    }

    @Override
    public int value(byte[] into) {
      return cursor.value(into);
    }
  }

  @SuppressWarnings("NullAway.Init") // Set by begin.
  private final class TransactionWriter implements Writer {
    private Transaction transaction;
    private MutableIndex index;

    @Override
    public void begin() {
      transaction = store.beginWrite();
      index = transaction.index(INDEX);
    }

    @Override
    public void put(byte[] key, byte[] value) {
      index.put(key, value);
    }

    @Override
    public void delete(byte[] key) {
      index.remove(key);
    }

    @Override
    public void commit() {
      transaction.commit();
    }

    @Override
    public void update(byte[] key, byte[] value, Runnable change) {
      Function<Transaction, Boolean> work =
          each -> {
            MutableIndex entries = each.index(INDEX);
            entries.get(key, value);
            change.run();
            entries.put(key, value);
            return true;
          };
      if (variant == Backend.CRITSTORE_EXCLUSIVE) {
        store.compute(work);
      } else {
        store.transact(work);
      }
    }
  }
}
