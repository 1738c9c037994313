package org.critstore.bench.stores;

import java.nio.file.Path;
import org.critstore.IndexOptions;
import org.lmdbjava.EnvFlags;

/** The stores. A JVM opens one, so every call through {@link Database} has one target. */
public enum Backend implements Contender {
  CRITSTORE("CritStore"),
  CRITSTORE_COMPRESSED("CritStore"),
  /** With {@code compute} in place of {@code transact}. */
  CRITSTORE_EXCLUSIVE("Exclusive"),
  /** With a scan of two snapshots in place of {@code changesSince}. */
  CRITSTORE_SCANNING("Two scans"),
  LMDB("LMDB"),
  LMDB_NORDAHEAD("LMDB"),
  /** The same as {@link #LMDB}, for a row that has both. */
  LMDB_READ_AHEAD("LMDB read-ahead"),
  ROCKSDB("RocksDB"),
  ROCKSDB_LZ4("RocksDB"),
  ROCKSDB_OPTIMISTIC("RocksDB"),
  BLOBDB("BlobDB"),
  JE("JE"),
  SQLITE("SQLite"),
  MVSTORE("MVStore"),
  MAPDB("MapDB"),
  XODUS_TRIE("Xodus trie"),
  XODUS_BTREE("Xodus B-tree");

  private final String label;

  Backend(String label) {
    this.label = label;
  }

  @Override
  public String label() {
    return label;
  }

  /** Whether an open store's file is as long as its map, whatever it holds. */
  public boolean isSparse() {
    return name().startsWith(LMDB.name());
  }

  /** BlobDB's documentation advises settings by the length of the values. */
  public Database open(Path directory, Access access, int valueLength) {
    return switch (this) {
      case CRITSTORE, CRITSTORE_EXCLUSIVE, CRITSTORE_SCANNING ->
          new CritStoreDatabase(directory, access, IndexOptions.defaults(), this);
      case CRITSTORE_COMPRESSED ->
          new CritStoreDatabase(directory, access, IndexOptions.defaults().withCompression(), this);
      case LMDB, LMDB_READ_AHEAD -> new LmdbDatabase(directory, access);
      case LMDB_NORDAHEAD -> new LmdbDatabase(directory, access, EnvFlags.MDB_NORDAHEAD);
      case ROCKSDB -> new RocksDatabase(directory, access, options -> {}, false);
      case ROCKSDB_LZ4 -> new RocksDatabase(directory, access, RocksDatabase::useLz4, false);
      case ROCKSDB_OPTIMISTIC -> new RocksDatabase(directory, access, options -> {}, true);
      case BLOBDB ->
          new RocksDatabase(
              directory, access, options -> RocksDatabase.useBlobs(options, valueLength), false);
      case JE -> new JeDatabase(directory, access);
      case SQLITE -> new SqliteDatabase(directory, access);
      case MVSTORE -> new MvStoreDatabase(directory, access);
      case MAPDB -> new MapDbDatabase(directory, access);
      case XODUS_TRIE, XODUS_BTREE -> new XodusDatabase(directory, access, this == XODUS_TRIE);
    };
  }
}
