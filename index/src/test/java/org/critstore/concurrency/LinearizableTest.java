package org.critstore.concurrency;

import java.nio.file.Path;
import java.util.NavigableMap;
import org.critstore.Codec;
import org.critstore.EngineStores;
import org.critstore.Store;
import org.critstore.Transaction;
import org.critstore.storage.simulation.SimulatedDisk;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Test;

/**
 * Lincheck runs these operations in parallel, and looks for a serial order that explains their
 * results.
 */
@Param(name = "key", gen = IntGen.class, conf = "0:2")
public class LinearizableTest {
  private final Store store =
      EngineStores.open(
          Path.of("/data/store.db"),
          EngineStores.settings(new SimulatedDisk(1), Runnable::run, true, 1 << 20));

  private static NavigableMap<Integer, Integer> map(Transaction tx) {
    return tx.index("").asMap(Codec.INT, Codec.INT);
  }

  @Operation
  public int increment(@Param(name = "key") int key) {
    return store.transact(tx -> map(tx).merge(key, 1, Integer::sum));
  }

  @Operation
  public boolean addIfFew(@Param(name = "key") int key) {
    return store.transact(tx -> map(tx).size() < 2 && map(tx).putIfAbsent(key, 0) == null);
  }

  @Operation
  public String poll() {
    return store.transact(tx -> String.valueOf(map(tx).pollFirstEntry()));
  }

  @Operation
  public Integer removeExclusively(@Param(name = "key") int key) {
    return store.compute(tx -> map(tx).remove(key));
  }

  @Operation
  public String readAll() {
    return store.read(snapshot -> snapshot.index("").asMap(Codec.INT, Codec.INT).toString());
  }

  @Test
  void transactionsOfBothKindsAreLinearizable() {
    new StressOptions()
        .iterations(20)
        .invocationsPerIteration(50)
        .threads(3)
        .actorsPerThread(2)
        .actorsBefore(1)
        .actorsAfter(1)
        .check(LinearizableTest.class);
  }
}
