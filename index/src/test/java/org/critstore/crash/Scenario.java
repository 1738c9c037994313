package org.critstore.crash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.critstore.crash.Model.Change.BULK_LOAD;
import static org.critstore.crash.Model.Change.LARGE;
import static org.critstore.crash.Model.Change.LARGE_VALUES;
import static org.critstore.crash.Model.Change.LONG_RECORD;
import static org.critstore.crash.Model.Change.REMOVAL;
import static org.critstore.crash.Model.Change.SCATTERED;
import static org.critstore.crash.Model.Change.SMALL;
import static org.critstore.crash.Model.Change.SWEEPING;
import static org.critstore.crash.Model.Change.WIDE_RECORD;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.critstore.Durability;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.StoreException;
import org.critstore.crash.Workload.Scene;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.HeaderPair;
import org.critstore.storage.simulation.Luck;
import org.critstore.storage.simulation.SimulatedDisk;

/** Short lives of a store, from before it exists until it is closed. */
enum Scenario {
  CREATION(Scenario::creation),
  COMMITS(Scenario::commits),
  GROWTH_AND_SPILL(Scenario::growthAndSpill),
  CHECKPOINTS_AND_LOG_REUSE(Scenario::checkpointsAndLogReuse),
  COMMITS_BESIDE_A_CHECKPOINT(Scenario::commitsBesideCheckpoints),
  BULK_LOADS(Scenario::bulkLoads),
  COMPACTION(Scenario::compaction),
  BACKUP(Scenario::backup),
  RECOVERY(Scenario::recovery),
  DEATH_BEFORE_A_SYNC(Scenario::deathBeforeSyncs),
  SLICED_MERGE(Scenario::slicedMerge),
  SHRINKING(Scenario::shrinking),
  LOG_REPLACEMENT(Scenario::logReplacement),
  MERGE_AFTER_RECOVERY(Scenario::mergeAfterRecovery),
  STALLED_MERGE(Scenario::stalledMerge),
  LOGGED_VALUES(Scenario::loggedValues),
  CLEANING(Scenario::cleaning),
  CONCURRENT_COMMITS(Scenario::concurrentCommits),
  DEPARTING_READER(Scenario::departingReader);

  @SuppressWarnings("ImmutableEnumChecker") // A reference to a static method.
  private final Consumer<Workload> script;

  Scenario(Consumer<Workload> script) {
    this.script = script;
  }

  void run(Workload work) {
    work.open();
    script.accept(work);
    work.close();
  }

  /** The header lets go of a reader's checkpoint, just before the close writes it. */
  private static void departingReader(Workload work) {
    work.commit(SMALL);
    work.mergeBySpill();
    work.commit(SMALL);
    work.mergeBySpill(); // Leaves free pages, so that the file does not grow.
    work.commit(SMALL);
    try (Store reader = work.openReader();
        Snapshot pinning = reader.snapshot()) {
      assertThat(State.of(pinning)).isEqualTo(work.history().newest().state());
      work.mergeBySpill();
    }
    work.through("HeaderWriter.dropUnpinned", work::rest);
  }

  private static void creation(Workload work) {
    assertThat(work.store().stats().logBytes()).isZero();
  }

  private static void commits(Workload work) {
    work.commit(5, SMALL);
    work.sync();
    work.rollBack(SMALL);
    work.commit(4, SMALL);
    work.close();
    work.open();
    work.commit(3, SMALL);
  }

  private static void concurrentCommits(Workload work) {
    work.commitConcurrently(SMALL, SCATTERED, LARGE_VALUES, LARGE, SMALL, BULK_LOAD, SMALL);
  }

  private static void growthAndSpill(Workload work) {
    work.commit(LARGE, SMALL);
    long size = work.store().stats().fileBytes();
    try (Snapshot snapshot = work.store().snapshot()) {
      State held = work.history().newest().state();
      work.rollBack(LARGE);
      work.commit(SCATTERED, LARGE, SCATTERED, SMALL);
      assertThat(State.of(snapshot)).isEqualTo(held);
    }
    assertThat(work.store().stats().fileBytes()).isGreaterThan(size);
  }

  private static void checkpointsAndLogReuse(Workload work) {
    for (int round = 0; round < 10; round++) {
      work.commit(LONG_RECORD, SMALL);
    }
    assertThat(work.store().stats().checkpoints()).isGreaterThanOrEqualTo(3);
  }

  /** Commits come before the checkpoint's pages and before each of its three syncs. */
  private static void commitsBesideCheckpoints(Workload work) {
    work.commit(LARGE);
    for (int round = 0; round < 2; round++) {
      whileACheckpointWaits(
          work,
          LONG_RECORD,
          () -> {
            commitAndSync(work);
            work.commit(SCATTERED);
            commitBeforeSyncs(work, 3);
          });
    }
    work.commit(SMALL);
  }

  /** The action must not make the engine wait for the checkpoint, which runs after it. */
  private static void whileACheckpointWaits(Workload work, Model.Change filler, Runnable action) {
    List<Runnable> started = new ArrayList<>();
    work.runCheckpointsOn(started::add);
    try {
      while (started.isEmpty()) {
        work.commit(filler);
      }
      action.run();
    } finally {
      work.runCheckpointsOn(Runnable::run);
      started.forEach(Runnable::run);
      work.beforeNextSync(null);
    }
  }

  private static void commitBeforeSyncs(Workload work, int syncs) {
    if (syncs > 0) {
      work.beforeNextSync(
          () -> {
            work.commit(SMALL);
            commitBeforeSyncs(work, syncs - 1);
          });
    }
  }

  private static void bulkLoads(Workload work) {
    work.commit(BULK_LOAD, BULK_LOAD, SMALL, SMALL, BULK_LOAD, SMALL);
  }

  private static void compaction(Workload work) {
    work.commit(BULK_LOAD, SMALL, SMALL);
    try (Snapshot snapshot = work.store().snapshot()) {
      State held = work.history().newest().state();
      work.compact();
      work.commit(SMALL, SMALL);
      assertThat(State.of(snapshot)).isEqualTo(held);
    }
    work.compact();
    work.commit(BULK_LOAD);
  }

  private static void backup(Workload work) {
    work.commit(BULK_LOAD, SMALL, SMALL);
    work.backup();
    work.commit(SMALL);
  }

  private static void recovery(Workload work) {
    work.commit(LARGE, SMALL, SCATTERED, SMALL, SMALL);
    work.continueFrom(work.scene().afterProcessDeath());
    work.readFromOutside();
    work.open();
    commitAndSync(work);
    work.commit(3, SMALL);
    work.continueFrom(work.scene().afterPowerLoss(Luck.losingAll()));
    work.open();
    work.commit(SMALL);
  }

  /** The next process finds in the cache what is not durable, and must not rely on it. */
  private static void deathBeforeSyncs(Workload work) {
    work.commit(BULK_LOAD);
    resume(work, work.deathsBeforeSyncs(() -> work.commit(BULK_LOAD)).get(1)); // first header
    resume(work, work.deathsBeforeSyncs(() -> work.commit(BULK_LOAD)).get(2)); // second header
    work.commit(SMALL);
    resume(work, work.deathsBeforeSyncs(() -> commitAndSync(work)).get(0)); // first log file
    List<Scene> deaths = new ArrayList<>();
    whileACheckpointWaits(
        work, LONG_RECORD, () -> deaths.addAll(work.deathsBeforeSyncs(() -> commitAndSync(work))));
    resume(work, deaths.get(0)); // second log file
    work.commit(SMALL);
    resume(
        work,
        work.deathsBeforeSyncs(
                () -> {
                  work.commit(LARGE_VALUES);
                  work.sync();
                })
            .get(0)); // values
    resume(work, work.deathsBeforeSyncs(work::compact).get(1)); // directory
    work.commit(BULK_LOAD);
  }

  private static void slicedMerge(Workload work) {
    work.commit(BULK_LOAD, LARGE, SWEEPING, SMALL, SWEEPING);
    long before = work.store().stats().checkpoints();
    work.rest();
    work.rollBack(BULK_LOAD);
    long slices = work.store().stats().checkpoints() - before;
    work.checkPath(() -> assertThat(slices).isGreaterThan(3));
  }

  /** The pages that stay are at the end of the file. */
  private static void shrinking(Workload work) {
    work.commit(LARGE, WIDE_RECORD, WIDE_RECORD, WIDE_RECORD, WIDE_RECORD, BULK_LOAD);
    long size = work.store().stats().fileBytes();
    work.commit(REMOVAL, BULK_LOAD, SMALL);
    work.rest();
    work.commit(SMALL);
    if (!work.scene().disk().hasWindowsRules()) {
      work.checkPath(() -> assertThat(work.store().stats().fileBytes()).isLessThan(size * 2 / 3));
    }
  }

  /** Snapshots read both log files through mappings while the writer needs each of them again. */
  private static void logReplacement(Workload work) {
    work.commit(LONG_RECORD, SMALL);
    State first = work.history().newest().state();
    try (Store reader = work.openReader();
        Snapshot outside = reader.snapshot()) {
      work.commit(LONG_RECORD, LONG_RECORD, LONG_RECORD, SMALL);
      State second = work.history().newest().state();
      try (Snapshot inside = work.store().snapshot()) {
        work.commit(8, LONG_RECORD);
        assertThat(State.of(inside)).isEqualTo(second);
      }
      assertThat(State.of(outside)).isEqualTo(first);
    }
    work.rest();
    try (Store reader = work.openReader();
        Snapshot pinning = reader.snapshot()) {
      assertThat(State.of(pinning)).isEqualTo(work.history().newest().state());
      work.commit(SMALL);
      work.rollBack(BULK_LOAD); // Merges, so that the close has no page to write.
    }
    work.rest();
  }

  /** The process dies between two slices. The next one reads before its merge, and beside it. */
  private static void mergeAfterRecovery(Workload work) {
    work.commit(LARGE, SWEEPING, LONG_RECORD);
    List<Scene> deaths = work.deathsBeforeSyncs(() -> work.rollBack(BULK_LOAD));
    work.continueFrom(deaths.get(deaths.size() / 2));
    work.runCheckpointsOn(task -> {});
    work.open();
    work.runCheckpointsOn(Runnable::run);
    try (Snapshot snapshot = work.store().snapshot()) {
      State held = work.history().newest().state();
      assertThat(work.store().stats().checkpoints()).isZero();
      work.commit(SMALL, SMALL);
      assertThat(State.of(snapshot)).isEqualTo(held);
    }
    work.continueFrom(work.scene().afterProcessDeath());
    work.runCheckpointsOn(task -> {});
    work.open(); // What it shows is durable, though the last writer may not have synced it.
    work.runCheckpointsOn(Runnable::run);
  }

  /** A removal makes the room that the merge lacks, also if the process dies before it. */
  private static void stalledMerge(Workload work) {
    work.commit(LARGE);
    stall(work);
    work.commit(REMOVAL, SMALL);
    work.scene().disk().limitTo(Integer.MAX_VALUE);
    work.commit(LARGE);
    stall(work);
    work.continueFrom(work.scene().afterProcessDeath());
    work.scene().disk().leave(1);
    long run = lastRun(work);
    work.open();
    work.commit(REMOVAL);
    work.checkPath(() -> assertThat(lastRun(work)).isNotEqualTo(run));
    work.commit(SMALL);
  }

  private static long lastRun(Workload work) {
    try (StoreFile file =
        StoreDirectory.of(work.freeze().disk(), Workload.STORE).open(Workload.STORE, false)) {
      return HeaderPair.read(file).newest().lineage().lastId();
    }
  }

  private static void stall(Workload work) {
    whileACheckpointWaits(work, WIDE_RECORD, () -> work.scene().disk().leave(4));
    StoreException refusal = catchThrowableOfType(StoreException.class, () -> work.commit(SMALL));
    work.checkPath(() -> assertThat(refusal).hasMessageContaining(SimulatedDisk.DISK_FULL));
    if (refusal != null && !refusal.getMessage().contains(SimulatedDisk.DISK_FULL)) {
      throw refusal;
    }
  }

  /** Commits write values before a merge and beside its steps. */
  private static void loggedValues(Workload work) {
    work.commit(LARGE);
    work.through("CommitLog.writeValues", () -> work.commit(LARGE_VALUES));
    work.sync();
    work.commit(SWEEPING);
    List<StoreException> failures = new ArrayList<>();
    whileACheckpointWaits(
        work,
        LARGE_VALUES,
        () -> {
          if (work.mode() == Durability.BUFFERED) { // Else one sync would run within another.
            commitBeforeSyncs(work, failures, List.of(LARGE_VALUES, SMALL, SMALL, SMALL));
          }
        });
    if (!failures.isEmpty()) {
      throw failures.get(0);
    }
    work.commit(SMALL);
  }

  /** Keeps a failure, which must not pass for that of the sync. */
  private static void commitBeforeSyncs(
      Workload work, List<StoreException> failures, List<Model.Change> changes) {
    work.beforeNextSync(
        changes.isEmpty()
            ? null
            : () -> {
              try {
                work.commit(changes.get(0));
                commitBeforeSyncs(work, failures, changes.subList(1, changes.size()));
              } catch (StoreException e) {
                failures.add(e);
              }
            });
  }

  /** Without cleaning, the values that stay would keep most extents. */
  private static void cleaning(Workload work) {
    work.through("Reclaimer.advance", () -> work.commit(15, LARGE_VALUES));
    State held = work.history().newest().state();
    try (Store reader = work.openReader();
        Snapshot outside = reader.snapshot()) {
      work.commit(6, LARGE_VALUES);
      assertThat(State.of(outside)).isEqualTo(held);
    }
    work.rest();
    work.commit(LARGE_VALUES);
  }

  private static void commitAndSync(Workload work) {
    work.commit(SMALL);
    work.sync();
  }

  private static void resume(Workload work, Scene death) {
    work.continueFrom(death);
    work.readFromOutside();
    work.open();
  }
}
