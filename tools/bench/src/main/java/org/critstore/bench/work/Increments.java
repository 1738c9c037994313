package org.critstore.bench.work;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import org.critstore.bench.data.Directories;
import org.critstore.bench.stores.Database;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.BenchmarkParams;

/** Backups of an open store, and the changes between two snapshots, around a few random updates. */
@BenchmarkMode(Mode.SingleShotTime)
@Warmup(iterations = 1)
@Measurement(iterations = 1)
@SuppressWarnings("NullAway.Init") // JMH calls open.
public class Increments extends Trial {
  private static final int ENTRIES_PER_UPDATE = 2000;

  private Database database;
  private Updates updates;
  private int count;
  private int restarts;
  private Path backups;
  private long bytesBefore;
  private IntSupplier changes;

  @Setup
  public void open(BenchmarkParams benchmark) throws IOException {
    database = openCopy();
    count = Math.max(1, entries / ENTRIES_PER_UPDATE);
    updates = new Updates(this, database, keys(2 * count, Updates.SEED));
    backups = Directories.recreate(Path.of(scratch + "-backups"));
    if (benchmark.getBenchmark().endsWith("changes")) {
      changes = database.changesBy(() -> updates.put(count));
    } else if (!benchmark.getBenchmark().endsWith("first")) {
      database.backUp(backups);
    }
  }

  @Setup(Level.Iteration)
  public void prepare(BenchmarkParams benchmark) {
    if (benchmark.getBenchmark().endsWith("first")) {
      Directories.recreate(backups);
    } else if (benchmark.getBenchmark().endsWith("increment")) {
      updates.put(count);
    } else if (benchmark.getBenchmark().endsWith("reopened")) {
      new Updates(this, database, keys(count, Updates.SEED + ++restarts)).put(count);
      database.close();
      database = open(scratch, access);
    }
    bytesBefore = Directories.bytes(backups);
  }

  @Benchmark
  public void first(Gauges gauges) {
    increment(gauges);
  }

  @Benchmark
  public void reopened(Gauges gauges) {
    increment(gauges);
  }

  @Benchmark
  public void unchanged(Gauges gauges) {
    increment(gauges);
  }

  @Benchmark
  public void increment(Gauges gauges) {
    database.backUp(backups);
    gauges.size = Directories.bytes(backups) - bytesBefore;
  }

  @Benchmark
  @BenchmarkMode(Mode.AverageTime)
  @Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
  @Measurement(iterations = 2, time = 400, timeUnit = TimeUnit.MILLISECONDS)
  public void changes() {
    Answers.expect("changes", changes.getAsInt(), count);
  }

  @TearDown
  public void close() {
    database.close();
    Directories.recreate(backups);
  }
}
