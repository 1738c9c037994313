package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.critstore.storage.simulation.SimulatedDisk;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A store fills a disk that tells how much room it has, and is then given none. */
class FullDiskTest {
  private static final Path PATH = Path.of("/data/store.db");
  private static final int BATCH = 5;

  private SimulatedDisk disk = new SimulatedDisk(1);
  private int entries;
  private int removed;

  private Store open() {
    return EngineStores.open(PATH, EngineStores.settings(disk, Runnable::run, true, 256 << 10));
  }

  private static byte[] key(int number) {
    return Keys.ofLong(number * 0x9E3779B97F4A7C15L);
  }

  private void putBatch(Store store) {
    store.write(
        tx -> {
          for (int i = 0; i < BATCH; i++) {
            tx.index("").put(key(entries + i), new byte[600]);
          }
        });
    entries += BATCH;
  }

  private void fill(Store store) {
    assertThatThrownBy(
            () -> {
              while (true) {
                putBatch(store);
              }
            })
        .hasMessageContaining("kept for removing entries");
  }

  private void remove(Store store, int count) {
    for (int i = 0; i < count; i++) {
      store.write(tx -> assertThat(tx.index("").remove(key(removed++))).isTrue());
    }
  }

  @ParameterizedTest
  @CsvSource({"false, false", "true, false", "false, true", "true, true"})
  void itRemovesEntriesAndTakesPutsAgain(boolean dies, boolean othersTakeTheRest) {
    disk.tellRoom();
    disk.limitTo(1000);
    Store filling = open();
    try (Heard heard = new Heard(PATH)) {
      fill(filling);
      fill(filling);
      assertThat(heard.lines())
          .containsExactly("WARNING: puts are refused, as the disk is nearly full");
    }
    if (othersTakeTheRest) {
      remove(
          filling, 100); // So that the file has free pages, which are then all the room there is.
    }
    if (dies) {
      disk = disk.afterProcessDeath();
      disk.tellRoom();
    } else {
      filling.close();
    }
    if (othersTakeTheRest) {
      disk.leave(0);
    }

    try (Store store = open()) {
      remove(store, entries / 2);
      for (int i = 0; i < 50; i++) {
        putBatch(store);
      }
      store.verify();
      assertThat(store.<Long>read(snapshot -> snapshot.index("").size()))
          .isEqualTo(entries - removed);
    }
  }

  static List<IndexOptions> options() {
    IndexOptions plain = IndexOptions.defaults();
    return List.of(
        plain.withWeights(),
        plain.withWeights().withCompression(),
        plain.withExpiry().withCompression(),
        plain.withMultipleValues());
  }

  @ParameterizedTest
  @MethodSource("options")
  void anIndexWithOptionsTakesEveryKindOfRemoval(IndexOptions options) {
    disk.tellRoom();
    disk.limitTo(1000);
    try (Store store = open()) {
      store.write(
          tx -> {
            MutableIndex index = tx.index("options", options);
            for (int i = 0; i < 1000; i++) {
              index.put(key(i), key(i));
              if (options.hasWeights()) {
                index.setWeight(key(i), i);
              }
            }
          });
      fill(store);
      assertThat(IntStream.range(0, 10_000).allMatch(i -> tryPut(store, i))).isFalse();
      List<Consumer<MutableIndex>> removals =
          List.of(
              index -> index.remove(key(999)),
              index -> index.remove(key(998), key(998)),
              index -> index.removeAll(KeyRange.only(key(997))),
              index -> index.pollFirst(),
              index -> index.pollLast());
      removals.forEach(removal -> store.write(tx -> removal.accept(tx.index("options"))));

      assertThat(store.<Long>read(snapshot -> snapshot.index("options").size())).isEqualTo(995);
      store.verify();
    }
  }

  private static boolean tryPut(Store store, int number) {
    try {
      store.write(tx -> tx.index("small").put(key(number), new byte[100]));
      return true;
    } catch (StoreException full) {
      return false;
    }
  }
}
