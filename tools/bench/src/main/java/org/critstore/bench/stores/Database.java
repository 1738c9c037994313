package org.critstore.bench.stores;

import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntSupplier;
import org.critstore.bench.data.Values;

/** An open store with one ordered map. Its readers and writers are for one thread each. */
public interface Database extends AutoCloseable {
  Reader reader();

  Writer writer();

  /** Reads in one snapshot. */
  default void read(Consumer<Reader> work) {
    try (Reader reader = reader()) {
      reader.begin();
      work.accept(reader);
      reader.end();
    }
  }

  /** Fills the empty store in key order, by its bulk loader if it has one. */
  default void load(int size, IntFunction<byte[]> keyOfRank, Values values) {
    Writer writer = writer();
    writer.inCommits(size, 1000, rank -> writer.put(keyOfRank.apply(rank), values.of(rank, 0)));
  }

  /** Waits for work that an earlier opening left to the background. */
  default void settle() {}

  /** Rewrites the store as small as it can be, if it has a call for that. */
  default void compact() {}

  /** Adds an incremental backup to a directory. */
  default void backUp(Path directory) {
    throw new UnsupportedOperationException("this store's backups are not measured");
  }

  /**
   * Runs the action between two snapshots. The result reads the entries that differ, and counts
   * them.
   */
  default IntSupplier changesBy(Runnable action) {
    throw new UnsupportedOperationException("this store's changes are not measured");
  }

  /** Puts every commit on the disk, and closes the store. */
  @Override
  void close();
}
