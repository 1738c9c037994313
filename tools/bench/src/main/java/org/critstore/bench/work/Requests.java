package org.critstore.bench.work;

import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import org.critstore.bench.data.Keys;
import org.critstore.bench.data.Values;
import org.critstore.bench.stores.Database;
import org.critstore.bench.stores.Writer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.ThreadParams;

/** Writers that overlap: each reads a counter, thinks for a millisecond, and writes it back. */
@BenchmarkMode(Mode.SingleShotTime)
@Threads(64)
@Warmup(iterations = 1)
@Measurement(iterations = 1)
@SuppressWarnings("NullAway.Init") // JMH calls open.
public class Requests extends Trial {
  private static final long THINKING_NANOS = 1_000_000;
  private static final int KEYS_FOR_EACH = 10_000;
  private static final int VIRTUAL_THREADS = 1000;

  private final LongAdder served = new LongAdder();
  private Database database;
  private Keys[] keysByThread;

  @Setup
  public void open(BenchmarkParams benchmark) throws IOException {
    database = openCopy();
    boolean isVirtual = benchmark.getBenchmark().endsWith("Virtually");
    keysByThread = new Keys[isVirtual ? VIRTUAL_THREADS : benchmark.getThreads()];
    int count =
        isVirtual ? KEYS_FOR_EACH / 10 : benchmark.getThreads() == 1 ? entries : KEYS_FOR_EACH;
    Arrays.setAll(keysByThread, seed -> keys(count, seed));
  }

  @Benchmark
  public void serve(Quota quota, ThreadParams thread) {
    serve(quota, keysByThread[thread.getThreadIndex()], THINKING_NANOS);
  }

  /** Needs a JDK of 21 or later. */
  @Benchmark
  @Threads(1)
  public void serveVirtually(Quota quota) throws ReflectiveOperationException {
    Executor threads =
        (Executor) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    Arrays.stream(keysByThread)
        .map(keys -> CompletableFuture.runAsync(() -> serve(quota, keys, THINKING_NANOS), threads))
        .toList()
        .forEach(CompletableFuture::join);
  }

  @Benchmark
  @Threads(1)
  public void serveAlone(Quota quota) {
    serve(quota, keysByThread[0], 0);
  }

  private void serve(Quota quota, Keys keys, long thinkingNanos) {
    Writer writer = database.writer();
    byte[] value = new byte[data.valueLength()];
    while (quota.take()) {
      writer.update(keys.next(), value, () -> thinkAndCount(value, keys.rank(), thinkingNanos));
      served.increment();
    }
  }

  private static void thinkAndCount(byte[] value, int rank, long nanos) {
    Answers.expect("value", Values.rank(value), rank);
    // A store's lock may have left a permit, which ends the first park at once.
    long end = nanos == 0 ? 0 : System.nanoTime() + nanos;
    for (long left = nanos; left > 0; left = end - System.nanoTime()) {
      LockSupport.parkNanos(left);
    }
    Values.setVersion(value, Values.version(value) + 1);
  }

  /** The counters of a loaded store start at 0. */
  @TearDown
  public void checkThatNoUpdateWasLost() {
    database.read(
        reader ->
            Answers.expect(
                "sum of the counters", new Lookups(this, reader, 0).scanAll(), served.sum()));
    database.close();
  }
}
