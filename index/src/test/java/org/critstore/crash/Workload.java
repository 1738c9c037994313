package org.critstore.crash;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.critstore.Durability;
import org.critstore.EngineStores;
import org.critstore.Store;
import org.critstore.StoreException;
import org.critstore.Transaction;
import org.critstore.crash.Model.Change;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.settings.MemoryBudget;
import org.critstore.storage.simulation.Luck;
import org.critstore.storage.simulation.SimulatedDisk;
import org.critstore.storage.simulation.SimulatedDisk.Rules;
import org.critstore.storage.simulation.Step;
import org.critstore.storage.simulation.Step.Interceptor;
import org.critstore.storage.simulation.Step.Outcome;

/** Uses a store on a simulated disk, and keeps track of what it has been promised. */
final class Workload {
  static final Path STORE = Path.of("/data/store.db");
  static final Path BACKUP = Path.of("/backups/copy.db");
  static final long BUFFER_BYTES = 64 << 10;

  /** So small that most memtables read some of their records through a mapping of the log. */
  private static final int SEGMENT_BYTES = 4 << 10;

  private static final long LOG_BYTES = 32 << 10;

  private final Durability mode;
  private final Random random;
  private SimulatedDisk disk;
  private Interceptor interceptor = Interceptor.NONE;
  private volatile Map<Path, History> histories;
  private Store store;
  private boolean reopening;

  private Executor background = Runnable::run;
  private Runnable beforeNextSync;
  private volatile Runnable timer;
  private boolean commitFailed;
  private boolean hasFault;
  private String awaitedMethod;

  /** A disk with what was promised about its stores at one moment. */
  record Scene(SimulatedDisk disk, Map<Path, History> histories) {
    Scene afterProcessDeath() {
      return new Scene(disk.afterProcessDeath(), histories);
    }

    Scene afterPowerLoss(Luck luck) {
      Map<Path, History> left = new TreeMap<>(histories);
      left.replaceAll((path, history) -> history.afterPowerLoss());
      return new Scene(disk.afterPowerLoss(luck), left);
    }
  }

  Workload(Durability mode, long seed) {
    this(Rules.POSIX, mode, seed);
  }

  Workload(Rules rules, Durability mode, long seed) {
    this(
        new Scene(new SimulatedDisk(seed, rules), Map.of(STORE, History.of(Model.ABSENT))),
        mode,
        seed);
  }

  Workload(Scene start, Durability mode, long seed) {
    this.mode = mode;
    random = new Random(seed);
    continueFrom(start);
  }

  /** Abandons the open store, as a crash does. */
  void continueFrom(Scene scene) {
    disk = scene.disk();
    histories = scene.histories();
    store = null;
    timer = null;
    commitFailed = false;
    intercept(interceptor);
  }

  void intercept(Interceptor next) {
    interceptor = next;
    disk.intercept(this::before);
  }

  private Outcome before(Step step) {
    if (awaitedMethod != null && Frames.areWithin(Set.of(awaitedMethod))) {
      awaitedMethod = null;
    }
    Runnable action = beforeNextSync;
    if (action != null && step.isSync()) {
      beforeNextSync = null;
      action.run();
    }
    return interceptor.before(step);
  }

  /** Runs an action within the engine's next sync, before that takes effect. */
  void beforeNextSync(Runnable action) {
    beforeNextSync = action;
  }

  /** Runs an action, and returns what a death before each of its syncs would have left. */
  List<Scene> deathsBeforeSyncs(Runnable action) {
    List<Scene> scenes = new ArrayList<>();
    freezeAtSyncs(scenes);
    try {
      action.run();
    } finally {
      beforeNextSync(null);
    }
    return scenes;
  }

  private void freezeAtSyncs(List<Scene> scenes) {
    beforeNextSync(
        () -> {
          scenes.add(freeze());
          freezeAtSyncs(scenes);
        });
  }

  /** Where checkpoints run from now on. At first they run within the commit that starts them. */
  void runCheckpointsOn(Executor executor) {
    background = executor;
  }

  Scene scene() {
    return new Scene(disk, histories);
  }

  /** A copy of the scene, while other threads go on. */
  synchronized Scene freeze() {
    return scene().afterProcessDeath();
  }

  /** From now on, a failure may change what the engine does in the background. */
  void noteFault() {
    hasFault = true;
  }

  /** Checks that a scenario took the path that it is meant for, unless a fault came between. */
  void checkPath(Runnable check) {
    if (!hasFault) {
      check.run();
    }
  }

  /** Checks that the action takes a step on the disk within a method of the engine. */
  void through(String method, Runnable action) {
    awaitedMethod = method;
    action.run();
    checkPath(() -> assertThat(awaitedMethod).as("a method that was not reached").isNull());
  }

  Durability mode() {
    return mode;
  }

  /** Null unless the store is open. */
  Store store() {
    return store;
  }

  /** Whether the engine is opening a store that exists. */
  boolean isReopening() {
    return reopening;
  }

  History history() {
    return histories.get(STORE);
  }

  private synchronized void update(Path path, UnaryOperator<History> change) {
    Map<Path, History> next = new TreeMap<>(histories);
    next.put(path, change.apply(next.getOrDefault(path, History.of(Model.ABSENT))));
    histories = next;
  }

  private EngineSettings settings() {
    return settings(
        disk, task -> background.execute(task), task -> timer = task, mode == Durability.SYNC);
  }

  static EngineSettings settings(
      SimulatedDisk disk, Executor background, Executor later, boolean syncs) {
    return new EngineSettings(
        disk, background, later, syncs, new MemoryBudget(BUFFER_BYTES), SEGMENT_BYTES, LOG_BYTES);
  }

  /** As if seconds went by until the store has no more housekeeping to do, or five at most. */
  void rest() {
    for (int second = 0; second < 5 && timer != null; second++) {
      Runnable tick = timer;
      timer = null;
      tick.run();
    }
  }

  Store openReader() {
    return EngineStores.openReadOnly(
        STORE,
        settings(disk, task -> background.execute(task), task -> {}, mode == Durability.SYNC));
  }

  /** What an open for writing finds is durable from then on. */
  void open() {
    reopening = disk.exists(STORE);
    if (!reopening) {
      history().require(State.ABSENT);
      update(STORE, history -> History.of(Model.ABSENT).begin(Model.EMPTY));
    }
    store = EngineStores.open(STORE, settings());
    commitFailed = false;
    reopening = false;
    try {
      Model found = history().require(State.of(store));
      update(STORE, history -> History.of(found));
    } catch (RuntimeException e) {
      store.close();
      store = null;
      throw e;
    }
  }

  /** Reads the store as another process would. Under SYNC, the commits that it sees are durable. */
  void readFromOutside() {
    if (!disk.exists(STORE)) {
      return;
    }
    reopening = true;
    try (Store reader = openReader()) {
      Model seen = history().require(State.of(reader));
      if (mode == Durability.SYNC && seen != Model.EMPTY) {
        Inspector.inspect(
            new Scene(disk.afterPowerLoss(Luck.losingAll()), Map.of(STORE, History.of(seen))));
      }
    } finally {
      reopening = false;
    }
  }

  void commit(Change... changes) {
    commit(store::beginWrite, changes);
  }

  /** Each is overtaken by a commit to another index, and so repeats its calls. */
  void commitConcurrently(Change... changes) {
    commit(this::beginOvertaken, changes);
  }

  private Transaction beginOvertaken() {
    Transaction concurrent = store.beginConcurrent();
    try {
      commit(store::beginWrite, Model::toggleIndex, false);
      return concurrent;
    } catch (StoreException e) {
      concurrent.close();
      throw e;
    }
  }

  private void commit(Supplier<Transaction> begin, Change[] changes) {
    for (Change change : changes) {
      commit(
          begin,
          (model, transaction) -> model.apply(change, transaction, random),
          change.commitsByCheckpoint());
    }
  }

  private void commit(
      Supplier<Transaction> begin,
      BiFunction<Model, Transaction, Model> change,
      boolean byCheckpoint) {
    Model next;
    try (Transaction transaction = begin.get()) {
      if (commitFailed) { // A store that goes on taking writes has none of that commit.
        update(STORE, History::abandon);
        commitFailed = false;
      }
      next = change.apply(history().newest(), transaction);
      update(STORE, history -> history.begin(next));
      transaction.commit();
    } catch (StoreException e) {
      commitFailed = true;
      throw e;
    }
    boolean durable = mode == Durability.SYNC || byCheckpoint;
    update(STORE, history -> durable ? history.markDurable(next) : history.markReturned(next));
  }

  void commit(int times, Change change) {
    for (int i = 0; i < times; i++) {
      commit(change);
    }
  }

  void rollBack(Change change) {
    try (Transaction transaction = store.beginWrite()) {
      history().newest().apply(change, transaction, random);
    }
  }

  /** Has all commits merged, and writes no page besides. */
  void mergeBySpill() {
    try (Transaction transaction = store.beginWrite()) {
      transaction.index("spilled").bulkLoader().close();
    }
  }

  void sync() {
    durably(store::sync);
  }

  void compact() {
    durably(store::compact);
  }

  void close() {
    Store closing = store;
    store = null;
    durably(closing::close);
  }

  private void durably(Runnable action) {
    Model returned = history().lastReturned();
    action.run();
    update(STORE, history -> history.markDurable(returned));
  }

  void backup() {
    Model copied = history().lastReturned();
    update(BACKUP, history -> history.begin(copied));
    store.backup(BACKUP);
    update(BACKUP, history -> History.of(copied));
  }
}
