package org.critstore.bench.groups;

import java.util.List;
import java.util.SplittableRandom;
import org.critstore.bench.data.KeyFile;
import org.critstore.bench.data.KeyList;
import org.critstore.bench.harness.Group;
import org.critstore.bench.harness.Row;
import org.critstore.bench.harness.Task;
import org.critstore.bench.harness.Timer;
import org.critstore.bench.harness.Trial;
import org.critstore.bench.stores.Access;
import org.critstore.bench.stores.Database;
import org.critstore.bench.stores.Reader;

/** Reads of a store that is being written. */
final class Mixes {
  private static final int HEAVY_COMMITS = 600;
  private static final int HEAVY_COMMIT_SIZE = 1000;
  private static final int GETS_AFTER = 300_000;
  private static final int MIXED_OPERATIONS = 1_500_000;
  private static final int SCAN_OPERATIONS = 600_000;
  private static final int HALF_OPERATIONS = 8_000_000;
  private static final int WARMUP_SHARE = 5;
  private static final int MAX_WARMUP = 300_000;
  private static final int BATCH = 100;
  private static final int BESIDE_WARMUP_SLICES = 40;
  private static final int BESIDE_SLICES = 120;

  private static final Row AFTER =
      Row.time("get-after-writes", "Uniform get right after heavy writes").goal(1, 1.5);
  private static final Row FEW =
      Row.time("mix-5", "Skewed gets with 5 % one-put commits").goal(1.3, 2);
  private static final Row SCANS =
      Row.time("mix-scans", "Short scans with 5 % one-put commits").goal(1, 1.5);
  private static final Row HALF =
      Row.time("mix-50", "Skewed gets with 50 % one-put commits").goal(1.5, 2.5);
  private static final Row BESIDE =
      Row.time("get-beside-writer", "Get beside a writer").goal(1, 1.5);
  private static final Row WRITER = Row.time("put-beside-reader", "Put beside a reader");
  private static final Row BESIDE_CHECKPOINTS = Fills.checkpoints(WRITER);

  static final Group GROUP =
      new Group(
          "mixes",
          "Reads among writes",
          """
          The first four rows follow 600,000 random updates, in this order and with the store left open, so they meet changes that
          are not yet merged. In the mixes each operation is its own snapshot or commit, a scan is 1 to 100 entries, and the commits
          among the scans add new keys. The row with 50 % has 8 million operations, and includes closing. In the last rows a reader and a writer
          run together for 15 seconds, so that the means take in several merges. Each does 100 operations to a snapshot or commit.
          They first warm up until the compiler has been nearly idle for 5 seconds. On two cores CritStore's reader can be slower
          than LMDB's until then, since it shares them with the writer, the merge and the compiler.
          """,
          List.of(
              Fills.RECORDS.reusedBy(Task.MAIN_STORES, Mixes::afterWrites, AFTER, FEW, SCANS, HALF),
              Fills.RECORDS.reusedBy(
                  Task.MAIN_STORES, Mixes::besideWriter, BESIDE, WRITER, BESIDE_CHECKPOINTS)));

  private Mixes() {}

  private static void afterWrites(Trial trial) {
    KeyList skewed = trial.keys(KeyFile.SKEWED);
    KeyList absent = trial.keys(KeyFile.ABSENT);
    Database database = trial.openCopy(Access.BUFFERED);
    Updates updates = new Updates(trial, database, skewed);
    int count = trial.scaled(MIXED_OPERATIONS);
    int halves = trial.scaled(HALF_OPERATIONS);
    double nanos = 0;
    try (Reader reader = database.reader()) {
      writeHeavilyAndGet(trial, database, reader);
      Lookups lookups = new Lookups(trial, reader, skewed).startAt(0.5);
      if (trial.wants(FEW)) {
        trial.report(FEW, mix(count, 5, updates::commitOne, lookups::getInOwnSnapshot) / count);
        updates.check(database);
      }
      if (trial.wants(SCANS)) {
        Updates inserts = new Updates(trial, database, absent);
        int scans = trial.scaled(SCAN_OPERATIONS);
        trial.report(
            SCANS, mix(scans, 5, inserts::commitOne, lookups::shortScanInOwnSnapshot) / scans);
        inserts.check(database);
      }
      if (trial.wants(HALF)) {
        nanos = mix(halves, 50, updates::commitOne, lookups::getInOwnSnapshot);
      }
    }
    nanos += Commits.syncAndClose(database);
    if (trial.wants(HALF)) {
      trial.report(HALF, nanos / halves);
    }
    try (Database reopened = trial.open(trial.directory(), Access.READ)) {
      updates.check(reopened);
    }
  }

  /** Gets between the commits warm up the code, so that the timed ones can follow at once. */
  private static void writeHeavilyAndGet(Trial trial, Database database, Reader reader) {
    Updates updates = new Updates(trial, database, trial.keys(KeyFile.SHUFFLED));
    Lookups lookups = new Lookups(trial, reader, Fills.probes(trial));
    Runnable get = lookups::get;
    for (int commit = 0; commit < trial.scaled(HEAVY_COMMITS); commit++) {
      updates.commit(HEAVY_COMMIT_SIZE);
      inSnapshot(reader, get, 2 * BATCH);
    }
    int gets = trial.scaled(GETS_AFTER);
    trial.report(AFTER, Timer.nanos(() -> inSnapshot(reader, get, gets)) / gets);
    updates.check(database);
  }

  private static void inSnapshot(Reader reader, Runnable read, int count) {
    reader.begin();
    Timer.repeat(read, count);
    reader.end();
  }

  /** The time of {@code count} operations, after a warm-up. */
  private static double mix(int count, int writePercent, Runnable write, Runnable read) {
    SplittableRandom random = new SplittableRandom(1);
    Runnable either = () -> (random.nextInt(100) < writePercent ? write : read).run();
    Timer.repeat(either, Math.min(count / WARMUP_SHARE, MAX_WARMUP));
    return Timer.nanos(() -> Timer.repeat(either, count));
  }

  private static void besideWriter(Trial trial) {
    KeyList keys = trial.keys(KeyFile.SHUFFLED);
    try (Database database = trial.openCopy(Access.BUFFERED);
        Reader reader = database.reader()) {
      Updates updates = new Updates(trial, database, keys);
      Runnable get = new Lookups(trial, reader, Fills.probes(trial))::get;
      Runnable read = () -> inSnapshot(reader, get, BATCH);
      Runnable write = () -> updates.commit(BATCH);
      Timer.warmUp(() -> trial.timeSideBySide(read, write, BESIDE_WARMUP_SLICES));
      long before = database.checkpoints();
      double[] nanos = trial.timeSideBySide(read, write, BESIDE_SLICES);
      trial.report(BESIDE, nanos[0] / BATCH);
      trial.report(WRITER, nanos[1] / BATCH);
      trial.report(BESIDE_CHECKPOINTS, (double) (database.checkpoints() - before));
      updates.check(database);
    }
  }
}
