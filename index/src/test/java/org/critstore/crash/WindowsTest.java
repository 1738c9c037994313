package org.critstore.crash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.critstore.crash.Workload.BACKUP;
import static org.critstore.crash.Workload.STORE;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.critstore.Codec;
import org.critstore.Durability;
import org.critstore.EngineStores;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.StoreLockedException;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.storage.StorePaths;
import org.critstore.storage.file.FileHandle;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.HeaderPair;
import org.critstore.storage.page.Page;
import org.critstore.storage.simulation.SimulatedDisk;
import org.critstore.storage.simulation.SimulatedDisk.Rules;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The life of a store under Windows' rules, where no mapping goes until a test says so. */
class WindowsTest {
  private final SimulatedDisk disk = new SimulatedDisk(1, Rules.WINDOWS);
  private final Ledger ledger = new Ledger(disk, true);

  private long size(Path path) throws IOException {
    try (FileHandle file = disk.open(path, false)) {
      return file.size();
    }
  }

  private long neededBytes() {
    try (StoreFile file = StoreDirectory.of(disk, STORE).open(STORE, false)) {
      return Page.position(HeaderPair.read(file).newest().pageCount());
    }
  }

  @Test
  void aCloseLeavesOneFileWhoseSpareRoomGoesAtALaterOpen() throws IOException {
    for (int life = 0; life < 3; life++) {
      try (Store store = ledger.open()) {
        ledger.commit(store, 20);
      }
      assertThat(disk.files()).containsExactly(STORE);
    }
    assertThat(size(STORE)).isGreaterThan(neededBytes());
    disk.unmapClosed();
    ledger.requireAllAfterReopening();
    assertThat(size(STORE)).isEqualTo(neededBytes());
  }

  @Test
  void anIdleReaderHoldsUpNoWriter() throws IOException {
    Store writer = ledger.open();
    ledger.commit(writer, 2);
    List<Integer> early = ledger.acknowledged();
    try (Store reader = ledger.openReadOnly();
        Store follower = ledger.openReadOnly();
        Snapshot held = reader.snapshot()) {
      for (int life = 0; life < 3; life++) {
        writer.close();
        assertThat(size(new StorePaths(STORE).log(0))).as("the log that stays").isZero();
        writer = ledger.open();
        ledger.commit(writer, 7);
        ledger.requireAllIn(follower);
      }
      writer.close();
      Ledger.require(held, early);
      ledger.requireAllIn(reader);
    }
    ledger.requireAllAfterReopening();
    assertThat(disk.files()).containsExactly(STORE);
  }

  @Test
  void aBackupCanBeStoppedAndMadeAgain() {
    try (Store store = ledger.open()) {
      ledger.commit(store, 30);
      RuntimeException stop = new IllegalStateException();
      assertThatThrownBy(
              () ->
                  store
                      .withProgress(
                          entries -> {
                            throw stop;
                          })
                      .backup(BACKUP))
          .isSameAs(stop);
      assertThat(disk.files()).noneMatch(file -> file.startsWith(BACKUP.getParent()));
      store.backup(BACKUP);
    }
    assertThat(disk.files()).containsExactlyInAnyOrder(STORE, BACKUP);
    EngineSettings settings =
        EngineStores.settings(disk, Runnable::run, true, Workload.BUFFER_BYTES);
    try (Store copy = EngineStores.openReadOnly(BACKUP, settings)) {
      copy.verify();
      ledger.requireAllIn(copy);
    }
  }

  @Test
  void compactionPacksTheStoreWithinItsFileBesideSnapshotsAndReaders() {
    try (Store store = ledger.open()) {
      ledger.commit(store, 5);
      store.write(
          tx -> {
            var sparse = tx.index("sparse").asMap(Codec.INT, Codec.STRING);
            for (int key = 0; key < 3000; key++) {
              sparse.put(key * 7919 % 3000, "x".repeat(100));
            }
            tx.index("empty");
          });
      store.map("sparse", Codec.INT, Codec.STRING).keySet().removeIf(key -> key % 150 < 20);
      State before = State.of(store);
      long pagesBefore = pagesOf(store, "sparse");
      try (Store reader = ledger.openReadOnly();
          Snapshot outside = reader.snapshot();
          Snapshot inside = store.snapshot()) {
        AtomicLong progress = new AtomicLong();
        store.withProgress(progress::addAndGet).compact();
        assertThat(progress).hasValue(2605);
        assertThat(List.of(State.of(outside), State.of(inside), State.of(reader), State.of(store)))
            .containsOnly(before);
      }
      assertThat(pagesOf(store, "sparse")).isLessThan(pagesBefore);
      ledger.commit(store, 5);
    }
    ledger.requireAllAfterReopening();
  }

  private static long pagesOf(Store store, String index) {
    AtomicLong pages = new AtomicLong();
    try (Snapshot snapshot = store.snapshot()) {
      snapshot.forEachPage(page -> pages.addAndGet(index.equals(page.indexName()) ? 1 : 0));
    }
    return pages.get();
  }

  @Test
  void theLockOnTheDataFileRefusesAWriterAndBarsNoReader() {
    try (Store store = ledger.open()) {
      ledger.commit(store, 10);
      disk.loseLockFiles();
      assertThatThrownBy(ledger::open).isInstanceOf(StoreLockedException.class);
      try (Store reader = ledger.openReadOnly()) {
        reader.verify();
        ledger.requireAllIn(reader);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void everyCrashStateKeepsThePromises(Durability mode) {
    CrashExplorer explorer = new CrashExplorer(1, 1, 30);
    for (Scenario scenario : Scenario.values()) {
      Workload work = new Workload(Rules.WINDOWS, mode, 1);
      explorer.explore(work, scenario.toString(), () -> scenario.run(work));
      explorer.requireNoLoss();
    }
    assertThat(explorer.powerLosses()).isGreaterThan(1000);
  }
}
