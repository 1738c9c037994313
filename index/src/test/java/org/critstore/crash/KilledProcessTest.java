package org.critstore.crash;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import org.critstore.Child;
import org.critstore.Durability;
import org.critstore.Jvm;
import org.critstore.Options;
import org.critstore.Store;
import org.critstore.crash.Model.Change;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Kills a real writer on real files. {@code -Dcritstore.kills=N} does so N times in each mode. */
class KilledProcessTest {
  private static final int KILLS = Integer.getInteger("critstore.kills", 10);

  @TempDir Path directory;

  /** The commits that a seed stands for, the same in every process. */
  private static final class Commits {
    private final Random random;
    private Model model;

    Commits(long seed, Model start) {
      random = new Random(seed);
      model = start;
    }

    Model next(Store store) {
      Change change = random.nextInt(3) > 0 ? Change.SMALL : Change.any(random);
      model = store.compute(transaction -> model.apply(change, transaction, random));
      return model;
    }
  }

  /** Commits until it is killed, and prints how many of its commits have returned. */
  static final class Writer {
    private Writer() {}

    public static void main(String[] arguments) {
      Options options =
          Options.defaults()
              .withDurability(Durability.valueOf(arguments[1]))
              .withWriteBufferBytes(Workload.BUFFER_BYTES);
      // What it writes does not depend on the model, so any will do.
      Commits commits = new Commits(Long.parseLong(arguments[2]), Model.EMPTY);
      System.out.println(0);
      try (Store store = Store.open(Path.of(arguments[0]), options)) {
        for (int done = 1; !System.out.checkError(); done++) { // Ends if the test has gone.
          commits.next(store);
          System.out.println(done);
          if (done % 25 == 0) {
            store.compact();
          }
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void keepsEveryCommitThatReturnedAndNoPartOfAnyOther(Durability mode) throws Exception {
    Path path = directory.resolve("killed.db");
    Store.open(path).close();
    Random random = new Random(mode.name().hashCode());
    Model model = Model.EMPTY;
    for (int kill = 1; kill <= KILLS; kill++) {
      long seed = random.nextLong();
      // Some kills come during the recovery from the one before.
      int returned =
          kill % 5 == 0
              ? runAndKill(path, mode, seed, 0, random.nextInt(100_000_000))
              : runAndKill(path, mode, seed, 1 + random.nextInt(80), random.nextInt(5_000_000));
      try (Store store = Store.openReadOnly(path)) {
        store.verify();
        model = expected(model, seed, returned).require(State.of(store));
      }
    }
    try (Store store = Store.open(path)) {
      store.verify();
      assertThat(State.of(store)).isEqualTo(model.state());
    }
  }

  /** The model after the commits that returned, and after the one that may have been under way. */
  private static History expected(Model start, long seed, int returned) {
    Workload scratch = new Workload(Durability.BUFFERED, seed);
    scratch.open();
    Commits commits = new Commits(seed, start);
    List<Model> models = new ArrayList<>(List.of(start));
    for (int i = 0; i <= returned; i++) {
      models.add(commits.next(scratch.store()));
    }
    scratch.close();
    return new History(models, returned);
  }

  /** Returns how many commits had returned. */
  private static int runAndKill(Path path, Durability mode, long seed, int commits, long thenNanos)
      throws IOException {
    try (Child child =
        Jvm.current().options("-XX:TieredStopAtLevel=1").start(Writer.class, path, mode, seed)) {
      int returned;
      do {
        returned = Integer.parseInt(child.readLine());
      } while (returned < commits);
      LockSupport.parkNanos(thenNanos);
      Child.Printed rest = child.kill();
      assertThat(rest.errors()).doesNotContain("Exception");
      return rest.lines().stream().mapToInt(Integer::parseInt).max().orElse(returned);
    }
  }
}
