package org.critstore.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.critstore.BulkLoader;
import org.critstore.Changes;
import org.critstore.Cursor;
import org.critstore.Index;
import org.critstore.MutableIndex;
import org.critstore.Savepoint;
import org.critstore.Snapshot;
import org.critstore.Spelling;
import org.critstore.Store;
import org.critstore.Transaction;
import org.critstore.Upkeep;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Draws at random from every public operation, on several indexes of every kind at once, and
 * compares each answer with a model in memory. {@code -Dcritstore.seeds=N} runs N seeds, and {@code
 * -Dcritstore.seed=S} starts from seed S.
 *
 * <p>The model is a {@link History} of {@link Version}s, which are {@link Table}s of {@link Row}s.
 * A {@link SoloRun} or a {@link ThreadedRun} draws from the {@link Menu}s of {@link Writer} and
 * {@link Reader}. Those lead to {@link OpenTransaction} and {@link OpenSnapshot}, and they to
 * {@link Writes}, {@link Reads} and {@link ViewCalls}.
 */
@Timeout(value = 600, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ModelTest {
  private static final long FIRST_SEED = Long.getLong("critstore.seed", 1);
  private static final long SEEDS = Long.getLong("critstore.seeds", 24);

  private static int soloRuns;
  private static int stepsInMidMerge;

  @TempDir Path directory;

  /** Guards against a change of the engine that would leave sliced merges untested. */
  @AfterAll
  static void someRunsPausedInMidMerge() {
    assertThat(stepsInMidMerge).isGreaterThanOrEqualTo(soloRuns < 12 ? 0 : 20);
  }

  static LongStream seeds() {
    return LongStream.range(FIRST_SEED, FIRST_SEED + SEEDS);
  }

  static LongStream everyFourthSeed() {
    return seeds().filter(seed -> (seed - FIRST_SEED) % 4 == 0);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void alone(long seed) {
    Plan plan = new Plan(seed);
    try (Site site = new Site(directory)) {
      stepsInMidMerge +=
          new SoloRun(plan, site).run(plan.isLarge() ? 400 : plan.isGentle() ? 1600 : 800);

      soloRuns++;
    }
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("everyFourthSeed")
  void withThreads(long seed) throws InterruptedException {
    Plan plan = new Plan(seed);
    try (Site site = new Site(directory)) {
      new ThreadedRun(plan, site).run(2, plan.isLarge() ? 40 : 100);
    }
  }

  /** A new operation must join the model. The views have only the methods of Java's interfaces. */
  @Test
  void callsEveryPublicMethod() throws Exception {
    List<String> arguments = new ArrayList<>(List.of("-v"));
    Path here = Path.of(ModelTest.class.getResource("ModelTest.class").toURI()).getParent();
    try (Stream<Path> files = Files.list(here)) {
      files.forEach(file -> arguments.add(file.toString()));
    }
    arguments.add(here.resolveSibling("SuggestionOracle.class").toString());
    StringWriter listing = new StringWriter();
    PrintWriter out = new PrintWriter(listing);
    ToolProvider.findFirst("javap").orElseThrow().run(out, out, arguments.toArray(String[]::new));
    String constants = listing.toString();

    assertThat(
            Stream.of(
                    Store.class,
                    Snapshot.class,
                    Transaction.class,
                    Savepoint.class,
                    Index.class,
                    MutableIndex.class,
                    Cursor.class,
                    BulkLoader.class,
                    Upkeep.class,
                    Changes.class,
                    Spelling.class)
                .flatMap(type -> Arrays.stream(type.getDeclaredMethods()))
                .filter(method -> Modifier.isPublic(method.getModifiers()))
                .filter(method -> !constants.contains(reference(method))))
        .as("methods that the model never calls")
        .isEmpty();
  }

  /** As javap shows it. A method of Index may be called on either of its two classes. */
  private static String reference(Method method) {
    String owner = method.getDeclaringClass().getSimpleName().replace("Mutable", "");
    MethodType type = MethodType.methodType(method.getReturnType(), method.getParameterTypes());
    return owner + "." + method.getName() + ":" + type.toMethodDescriptorString();
  }
}
