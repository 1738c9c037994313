package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import org.critstore.Child;
import org.critstore.HookedStores;
import org.critstore.Jvm;
import org.critstore.Options;
import org.critstore.Store;
import org.critstore.StoreStats;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class GroupCommitTest {
  private static final int WAITERS = 8;

  @TempDir Path directory;

  private final Pause logSync = new Pause();

  private Store openBank() {
    return Bank.withAccounts(
        HookedStores.open(
            directory.resolve("bank.db"),
            Options.defaults(),
            (method, file, arguments) ->
                logSync.holdIf(method.equals("sync") && file.toString().contains("-wal"))));
  }

  /** One commit is held in its sync, and the others queue up behind it. */
  private void startCommits(Store store, Crew crew) {
    long before = store.stats().commits();
    logSync.arm();
    for (int i = 0; i <= WAITERS; i++) {
      Random random = new Random(i);
      crew.start(() -> Bank.transfer(store, random));
      crew.await(logSync::isReached);
    }
    crew.await(() -> store.stats().commits() == before + 1 + WAITERS);
  }

  @Test
  void commitsThatWaitTogetherShareOneSyncAndAreSeenOnlyAfterIt() {
    try (Store store = openBank()) {
      long syncs = store.stats().syncs();
      try (Crew crew = new Crew()) {
        startCommits(store, crew);
        assertThat(Bank.audit(store)).isZero();
        logSync.resume();
      }
      assertThat(store.stats().syncs() - syncs).isEqualTo(2);
      assertThat(Bank.audit(store)).isEqualTo(1 + WAITERS);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void commitsThatWaitForTheirSyncOutliveACloseOrACompaction(boolean close) {
    try (Store store = openBank()) {
      try (Crew crew = new Crew()) {
        startCommits(store, crew);
        crew.startBlocked(close ? store::close : store::compact);
        logSync.resume();
      }
      if (!close) {
        assertThat(Bank.audit(store)).isEqualTo(1 + WAITERS);
      }
    }
    assertThat(Bank.audit(directory.resolve("bank.db"))).isEqualTo(1 + WAITERS);
  }

  @Test
  void aProcessWithManyWritersSharesSyncsAndLosesNothingWhenKilled() throws IOException {
    Path path = directory.resolve("bank.db");
    long returned;
    try (Child child = Jvm.withHeap(64).start(ManyWriters.class, path)) {
      returned = Long.parseLong(child.readLine());
    }
    assertThat(Bank.audit(path)).isGreaterThanOrEqualTo(returned).isGreaterThan(1000);
  }

  /** Writes until it is killed, and says how many commits had returned once syncs were shared. */
  static final class ManyWriters {
    public static void main(String[] arguments) throws IOException {
      try (Store store = Bank.open(Path.of(arguments[0]), Options.defaults());
          Crew crew = new Crew()) {
        AtomicLong returned = new AtomicLong();
        for (int seed = 0; seed < 16; seed++) {
          Random random = new Random(seed);
          crew.repeat(() -> returned.accumulateAndGet(Bank.transfer(store, random), Math::max));
        }
        crew.await(() -> returned.get() > 1000 && savedSyncs(store.stats()) > 100);
        System.out.println(returned.get());
        System.in.readAllBytes();
      }
    }

    /** Of the commits, each writer may have one that still waits. */
    private static long savedSyncs(StoreStats stats) {
      return stats.commits() - 16 - stats.syncs() - stats.checkpoints();
    }
  }
}
