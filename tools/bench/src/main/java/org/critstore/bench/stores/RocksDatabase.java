package org.critstore.bench.stores;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.agrona.CloseHelper;
import org.critstore.bench.data.Records;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BackupEngine;
import org.rocksdb.BackupEngineOptions;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Cache;
import org.rocksdb.CompressionType;
import org.rocksdb.DataBlockIndexType;
import org.rocksdb.HyperClockCache;
import org.rocksdb.OptimisticTransactionDB;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Status;
import org.rocksdb.Transaction;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** RocksDB with its log on. */
final class RocksDatabase implements Database {
  static {
    RocksDB.loadLibrary();
  }

  private static final long DEFAULT_CACHE_BYTES = 32 << 20;
  private static final long POLL_NANOS = 20_000_000;

  private final Cache cache = new HyperClockCache(DEFAULT_CACHE_BYTES, 0, -1, false);
  private final BloomFilter filter = new BloomFilter(10);
  private final Options options;
  private final WriteOptions writeOptions;
  private final ReadOptions readOptions = new ReadOptions();
  private final List<WriteBatch> batches = Collections.synchronizedList(new ArrayList<>());
  private final RocksDB db;

  RocksDatabase(Path directory, Access access, Consumer<Options> variant, boolean optimistic) {
    options =
        new Options()
            .setCreateIfMissing(true)
            .setCompressionType(CompressionType.NO_COMPRESSION)
            .setIncreaseParallelism(Math.max(2, Runtime.getRuntime().availableProcessors()))
            .setBytesPerSync(1 << 20)
            .setTableFormatConfig(
                new BlockBasedTableConfig()
                    .setBlockCache(cache)
                    .setFilterPolicy(filter)
                    .setDataBlockIndexType(DataBlockIndexType.kDataBlockBinaryAndHash));
    variant.accept(options);
    writeOptions = new WriteOptions().setSync(access == Access.SYNC);
    try {
      String path = directory.toString();
      db = optimistic ? OptimisticTransactionDB.open(options, path) : RocksDB.open(options, path);
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  static void useLz4(Options options) {
    options.setCompressionType(CompressionType.LZ4_COMPRESSION);
  }

  /** With the sizes of files and levels that RocksDB's article "Integrated BlobDB" advises. */
  static void useBlobs(Options options, int valueLength) {
    long tableBytes = options.writeBufferSize() * Records.KEY_LENGTH / valueLength;
    options
        .setEnableBlobFiles(true)
        .setEnableBlobGarbageCollection(true)
        .setBlobFileSize(options.writeBufferSize())
        .setTargetFileSizeBase(tableBytes)
        .setMaxBytesForLevelBase(10 * tableBytes);
  }

  @Override
  public Reader reader() {
    return new IteratorReader();
  }

  @Override
  public Writer writer() {
    WriteBatch batch = new WriteBatch();
    batches.add(batch);
    return new BatchWriter(batch);
  }

  @Override
  public void settle() {
    run(
        () -> {
          while (db.getLongProperty("rocksdb.compaction-pending") > 0
              || db.getLongProperty("rocksdb.num-running-compactions") > 0) {
            LockSupport.parkNanos(POLL_NANOS);
          }
        });
  }

  @Override
  public void compact() {
    run(db::compactRange);
  }

  /** It flushes first, so that it need not copy the log. */
  @Override
  public void backUp(Path directory) {
    run(
        () -> {
          try (BackupEngineOptions where = new BackupEngineOptions(directory.toString());
              BackupEngine engine = BackupEngine.open(db.getEnv(), where)) {
            engine.createNewBackup(db, true);
          }
        });
  }

  @Override
  public void close() {
    run(db::syncWal);
    CloseHelper.closeAll(batches);
    CloseHelper.closeAll(db, readOptions, writeOptions, options, filter, cache);
  }

  private static void run(Call call) {
    try {
      call.run();
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  private interface Call {
    void run() throws RocksDBException;
  }

  /** Takes no snapshot: a get reads the latest commit, and an iterator has its own. */
  private final class IteratorReader implements Reader {
    private @Nullable RocksIterator iterator;

    @Override
    public void end() {
      CloseHelper.close(iterator);
      iterator = null;
    }

    @Override
    public int get(byte[] key, byte[] into) {
      try {
        return db.get(readOptions, key, into);
      } catch (RocksDBException e) {
        throw new IllegalStateException(e);
      }
    }

    private RocksIterator iterator() {
      return Objects.requireNonNull(iterator);
    }

    @Override
    public boolean seek(byte[] key) {
      end();
      iterator = db.newIterator(readOptions);
      iterator.seek(key);
      return iterator.isValid();
    }

    @Override
    public boolean next() {
      iterator().next();
      return iterator().isValid();
    }

    @Override
    public int key(byte[] into) {
      return iterator().key(into);
    }

    @Override
    public int value(byte[] into) {
      return iterator().value(into);
    }
  }

  private final class BatchWriter implements Writer {
    private final WriteBatch batch;

    BatchWriter(WriteBatch batch) {
      this.batch = batch;
    }

    @Override
    public void put(byte[] key, byte[] value) {
      run(() -> batch.put(key, value));
    }

    @Override
    public void delete(byte[] key) {
      run(() -> batch.delete(key));
    }

    @Override
    public void commit() {
      run(() -> db.write(writeOptions, batch));
      batch.clear();
    }

    @Override
    public void commitOne(byte[] key, byte[] value) {
      run(() -> db.put(writeOptions, key, value));
    }

    @Override
    public void update(byte[] key, byte[] value, Runnable change) {
      while (true) {
        try (Transaction txn = ((OptimisticTransactionDB) db).beginTransaction(writeOptions)) {
          Reader.copy(txn.getForUpdate(readOptions, key, true), value);
          change.run();
          txn.put(key, value);
          txn.commit();
          return;
        } catch (RocksDBException e) {
          Status.Code code = e.getStatus().getCode();
          if (code != Status.Code.Busy && code != Status.Code.TryAgain) {
            throw new IllegalStateException(e);
          }
        }
      }
    }
  }
}
