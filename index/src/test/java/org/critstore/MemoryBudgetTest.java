package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.settings.MemoryBudget;
import org.critstore.storage.file.LocalDisk;
import org.critstore.storage.simulation.SimulatedDisk;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryBudgetTest {
  private static final int BUDGET = 1 << 20;

  /** Each store alone stays below the size at which it would merge. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void storesThatShareABudgetKeepWithinItTogether(boolean mergesRunUnasked) {
    EngineSettings shared =
        new EngineSettings(
            new SimulatedDisk(1),
            mergesRunUnasked ? Runnable::run : task -> {},
            task -> {},
            false,
            new MemoryBudget(BUDGET),
            256 << 10,
            4 * BUDGET);
    List<Store> stores = new ArrayList<>();
    for (int number = 0; number < 20; number++) {
      Store store = EngineStores.open(Path.of("/data/" + number), shared);
      stores.add(store);
      for (int i = 0; i < 200; i++) {
        byte[] key = Keys.ofLong(i);
        store.write(tx -> tx.index("").put(key, new byte[1000]));
      }
      assertThat(stores.stream().mapToLong(each -> each.stats().writeBufferUsedBytes()).sum())
          .isLessThan(BUDGET * 5 / 4);
    }
    for (Store store : stores) {
      assertThat(store.<Long>read(snapshot -> snapshot.index("").size())).isEqualTo(200);
      store.close();
    }
  }

  @Test
  void aLogThatOutgrowsTheBudgetOfItsNextUserIsReadAndRecovered(@TempDir Path directory) {
    Path live = directory.resolve("live");
    Path crashed = directory.resolve("crashed");
    NavigableMap<byte[], byte[]> model = Keys.newModel();
    Random random = new Random(1);
    Options ample = Options.defaults().withWriteBufferBytes(64 << 20);
    try (Store store = CrashCopy.openWithoutThreads(live, ample)) {
      for (int round = 0; round < 30; round++) {
        store.write(tx -> churn(tx.index(""), model, random));
      }
      assertThat(store.stats().checkpoints()).isZero();
      CrashCopy.copy(live, crashed);
    }

    EngineSettings small = EngineStores.settings(LocalDisk.INSTANCE, Runnable::run, true, 64 << 10);
    try (Store reader = EngineStores.openReadOnly(crashed, small);
        Snapshot snapshot = reader.snapshot()) {
      Contents.assertHolds(snapshot.index(""), model);
    }
    try (Store writer = EngineStores.open(crashed, small);
        Snapshot snapshot = writer.snapshot()) {
      Contents.assertHolds(snapshot.index(""), model);
      writer.verify();
    }
  }

  private static void churn(MutableIndex index, NavigableMap<byte[], byte[]> model, Random random) {
    for (int i = 0; i < 500; i++) {
      byte[] key = Keys.ofLong(random.nextInt(20_000));
      model.put(key, Keys.random(random, 20));
      index.put(key, model.get(key));
    }
    int from = random.nextInt(20_000);
    index.removeAll(KeyRange.between(Keys.ofLong(from), Keys.ofLong(from + 300)));
    model.subMap(Keys.ofLong(from), Keys.ofLong(from + 300)).clear();
  }
}
