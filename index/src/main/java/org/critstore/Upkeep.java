package org.critstore;

import java.nio.file.Path;
import java.util.Collection;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongConsumer;
import org.critstore.engine.Compaction;

/**
 * The long operations of a {@link Store}, with the listener that {@link Store#withProgress} was
 * given. In each, the counts add up to the entries of all indexes. It holds nothing, and may be
 * used any number of times while the store is open.
 */
public final class Upkeep {
  private final Store store;
  private final LongConsumer progress;

  Upkeep(Store store, LongConsumer progress) {
    this.store = store;
    Objects.requireNonNull(progress, "progress");
    this.progress = entries -> Failures.runCallback(() -> progress.accept(entries));
  }

  /** As {@link Store#backup(Path)}. */
  public void backup(Path target) {
    try (Snapshot snapshot = store.snapshot()) {
      Compaction work = new Compaction(Set.of(), () -> snapshot.now, progress);
      store.run(engine -> engine.backup(snapshot.state, target, work));
    }
  }

  /** As {@link Store#compact}. */
  public void compact() {
    compactAndCompress(Set.of());
  }

  /**
   * Compacts the store, and turns {@linkplain IndexOptions#withCompression compression} on for
   * these indexes. That cannot be undone. A program may go on asking for such an index with the
   * options that it had.
   *
   * @throws IllegalArgumentException if one does not exist, has multiple values, or has an entry
   *     that is too long for an index with options; the store stays as it was
   */
  public void compactAndCompress(Collection<String> indexNames) {
    Set<String> names = Set.copyOf(indexNames);
    store.run(engine -> store.writable().compact(new Compaction(names, store::now, progress)));
  }

  /** As {@link Store#verify}. */
  public void verify() {
    store.run(engine -> engine.verify(progress));
    try (Snapshot snapshot = store.snapshot()) {
      snapshot.indexNames().forEach(snapshot::verifyLayers);
    }
  }
}
