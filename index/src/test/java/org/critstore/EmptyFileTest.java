package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import org.critstore.storage.StorePaths;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.simulation.Luck;
import org.critstore.storage.simulation.SimulatedDisk;
import org.critstore.storage.simulation.Step;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A data file of no length: room for a store, or with a log what is left of one. */
class EmptyFileTest {
  @TempDir Path directory;

  private static Map<String, String> map(Store store) {
    return store.map("", Codec.STRING, Codec.STRING);
  }

  private static Store open(SimulatedDisk disk, Path path) {
    return EngineStores.open(path, EngineStores.settings(disk, Runnable::run, true, 1 << 20));
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "uses POSIX permissions")
  void becomesAStoreWithItsAccessRights() throws IOException {
    Set<PosixFilePermission> rights = PosixFilePermissions.fromString("rw-rw----");
    Path path = Files.setPosixFilePermissions(Files.createTempFile(directory, "a", ".db"), rights);
    try (Store store = Store.open(path)) {
      map(store).put("k", "v");
    }
    assertThat(Files.getPosixFilePermissions(path)).isEqualTo(rights);
    try (Store store = Store.open(path)) {
      assertThat(map(store)).isEqualTo(Map.of("k", "v"));
    }
    assertThat(directory.toFile().list()).hasSize(1);
  }

  @Test
  void isNoStoreToThoseWhoOnlyRead() throws IOException {
    Path path = Files.createFile(directory.resolve("a.db"));
    assertThatThrownBy(() -> Store.openReadOnly(path))
        .isInstanceOf(StoreNotFoundException.class)
        .hasMessage("there is no store at " + path + ": the file is empty");
    assertThatThrownBy(() -> Salvage.run(path, directory.resolve("b.db")))
        .isInstanceOf(StoreNotFoundException.class);
    assertThat(path).isEmptyFile();
    assertThat(directory.toFile().list()).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource
  void aPowerLossLeavesItOrAStore(SimulatedDisk.Rules rules) {
    Path path = Path.of("/data/a.db");
    SimulatedDisk disk = new SimulatedDisk(1, rules);
    StoreDirectory files = StoreDirectory.of(disk, path);
    files.create(path, path).close();
    files.sync();
    SplittableRandom random = new SplittableRandom(1);
    List<SimulatedDisk> crashed = new ArrayList<>();
    disk.intercept(
        step -> {
          for (int i = 0; i < 10; i++) {
            crashed.add(disk.afterPowerLoss(Luck.garbling(random)));
          }
          return Step.Outcome.DONE;
        });
    open(disk, path).close();
    assertThat(crashed).hasSizeGreaterThan(50);
    for (SimulatedDisk each : crashed) {
      try (Store store = open(each, path)) {
        store.verify();
        assertThat(map(store)).isEmpty();
      }
      assertThat(each.files()).containsExactly(path);
    }
  }

  private StorePaths emptiedAfterACrash() throws IOException {
    Path live = directory.resolve("live.db");
    try (Store store = CrashCopy.openWithoutThreads(live, Options.defaults())) {
      map(store).put("k", "v");
      return new StorePaths(
          Files.write(CrashCopy.copy(live, directory.resolve("a.db")), new byte[0]));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void withEitherLogItIsDamageAndStaysAsItIs(int slot) throws IOException {
    StorePaths paths = emptiedAfterACrash();
    Files.delete(paths.log(slot ^ 1));
    byte[] log = Files.readAllBytes(paths.log(slot));
    assertThatThrownBy(() -> Store.open(paths.data()))
        .isInstanceOf(CorruptStoreException.class)
        .hasMessageContainingAll("was emptied", "salvage");
    assertThatThrownBy(() -> Store.openReadOnly(paths.data()))
        .isInstanceOf(CorruptStoreException.class)
        .hasMessageContaining("was emptied");
    assertThat(paths.data()).isEmptyFile();
    assertThat(paths.log(slot)).hasBinaryContent(log);
  }

  @Test
  void salvageRescuesTheCommitsInItsLog() throws IOException {
    Path rescued = directory.resolve("rescued.db");
    assertThat(Salvage.run(emptiedAfterACrash().data(), rescued).isComplete()).isFalse();
    try (Store store = Store.openReadOnly(rescued)) {
      assertThat(map(store)).isEqualTo(Map.of("k", "v"));
    }
  }
}
