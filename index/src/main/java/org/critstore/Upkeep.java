package org.critstore;

import java.nio.file.Path;
import java.util.Objects;
import java.util.function.LongConsumer;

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

  /** As {@link Store#backup}. */
  public void backup(Path target) {
    store.run(engine -> engine.backup(target, progress));
  }

  /** As {@link Store#compact}. */
  public void compact() {
    store.run(engine -> store.writable().compact(progress));
  }

  /** As {@link Store#verify}. */
  public void verify() {
    store.run(engine -> engine.verify(progress));
  }
}
