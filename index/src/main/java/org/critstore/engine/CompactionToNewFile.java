package org.critstore.engine;

import org.critstore.engine.owner.Intake;
import org.critstore.engine.state.State;
import org.critstore.storage.Locks;

/** Compacts a store into a new data file, which then takes the place of the old one. */
final class CompactionToNewFile {
  private CompactionToNewFile() {}

  static void run(WritableEngine engine, Compaction work) {
    engine.gate().enter();
    Locks.lockEvenWithoutMemory(engine.compaction);
    try {
      State source = settle(engine);
      // Compressing an index changes its options.
      long commit = source.commit() + (work.toCompress().isEmpty() ? 0 : 1);
      StoreBuilder.buildPartial(
          engine.settings,
          engine.directory,
          engine.path(),
          engine.dataFile().header(),
          commit,
          copy -> work.copy(source, copy));
      engine.switchToPartial(commit);
    } finally {
      if (!engine.isClosed()) {
        engine.intake().owner().takeBack();
      }
      engine.compaction.unlock();
      engine.gate().leave();
    }
  }

  /** The header and the published state then stay as they are until the compaction ends. */
  private static State settle(WritableEngine engine) {
    engine.operations.lock();
    try {
      Intake intake = engine.intake();
      intake.owner().lend();
      engine.requireWritable();
      if (engine.settings.syncsCommits()) {
        // A commit may still be waiting for its sync, and readers see the new file before its name
        // is durable.
        engine.awaitDurable(intake, engine.timeline.newestCommit());
      }
      intake.settle();
      return engine.timeline.published();
    } finally {
      engine.operations.unlock();
    }
  }
}
