package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import org.critstore.Child;
import org.critstore.EngineStores;
import org.critstore.Keys;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.settings.MemoryBudget;
import org.critstore.storage.file.Disk;
import org.critstore.storage.file.LocalDisk;
import org.critstore.storage.simulation.SimulatedDisk;
import org.critstore.storage.simulation.Step;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A read-only store that is open, and has no open snapshot. */
class IdleReaderTest {
  private static final int ENTRIES = 3000;

  private final SimulatedDisk simulated = new SimulatedDisk(1);
  private final Queue<Runnable> timer = new ArrayDeque<>();
  private Disk disk = simulated;
  private Path path = Path.of("/data/a.db");

  private Store openWriter() {
    return EngineStores.open(path, EngineStores.settings(disk, Runnable::run, false, 256 << 10));
  }

  private Store openReader() {
    return EngineStores.openReadOnly(
        path,
        new EngineSettings(
            disk, Runnable::run, timer::add, false, new MemoryBudget(8 << 20), 256 << 10, 1 << 20));
  }

  private void pass(int seconds) {
    for (int second = 0; second < seconds && !timer.isEmpty(); second++) {
      timer.remove().run();
    }
  }

  /** Gives every entry this value, and returns the length of the file. */
  private long overwrite(int value) {
    byte[] bytes = new byte[200];
    Arrays.fill(bytes, (byte) value);
    try (Store writer = openWriter()) {
      for (int first = 0; first < ENTRIES; first += 50) {
        int from = first;
        writer.write(
            tx -> {
              for (int i = from; i < from + 50; i++) {
                tx.index("").put(Keys.ofLong(i), bytes);
              }
            });
      }
      return writer.stats().fileBytes();
    }
  }

  private static int valueIn(Snapshot snapshot) {
    return snapshot.index("").get(Keys.ofLong(ENTRIES - 1))[0];
  }

  private static int valueIn(Store store) {
    return store.read(IdleReaderTest::valueIn);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 100})
  void afterAFewReadsItHoldsNoPages(int reads) {
    overwrite(0);
    long usual = overwrite(1);
    try (Store reader = openReader()) {
      for (int read = 0; read < reads; read++) {
        assertThat(valueIn(reader)).isEqualTo(1);
        assertThat(reader.stats().fileBytes()).isPositive();
      }
      assertThat(overwrite(2)).isLessThan(usual * 5 / 4);
      assertThat(valueIn(reader)).isEqualTo(2);
    }
  }

  @Test
  void afterManyReadsItHoldsNoPagesASecondLater() {
    overwrite(0);
    long usual = overwrite(1);
    try (Store reader = openReader()) {
      for (int read = 0; read < 5000; read++) {
        assertThat(valueIn(reader)).isEqualTo(1);
      }
      pass(2);
      assertThat(overwrite(2)).isLessThan(usual * 5 / 4);
      assertThat(valueIn(reader)).isEqualTo(2);
    }
  }

  @Test
  void aSnapshotKeepsItsPagesWhileOthersEndAndTimePasses() {
    overwrite(1);
    try (Store reader = openReader();
        Store writer = openWriter()) {
      writer.write(tx -> tx.index("other").put(new byte[1], new byte[1]));
      try (Snapshot old = reader.snapshot()) {
        writer.write(tx -> tx.index("other").put(new byte[2], new byte[1]));
        assertThat(valueIn(reader)).isEqualTo(1);
        assertThat(reader.stats().openSnapshots()).isEqualTo(1);
        pass(100);
        writer.close();
        overwrite(2);
        overwrite(3);
        assertThat(valueIn(old)).isEqualTo(1);
      }
    }
  }

  @Test
  void itClosesReplacedFilesAndThenNeedsNoTimer() {
    overwrite(1);
    try (Store reader = openReader()) {
      try (Store writer = openWriter()) {
        writer.write(tx -> tx.index("other").put(new byte[1], new byte[1]));
        assertThat(valueIn(reader)).isEqualTo(1);
        writer.compact();
      }
      pass(2);
      assertThat(simulated.inUse()).containsExactly(Path.of(path + "-lock"));
      assertThat(timer).isEmpty();
      assertThat(valueIn(reader)).isEqualTo(1);
    }
  }

  @Test
  void whileNothingChangesItOpensNoFileAgainForAMinute() {
    try (Store writer = openWriter()) {
      writer.write(tx -> tx.index("").put(Keys.ofLong(ENTRIES - 1), new byte[] {7}));
      try (Store reader = openReader()) {
        List<Step.Kind> steps = new ArrayList<>();
        simulated.intercept(
            step -> {
              steps.add(step.kind());
              return Step.Outcome.DONE;
            });
        pass(50);
        writer.write(tx -> tx.index("").put(Keys.ofLong(ENTRIES - 1), new byte[] {8}));
        assertThat(valueIn(reader)).isEqualTo(8);
        assertThat(steps).doesNotContain(Step.Kind.OPEN, Step.Kind.MAP);
        pass(60);
        assertThat(timer).isEmpty();
        assertThat(valueIn(reader)).isEqualTo(8);
      }
    }
  }

  @Test
  void inAnotherProcessItHoldsNoPages(@TempDir Path directory) throws IOException {
    disk = LocalDisk.INSTANCE;
    path = directory.resolve("a.db");
    Bank.open(path, Bank.RESTLESS).close();
    overwrite(0);
    overwrite(1);
    long usual = Files.size(path);
    try (Child reader = Teller.start()) {
      reader.ask("read " + path);
      assertThat(reader.askNumber("audit")).isZero();
      assertThat(overwrite(2)).isLessThan(usual * 3 / 2);
      assertThat(reader.askNumber("audit")).isZero();
    }
  }
}
