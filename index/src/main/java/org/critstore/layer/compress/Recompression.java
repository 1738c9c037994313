package org.critstore.layer.compress;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.critstore.layer.DamagedIndexException;
import org.critstore.layer.Layer;
import org.critstore.layer.Tag;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.tree.write.BulkBuilder;
import org.jspecify.annotations.Nullable;

/**
 * Writes the stored entries of a compressed copy of an index. Its one table is learnt from the
 * entries that it keeps, as an old table has text of values that may be gone. Call the methods in
 * the order of the tags.
 */
public final class Recompression {
  private static final int SAMPLE_BYTES = 2 << 20;

  private final IndexView source;
  private final Predicate<EntryCursor> isKept;
  private final BulkBuilder out;
  private final @Nullable SymbolTable table;
  private final Growth growth;

  /** The source shows values that are not compressed. */
  public Recompression(IndexView source, Predicate<EntryCursor> isKept, BulkBuilder out) {
    this.source = source;
    this.isKept = isKept;
    this.out = out;
    Sample sample = Sample.of(source, isKept, SAMPLE_BYTES);
    table = CompressedIndex.betterTable(sample, null);
    growth = Growth.after(sample.indexBytes(null));
  }

  /** For either of the two tags of tables. */
  public void writeTables(Tag tag) {
    if (tag == Tag.SYMBOL_TABLES) {
      out.add(tag.before(Growth.KEY), growth.toBytes());
    }
    if (table != null) {
      out.add(tag.before(SymbolTables.key(SymbolTables.FIRST_ID)), SymbolTables.value(table));
    }
  }

  public void writeEntries(LongConsumer progress) {
    byte[] start = new byte[StoredValue.LARGE];
    for (EntryCursor cursor = source.cursor(); cursor.next(); ) {
      if (isKept.test(cursor)) {
        int length = cursor.value(start);
        boolean added =
            length < StoredValue.LARGE
                ? add(cursor.key(), Arrays.copyOf(start, length))
                : addLarge(cursor, length);
        if (!added) {
          throw new DamagedIndexException("keys are out of order");
        }
        progress.accept(1);
      }
    }
  }

  private boolean add(byte[] key, byte[] value) {
    return out.add(
        Tag.ENTRIES.before(key), StoredValue.encode(value, SymbolTables.FIRST_ID, table));
  }

  private boolean addLarge(EntryCursor cursor, int length) {
    byte[] key = cursor.key();
    if (!(source instanceof CompressedIndex) && length < Layer.STREAMED_LENGTH) {
      return add(key, cursor.value());
    }
    try (InputStream stored = storedForm(key)) {
      return out.add(Tag.ENTRIES.before(key), stored);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A large value depends on no table, so one that has been compressed stays as it is. */
  private InputStream storedForm(byte[] key) throws IOException {
    if (source instanceof CompressedIndex old) {
      return old.openStored(key);
    }
    InputStream deflated = StoredValue.deflated(() -> Layer.openAt(source, key, 0), 0);
    return deflated != null ? deflated : StoredValue.asItIs(Layer.openAt(source, key, 0));
  }
}
