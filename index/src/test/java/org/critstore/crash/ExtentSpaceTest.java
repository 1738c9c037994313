package org.critstore.crash;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.critstore.crash.Workload.STORE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.critstore.EngineStores;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.StoreException;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.settings.MemoryBudget;
import org.critstore.storage.file.FileHandle;
import org.critstore.storage.simulation.Luck;
import org.critstore.storage.simulation.SimulatedDisk;
import org.critstore.storage.simulation.SimulatedDisk.Rules;
import org.critstore.storage.simulation.Step;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The room and the bytes of values in extents, with background work that runs when told to. */
class ExtentSpaceTest {
  private static final long BUFFER = 128 << 20;

  private final Queue<Runnable> background = new ArrayDeque<>();
  private final Queue<Runnable> timer = new ArrayDeque<>();

  private Store open(SimulatedDisk disk) {
    return EngineStores.open(
        STORE,
        new EngineSettings(
            disk,
            background::add,
            timer::add,
            false,
            new MemoryBudget(BUFFER),
            256 << 10,
            4 * BUFFER));
  }

  private void runBackground() {
    while (!background.isEmpty()) {
      background.remove().run();
    }
  }

  private void passSeconds(int seconds) {
    for (int second = 0; second < seconds && !timer.isEmpty(); second++) {
      timer.remove().run();
      runBackground();
    }
  }

  private static byte[] key(int number) {
    return ByteBuffer.allocate(4).putInt(number).array();
  }

  private static void put(Store store, int number, byte[] value) {
    store.write(tx -> tx.index("a").put(key(number), value));
  }

  /** Enough on the heap for the timer to merge it once the store rests. */
  private static void writeABurst(Store store) {
    for (int i = 0; i < 10; i++) {
      put(store, 0, new byte[100_000]);
    }
    store.write(
        tx -> {
          for (int i = 0; i < 8000; i++) {
            tx.index("b").put(key(i), new byte[1]);
          }
        });
  }

  @ParameterizedTest
  @CsvSource({"128, 100000", "4, 16384"})
  void aFullDiskTakesPutsAgainOnceEveryOtherValueIsRemoved(long bufferMiB, int length) {
    SimulatedDisk disk = new SimulatedDisk(1);
    disk.leave(3000);
    EngineSettings settings = EngineStores.settings(disk, Runnable::run, false, bufferMiB << 20);
    int count = 0;
    try (Store store = EngineStores.open(STORE, settings)) {
      try {
        for (; ; count++) {
          put(store, count, new byte[length]);
        }
      } catch (StoreException full) {
        assertThat(full).hasMessageContaining(SimulatedDisk.DISK_FULL);
      }
      for (int i = 0; i < count; i += 2) {
        byte[] key = key(i);
        store.write(tx -> tx.index("a").remove(key));
      }
    }
    try (Store store = EngineStores.open(STORE, settings)) {
      int fitting = count / 4;
      assertThatCode(
              () -> {
                for (int i = 0; i < fitting; i++) {
                  put(store, 2 * i, new byte[length]);
                }
              })
          .doesNotThrowAnyException();
    }
  }

  @Test
  void aLongSnapshotHoldsNoValuesOfMergesThatTheTimerStarts() {
    try (Store store = open(new SimulatedDisk(1))) {
      put(store, 0, new byte[1]);
      try (Snapshot old = store.snapshot()) {
        for (int burst = 0; burst < 20; burst++) {
          writeABurst(store);
          passSeconds(2);
        }
        assertThat(old.index("a").get(key(0))).hasSize(1);
        assertThat(store.stats().snapshotBytes()).isLessThan(5 << 20);
      }
    }
  }

  @Test
  void anIdleStoreWithALongSnapshotTakesNoCheckpoints() {
    try (Store store = open(new SimulatedDisk(1))) {
      put(store, 0, new byte[1]);
      try (Snapshot old = store.snapshot()) {
        for (int burst = 0; burst < 2; burst++) {
          writeABurst(store);
          passSeconds(5);
        }
        long before = store.stats().checkpoints();
        passSeconds(30);
        assertThat(old.index("a").get(key(0))).hasSize(1);
        assertThat(store.stats().checkpoints()).isEqualTo(before);
      }
    }
  }

  /** The worker must take just one step before the compaction borrows the file, which is a race. */
  @Test
  void compactionInPlaceErasesARemovedValueThoughTidyingIsHalfDone() throws IOException {
    for (int round = 0; round < 800; round++) {
      SimulatedDisk disk = new SimulatedDisk(1, Rules.WINDOWS);
      int others = round % 4 * 300;
      EngineSettings settings =
          EngineStores.settings(disk, task -> new Thread(task).start(), false, BUFFER);
      try (Store store = EngineStores.open(STORE, settings)) {
        put(store, 0, "secret".repeat(2000).getBytes(ISO_8859_1));
        store.write(tx -> tx.index("a").remove(key(0)));
        store.write(
            tx -> {
              for (int i = 1; i <= others; i++) {
                tx.index("a").put(key(i), new byte[100]);
              }
            });
        store.compact();
      }
      try (FileHandle file = disk.open(STORE, false)) {
        byte[] bytes = new byte[(int) file.size()];
        file.read(0, bytes, bytes.length);
        assertThat(new String(bytes, ISO_8859_1).contains("secret")).isFalse();
      }
    }
  }

  @Test
  void whatAnOpenShowsAfterAFailedEarlySyncOutlastsAPowerLoss() {
    SimulatedDisk disk = new SimulatedDisk(1);
    Store first =
        EngineStores.open(STORE, EngineStores.settings(disk, Runnable::run, false, BUFFER));
    put(first, 0, new byte[1]);
    AtomicBoolean failed = new AtomicBoolean();
    disk.intercept(
        step ->
            step.isSync() && step.path().equals(STORE) && !failed.getAndSet(true)
                ? Step.Outcome.FAILED
                : Step.Outcome.DONE);
    byte[] value = "value".repeat(2 << 20).getBytes(ISO_8859_1);
    put(first, 1, value);
    assertThat(failed).isTrue();
    assertThatCode(first::sync).isInstanceOf(StoreException.class);

    SimulatedDisk next = disk.afterProcessDeath();
    try (Store second = open(next)) {
      long shown = second.read(snapshot -> snapshot.index("a").size());
      try (Store third = open(next.afterPowerLoss(Luck.losingAll()))) {
        long kept = third.read(snapshot -> snapshot.index("a").size());
        assertThat(kept).isEqualTo(shown);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"800, false", "1, true"})
  void aSmallStoreIsMergedEarlyOnlyIfItsChangesUndoEachOther(int keys, boolean isMerged) {
    try (Store store = open(new SimulatedDisk(1))) {
      for (int i = 0; i < 800; i++) {
        put(store, i % keys, new byte[100_000]);
        runBackground();
      }

      assertThat(store.stats().checkpoints() > 0).isEqualTo(isMerged);
    }
  }
}
