package org.critstore.bench;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.critstore.bench.data.DataSet;
import org.critstore.bench.data.Directories;
import org.critstore.bench.data.Workspace;
import org.critstore.bench.report.Plan;
import org.critstore.bench.report.Report;
import org.critstore.bench.report.Results;
import org.critstore.bench.stores.Backend;
import org.critstore.bench.work.Job;
import org.critstore.bench.work.PageCache;
import org.critstore.bench.work.Trial;
import org.critstore.bench.work.Work;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.runner.RunnerException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The command behind {@code tools/bench/run}. */
@Command(
    name = "tools/bench/run",
    sortOptions = false,
    description = {
      "Measures CritStore beside its peers, and rewrites the results in docs/benchmarks.md.",
      "A quick, filtered, shortened or profiled run only prints them."
    })
public final class Bench implements Callable<Integer> {
  private static final int QUICK_SHRINK = 4;
  private static final int ROUNDS = 3;
  private static final int MAX_SHRINK = 1000;

  @Option(names = "--quick", description = "A quarter of the data, shorter iterations, fewer rows.")
  private boolean quick;

  @Option(
      names = {"-w", "--work"},
      split = ",",
      paramLabel = "WORK",
      completionCandidates = WorkIds.class,
      description = "Only this work: ${COMPLETION-CANDIDATES}.")
  private Set<Work> works = new HashSet<>();

  @Option(
      names = {"-s", "--store"},
      split = ",",
      paramLabel = "STORE",
      description = "Only these stores, in any letter case: ${COMPLETION-CANDIDATES}.")
  private Set<Backend> stores = new HashSet<>();

  @Option(
      names = {"-d", "--data"},
      split = ",",
      paramLabel = "SET",
      description = "Only these data sets: ${COMPLETION-CANDIDATES}.")
  private Set<DataSet> sets = new HashSet<>();

  @Option(names = "--prof", paramLabel = "NAME[:ARGS]", description = "Adds a JMH profiler.")
  private List<String> profilers = new ArrayList<>();

  @Option(names = "--jvm", paramLabel = "FLAG", description = "Adds a JVM flag to each fork.")
  private List<String> jvmFlags = new ArrayList<>();

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description = "Runs each comparison that has a target N times. Default: 3, or 1 if quick.")
  private @Nullable Integer rounds;

  @Option(names = "--millis", paramLabel = "N", description = "The length of a timed iteration.")
  private @Nullable Integer millis;

  @Option(
      names = "--shrink",
      paramLabel = "N",
      description = "Divides the data sets by N. Up to 4, the three smallest stay whole.")
  private @Nullable Integer shrink;

  @Option(names = "--keep", description = "Keeps the data and the peers' stores for the next run.")
  private boolean keep;

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "Where the stores go, on the disk to measure. Default: ${DEFAULT-VALUE}.")
  private Path directory = Path.of("tools/bench/target");

  @Option(names = "--page", paramLabel = "FILE", description = "Writes the results to this page.")
  private @Nullable Path page;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  @SuppressWarnings("UnusedVariable") // Picocli reads it.
  private boolean help;

  @Spec
  @SuppressWarnings("NullAway.Init") // Picocli sets it.
  private CommandSpec spec;

  private final Results results = new Results();
  private final Set<Path> cached = new HashSet<>();
  private final Set<Trial> failed = new LinkedHashSet<>();

  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  private static CommandLine commandLine() {
    return new CommandLine(new Bench())
        .setOut(new PrintWriter(System.out, true, StandardCharsets.UTF_8))
        .setErr(new PrintWriter(System.err, true, StandardCharsets.UTF_8))
        .setCaseInsensitiveEnumValuesAllowed(true)
        .registerConverter(Work.class, Bench::work)
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> {
              if (failure instanceof IOException || failure instanceof UncheckedIOException) {
                command.getErr().println(failure);
                return 1;
              }
              throw failure;
            });
  }

  @Override
  public Integer call() throws IOException {
    Plan plan = new Plan(works, stores, sets, quick);
    int divisor = shrink != null ? shrink : quick ? QUICK_SHRINK : 1;
    int iteration = millis != null ? millis : quick ? 150 : 250;
    int repeats = rounds != null ? rounds : quick ? 1 : ROUNDS;
    require(divisor >= 1 && divisor <= MAX_SHRINK, "--shrink must be 1 to " + MAX_SHRINK);
    require(repeats >= 1 && iteration >= 1, "--rounds and --millis must be at least 1");
    require(!plan.groups().isEmpty(), "no comparison has that work, store and data set");
    boolean tuning = !profilers.isEmpty() || !jvmFlags.isEmpty();
    if (page == null && !plan.isFiltered() && !tuning && divisor == 1 && !quick && millis == null) {
      page = Path.of("docs/benchmarks.md");
    }
    if (page != null) {
      Report.requireMarkers(page);
    }
    Workspace workspace =
        new Workspace(directory.toAbsolutePath().resolve("bench-data-" + divisor), divisor);
    long start = System.nanoTime();
    try {
      forgetOldFiles(workspace);
      runAll(plan, workspace, new Forks(iteration, jvmFlags, profilers, tuning), repeats);
      report(workspace, Duration.ofNanos(System.nanoTime() - start));
    } finally {
      if (!keep) {
        Directories.delete(workspace.root());
      }
    }
    return failed.isEmpty() ? 0 : 1;
  }

  /** What a run that was cut short left, and CritStore's stores: the engine may have changed. */
  private void forgetOldFiles(Workspace workspace) {
    if (!keep) {
      Directories.delete(workspace.root());
    }
    for (DataSet set : DataSet.values()) {
      Directories.delete(workspace.path(set, Backend.CRITSTORE.name()));
    }
  }

  private void runAll(Plan plan, Workspace workspace, Forks forks, int repeats) throws IOException {
    Set<Trial> judged = Plan.trialsWithATarget();
    List<List<Trial>> groups = plan.groups();
    Duration cap = Duration.ofMillis(8L * forks.iterationMillis());
    for (int number = 0; number < groups.size(); number++) {
      List<Job> jobs = new ArrayList<>();
      for (Trial trial : groups.get(number)) {
        prepare(new Job(trial, workspace, cap)).ifPresent(jobs::add);
      }
      for (int round = 0; round < repeats; round++) {
        for (Job job : jobs) {
          run(forks, job, "[" + (number + 1) + "/" + groups.size() + "] ");
        }
        jobs.removeIf(job -> !judged.contains(job.trial()));
      }
    }
  }

  /** The job, unless its store fails to load. A missing word list or a full disk ends the run. */
  private Optional<Job> prepare(Job job) {
    try {
      job.prepare()
          .filter(fixture -> PageCache.isSupported() && job.trial().work() != Work.COLD)
          .filter(cached::add)
          .ifPresent(PageCache::reload);
      return Optional.of(job);
    } catch (UncheckedIOException e) {
      throw e;
    } catch (RuntimeException | OutOfMemoryError e) {
      failed.add(job.trial());
      e.printStackTrace(spec.commandLine().getErr());
      return Optional.empty();
    }
  }

  /** A failure does not end the run, whose other results are still worth having. */
  private void run(Forks forks, Job job, String progress) throws IOException {
    PrintWriter err = spec.commandLine().getErr();
    try {
      forks.run(job, results);
      err.println(progress + job.trial() + ": " + results.describe(job.trial()));
    } catch (RunnerException e) {
      failed.add(job.trial());
      err.println(progress + e.getMessage());
    }
  }

  private void report(Workspace workspace, Duration took) throws IOException {
    Report report = new Report(results);
    spec.commandLine().getOut().println("\n" + report.tables().strip());
    String failures = failed.isEmpty() ? "" : "\n- **Failed, and so left out:** " + failed + ".";
    spec.commandLine().getOut().println(failures);
    if (page != null) {
      report.publish(page, Conditions.describe(workspace, command(), took) + failures);
    }
  }

  /** The command as typed, without the options that name this machine's paths. */
  private String command() {
    StringJoiner command = new StringJoiner(" ").add(spec.name());
    for (CommandLine.Model.OptionSpec option :
        spec.commandLine().getParseResult().matchedOptionsSet()) {
      if (option.type() == boolean.class) {
        command.add(option.longestName());
      } else if (option.type() != Path.class) {
        option
            .originalStringValues()
            .forEach(text -> command.add(option.longestName() + "=" + text));
      }
    }
    return command.toString();
  }

  private void require(boolean holds, String fault) {
    if (!holds) {
      throw new ParameterException(spec.commandLine(), fault);
    }
  }

  private static Work work(String id) {
    return Stream.of(Work.values())
        .filter(work -> work.id().equals(id))
        .findFirst()
        .orElseThrow(() -> new CommandLine.TypeConversionException("no work is called " + id));
  }

  /** The works that rows are about; the others are what they are compared with. */
  static final class WorkIds implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Plan.rowWorks().stream().map(Work::id).iterator();
    }
  }
}
