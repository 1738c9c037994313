package org.critstore.crash;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.critstore.Codec;
import org.critstore.EngineStores;
import org.critstore.Store;
import org.critstore.storage.simulation.Luck;
import org.critstore.storage.simulation.SimulatedDisk;
import org.junit.jupiter.api.Test;

/**
 * Power loss while threads move money in concurrent transactions, each of which leaves a receipt.
 */
class ConcurrentCrashTest {
  private static final int THREADS = 4;
  private static final int TRANSFERS_EACH = 40;
  private static final int ACCOUNTS = 5;

  private final SimulatedDisk disk = new SimulatedDisk(1);
  private final List<Integer> returned = new CopyOnWriteArrayList<>();
  private final List<Crash> crashes = new CopyOnWriteArrayList<>();

  private record Crash(List<Integer> returned, SimulatedDisk disk) {}

  private static Store open(SimulatedDisk disk) {
    return EngineStores.open(
        Workload.STORE, Workload.settings(disk, Runnable::run, task -> {}, true));
  }

  @Test
  void whatSurvivesIsASerialHistoryWithEveryCommitThatReturned() {
    try (Store store = open(disk)) {
      IntStream.range(0, THREADS)
          .mapToObj(
              thread ->
                  CompletableFuture.runAsync(
                      () -> transferAndCrash(store, thread), task -> new Thread(task).start()))
          .toList()
          .forEach(CompletableFuture::join);
      assertThat(store.stats().conflicts()).isPositive();
    }

    SplittableRandom random = new SplittableRandom(1);
    for (Crash crash : crashes) {
      for (Luck luck : List.of(Luck.losingAll(), Luck.tearing(random))) {
        try (Store store = open(crash.disk().afterPowerLoss(luck))) {
          audit(store, crash.returned());
        }
      }
    }
  }

  private void transferAndCrash(Store store, int thread) {
    for (int id = thread * TRANSFERS_EACH; id < (thread + 1) * TRANSFERS_EACH; id++) {
      int transfer = id;
      store.transact(
          tx -> {
            move(tx.index("balances").asMap(Codec.INT, Codec.INT), transfer);
            LockSupport.parkNanos(200_000);
            tx.index("receipts").put(Codec.INT.encode(transfer), new byte[transfer * 10]);
            return null;
          });
      returned.add(id);
      crashes.add(new Crash(List.copyOf(returned), disk.afterProcessDeath()));
    }
  }

  private static void move(Map<Integer, Integer> balances, int transfer) {
    balances.merge(transfer % ACCOUNTS, -transfer, Integer::sum);
    balances.merge(transfer / ACCOUNTS % ACCOUNTS, transfer, Integer::sum);
  }

  private static void audit(Store store, List<Integer> returned) {
    List<Integer> receipts = List.copyOf(store.set("receipts", Codec.INT));
    Map<Integer, Integer> expected = new TreeMap<>();
    receipts.forEach(transfer -> move(expected, transfer));

    assertThat(receipts).containsAll(returned);
    assertThat(store.map("balances", Codec.INT, Codec.INT)).isEqualTo(expected);
    store.verify();
  }
}
