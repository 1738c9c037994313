package org.critstore.crash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.crash.Workload.STORE;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.critstore.Codec;
import org.critstore.EngineStores;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.storage.simulation.SimulatedDisk;

/** Opens one store on a simulated disk for any number of users, and notes their commits. */
final class Ledger {
  final SimulatedDisk disk;
  private final boolean syncs;
  private final AtomicInteger next = new AtomicInteger();
  private final List<Integer> acknowledged = new CopyOnWriteArrayList<>();

  Ledger(SimulatedDisk disk, boolean syncs) {
    this.disk = disk;
    this.syncs = syncs;
  }

  /** Each user stands for a process, and so has a budget of its own. */
  private EngineSettings settings() {
    return Workload.settings(disk, Runnable::run, task -> {}, syncs);
  }

  Store open() {
    return EngineStores.open(STORE, settings());
  }

  Store openReadOnly() {
    return EngineStores.openReadOnly(STORE, settings());
  }

  /** Each commit adds one key. A few of them start a checkpoint. */
  void commit(Store store, int times) {
    for (int i = 0; i < times; i++) {
      int key = next.getAndIncrement();
      store.map("", Codec.INT, Codec.STRING).put(key, value(key));
      acknowledged.add(key);
    }
  }

  private static String value(int key) {
    return "%5d"
        .formatted(key)
        .repeat(key % 3 == 0 ? 1500 : 700); // The longer go to an extent at once.
  }

  List<Integer> acknowledged() {
    return List.copyOf(acknowledged);
  }

  /** The snapshot must have these keys, and the right value for each that it has. */
  static void require(Snapshot snapshot, List<Integer> keys) {
    Map<Integer, String> found = snapshot.index("").asMap(Codec.INT, Codec.STRING);
    assertThat(List.copyOf(found.keySet())).containsAll(keys);
    found.forEach((key, value) -> assertThat(value).isEqualTo(value(key)));
  }

  /** A new snapshot must have every commit that has returned. */
  void requireAllIn(Store store) {
    List<Integer> keys = acknowledged();
    try (Snapshot snapshot = store.snapshot()) {
      require(snapshot, keys);
    }
  }

  void requireAllAfterReopening() {
    try (Store store = open()) {
      store.verify();
      requireAllIn(store);
    }
    assertThat(disk.inUse()).isEmpty();
  }
}
