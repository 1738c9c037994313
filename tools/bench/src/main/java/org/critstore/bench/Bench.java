package org.critstore.bench;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.critstore.bench.Catalog.Table;
import org.critstore.bench.Forks.Subject;
import org.critstore.bench.report.Chart;
import org.critstore.bench.report.Markdown;
import org.critstore.bench.report.Outcome;
import org.critstore.bench.report.Page;
import org.critstore.bench.stores.Backend;
import org.critstore.bench.stores.Contender;
import org.critstore.bench.stores.Suggester;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The command behind {@code tools/bench/run}. */
@Command(
    name = "tools/bench/run",
    sortOptions = false,
    description = "Measures CritStore beside other stores. See docs/benchmarks.md.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class Bench implements Callable<Integer> {
  private static final String ALL = "all";

  /** What the table "Larger than memory" leaves: 2 GB of cache, and the JVM's heap and code. */
  private static final long UNHELD_BYTES = 2_000_000_000L + (1200L << 20);

  @Spec CommandSpec spec;

  @Parameters(
      paramLabel = "NAME",
      defaultValue = "headline",
      description = "Tables, rows, or all. The default is headline.")
  List<String> names;

  @Option(names = "--list", description = "Prints the names of the tables and rows.")
  boolean list;

  @Option(
      names = {"-s", "--stores"},
      split = ",",
      paramLabel = "STORE",
      description = "Measures only these columns, such as critstore,lmdb.")
  List<String> stores = List.of();

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description =
          "Has the stores take turns N times. The default is 3, the fewest that give an interval.")
  int rounds = 3;

  @Option(
      names = "--engine",
      paramLabel = "CHECKOUT",
      description = "Measures the CritStore that is compiled there, in place of this one.")
  @Nullable Path engine;

  @Option(names = "--baseline", paramLabel = "CHECKOUT", description = "Measures that one as well.")
  @Nullable Path baseline;

  @Option(
      names = "--page",
      paramLabel = "FILE",
      description = "Writes each table between its markers in this page, and the chart beside it.")
  @Nullable Path page;

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description =
          "Where the stores go, and so which disk is measured. The default is tools/bench/target.")
  Path directory = Path.of("tools/bench/target");

  @Option(
      names = "--shrink",
      paramLabel = "N",
      description =
          "Divides the entries and operations by N, and holds no memory. For trying the tool out.")
  int shrink = 1;

  @Option(
      names = "--jmh",
      split = " +",
      splitSynopsisLabel = " ",
      paramLabel = "OPTION",
      description = "Options for JMH, as in --jmh='-prof stack'.")
  String[] jmh = {};

  @Option(
      names = {"-v", "--verbose"},
      description = "Shows what JMH prints.")
  boolean verbose;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Prints this.")
  boolean help;

  private String commit;
  private Build ours;
  private @Nullable Build other;

  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    return new CommandLine(new Bench())
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> {
              if (!(failure instanceof IOException
                  || failure instanceof CommandLineOptionException)) {
                throw failure;
              }
              command.getErr().println(failure);
              return 1;
            });
  }

  @Override
  public Integer call() throws IOException, CommandLineOptionException {
    PrintWriter out = spec.commandLine().getOut();
    if (list) {
      for (Table table : Catalog.TABLES) {
        out.println(table.id());
        table.rows().forEach(row -> out.printf("  %-26s%s%n", row.id(), row.title()));
      }
      return 0;
    }
    ours = engine == null ? Build.THIS : Build.of(engine);
    other = baseline == null ? null : Build.of(baseline);
    commit = ours.commit().map(name -> " of commit `" + name + "`").orElse("");
    checkArguments();
    boolean complete = true;
    for (Table table : Catalog.TABLES) {
      complete &= rowsOf(table).isEmpty() || run(table, out);
    }
    return complete ? 0 : 1;
  }

  private void checkArguments() throws IOException, CommandLineOptionException {
    require(
        (engine == null && baseline == null)
            || new CommandLineOptions(jmh).getForkCount().orElse(1) > 0,
        "another build can be measured only in a fork");
    require(rounds > 0 && shrink > 0, "--rounds and --shrink must be at least 1");
    List<String> columns =
        Stream.<Contender>concat(Stream.of(Backend.values()), Stream.of(Suggester.values()))
            .map(Bench::columnName)
            .distinct()
            .toList();
    stores.forEach(store -> require(columns.contains(store), store + " is not among " + columns));
    List<String> known = new ArrayList<>(List.of(ALL));
    for (Table table : Catalog.TABLES) {
      known.add(table.id());
      table.rows().forEach(row -> known.add(row.id()));
      for (Row row : rowsOf(table)) {
        require(!subjects(row.job()).isEmpty(), row.id() + " has none of the stores " + stores);
      }
      require(
          rowsOf(table).isEmpty() || Catalog.runsOnThisJdk(table),
          "the table " + table.id() + " needs a JDK of 21 or later in JAVA_HOME");
      require(
          rowsOf(table).isEmpty() || !holdsMemory(table) || Machine.memory("SwapTotal") == 0,
          "the table "
              + table.id()
              + " holds memory, which the system would swap out; turn swap off");
      if (page != null && !rowsOf(table).isEmpty()) {
        require(
            rowsOf(table).equals(table.rows()) && stores.isEmpty() && other == null && rounds >= 3,
            "--page takes whole tables, with all their stores, no baseline and three rounds or more");
        new Page(page, table.id()).read();
      }
    }
    names.forEach(
        name -> require(known.contains(name), "no table or row is named " + name + "; see --list"));
  }

  private void require(boolean holds, String fault) {
    if (!holds) {
      throw new ParameterException(spec.commandLine(), fault);
    }
  }

  private boolean holdsMemory(Table table) {
    return table.equals(Catalog.MEMORY) && shrink == 1;
  }

  private List<Row> rowsOf(Table table) {
    boolean whole =
        (names.contains(ALL) && Catalog.runsOnThisJdk(table)) || names.contains(table.id());
    return table.rows().stream().filter(row -> whole || names.contains(row.id())).toList();
  }

  private static String columnName(Contender store) {
    return store.label().toLowerCase(Locale.ROOT).replace(' ', '-');
  }

  private List<Subject> subjects(Job job) {
    List<Subject> subjects = new ArrayList<>();
    for (Contender store : job.stores()) {
      if (stores.isEmpty() || stores.contains(columnName(store))) {
        subjects.add(new Subject(store.label(), store, ours));
      }
      if (other != null && store.label().equals(Outcome.OURS)) {
        subjects.add(new Subject(Outcome.BASELINE, store, other));
      }
    }
    return subjects;
  }

  /** An interrupted run leaves no JVM running, and no gigabytes of stores. */
  private static void abandon(Path root) {
    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
    FileUtils.deleteQuietly(root.toFile());
  }

  /** Returns whether every row was measured. */
  @SuppressWarnings("try") // The ballast works by being there.
  private boolean run(Table table, PrintWriter out) throws IOException, CommandLineOptionException {
    long start = System.nanoTime();
    List<Row> rows = rowsOf(table);
    List<Outcome> outcomes;
    Path root = Files.createTempDirectory(Files.createDirectories(directory), "stores");
    Thread cleanUp = new Thread(() -> abandon(root));
    Runtime.getRuntime().addShutdownHook(cleanUp);
    try (Ballast held = holdsMemory(table) ? Ballast.leaving(UNHELD_BYTES) : null) {
      Forks forks = new Forks(root, shrink, new CommandLineOptions(jmh), verbose);
      outcomes =
          new Rounds(rounds, forks, this::subjects, spec.commandLine().getErr()).measure(rows);
    } finally {
      FileUtils.deleteQuietly(root.toFile());
      Runtime.getRuntime().removeShutdownHook(cleanUp);
    }
    String text =
        String.format(
            Locale.ROOT,
            "%s\n%d %s%s%s in %.1f minutes on %s. %s.\n",
            Markdown.table(outcomes),
            rounds,
            rounds == 1 ? "round" : "rounds",
            commit,
            shrink == 1 ? "" : " at 1/" + shrink + " of the size",
            (System.nanoTime() - start) / 60e9,
            LocalDate.now(ZoneOffset.UTC),
            Machine.describe(directory));
    out.println("\n" + text);
    boolean complete = outcomes.size() == rows.size();
    if (page != null && complete) {
      new Page(page, table.id()).write(text);
      if (table.equals(Catalog.HEADLINE)) {
        Chart.write(outcomes, page.resolveSibling("benchmarks.png"));
      }
    }
    return complete;
  }
}
