package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.InstantSource;
import java.util.Arrays;
import org.critstore.engine.WritableEngine;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.storage.StorePaths;
import org.critstore.storage.file.LocalDisk;
import org.critstore.storage.simulation.SimulatedDisk;
import org.critstore.storage.simulation.Step.Kind;
import org.critstore.storage.simulation.Step.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A memtable reads its older records through mappings of the log. */
class MappedLogTest {
  private static final int BUDGET = 1 << 20;
  private static final int VALUE_BYTES = 7000;
  private static final int ENTRIES = 100;

  private static byte[] value(int number) {
    byte[] value = new byte[VALUE_BYTES];
    Arrays.fill(value, (byte) (number + 1));
    return value;
  }

  private static void fill(Store store) {
    for (int i = 0; i < ENTRIES; i++) {
      int number = i;
      store.write(tx -> tx.index("").put(Keys.ofLong(number), value(number)));
    }
  }

  @Test
  void aRecoveryLeavesTheRetiredFileToItsReader(@TempDir Path directory) throws IOException {
    Path path = directory.resolve("store.db");
    EngineSettings settings =
        EngineStores.settings(LocalDisk.INSTANCE, Runnable::run, false, BUDGET);
    WritableEngine engine = WritableEngine.open(path, settings);
    Store writer = Store.of(engine, InstantSource.system());
    fill(writer);
    try (Store reader = EngineStores.openReadOnly(path, settings);
        Snapshot snapshot = reader.snapshot()) {
      while (writer.stats().checkpoints() == 0) {
        fill(writer);
      }
      engine.stopWriting(new IllegalStateException("as if it had died"));
      writer.close();
      Files.write(new StorePaths(path).log(1), new byte[300 << 10], StandardOpenOption.APPEND);

      Store.open(path).close();

      for (int i = 0; i < ENTRIES; i++) {
        assertThat(snapshot.index("").get(Keys.ofLong(i))).isEqualTo(value(i));
      }
    }
  }

  @Test
  void bytesThatTheLogLosesDuringAMergeDoNotReachACheckpoint() {
    Path path = Path.of("/data/store.db");
    SimulatedDisk disk = new SimulatedDisk(1);
    Store store =
        EngineStores.open(path, EngineStores.settings(disk, Runnable::run, false, BUDGET));
    fill(store);
    boolean[] lost = {false};
    disk.intercept(
        step -> {
          if (!lost[0] && step.kind() == Kind.WRITE && step.path().equals(path)) {
            lost[0] = true;
            disk.flipByte(new StorePaths(path).log(0), 70 * VALUE_BYTES);
          }
          return Outcome.DONE;
        });

    assertThatThrownBy(store::close).hasMessageContaining("damaged while the store was open");
  }
}
