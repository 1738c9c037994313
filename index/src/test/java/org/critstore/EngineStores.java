package org.critstore;

import java.nio.file.Path;
import java.time.InstantSource;
import java.util.concurrent.Executor;
import org.critstore.engine.ReadOnlyEngine;
import org.critstore.engine.WritableEngine;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.settings.MemoryBudget;
import org.critstore.storage.file.Disk;

/** Opens stores as {@link Store} does, but on any disk and with any executor. */
public final class EngineStores {
  private EngineStores() {}

  /** With a budget of its own, and without a clock: only the size of a memtable starts a merge. */
  public static EngineSettings settings(
      Disk disk, Executor background, boolean syncsCommits, long budgetBytes) {
    EngineSettings usual = EngineSettings.local(syncsCommits, new MemoryBudget(budgetBytes));
    return new EngineSettings(
        disk,
        background,
        task -> {},
        syncsCommits,
        usual.budget(),
        usual.segmentBytes(),
        usual.logBytes());
  }

  public static Store open(Path path, EngineSettings settings) {
    return Store.of(
        Failures.translating(path, () -> WritableEngine.open(path, settings)),
        InstantSource.system());
  }

  public static Store open(Path path, EngineSettings settings, InstantSource clock) {
    return Store.of(Failures.translating(path, () -> WritableEngine.open(path, settings)), clock);
  }

  public static Store openReadOnly(Path path, EngineSettings settings) {
    return Store.of(
        Failures.translating(path, () -> ReadOnlyEngine.open(path, settings)),
        InstantSource.system());
  }

  public static Store openReadOnly(Path path, EngineSettings settings, InstantSource clock) {
    return Store.of(Failures.translating(path, () -> ReadOnlyEngine.open(path, settings)), clock);
  }

  /** A store without threads. What it would do a second later, it gives to the timer. */
  public static Store openWithTimer(Disk disk, Path path, InstantSource clock, Executor timer) {
    EngineSettings settings =
        new EngineSettings(
            disk, Runnable::run, timer, true, new MemoryBudget(256 << 10), 256 << 10, 1 << 20);
    return Store.of(Failures.translating(path, () -> WritableEngine.open(path, settings)), clock);
  }
}
