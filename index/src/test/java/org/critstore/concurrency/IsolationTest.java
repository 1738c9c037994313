package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.critstore.Durability;
import org.critstore.HookedStores;
import org.critstore.KeyRange;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.Transaction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class IsolationTest {
  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource(Durability.class)
  void snapshotsSeeWholeTransfersWhileEverythingElseGoesOn(Durability durability) {
    Path path = directory.resolve("bank.db");
    AtomicLong returned = new AtomicLong();
    try (Store store = Bank.open(path, Bank.RESTLESS.withDurability(durability));
        Store follower = Store.openReadOnly(path);
        Snapshot shared = store.snapshot();
        Crew crew = new Crew()) {
      List<AtomicLong> loops = new ArrayList<>();
      for (int seed = 0; seed < 3; seed++) {
        Random random = new Random(seed);
        loops.add(crew.repeat(() -> transferOrRollBack(store, random, returned)));
      }
      for (Store source : List.of(store, store, follower, follower)) {
        loops.add(crew.repeat(() -> auditTwice(source, returned.get())));
      }
      loops.add(crew.repeat(() -> assertThat(Bank.audit(shared)).isZero()));
      loops.add(crew.repeat(() -> assertThat(Bank.audit(shared)).isZero()));
      for (int round = 1; round <= 4; round++) {
        long goal = returned.get() + 300;
        store.verify();
        follower.verify();
        store.sync();
        assertThat(store.stats().openSnapshots()).isPositive();
        crew.await(() -> returned.get() >= goal);
        if (round % 2 == 0) {
          store.compact();
        }
      }
      crew.awaitRounds(5, loops);
      // The slower the disk, the more commits one checkpoint covers.
      crew.await(() -> store.stats().checkpoints() > 10);
    }
    assertThat(Bank.audit(path)).isEqualTo(returned.get());
  }

  private static void transferOrRollBack(Store store, Random random, AtomicLong returned) {
    if (random.nextInt(10) == 0) {
      Transaction tx = store.beginWrite();
      long count = Bank.transfer(tx, random);
      try (Snapshot uncommitted = tx.snapshot()) {
        tx.index("savings").removeAll(KeyRange.all());
        tx.close();
        assertThat(Bank.audit(uncommitted)).isEqualTo(count);
      }
    } else {
      returned.accumulateAndGet(Bank.transfer(store, random), Math::max);
    }
  }

  private static void auditTwice(Store store, long returned) {
    try (Snapshot snapshot = store.snapshot()) {
      long seen = Bank.audit(snapshot);
      assertThat(seen).isGreaterThanOrEqualTo(returned);
      assertThat(Bank.audit(snapshot)).isEqualTo(seen);
    }
  }

  @Test
  void aTransactionMovesBetweenThreads() {
    try (Store store = Bank.open(directory.resolve("bank.db"), Bank.RESTLESS)) {
      Transaction tx = store.beginWrite();
      CompletableFuture.runAsync(() -> Bank.transfer(tx, new Random(1))).join();
      Bank.transfer(tx, new Random(2));
      CompletableFuture.runAsync(tx::commit).join();
      assertThat(Bank.audit(store)).isEqualTo(2);
    }
  }

  @Test
  void readersDoNotWaitForAWriterThatIsStuckInTheDisk() {
    Pause write = new Pause();
    try (Store store =
            Bank.withAccounts(
                HookedStores.open(
                    directory.resolve("bank.db"),
                    Bank.RESTLESS,
                    (method, file, arguments) -> write.holdIf(method.equals("resize"))));
        Crew crew = new Crew()) {
      write.arm();
      crew.start(() -> store.write(tx -> tx.index("big").put(new byte[1], new byte[4 << 20])));
      crew.await(write::isReached);
      assertThat(Bank.audit(store)).isZero();
      write.resume();
    }
  }
}
