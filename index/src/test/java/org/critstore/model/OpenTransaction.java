package org.critstore.model;

import static org.critstore.model.Trace.expect;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.critstore.IndexOptions;
import org.critstore.MutableIndex;
import org.critstore.Savepoint;
import org.critstore.Snapshot;
import org.critstore.StoreLockedException;
import org.critstore.Transaction;

/** A transaction, what it should hold, and its savepoints, handles, cursors and streams. */
final class OpenTransaction {
  private static final int MOST_OPEN = 4;

  private final Dice dice;
  private final Site site;
  private final Reader reader;
  private final Transaction transaction;
  private final Instant time;

  /** The few indexes that it mostly uses. */
  private final List<String> names;

  private final Map<String, Writes> handles = new TreeMap<>();
  private final List<Saved> savepoints = new ArrayList<>();
  private final List<Walk> cursors = new ArrayList<>();
  private final List<OpenValue> streams = new ArrayList<>();
  private Version version;

  /** The transaction takes its time when it first opens an index with expiry. */
  private boolean hasTime;

  private boolean isConcurrent;

  private record Saved(Savepoint savepoint, Version version) {}

  private record Walk(Writes handle, OpenCursor cursor) {}

  OpenTransaction(Dice dice, Site site, Reader reader, Transaction transaction) {
    this.dice = dice;
    this.site = site;
    this.reader = reader;
    this.transaction = transaction;
    time = site.clock.time();
    version = site.history.newest().at(time);
    names = Stream.generate(dice::name).limit(1 + dice.below(4)).toList();
  }

  Version version() {
    return version;
  }

  void set(String name, Table table) {
    version = version.with(name, table);
  }

  Instant time() {
    return time;
  }

  ModelClock clock() {
    return site.clock;
  }

  /** Returns what a commit would make of it. Others use the store in {@code meanwhile}. */
  Version run(Runnable meanwhile) {
    boolean gentle = dice.plan.isGentle();
    Menu menu = changes(dice.plan.batchBits()).add(30, "meanwhile", meanwhile);
    if (!dice.oneIn(5)) { // A transaction that never reads does not index its changes.
      addReads(menu);
    }
    if (!gentle) {
      menu.add(5, "put a large value", () -> handle().putLarge())
          .add(3, "stream over an entry", () -> handle().streamOverEntry())
          .add(4, "load", this::load)
          .add(3, "nest savepoints", this::nestSavepoints)
          .add(3, "retry enough to learn a symbol table", () -> retry(dice.below(100)));
    }
    for (int steps = dice.skewed(gentle ? 6 : 8); steps >= 0; steps--) {
      menu.draw();
    }
    streams.forEach(stream -> stream.finish(dice));
    return version;
  }

  /** The same for one that may not have the turn, and that a later time could make lose. */
  Version runConcurrently(Runnable meanwhile) {
    isConcurrent = true;
    return run(meanwhile);
  }

  Version fill() {
    for (String name : Plan.NAMES) {
      int bytes = name.isEmpty() ? 400_000 : 100_000;
      handle(name).putNewKeys(bytes / (400 + dice.newKey(name).length()));
    }
    return version;
  }

  /** Removes a range and some single keys, and puts nothing. */
  Version removeFrom(String name) {
    handle(name).removeAll(true);
    handle(name).removeKeys(3);
    return version;
  }

  /** Fills the memtable, and not the store. */
  Version overwrite(String name) {
    handle(name).putOneKey(250);
    return version;
  }

  /** Makes one change, often to this key. */
  Version change(String name, String key) {
    Writes handle = handle(name);
    dice.favour(name, key);
    dice.pick(List.<Runnable>of(handle::remove, handle::putIfAbsent, handle::callView)).run();
    return version;
  }

  private Menu changes(int bits) {
    int clears =
        dice.oneIn(dice.plan.isGentle() ? 60 : 12) ? 10 : 0; // Seldom, so that indexes grow.
    return new Menu(dice)
        .always(200, "put", () -> handle().put())
        .add(15, "put new keys", () -> handle().putNewKeys(dice.skewed(bits)))
        .add(
            4,
            "put one key often",
            () -> handle().putOneKey(dice.skewed(dice.plan.isGentle() ? 8 : 10)))
        .add(60, "remove", () -> handle().remove())
        .add(5, "remove keys", () -> handle().removeKeys(dice.skewed(bits)))
        .add(5, "remove the longest value", () -> handle().removeLongest())
        .add(12, "remove a narrow range", () -> handle().removeAll(true))
        .add(clears, "remove a range", () -> handle().removeAll(false))
        .add(50, "savepoint", this::savepoint)
        .add(40, "roll back", this::rollBack)
        .add(15, "release", this::release)
        .add(5, "define", () -> define(name(), dice.options(dice.name())))
        .add(clears, "drop", this::drop)
        .add(1, "begin another", this::beginAnother)
        .add(5, "move the clock", this::moveClock);
  }

  private void addReads(Menu menu) {
    menu.add(200, "read", () -> handle().reads().any())
        .add(15, "retry", () -> retry(1 + dice.below(3)))
        .add(8, "undo a removal", this::undoRemoval)
        .add(2, "compare", () -> handle().reads().all())
        .add(5, "list", () -> expect(transaction.indexNames(), version.names()))
        .add(15, "put if absent", () -> handle().putIfAbsent())
        .add(15, "set a weight", () -> handle().setWeight())
        .add(15, "remove a pair", () -> handle().removePair())
        .add(15, "poll", () -> handle().poll())
        .add(15, "call a view", () -> handle().callView())
        .add(60, "use a cursor", this::useCursor)
        .add(6, "use a stream", this::useStream)
        .add(10, "snapshot", this::snapshot);
  }

  private String name() {
    return dice.oneIn(20) ? dice.name() : dice.pick(names);
  }

  /** Mostly one that was taken earlier, and has lived through drops and rollbacks since. */
  private Writes handle() {
    return handle(name());
  }

  private Writes handle(String name) {
    Writes old = handles.get(name);
    if (old != null && old.isStale()) {
      assertThrows(IllegalStateException.class, old.index::size);
    } else if (old != null && !dice.oneIn(version.has(name) ? 10 : 3)) {
      return old;
    }
    return version.has(name) || dice.oneIn(10) ? open(name) : define(name, dice.options(name));
  }

  private Writes open(String name) {
    return opened(name, transaction.index(name), version.table(name));
  }

  /** Asks for the index with options, which it may refuse. */
  private Writes define(String name, IndexOptions wanted) {
    dice.trace.note("define", name, wanted);
    Table table = version.table(name, wanted);
    IndexOptions present = table.options();
    String type = present.keyType().isEmpty() ? wanted.keyType() : present.keyType();
    IndexOptions asked = wanted.keyType().isEmpty() ? wanted.withKeyType(type) : wanted;
    IndexOptions agreed = present.withKeyType(type);
    boolean gainsCompression = present.hasCompression() && !asked.hasMultipleValues();
    if (agreed.equals(gainsCompression ? asked.withCompression() : asked)) {
      return opened(name, transaction.index(name, wanted), table.withOptions(agreed));
    }
    assertThrows(IllegalArgumentException.class, () -> transaction.index(name, wanted));
    return open(name);
  }

  private Writes opened(String name, MutableIndex index, Table table) {
    set(name, table);
    hasTime |= table.options().hasExpiry();
    handles.put(name, new Writes(dice, this, name, index));
    return handles.get(name);
  }

  private void drop() {
    String name = name();
    dice.trace.note("drop", name);
    expect(transaction.dropIndex(name), version.has(name));
    set(name, null);
  }

  private void savepoint() {
    savepoints.add(new Saved(transaction.savepoint(), version));
  }

  /** Many of them, with spills between, and then goes back through them. */
  private void nestSavepoints() {
    for (int depth = dice.skewed(8); depth >= 0; depth--) {
      savepoint();
      if (dice.oneIn(25)) {
        handle().putLarge();
      } else {
        handle().put();
      }
    }
    for (int rollbacks = dice.below(4); rollbacks > 0; rollbacks--) {
      rollBackTo(savepoints.size() - 1 - Math.min(dice.skewed(6), savepoints.size() - 1));
    }
  }

  /** Reads an index while changes to it or to another are pending, undoes them, and goes on. */
  private void retry(int puts) {
    String read = name();
    savepoint();
    handle().putNewKeys(puts);
    handle(read).reads().any();
    rollBackTo(savepoints.size() - 1);
    handle(read).putNewKeys(puts);
    handle(read).reads().any();
  }

  /** Then only puts and gets follow, so nothing has the changes sorted anew. */
  private void undoRemoval() {
    String name = name();
    handle(name).removeAll(true);
    Writes handle = handle(name);
    savepoint();
    handle.removeAll(false);
    expect(handle.index.size(), (long) handle.table().size());
    rollBackTo(savepoints.size() - 1);
    handle.putNewKeys(1 + dice.below(4));
    handle.reads().getEach();
  }

  /** Gives an index a key type if it has none, and changes no entry. */
  Version typeKeys(String name) {
    define(name, version.table(name).options().withKeyType("long"));
    return version;
  }

  /** Mostly the innermost. */
  private int pickSavepoint() {
    return dice.oneIn(3) ? dice.below(savepoints.size()) : savepoints.size() - 1;
  }

  private void rollBack() {
    if (!savepoints.isEmpty()) {
      rollBackTo(pickSavepoint());
    }
  }

  private void rollBackTo(int position) {
    dice.trace.note("back to", position, "of", savepoints.size());
    savepoints.get(position).savepoint().rollback();
    version = savepoints.get(position).version();
    endSavepointsFrom(position + 1);
  }

  private void release() {
    if (!savepoints.isEmpty()) {
      int position = pickSavepoint();
      dice.trace.note("from", position, "of", savepoints.size());
      savepoints.get(position).savepoint().release();
      endSavepointsFrom(position);
    }
  }

  private void endSavepointsFrom(int position) {
    List<Saved> ended = savepoints.subList(position, savepoints.size());
    if (!ended.isEmpty() && dice.oneIn(4)) {
      assertThrows(IllegalStateException.class, dice.pick(ended).savepoint()::rollback);
    }
    ended.clear();
  }

  private void beginAnother() {
    if (!isConcurrent) {
      assertThrows(StoreLockedException.class, () -> site.store().beginWrite(Duration.ZERO));
    }
  }

  private void moveClock() {
    if (hasTime && !isConcurrent) {
      site.moveClock(dice);
    }
  }

  private void load() {
    String name = name();
    Writes loaded = version.has(name) ? handle(name) : define(name, dice.options(name));
    Runnable meanwhile =
        () -> {
          assertThrows(IllegalStateException.class, transaction::savepoint);
          String other = dice.name();
          if (!other.equals(name)) {
            handle(other).put();
          }
        };
    loaded.load(dice.skewed(dice.plan.batchBits() + 1), meanwhile);
  }

  private void useCursor() {
    if (cursors.isEmpty() || dice.oneIn(10)) {
      Writes handle = handle();
      cursors.add(
          new Walk(handle, new OpenCursor(dice, handle.name, handle.index, handle.table())));
    }
    if (cursors.size() > MOST_OPEN) {
      cursors.remove(0).cursor().close();
    }
    Walk walk = dice.pick(cursors);
    Writes handle = walk.handle();
    if (!handle.isStale() && dice.oneIn(4)) {
      handle.set(walk.cursor().remove(handle.table()));
    } else if (!handle.isStale()) {
      walk.cursor().walk(handle.table());
    }
  }

  private void useStream() {
    if (streams.size() < MOST_OPEN) {
      Writes handle = handle();
      streams.add(OpenValue.ofLong(dice, handle.index, handle.table()));

    } else {
      streams.remove(0).finish(dice);
    }
    dice.pick(streams).readSome(dice);
  }

  private void snapshot() {
    Snapshot snapshot = transaction.snapshot();
    List<Version> seen = List.of(version);
    site.handedOver.add(readersDice -> new OpenSnapshot(readersDice, snapshot, seen, time));
    if (dice.oneIn(2)) {
      reader.takeOver();
    }
  }

  void checkEnded() {
    assertThrows(IllegalStateException.class, transaction::commit);
    handles.values().forEach(old -> assertThrows(IllegalStateException.class, old.index::size));
  }
}
