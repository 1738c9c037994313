package org.critstore.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.critstore.ConflictException;
import org.critstore.Durability;
import org.critstore.Options;
import org.critstore.Store;
import org.critstore.Transaction;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random concurrent histories, whose transactions the model repeats in the order of their commits.
 */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SerializableTest {
  private static final int OPEN_AT_ONCE = 4;

  @TempDir Path directory;

  private Version committed = Version.EMPTY;

  private record Open(Calls calls, Version start) {}

  static LongStream seeds() {
    return LongStream.range(0, Long.getLong("critstore.seeds", Plan.KINDS.size()));
  }

  private Store open() {
    return Store.open(
        directory.resolve("a.db"),
        Options.defaults().withDurability(Durability.BUFFERED).withWriteBufferBytes(1 << 20));
  }

  private void commitInModel(Calls calls) {
    Calls.Replay replay = calls.replayOn(committed);
    assertThat(replay.difference).isNull();
    committed = replay.version;
  }

  private void compareAll(Store store, Dice dice) {
    new OpenSnapshot(dice, store.snapshot(), List.of(committed), Instant.now())
        .compareAllAndClose();
    store.verify();
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void aTransactionLosesExactlyIfAnAnswerHasChanged(long seed) {
    Dice dice = new Dice(new Plan(seed), 0);
    List<Open> open = new ArrayList<>();
    try (Store store = open()) {
      for (int step = 0; step < 5000; step++) {
        if (open.size() < OPEN_AT_ONCE) {
          open.add(new Open(new Calls(dice, store.beginConcurrent()), committed));
        } else if (dice.oneIn(30)) {
          store.write(tx -> commitInModel(makeSome(dice, tx)));
        } else if (dice.oneIn(2000)) {
          store.compact();
        } else if (dice.oneIn(4)) {
          commit(store, open.remove(dice.below(open.size())));
        } else {
          dice.pick(open).calls().makeOne();
        }
      }
      assertThat(store.stats().conflicts()).isGreaterThan(40);
      assertThat(store.stats().commits()).isGreaterThan(200);
      compareAll(store, dice);
    }
  }

  private void commit(Store store, Open ending) {
    Calls.Replay atStart = ending.calls().replayOn(ending.start());
    assertThat(atStart.difference).isNull();
    long commits = store.stats().commits();
    try {
      ending.calls().transaction().commit();
    } catch (ConflictException lost) {
      assertThat(ending.calls().replayOn(committed).difference)
          .as("the cause of a conflict")
          .isNotNull();
      return;
    }
    // One that changes nothing, at its start or now, takes its place there.
    if (store.stats().commits() > commits || !atStart.version.equals(ending.start())) {
      commitInModel(ending.calls());
    }
  }

  private static Calls makeSome(Dice dice, Transaction transaction) {
    Calls calls = new Calls(dice, transaction);
    for (int left = dice.below(5); left >= 0; left--) {
      calls.makeOne();
      LockSupport.parkNanos(1000);
    }
    return calls;
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void threadsCommitInSomeSerialOrder(long seed) {
    try (Store store = open()) {
      List<CompletableFuture<Void>> threads =
          IntStream.range(0, OPEN_AT_ONCE)
              .mapToObj(thread -> new Dice(new Plan(seed), thread))
              .map(
                  dice ->
                      CompletableFuture.runAsync(
                          () -> transactOften(store, dice), task -> new Thread(task).start()))
              .toList();
      threads.forEach(CompletableFuture::join);
      compareAll(store, new Dice(new Plan(seed), 0));
    }
  }

  private void transactOften(Store store, Dice dice) {
    for (int i = 0; i < 150; i++) {
      Function<Transaction, Object> work =
          tx -> {
            Calls calls = makeSome(dice, tx);
            tx.snapshot().close(); // Takes the turn, which orders the commits.
            commitInModel(calls);
            return null;
          };
      if (dice.oneIn(10)) {
        store.compute(work);
      } else {
        store.transact(work);
      }
    }
  }
}
