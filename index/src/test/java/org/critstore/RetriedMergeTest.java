package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.critstore.storage.simulation.SimulatedDisk;
import org.critstore.storage.simulation.Step;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A merge that has failed is tried again in stages: ranges, single removals, and then puts. */
class RetriedMergeTest {
  private static final Path PATH = Path.of("/data/store.db");
  private static final int KEYS = 3000;

  private final SimulatedDisk disk = new SimulatedDisk(1);
  private final Random random = new Random(1);

  /** The number of an index tells by its bits which of the three kinds of change it gets. */
  private final Map<Integer, NavigableMap<byte[], byte[]>> models = new TreeMap<>();

  private Store open() {
    return EngineStores.open(PATH, EngineStores.settings(disk, Runnable::run, false, 256 << 10));
  }

  static IntStream writesBeforeTheFailure() {
    return IntStream.of(0, 10, 40);
  }

  @ParameterizedTest
  @MethodSource("writesBeforeTheFailure")
  void everyMixOfChangesIsWholeDuringTheRetryAndAfterIt(int writes) {
    try (Store store = open()) {
      store.write(tx -> IntStream.range(1, 8).forEach(kinds -> fill(tx, kinds)));
      changeUntilAMergeFails(store, writes);

      List<Snapshot> inMidMerge = new ArrayList<>();
      disk.intercept(
          step -> {
            if (step.isSync() && step.path().equals(PATH)) {
              inMidMerge.add(store.snapshot());
            }
            return Step.Outcome.DONE;
          });
      store.write(tx -> tx.index("retry").put(new byte[0], new byte[0]));
      disk.intercept(Step.Interceptor.NONE);

      assertThat(inMidMerge).hasSizeGreaterThan(10);
      inMidMerge.forEach(this::checkAndClose);
    }
    try (Store store = open()) {
      store.verify();
      checkAndClose(store.snapshot());
    }
  }

  private void fill(Transaction tx, int kinds) {
    models.put(kinds, Keys.newModel());
    for (int key = 0; key < KEYS; key += 2) {
      tx.index("index " + kinds).put(Keys.ofLong(key), new byte[30]);
      models.get(kinds).put(Keys.ofLong(key), new byte[30]);
    }
  }

  private void changeUntilAMergeFails(Store store, int writes) {
    int[] left = {writes};
    disk.intercept(
        step ->
            step.kind() == Step.Kind.WRITE
                    && step.path().equals(PATH)
                    && isOfSlice()
                    && left[0]-- == 0
                ? Step.Outcome.FAILED
                : Step.Outcome.DONE);
    while (left[0] >= 0) {
      store.write(tx -> models.forEach((kinds, model) -> change(tx, kinds, model)));
    }
  }

  /** A header that cannot be written would end all writing instead. */
  private static boolean isOfSlice() {
    return StackWalker.getInstance()
        .walk(frames -> frames.anyMatch(frame -> frame.getClassName().endsWith(".Merger")));
  }

  private void change(Transaction tx, int kinds, NavigableMap<byte[], byte[]> model) {
    MutableIndex index = tx.index("index " + kinds);
    if ((kinds & 1) != 0) {
      int from = random.nextInt(KEYS);
      index.removeAll(KeyRange.between(Keys.ofLong(from), Keys.ofLong(from + 5)));
      model.subMap(Keys.ofLong(from), Keys.ofLong(from + 5)).clear();
    }
    if ((kinds & 2) != 0) {
      byte[] key = Keys.ofLong(random.nextInt(KEYS));
      index.remove(key);
      model.remove(key);
    }
    if ((kinds & 4) != 0) {
      byte[] key = Keys.ofLong(random.nextInt(KEYS));
      index.put(key, key);
      model.put(key, key);
    }
  }

  private void checkAndClose(Snapshot snapshot) {
    try (snapshot) {
      models.forEach(
          (kinds, model) -> Contents.assertHolds(snapshot.index("index " + kinds), model));
    }
  }
}
