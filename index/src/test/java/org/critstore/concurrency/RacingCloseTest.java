package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.critstore.Cursor;
import org.critstore.HookedStores;
import org.critstore.Index;
import org.critstore.Jvm;
import org.critstore.KeyRange;
import org.critstore.Keys;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.engine.WritableEngine;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.settings.MemoryBudget;
import org.critstore.storage.StorageException;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.page.Page;
import org.critstore.storage.version.Chain;
import org.critstore.storage.version.Version;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RacingCloseTest {
  @TempDir Path directory;

  /** Each kind of read, checked for foreign bytes. */
  private static void readSomething(Snapshot snapshot, Random random) {
    int account = random.nextInt(Bank.ACCOUNTS);
    byte[] key = Keys.ofLong(account);
    Index index = snapshot.index("savings");
    switch (random.nextInt(7)) {
      case 0 -> Bank.audit(snapshot);
      case 1 -> Bank.balance(account, index.get(key));
      case 2 -> {
        byte[] into = new byte[10_000];
        int length = index.get(key, into);
        Bank.balance(account, Arrays.copyOf(into, length));
      }
      case 3 -> index.getAll(Collections.nCopies(50, key)).forEach(v -> Bank.balance(account, v));
      case 4 -> Bank.balance(account, index.entryAt(account).value());
      case 5 -> assertThat(index.rank(key)).isEqualTo(account);
      default -> assertThat(snapshot.indexNames()).containsExactly("", "checking", "savings");
    }
  }

  private static void untilClosed(Runnable action) {
    Throwable end =
        catchThrowable(
            () -> {
              while (true) {
                action.run();
              }
            });
    assertThat(end).isInstanceOf(IllegalStateException.class).hasMessageContaining("is closed");
  }

  @Test
  void closingASnapshotUnderItsReadersWhileItsPagesAreReused() {
    try (Store store = Bank.open(directory.resolve("bank.db"), Bank.RESTLESS);
        Crew crew = new Crew()) {
      AtomicReference<Snapshot> current = new AtomicReference<>(store.snapshot());
      List<AtomicLong> closesSeen = new ArrayList<>();
      for (int seed = 0; seed < 4; seed++) {
        Random random = new Random(seed);
        closesSeen.add(
            crew.repeat(
                () -> {
                  Snapshot snapshot = current.get();
                  untilClosed(() -> readSomething(snapshot, random));
                }));
      }
      Random random = new Random(9);
      AtomicLong writes = new AtomicLong();
      try (Crew writer = new Crew()) {
        writer.repeat(
            () -> {
              Bank.transfer(store, random);
              current.getAndSet(store.snapshot()).close();
              writes.incrementAndGet();
            });
        crew.await(() -> writes.get() >= 3000);
        crew.awaitRounds(100, closesSeen);
      } finally {
        current.get().close();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void closingAStoreUnderEveryKindOfUserWhileTheNextWriterReusesItsPages(boolean readOnly)
      throws IOException {
    Path path = directory.resolve("bank.db");
    Path copy = directory.resolve("copy.db");
    Bank.open(path, Bank.RESTLESS).close();
    for (int round = 0; round < 15; round++) {
      Store store = readOnly ? Store.openReadOnly(path) : Store.open(path, Bank.RESTLESS);
      try (Crew crew = new Crew()) {
        CountDownLatch busy = new CountDownLatch(10 + 10 * round);
        for (Runnable use : uses(store, new Random(round), copy, readOnly)) {
          crew.start(() -> untilClosed(() -> runAndCount(use, busy)));
        }
        crew.await(() -> busy.getCount() == 0);
        store.close();
        try (Store next = Store.open(path, Bank.RESTLESS)) {
          Bank.transfer(next, 100);
        }
      }
      Files.deleteIfExists(copy);
      assertThat(Holdings.fileNames(directory)).containsExactly("bank.db");
    }
    assertThat(Bank.audit(path)).isGreaterThanOrEqualTo(1500);
  }

  private static void runAndCount(Runnable use, CountDownLatch busy) {
    use.run();
    busy.countDown();
  }

  private static List<Runnable> uses(Store store, Random random, Path copy, boolean readOnly) {
    Snapshot snapshot = store.snapshot();
    List<Runnable> uses = new ArrayList<>();
    uses.add(() -> readSomething(snapshot, random));
    uses.add(() -> Bank.audit(store));
    uses.add(store::verify);
    uses.add(
        () -> {
          store.backup(copy);
          Bank.audit(copy);
          assertThat(copy.toFile().delete()).isTrue();
          assertThat(store.stats().fileBytes()).isPositive();
        });
    if (!readOnly) {
      uses.add(() -> Bank.transfer(store, random));
      uses.add(
          () -> {
            store.sync();
            store.compact();
          });
    }
    return uses;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aReadThatIsOvertakenLeavesNothingInTheCallersArray(boolean byCursor) {
    Path path = directory.resolve("values.db");
    byte[] key = Keys.utf8("key");
    try (Store store = Store.open(path)) {
      store.write(tx -> tx.index("").put(key, Keys.repeat(7, 20_000)));
    }
    Pause read = new Pause();
    try (Store store = openPausingAtReads(path, read);
        Crew crew = new Crew()) {
      Snapshot snapshot = store.snapshot();
      Index index = snapshot.index("");
      Cursor cursor = index.cursor(KeyRange.all());
      assertThat(cursor.next()).isTrue();
      byte[] into = new byte[20_000];
      Runnable fill = byCursor ? () -> cursor.value(into) : () -> index.get(key, into);
      read.arm();
      crew.start(
          () -> {
            assertThatIllegalStateException().isThrownBy(fill::run);
            assertThat(into).isEqualTo(new byte[into.length]);
          });
      crew.await(read::isReached);
      snapshot.close();
      read.resume();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aVerifyOrBackupThatIsOvertakenSaysSoAndLeavesNoFile(boolean backup) {
    Path path = directory.resolve("bank.db");
    Bank.open(path, Bank.RESTLESS).close();
    Pause read = new Pause();
    Store store = openPausingAtReads(path, read);
    try (Crew crew = new Crew()) {
      Runnable call = backup ? () -> store.backup(directory.resolve("copy.db")) : store::verify;
      read.arm();
      crew.start(() -> assertThatIllegalStateException().isThrownBy(call::run));
      crew.await(read::isReached);
      store.close();
      try (Store next = Store.open(path, Bank.RESTLESS)) {
        Bank.transfer(next, 500);
      }
      read.resume();
    }
    assertThat(Holdings.fileNames(directory)).containsExactly("bank.db");
  }

  private static Store openPausingAtReads(Path path, Pause read) {
    return HookedStores.openReadOnly(
        path,
        Bank.RESTLESS,
        (method, file, arguments) ->
            read.holdIf(method.equals("read") && (long) arguments[0] >= Page.position(Page.FIRST)));
  }

  @Test
  void aLengthFromAReusedPageIsNotAllocated() throws Exception {
    Path path = directory.resolve("a.db");
    try (Store store = Store.open(path)) {
      store.write(tx -> tx.index("").put(new byte[0], new byte[2 * NonsenseReader.LENGTH]));
    }
    Jvm.withHeap(16).run(NonsenseReader.class, path);
  }

  /** Reads a sound chain by a length that is far beyond its heap, but not beyond its store. */
  static final class NonsenseReader {
    static final int LENGTH = 32 << 20;

    public static void main(String[] arguments) {
      Path path = Path.of(arguments[0]);
      Version version =
          WritableEngine.open(path, EngineSettings.local(false, new MemoryBudget(1 << 28)))
              .pin()
              .version();
      ChainRef nonsense = new ChainRef(version.map().directory().ref(), LENGTH);
      assertThatThrownBy(() -> Chain.read(version.pager(), nonsense))
          .isInstanceOf(StorageException.class)
          .hasMessageNotContaining("longer than the store");
    }
  }
}
