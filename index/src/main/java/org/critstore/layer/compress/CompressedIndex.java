package org.critstore.layer.compress;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.critstore.layer.DamagedIndexException;
import org.critstore.layer.LargePut;
import org.critstore.layer.Layer;
import org.critstore.layer.Region;
import org.critstore.layer.Tag;
import org.critstore.layer.ValueLayer;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/**
 * Compresses each value by itself, with the newest symbol table of the index. As the index grows, a
 * put now and then learns a better table. While the index is small, that put also encodes all
 * values again; later they keep their tables until a compaction.
 */
public final class CompressedIndex extends ValueLayer {
  /** Bounds what a put that learns a table reads and rewrites. */
  private static final int SAMPLE_BYTES = 512 << 10;

  private final Layer tableRegion;
  private final SymbolTables tables;

  /** Read at the first put, and with it the id of the table for new values, or 0. */
  private @Nullable Growth growth;

  private int tableId;

  public CompressedIndex(IndexView stored, SymbolTableCache cache) {
    super(new Region(stored, Tag.ENTRIES));
    tableRegion = new Region(stored, Tag.SYMBOL_TABLES);
    tables = new SymbolTables(tableRegion, new Region(stored, Tag.SPARE_SYMBOL_TABLES), cache);
  }

  /** Call after a rollback or a drop, which may take tables away. */
  public void forgetTables() {
    tables.forget();
    growth = null;
  }

  @Override
  protected byte[] decode(byte[] stored) {
    return StoredValue.decode(stored, tables);
  }

  @Override
  protected int decode(ToIntFunction<byte[]> stored, byte[] buffer, byte[] into) {
    return StoredValue.decode(stored, buffer, tables, into);
  }

  @Override
  public @Nullable InputStream open(byte[] key) {
    return StoredValue.open(entries, key, tables);
  }

  /** Whether stored values that are equal in both stand for the same value. */
  public boolean codesValuesAs(CompressedIndex other) {
    return tables.agreeWith(other.tables);
  }

  /** The stored form of a key that is present. */
  InputStream openStored(byte[] key) {
    return Layer.openAt(entries, key, 0);
  }

  @Override
  public void put(byte[] key, byte[] value) {
    Growth counted = growth();
    entries.put(key, StoredValue.encode(value, tableId, currentTable()));
    if (value.length > 0 && value.length < StoredValue.LARGE && counted.isTick(key, value)) {
      counted = counted.ticked();
      if (counted.isDue()) {
        learn(counted.nextId());
        counted = counted.next();
      }
      tableRegion.put(Growth.KEY, counted.toBytes());
      growth = counted;
    }
  }

  /** A deflated value starts with its length, which a stream tells only at its end. */
  @Override
  public LargePut planLargePut(byte[] key) {
    byte[] head = {StoredValue.AS_IT_IS};
    return new LargePut(
        Tag.ENTRIES.before(key),
        head,
        () -> {},
        asItIs -> StoredValue.deflated(asItIs, head.length));
  }

  private Growth growth() {
    if (growth == null) {
      tableId = tables.newest();
      growth =
          Growth.read(Objects.requireNonNullElse(tableRegion.get(Growth.KEY), NO_BYTES), tableId);
    }
    return growth;
  }

  private @Nullable SymbolTable currentTable() {
    return tableId == 0 ? null : tables.apply(tableId);
  }

  private void learn(int id) {
    Sample sample = Sample.of(this, cursor -> true, SAMPLE_BYTES);
    SymbolTable table = betterTable(sample, currentTable());
    if (table == null) {
      return;
    }
    tables.add(id, table);
    tableId = id;
    if (sample.isWhole()) {
      List<byte[]> keys = sample.keys();
      for (int i = 0; i < keys.size(); i++) {
        entries.put(keys.get(i), StoredValue.encode(sample.values().get(i), id, table));
      }
      tables.removeBelow(id);
    }
  }

  /** Null unless a new table saves more than its two copies take. */
  static @Nullable SymbolTable betterTable(Sample sample, @Nullable SymbolTable current) {
    SymbolTable table = SymbolTrainer.train(sample);
    long freed = current != null && sample.isWhole() ? current.toBytes().length : 0;
    long saved = sample.indexBytes(current) - sample.indexBytes(table);
    return saved > 2 * (table.toBytes().length - freed) ? table : null;
  }

  @Override
  public boolean remove(byte[] key) {
    return entries.remove(key);
  }

  @Override
  public long removeRange(byte @Nullable [] from, byte @Nullable [] to) {
    return entries.removeRange(from, to);
  }

  @Override
  public void verify() {
    tables.verify();
    for (EntryCursor cursor = cursor(); cursor.next(); ) {
      readThrough(cursor);
    }
  }

  private void readThrough(EntryCursor cursor) {
    if (cursor.value(NO_BYTES) < STREAMED_LENGTH) {
      cursor.value();
      return;
    }
    try (InputStream value = Layer.openAt(this, cursor.key(), 0)) {
      value.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** After a salvage: puts back lost copies of tables, and removes the values that have none. */
  public void mend(Consumer<byte[]> onLostKey) {
    tables.mend();
    EntryCursor cursor = cursor();
    for (boolean found = cursor.next(); found; ) {
      try {
        readThrough(cursor);
        found = cursor.next();
      } catch (DamagedIndexException unreadable) {
        byte[] key = cursor.key();
        entries.remove(key);
        onLostKey.accept(key);
        found = cursor.seekAbove(key);
      }
    }
  }
}
