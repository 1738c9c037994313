package org.critstore.engine;

import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.settings.MemoryBudget;

/**
 * What a store does between its user's calls: it starts merges by the clock, and gives memory back
 * to the budget. A store with nothing to do <i>sleeps</i>, and neither the timer nor the budget
 * knows of it.
 */
final class Housekeeping implements MemoryBudget.Member {
  /** The budget is looked at whenever a memtable has changed by this much. */
  private static final long BUDGET_STEP = 16 << 10;

  private final EngineSettings settings;
  private final WritableEngine engine;

  /** Guarded by the engine's lock. */
  private boolean awake;

  private volatile long bytesAtLastLook;

  Housekeeping(EngineSettings settings, WritableEngine engine) {
    this.settings = settings;
    this.engine = engine;
  }

  /** For the holder of the engine's lock, as is {@link #sleep}. */
  void wake() {
    if (!awake) {
      settings.budget().join(this);
      settings.later().execute(this::tick);
      awake = true;
    }
  }

  void sleep() {
    awake = false;
    settings.budget().leave(this);
  }

  private void tick() {
    boolean ran =
        engine.tryBetweenCalls(
            () -> {
              boolean released = engine.releaseMemory();
              if (engine.intake().tick() || !released) {
                settings.later().execute(this::tick);
              } else {
                sleep();
              }
            });
    if (!ran) {
      settings.later().execute(this::tick);
    }
  }

  /** Call after a commit, holding no lock. */
  void keepWithinBudget() {
    long bytes = activeBytes();
    if (Math.abs(bytes - bytesAtLastLook) >= BUDGET_STEP) {
      bytesAtLastLook = bytes;
      settings.budget().enforce();
    }
  }

  @Override
  public long activeBytes() {
    return engine.intake().activeBytes();
  }

  @Override
  public long mergingBytes() {
    return engine.intake().owner().mergingBytes();
  }

  @Override
  public void requestMerge() {
    engine.tryBetweenCalls(
        () -> {
          engine.releaseMemory();
          engine.intake().tryStartMerge();
        });
  }

  @Override
  public void awaitMerge() {
    engine.intake().owner().awaitMerge();
  }
}
