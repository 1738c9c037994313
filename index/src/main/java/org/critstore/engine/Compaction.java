package org.critstore.engine;

import java.util.Objects;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import org.critstore.engine.state.State;
import org.critstore.option.Feature;
import org.critstore.option.IndexCopy;
import org.critstore.option.StoredOptions;
import org.critstore.tree.write.BulkBuilder;

/**
 * What a compaction or a backup writes: each index in full pages, as an {@link IndexCopy}.
 *
 * @param time of the state that is copied; asked once that state is fixed
 */
public record Compaction(Set<String> toCompress, LongSupplier time, LongConsumer progress) {
  void copy(State source, WriteSession session) {
    for (String name : toCompress) {
      if (source.properties(name) == null) {
        throw new IllegalArgumentException("there is no index \"" + name + "\" to compress");
      }
      naming(name, () -> source.index(name).options().with(Feature.COMPRESSION));
    }
    source.verifyLog();
    long now = time.getAsLong();
    for (String name : source.names()) {
      Runnable copy = () -> copyIndex(source, session.index(name), now);
      if (toCompress.contains(name)) {
        naming(name, copy);
      } else {
        copy.run();
      }
    }
  }

  private static void naming(String name, Runnable action) {
    try {
      action.run();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "index \"" + name + "\" cannot be compressed: " + e.getMessage(), e);
    }
  }

  private void copyIndex(State source, IndexWriter target, long now) {
    String name = target.name();
    StoredOptions options = source.index(name).options();
    StoredOptions copied = toCompress.contains(name) ? options.with(Feature.COMPRESSION) : options;
    target.setProperties(
        copied.equals(options) ? Objects.requireNonNull(source.properties(name)) : copied.encode());
    BulkBuilder builder = target.startBulk();
    new IndexCopy(options, source.view(name), source.catalog().tree(name), now, builder)
        .write(copied, progress);
    target.finishBulk(builder);
  }
}
