package org.critstore.model;

import static org.critstore.model.Trace.expect;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;
import java.util.function.Function;
import org.critstore.Backup;
import org.critstore.Backups;
import org.critstore.Options;
import org.critstore.Store;
import org.critstore.StoreStats;
import org.critstore.Transaction;
import org.critstore.Upkeep;

/** The operations on a store that may run beside other threads. */
final class Writer {
  private final Dice dice;
  private final Site site;
  private final Reader reader;

  Writer(Dice dice, Site site, Reader reader) {
    this.dice = dice;
    this.site = site;
    this.reader = reader;
  }

  /** Adds those that may also run within a transaction. */
  Menu addHarmless(Menu menu) {
    return reader
        .addTo(menu)
        .add(2, "verify", this::verify)
        .add(1, "backup", this::backup)
        .add(1, "backup to a stream", this::backupToStream)
        .add(3, "stats", this::stats)
        .add(3, "sync", () -> site.store().sync());
  }

  /** Adds those that write. Transactions draw from {@code meanwhile} now and then. */
  Menu addWrites(Menu menu, Runnable meanwhile) {
    int rare = dice.plan.isGentle() ? 0 : 1;
    return menu.always(
            200, "transaction", () -> holding(site.turns.readLock(), () -> transact(meanwhile)))
        .add(80, "concurrent transaction", () -> alone(() -> transactConcurrently(meanwhile)))
        .add(50, "call a view of the store", () -> alone(this::callView))
        .add(50, "move the clock", () -> alone(() -> site.moveClock(dice)))
        .add(20, "reach a deadline", () -> alone(this::reachDeadline))
        .add(2 * rare, "compact", this::compact)
        .add(rare, "compact and compress", () -> alone(this::compress))
        .add(dice.plan.isGentle() ? 4 : 12, "back up incrementally", this::backUpIncrementally)
        .add(rare, "cancel upkeep", this::cancelUpkeep);
  }

  private void alone(Runnable action) {
    holding(site.turns.writeLock(), action);
  }

  private static void holding(Lock lock, Runnable action) {
    lock.lock();
    try {
      action.run();
    } finally {
      lock.unlock();
    }
  }

  private OpenTransaction open(Transaction transaction) {
    return new OpenTransaction(dice, site, reader, transaction);
  }

  private void transact(Runnable meanwhile) {
    if (dice.oneIn(3)) {
      commit(transaction -> open(transaction).run(meanwhile));
    } else {
      transactByHand(meanwhile);
    }
  }

  private void commit(Function<Transaction, Version> work) {
    Function<Transaction, Integer> announced = work.andThen(site.history::announce);
    AtomicInteger number = new AtomicInteger();
    if (dice.oneIn(2)) {
      number.set(site.store().compute(announced));
    } else {
      site.store().write(transaction -> number.set(announced.apply(transaction)));
    }
    site.history.confirm(number.get());
  }

  private void transactByHand(Runnable meanwhile) {
    Store store = site.store();
    OpenTransaction open;
    try (Transaction transaction = begin(store)) {
      open = open(transaction);
      Version version = open.run(meanwhile);
      if (dice.oneIn(4)) {
        dice.trace.note("close without a commit");
      } else {
        int number = site.history.announce(version);
        transaction.commit();
        site.history.confirm(number);
        expect(hasCommit(site.either(dice), transaction.commitNumber()), true);
      }
    }
    open.checkEnded();
  }

  private static boolean hasCommit(Store store, long number) {
    try {
      return store.awaitCommitAfter(number - 1, Duration.ZERO);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  private Transaction begin(Store store) {
    try {
      return switch (dice.below(3)) {
        case 0 -> store.beginWrite();
        case 1 -> store.beginWrite(Duration.ofMinutes(5));
        default -> store.beginWriteInterruptibly();
      };
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /**
   * Mostly behind a commit that changes no answer, so that it must repeat its calls and cannot
   * lose.
   */
  private void transactConcurrently(Runnable meanwhile) {
    Store store = site.store();
    long conflicts = store.stats().conflicts();
    Function<Transaction, Integer> work =
        transaction -> {
          if (!dice.oneIn(4)) {
            store.write(
                other -> {
                  other.index("passing");
                  other.dropIndex("passing");
                });
          }
          return site.history.announce(open(transaction).runConcurrently(meanwhile));
        };
    int number;
    if (dice.oneIn(2)) {
      number = store.transact(work);
    } else {
      try (Transaction transaction = store.beginConcurrent()) {
        number = work.apply(transaction);
        transaction.commit();
      }
    }
    site.history.confirm(number);
    expect(store.stats().conflicts(), conflicts);
  }

  /** Gives the indexes pages enough for a merge to take several slices. */
  void fill() {
    commit(transaction -> open(transaction).fill());
  }

  /** Gives one index only removals, and then another so many puts that they are merged. */
  void removeAndFillMemtable(String name, Runnable afterEachCommit) {
    commit(transaction -> open(transaction).removeFrom(name));
    for (int commits = 0; commits < 12; commits++) {
      commit(transaction -> open(transaction).overwrite(name.isEmpty() ? "a" : ""));
      afterEachCommit.run();
    }
  }

  void typeKeys(String name) {
    commit(transaction -> open(transaction).typeKeys(name));
  }

  private void callView() {
    String name = dice.name();
    Version before = site.history.newest();
    Instant now = site.clock.time();
    AtomicInteger number = new AtomicInteger();
    new ViewCalls(dice, name, before.table(name).at(now))
        .write(
            site.store(),
            now,
            after -> {
              if (before.has(name) || after.size() > 0) {
                number.set(site.history.announce(before.with(name, after)));
              }
            });
    site.history.confirm(number.get());
  }

  /** Moves the clock to the very millisecond in which an entry expires, or to the one before. */
  private void reachDeadline() {
    String name = dice.name();
    Row next =
        site.history.newest().table(name).at(site.clock.time()).rows().stream()
            .filter(row -> row.deadline() != null)
            .min(Comparator.comparing(Row::deadline))
            .orElse(null);
    if (next != null) {
      dice.trace.note("of", name, next);
      site.clock.move(
          Duration.between(site.clock.instant(), next.deadline()).toMillis() - dice.below(2));
      OpenSnapshot snapshot = site.snapshot(dice, dice.oneIn(4));
      snapshot.reads(name).allAbout(next.key());
      reader.hold(snapshot);
      commit(transaction -> open(transaction).change(name, next.key()));
    }
  }

  /** Runs one of two forms of an operation: the store's own, or the one that reports progress. */
  private void upkeep(Store store, Consumer<Store> silent, Consumer<Upkeep> reporting) {
    if (dice.oneIn(2)) {
      silent.accept(store);
    } else {
      reporting.accept(store.withProgress(entries -> expect(entries >= 0, true)));
    }
  }

  private void stats() {
    StoreStats stats = site.either(dice).stats();
    expect(stats.oldestSnapshotBytes() <= stats.snapshotBytes(), true);
  }

  private void verify() {
    upkeep(site.either(dice), Store::verify, Upkeep::verify);
  }

  private void backup() {
    Path target = site.newPath();
    int confirmed = site.history.confirmed();
    Instant time = site.clock.time();
    upkeep(site.either(dice), store -> store.backup(target), upkeep -> upkeep.backup(target));
    checkRewritten(target, confirmed, time);
  }

  private void backupToStream() {
    Path target = site.newPath();
    int confirmed = site.history.confirmed();
    Instant time = site.clock.time();
    try (OutputStream out = Files.newOutputStream(target)) {
      site.either(dice).backup(out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    checkRewritten(target, confirmed, time);
  }

  /** The writer's own would end a paused merge, which a gentle run is to keep. */
  private void backUpIncrementally() {
    synchronized (site) {
      Path directory = site.backups();
      Path restored = site.newPath();
      int confirmed = site.history.confirmed();
      Backup added =
          (dice.plan.isGentle() ? site.follower() : site.either(dice))
              .backupIncrementally(directory);
      if (dice.oneIn(6)) {
        Backups.keepLast(directory, 1 + dice.below(3));
        Backups.verify(directory);
      }
      expect(Backups.restore(directory, restored).commit(), added.commit());
      Instant now = site.clock.time();
      try (Store copy = Store.openReadOnly(restored, Options.defaults().withClock(() -> now))) {
        copy.verify();
        new OpenSnapshot(dice, copy.snapshot(), site.history.since(confirmed), now)
            .compareAllAndClose();
      }
    }
  }

  private void compact() {
    upkeep(site.store(), Store::compact, Upkeep::compact);
  }

  private void compress() {
    String name = dice.pick(Plan.NAMES.subList(1, Plan.NAMES.size())); // One stays plain.
    dice.trace.note("compress", name);
    Version before = site.history.newest();
    Table table = before.table(name);
    Runnable compress =
        () -> site.store().withProgress(entries -> {}).compactAndCompress(Set.of(name));
    if (!before.has(name) || table.options().hasMultipleValues()) {
      assertThrows(IllegalArgumentException.class, compress::run);
      return;
    }
    int number =
        site.history.announce(
            before.with(name, table.withOptions(table.options().withCompression())));
    compress.run();
    site.history.confirm(number);
    checkRewritten(site.path(), number, site.clock.time());
  }

  /** What had expired when a store was rewritten is gone, even to a clock that is far behind. */
  private void checkRewritten(Path path, int confirmed, Instant time) {
    Instant now = site.clock.time();
    Instant shown = now.equals(time) ? ModelClock.START : now;
    try (Store copy = Store.openReadOnly(path, Options.defaults().withClock(() -> shown))) {
      copy.verify();
      new OpenSnapshot(dice, copy.snapshot(), site.history.since(confirmed), now)
          .compareAllAndClose();
    }
  }

  /** A listener that throws harms nothing. An empty store may not call it. */
  private void cancelUpkeep() {
    Upkeep upkeep =
        site.store()
            .withProgress(
                entries -> {
                  throw new CancellationException();
                });
    try {
      dice.pick(
              List.<Runnable>of(
                  upkeep::compact, upkeep::verify, () -> upkeep.backup(site.newPath())))
          .run();
    } catch (CancellationException expected) {
      dice.trace.note("cancelled");
    }
  }
}
