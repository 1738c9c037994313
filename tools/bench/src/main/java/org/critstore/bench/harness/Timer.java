package org.critstore.bench.harness;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;

/** Warm-up and timing. */
public final class Timer {
  private static final int SAMPLES = 5;
  private static final int MIN_WARMUPS = 3;
  private static final int MAX_WARMUPS = 12;

  /** The JVM counts as warm when the compiler has worked for less than this share of a warm-up. */
  private static final double QUIET_SHARE = 0.05;

  /** It must have been so for this long, as a compilation is counted only when it ends. */
  private static final double QUIET_MILLIS = 240;

  /** The calls between two readings of the clock are doubled until they take this long. */
  private static final long BATCH_NANOS = 100_000;

  public static final Executor NEW_THREAD = work -> new Thread(work).start();

  /** One thread's part in a timed slice. What it allocates shares no cache line with another's. */
  public interface Worker {
    /** Makes its operation, and gives it to {@code loop}, which returns at the end of the slice. */
    void run(int thread, Consumer<Runnable> loop);
  }

  private Timer() {}

  public static double nanos(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return (double) (System.nanoTime() - start);
  }

  /** Repeats work of several seconds until the compiler has been quiet during it. */
  public static void warmUp(Runnable work) {
    for (int done = 0; done < MAX_WARMUPS; done++) {
      if (millisIfQuiet(work) > 0) {
        return;
      }
    }
  }

  /** Does the work, and returns its time, or 0 if the compiler was not quiet. */
  private static double millisIfQuiet(Runnable work) {
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    long compiled = compiler.getTotalCompilationTime();
    double millis = nanos(work) / 1e6;
    return compiler.getTotalCompilationTime() - compiled < QUIET_SHARE * millis ? millis : 0;
  }

  static double[] samples(DoubleSupplier figure) {
    double[] figures = new double[MAX_WARMUPS + SAMPLES];
    int end = figures.length;
    double quietMillis = 0;
    for (int done = 1; done <= end; done++) {
      int last = done - 1;
      double millis = millisIfQuiet(() -> figures[last] = figure.getAsDouble());
      quietMillis = millis > 0 ? quietMillis + millis : 0;
      if (quietMillis >= QUIET_MILLIS && done >= MIN_WARMUPS) {
        end = Math.min(end, done + SAMPLES);
      }
    }
    return Arrays.copyOfRange(figures, end - SAMPLES, end);
  }

  /** Calls in a nanosecond. */
  static double rate(Runnable operation, int millis) {
    long start = System.nanoTime();
    return (double) callsUntil(operation, start + millis * 1_000_000L)
        / (System.nanoTime() - start);
  }

  /** Calls of all the threads in a nanosecond, from before the first starts until the last ends. */
  static double rate(int threads, Worker worker, int millis) {
    long start = System.nanoTime();
    long end = start + millis * 1_000_000L;
    LongAdder calls = new LongAdder();
    Consumer<Runnable> loop = operation -> calls.add(callsUntil(operation, end));
    CompletableFuture<?>[] running = new CompletableFuture<?>[threads];
    Arrays.setAll(
        running, thread -> CompletableFuture.runAsync(() -> worker.run(thread, loop), NEW_THREAD));
    CompletableFuture.allOf(running).join();
    return calls.doubleValue() / (System.nanoTime() - start);
  }

  private static long callsUntil(Runnable operation, long end) {
    long calls = 0;
    int batch = 1;
    long now = System.nanoTime();
    do {
      repeat(operation, batch);
      calls += batch;
      long before = now;
      now = System.nanoTime();
      batch = now - before < BATCH_NANOS ? 2 * batch : batch;
    } while (now - end < 0);
    return calls;
  }

  public static void repeat(Runnable operation, int count) {
    for (int i = 0; i < count; i++) {
      operation.run();
    }
  }
}
