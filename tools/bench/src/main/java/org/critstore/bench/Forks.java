package org.critstore.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.critstore.bench.data.Directories;
import org.critstore.bench.report.Results;
import org.critstore.bench.stores.Backend;
import org.critstore.bench.work.Job;
import org.critstore.bench.work.Metric;
import org.critstore.bench.work.Trial;
import org.critstore.bench.work.Work;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.Statistics;

/**
 * Runs each job in a JMH fork of its own, and collects the samples.
 *
 * @param iterationMillis the length of a timed iteration
 * @param profilers as JMH's {@code -prof} takes them
 * @param verbose whether JMH's output is shown, where the profilers print theirs
 */
record Forks(int iterationMillis, List<String> jvmFlags, List<String> profilers, boolean verbose) {
  static final String HEAP = "-Xmx4g";

  private static final int WARMUPS = 4;
  private static final int ITERATIONS = 5;
  private static final int LATENCY_STRETCH = 3;

  /** Below this many entries one shot is too short to trust. */
  private static final int LONG_SHOT = 1_000_000;

  /** Loading this many entries takes about as long as compiling the code that loads them. */
  private static final int BULK_WARMUP_ENTRIES = 10_000_000;

  private static final int MAX_WARMUP_SHOTS = 12;

  /** For the peers' direct buffers. CritStore needs none of them. */
  private static final List<String> OPENS =
      Stream.of("java.nio", "sun.nio.ch", "jdk.internal.misc")
          .map(name -> "--add-opens=java.base/" + name + "=ALL-UNNAMED")
          .toList();

  void run(Job job, Results results) throws RunnerException, IOException {
    Trial trial = job.trial();
    Path log = Directories.recreate(job.workspace().scratch()).resolve("jmh.log");
    ChainedOptionsBuilder options = options(job);
    RunResult run;
    try {
      run = new Runner((verbose ? options : options.output(log.toString())).build()).runSingle();
    } catch (RunnerException e) {
      throw new RunnerException(
          trial + " failed: " + e.getMessage() + "\n" + (verbose ? "" : Files.readString(log)), e);
    }
    Results figures = new Results();
    job.readFigures(
        (metric, value) -> {
          figures.add(trial, metric, value);
          results.add(trial, metric, value);
        });
    if (trial.work().mode() == Mode.SampleTime) {
      Statistics latencies = run.getPrimaryResult().getStatistics();
      results.add(trial, Metric.TIME, latencies.getPercentile(50));
      results.add(trial, Metric.P99_TIME, latencies.getPercentile(99));
      results.add(trial, Metric.P999_TIME, latencies.getPercentile(99.9));
    } else {
      double operations = figures.median(trial, Metric.OPERATIONS).orElse(1);
      for (IterationResult iteration : run.getAggregatedResult().getIterationResults()) {
        collect(trial, iteration, operations, results);
      }
    }
    Directories.delete(job.workspace().scratch());
  }

  private static void collect(
      Trial trial, IterationResult iteration, double operations, Results results) {
    if (trial.work() == Work.BESIDE_WRITER) {
      results.add(trial, Metric.TIME, secondary(iteration, "reader"));
      results.add(trial, Metric.WRITER_TIME, secondary(iteration, "writer"));
    } else if (trial.work().threads() > 1) {
      // Each thread's rate counts for itself: a mean of times would hide a starved one.
      double rate =
          iteration.getRawPrimaryResults().stream().mapToDouble(each -> 1 / each.getScore()).sum();
      results.add(trial, Metric.TIME, 1 / rate);
    } else {
      results.add(trial, Metric.TIME, iteration.getPrimaryResult().getScore() / operations);
    }
    if (countsAllocation(trial)) {
      results.add(trial, Metric.ALLOCATED_BYTES, secondary(iteration, "gc.alloc.rate.norm"));
    }
  }

  private static double secondary(IterationResult iteration, String label) {
    Result<?> result = iteration.getSecondaryResults().get(label);
    return Objects.requireNonNull(result, "JMH gave no " + label).getScore();
  }

  private static boolean countsAllocation(Trial trial) {
    return EnumSet.of(Work.GET, Work.GET_ABSENT, Work.SCAN, Work.SCAN_BACK).contains(trial.work());
  }

  private ChainedOptionsBuilder options(Job job) {
    Trial trial = job.trial();
    List<String> flags = new ArrayList<>(List.of(HEAP));
    flags.addAll(trial.store() == Backend.CRITSTORE ? List.of() : OPENS);
    flags.addAll(job.jvmFlags());
    flags.addAll(jvmFlags);
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include("^" + Pattern.quote(trial.work().benchmark()) + "$")
            .mode(trial.work().mode())
            .threads(trial.work().threads())
            .timeUnit(TimeUnit.NANOSECONDS)
            .forks(1)
            .jvmArgs(flags.toArray(String[]::new))
            .verbosity(VerboseMode.NORMAL)
            .shouldFailOnError(true);
    if (countsAllocation(trial) && !profilers.contains("gc")) {
      options.addProfiler(GCProfiler.class);
    }
    for (String profiler : profilers) {
      String[] parts = profiler.split(":", 2);
      options.addProfiler(parts[0], parts.length > 1 ? parts[1] : "");
    }
    return trial.work().mode() == Mode.SingleShotTime
        ? shots(options, trial, trial.set().size(job.workspace().shrink()))
        : iterations(options, trial);
  }

  /** Writing has more code to compile, and buffers to grow. */
  private ChainedOptionsBuilder iterations(ChainedOptionsBuilder options, Trial trial) {
    long stretch = trial.work().mode() == Mode.SampleTime ? LATENCY_STRETCH : 1;
    return options
        .warmupIterations(trial.work().writes() ? 2 * WARMUPS : WARMUPS)
        .warmupTime(TimeValue.milliseconds(iterationMillis))
        .measurementIterations(ITERATIONS)
        .measurementTime(TimeValue.milliseconds(iterationMillis * stretch));
  }

  private static ChainedOptionsBuilder shots(ChainedOptionsBuilder options, Trial trial, int size) {
    Work work = trial.work();
    boolean main = trial.store().isMain();
    int shots =
        switch (work) {
          case OPEN -> ITERATIONS;
          case BULK -> 3;
          case PUT -> main && size < LONG_SHOT ? 3 : 1;
          default -> 1;
        };
    int warmups =
        switch (work) {
          case RECOVER, COLD -> 0;
          case BULK -> Math.max(2, Math.min(BULK_WARMUP_ENTRIES / size, MAX_WARMUP_SHOTS));
          case PUT, DELETE -> main ? WARMUPS : 1;
          default -> 1;
        };
    return options.warmupIterations(warmups).measurementIterations(shots);
  }
}
