package org.critstore.crash;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import org.critstore.Durability;
import org.critstore.EngineStores;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.StoreException;
import org.critstore.backup.BackupDirectory;
import org.critstore.backup.Listed;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.storage.StorageException;
import org.critstore.storage.simulation.Luck;
import org.critstore.storage.simulation.SimulatedDisk;
import org.critstore.storage.simulation.Step;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Crashes and I/O errors at each step of incremental backups and of pruning. */
class BackupCrashTest {
  private static final Path BACKUPS = Path.of("/backups");
  private static final Path RESTORED = Path.of("/restored/store.db");

  private final SplittableRandom random = new SplittableRandom(1);
  private final Map<Long, State> states = new HashMap<>();

  /** The commits that must be restorable now. */
  private final List<Long> promised = new ArrayList<>();

  private final List<Crash> crashes = new ArrayList<>();
  private Workload work;

  private record Crash(SimulatedDisk disk, List<Long> promised) {}

  private static EngineSettings settings(SimulatedDisk disk) {
    return Workload.settings(disk, Runnable::run, task -> {}, true);
  }

  private void backUp(Model.Change... changes) {
    work.commit(changes);
    states.put(work.store().read(Snapshot::commitNumber), work.history().newest().state());
    promised.add(work.store().backupIncrementally(BACKUPS).commit());
  }

  private void backUpAndPrune() {
    backUp(Model.Change.LARGE, Model.Change.BULK_LOAD);
    backUp(Model.Change.SMALL);
    backUp();
    backUp(Model.Change.SWEEPING, Model.Change.LARGE_VALUES);
    promised.subList(0, 2).clear();
    new BackupDirectory(settings(work.scene().disk()), BACKUPS).keepLast(2);
    backUp(Model.Change.SMALL);
  }

  private static boolean isOfBackups(Step step) {
    return step.path().startsWith(BACKUPS);
  }

  @ParameterizedTest
  @EnumSource(SimulatedDisk.Rules.class)
  void aCrashHarmsNoEarlierBackup(SimulatedDisk.Rules rules) {
    work = new Workload(rules, Durability.SYNC, 1);
    work.open();
    work.intercept(
        step -> {
          if (isOfBackups(step) && step.isCrashPoint()) {
            crashes.add(new Crash(work.scene().disk().afterProcessDeath(), List.copyOf(promised)));
          }
          return Step.Outcome.DONE;
        });
    backUpAndPrune();
    crashes.add(new Crash(work.scene().disk().afterProcessDeath(), List.copyOf(promised)));

    assertThat(crashes).hasSizeGreaterThan(50);
    for (Crash crash : crashes) {
      for (Luck luck :
          List.of(
              Luck.losingAll(),
              Luck.tearing(random),
              Luck.tearing(random),
              Luck.garbling(random))) {
        check(crash.disk().afterPowerLoss(luck), crash.promised());
      }
      check(crash.disk(), crash.promised());
    }
  }

  @Test
  void anErrorAtAnyStepIsReportedAndHarmsNoEarlierBackup() {
    for (int failing = 1; ; failing++) {
      AtomicInteger left = new AtomicInteger(failing);
      promised.clear();
      work = new Workload(Durability.SYNC, 1);
      work.open();
      work.intercept(
          step ->
              isOfBackups(step) && step.isCrashPoint() && left.decrementAndGet() == 0
                  ? Step.Outcome.FAILED
                  : Step.Outcome.DONE);
      try {
        backUpAndPrune();
        assertThat(left.get()).as("steps before the one that was to fail").isPositive();
        return;
      } catch (StoreException | StorageException reported) {
        assertThat(reported).hasMessageContaining(SimulatedDisk.IO_ERROR);
      }
      check(work.scene().disk().afterProcessDeath(), promised);
    }
  }

  /** The next backup must work too. */
  private void check(SimulatedDisk disk, List<Long> commits) {
    try (Store store = EngineStores.open(Workload.STORE, settings(disk))) {
      store.backupIncrementally(BACKUPS);
    }
    BackupDirectory backups = new BackupDirectory(settings(disk), BACKUPS);
    backups.verify();
    List<Long> listed = backups.list().stream().map(Listed::commit).distinct().toList();
    assertThat(listed).containsAll(commits);
    for (long commit : listed) {
      Path target = RESTORED.resolveSibling(commit + ".db");
      backups.restore(target, OptionalLong.of(commit));
      try (Store restored = EngineStores.openReadOnly(target, settings(disk))) {
        assertThat(State.of(restored)).isEqualTo(states.get(commit));
      }
    }
  }
}
