package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.testing.GcFinalization;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.critstore.Allocation;
import org.critstore.Codec;
import org.critstore.CrashCopy;
import org.critstore.Cursor;
import org.critstore.Durability;
import org.critstore.EngineStores;
import org.critstore.Heard;
import org.critstore.Index;
import org.critstore.Jvm;
import org.critstore.KeyRange;
import org.critstore.Keys;
import org.critstore.MutableIndex;
import org.critstore.Options;
import org.critstore.Savepoint;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.Transaction;
import org.critstore.storage.simulation.SimulatedDisk;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What snapshots cost that are held while the store moves on. */
class OldSnapshotTest {
  private static final Options BUFFERED = Options.defaults().withDurability(Durability.BUFFERED);
  private static final int MANY = 100_000;

  /** Sorting {@link #MANY} puts takes megabytes. */
  private static final long SMALL_WORK = 64 << 10;

  @TempDir Path directory;

  private static byte[] key(long number) {
    return Keys.ofLong(number * 0x9E3779B97F4A7C15L);
  }

  private Store openFilled() {
    Store store =
        CrashCopy.openWithoutThreads(
            directory.resolve("store.db"), BUFFERED.withWriteBufferBytes(128 << 20));
    store.write(tx -> IntStream.range(0, MANY).forEach(i -> tx.index("a").put(key(i), key(i))));
    return store;
  }

  @Test
  void anOldSnapshotSortsEachIndexOnce() {
    try (Store store = openFilled();
        Snapshot old = store.snapshot()) {
      for (int i = 0; i < 100; i++) {
        store.write(tx -> tx.index("a").put(key(1), new byte[0]));
      }
      store.read(newer -> newer.index("a").first());
      Runnable reads =
          () -> {
            assertThat(old.index("a").get(key(1))).isEqualTo(key(1));
            assertThat(old.index("a").first().key()).isEqualTo(key(0));
            for (char name = 'b'; name < 'j'; name++) {
              assertThat(old.index(String.valueOf(name)).first()).isNull();
            }
          };
      reads.run();

      assertThat(Allocation.bytesEach(20, reads)).isLessThan(SMALL_WORK);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void manyOldSnapshotsShareTheirSorting(boolean newestFirst) {
    try (Store store = openFilled()) {
      List<Snapshot> held = new ArrayList<>();
      for (int i = 0; i < 500; i++) {
        byte[] key = key(MANY + i);
        store.write(tx -> tx.index("a").put(key, key));
        held.add(newestFirst ? 0 : held.size(), store.snapshot());
      }
      store.read(newer -> newer.index("a").first());
      Runnable read =
          () -> {
            try (Snapshot snapshot = held.remove(0)) {
              assertThat(snapshot.index("a").first().key()).isEqualTo(key(0));
            }
          };
      Allocation.bytesEach(2, read);

      assertThat(Allocation.bytesEach(held.size(), read)).isLessThan(SMALL_WORK);
    }
  }

  @Test
  void snapshotsThatAreReadAfterALagShareTheirSorting() {
    try (Store store = openFilled()) {
      List<Snapshot> held = new ArrayList<>();
      long bytes = 0;
      for (int round = 0; round < 600; round++) {
        byte[] key = key(MANY + round);
        store.write(tx -> tx.index("a").put(key, key));
        held.add(store.snapshot());
        store.read(present -> present.index("a").first());
        if (round >= 300) {
          try (Snapshot old = held.remove(0)) {
            bytes += Allocation.bytesEach(1, () -> old.index("a").first());
          }
        }
      }
      assertThat(bytes / 300).isLessThan(8 << 10);
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void scratchFilesAreFewAndGoWithTheirSnapshots() throws IOException {
    Path temporary = Files.createDirectory(directory.resolve("tmp"));
    Jvm.current()
        .options("-Djava.io.tmpdir=" + temporary)
        .run(ScratchUser.class, directory.resolve("store.db"), temporary);
  }

  static final class ScratchUser {
    public static void main(String[] arguments) {
      Supplier<List<String>> open =
          () -> Holdings.descriptors(ProcessHandle.current(), Path.of(arguments[1]));
      try (Store store = Store.open(Path.of(arguments[0]), BUFFERED)) {
        List<Snapshot> held = new ArrayList<>();
        for (int round = 0; round < 100; round++) {
          try (Transaction tx = store.beginWrite()) {
            tx.index("a").put(key(round), new byte[50_000]);
            held.add(tx.snapshot());
          }
        }
        assertThat(open.get()).hasSizeBetween(1, 3);
        for (int round = 0; round < 100; round++) {
          assertThat(held.get(round).index("a").first().key()).isEqualTo(key(round));
          held.get(round).close();
        }
        GcFinalization.awaitDone(() -> open.get().isEmpty());

        store.write(tx -> tx.index("a").put(key(0), key(0)));
        store.snapshot().forEachPage(page -> assertThat(open.get()).isNotEmpty());
        GcFinalization.awaitDone(() -> open.get().isEmpty());
      }
    }
  }

  @Test
  void heldChangesStayOnTheHeapRatherThanTakeTheLastRoomOfTheDisk() {
    Path path = Path.of("/data/store.db");
    SimulatedDisk disk = new SimulatedDisk(1);
    disk.tellRoom();
    disk.limitTo(1000);
    try (Heard heard = new Heard(path);
        Store store =
            EngineStores.open(path, EngineStores.settings(disk, Runnable::run, false, 1 << 20));
        Transaction tx = store.beginWrite()) {
      Savepoint start = tx.savepoint();
      tx.index("a").put(key(0), new byte[50_000]);
      try (Snapshot held = tx.snapshot()) {
        start.rollback();
        tx.snapshot().close();

        assertThat(heard.lines()).singleElement().asString().contains("stay on the heap");
        assertThat(held.index("a").get(key(0))).hasSize(50_000);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"writer", "reader", "transaction"})
  void heldSnapshotsAndTheirCursorsCostNoHeap(String whose) throws IOException {
    assertThat(Jvm.withHeap(24).run(Holder.class, directory.resolve("store.db"), whose).errors())
        .isEmpty();
  }

  /** Each snapshot has a memtable to itself, and all of them would fill the heap several times. */
  static final class Holder {
    private static final int ROUNDS = 60;
    private static final int KEYS = 24_000;

    public static void main(String[] arguments) {
      Path path = Path.of(arguments[0]);
      try (Store store = Store.open(path, BUFFERED);
          Store reader = arguments[1].equals("reader") ? Store.openReadOnly(path) : store) {
        List<Snapshot> snapshots = new ArrayList<>();
        List<Cursor> cursors = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
          Snapshot snapshot =
              arguments[1].equals("transaction")
                  ? uncommitted(store, round)
                  : committed(store, round, reader::snapshot);
          snapshots.add(snapshot);
          cursors.add(snapshot.index("a").cursor(KeyRange.all()));
          assertThat(cursors.get(round).next()).isTrue();
        }
        for (int round = 0; round < ROUNDS; round++) {
          check(snapshots.get(round).index("a"), cursors.get(round), round);
          snapshots.get(round).close();
        }
      }
    }

    private static Snapshot committed(Store store, int round, Supplier<Snapshot> snapshots) {
      for (int from = 0; from < KEYS; from += 1000) {
        int start = from;
        store.write(tx -> fill(tx.index("a"), start, start + 1000, round));
      }
      return snapshots.get();
    }

    private static Snapshot uncommitted(Store store, int round) {
      try (Transaction tx = store.beginWrite()) {
        fill(tx.index("a"), 0, KEYS, round);
        return tx.snapshot();
      }
    }

    private static void fill(MutableIndex index, int from, int to, int round) {
      index.removeAll(KeyRange.between(Codec.INT.encode(from), Codec.INT.encode(from + 10)));
      for (int key = from; key < to; key++) {
        index.put(Codec.INT.encode(key), Codec.INT.encode(round));
      }
    }

    private static void check(Index index, Cursor cursor, int round) {
      assertThat(index.size()).isEqualTo(KEYS);
      for (int key = 0; key < KEYS; key++) {
        if (Codec.INT.decode(cursor.key()) != key
            || Codec.INT.decode(cursor.value()) != round
            || Codec.INT.decode(index.get(cursor.key())) != round
            || cursor.next() != (key < KEYS - 1)) {
          throw new AssertionError("key " + key + " is wrong in snapshot " + round);
        }
      }
    }
  }
}
