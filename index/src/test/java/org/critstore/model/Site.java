package org.critstore.model;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import org.critstore.EngineStores;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.settings.MemoryBudget;
import org.critstore.storage.file.Disk;

/** What the threads of a run share: the store, a read-only one beside it, and their model. */
final class Site implements AutoCloseable {

  private static final List<Integer> BUFFERS =
      List.of(64 << 10, 64 << 10, 256 << 10, 512 << 10, 4 << 20, 32 << 20);

  final History history = new History();
  final ModelClock clock = new ModelClock();

  /**
   * Transactions share it, and leave it to the store to give them turns. A change that the model
   * must know before the store gives it a turn takes it alone.
   */
  final ReadWriteLock turns = new ReentrantReadWriteLock();

  /** Snapshots of transactions, for whichever reader comes first and brings its dice. */
  final Queue<Function<Dice, OpenSnapshot>> handedOver = new ConcurrentLinkedQueue<>();

  private final Path directory;
  private final AtomicInteger files = new AtomicInteger();

  // These change only while one thread runs.
  private Path path;
  private Store store;
  private Store follower;
  private Path backups;

  Site(Path directory) {
    this.directory = directory;
    path = newPath();
    startBackups();
  }

  /** For when the store has become another. */
  void startBackups() {
    backups = newPath();
  }

  Path backups() {
    return backups;
  }

  Store follower() {
    return follower;
  }

  Path path() {
    return path;
  }

  Store store() {
    return store;
  }

  Path newPath() {
    return directory.resolve(files.incrementAndGet() + ".db");
  }

  /** Opens the store at a path, with any durability and write buffer. The follower may stay. */
  void open(Dice dice, Path next, Disk disk, Executor background, Executor timer) {
    int buffer = dice.plan.isGentle() ? 128 << 10 << dice.below(2) : dice.pick(BUFFERS);
    boolean syncs = dice.oneIn(4);
    dice.trace.note("open", next.getFileName(), buffer, syncs ? "SYNC" : "BUFFERED");
    clock.catchUp();
    MemoryBudget budget = new MemoryBudget(buffer);
    long log = dice.plan.isGentle() || dice.oneIn(3) ? buffer / 4 : 4L * buffer;
    int segment = 16 << 10 << dice.below(5);
    EngineSettings settings =
        new EngineSettings(disk, background, timer, syncs, budget, segment, log);
    store = EngineStores.open(next, settings, clock);
    if (follower != null && (!next.equals(path) || dice.oneIn(2))) {
      follower.close();
      follower = null;
    }
    path = next;
    if (follower == null) {
      follower = EngineStores.openReadOnly(path, settings, clock);
    }
  }

  /** For an operation that a read-only store has too. */
  Store either(Dice dice) {
    return dice.oneIn(4) ? follower : store;
  }

  OpenSnapshot snapshot(Dice dice, boolean ofFollower) {
    dice.trace.note(ofFollower ? "snapshot of the read-only store" : "snapshot of the store");
    while (true) {
      int confirmed = history.confirmed();
      Instant time = clock.time();
      Snapshot snapshot = (ofFollower ? follower : store).snapshot();
      if (time.equals(clock.time())) {
        return new OpenSnapshot(dice, snapshot, history.since(confirmed), time);
      }
      snapshot.close();
    }
  }

  /** For the thread that has the turn to write. */
  void moveClock(Dice dice) {
    boolean back = dice.oneIn(5) && seesTime(store) && seesTime(follower);
    int millis = back ? -dice.skewed(6) : dice.skewed(7);
    dice.trace.note("clock", millis);
    clock.move(millis);
  }

  /** A store without expiry need not look at its clock. */
  private static boolean seesTime(Store opened) {
    return opened.read(
        snapshot ->
            snapshot.indexNames().stream()
                .anyMatch(name -> snapshot.index(name).options().hasExpiry()));
  }

  @Override
  public void close() {
    try (Store reading = follower;
        Store writing = store) {
      follower = null;
    }
  }
}
