package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.Keys.utf8;

import com.google.common.testing.GcFinalization;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.critstore.Codec;
import org.critstore.Cursor;
import org.critstore.Heard;
import org.critstore.Jvm;
import org.critstore.KeyRange;
import org.critstore.MutableIndex;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.Transaction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Snapshots and transactions that no one closes. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DroppedTest {
  private static final byte[] KEY = utf8("key");

  @TempDir Path directory;
  private Store store;
  private Heard heard;

  @BeforeEach
  void open() {
    heard = new Heard(directory.resolve("store.db"));
    store = Store.open(directory.resolve("store.db"));
    store.write(tx -> tx.index("").put(KEY, utf8("committed")));
  }

  @AfterEach
  void close() {
    store.close();
    heard.close();
  }

  private void awaitWarning(String what) {
    GcFinalization.awaitDone(() -> !heard.lines().isEmpty());
    assertThat(heard.lines())
        .singleElement()
        .asString()
        .matches("WARNING: a " + what + " that thread \".+\" began was dropped without close.*");
    heard.lines().clear();
  }

  @Test
  void aDroppedSnapshotIsClosedHoweverItWasOpened() {
    List<Consumer<Store>> leaks =
        List.of(
            each -> each.snapshot(),
            each -> each.snapshot().index("").cursor(KeyRange.all()).next(),
            each -> each.write(Transaction::snapshot),
            each -> each.write(tx -> tx.index("").openValue(KEY)));
    for (Consumer<Store> leak : leaks) {
      leak.accept(store);
      awaitWarning("snapshot");
      assertThat(store.stats().openSnapshots()).isZero();
    }
  }

  @Test
  void anyNumberOfSnapshotsAreWatchedAtOnce() {
    List<Snapshot> open =
        Stream.generate(store::snapshot)
            .limit(100)
            .collect(Collectors.toCollection(ArrayList::new));
    open.subList(10, 60).forEach(Snapshot::close);
    open.clear();

    GcFinalization.awaitDone(() -> heard.lines().size() >= 50);

    assertThat(heard.lines()).hasSize(50);
    assertThat(store.stats().openSnapshots()).isZero();
  }

  @Test
  void aDroppedTransactionIsRolledBack() {
    store.beginWrite(Duration.ZERO).index("").put(KEY, utf8("dropped"));

    awaitWarning("transaction");

    try (Transaction next = store.beginWrite(Duration.ZERO)) {
      assertThat(next.index("").get(KEY)).isEqualTo(utf8("committed"));
    }
  }

  @Test
  void whatCanStillBeReachedStaysOpen() throws IOException {
    Cursor cursor = store.snapshot().index("").cursor(KeyRange.all());
    Map<String, String> map = store.snapshot().index("").asMap(Codec.STRING, Codec.STRING);
    InputStream stream = store.snapshot().index("").openValue(KEY);
    MutableIndex index = store.beginWrite().index("");
    store.snapshot();

    awaitWarning("snapshot");

    assertThat(store.stats().openSnapshots()).isEqualTo(3);
    index.put(KEY, KEY);
    assertThat(index.get(KEY)).isEqualTo(KEY);
    assertThat(cursor.next()).isTrue();
    assertThat(map).containsEntry("key", "committed");
    assertThat(stream.readAllBytes()).isEqualTo(utf8("committed"));
  }

  @Test
  void whatWasClosedIsNotClosedAgain() {
    try (Snapshot kept = store.snapshot()) {
      store.beginWrite().commit();
      store.beginWrite().close();
      WeakReference<Snapshot> closed = new WeakReference<>(store.snapshot());
      store.snapshot().close();
      GcFinalization.awaitClear(closed);

      awaitWarning("snapshot");

      assertThat(store.stats().openSnapshots()).isOne();
      assertThat(kept.index("").contains(KEY)).isTrue();
    }
  }

  @Test
  void writersGetPastADroppedTransactionInAProgramThatAllocatesNothing() throws IOException {
    String log =
        Jvm.current()
            .within(Duration.ofSeconds(100))
            .run(Forgetful.class, directory.resolve("other.db"))
            .errors();
    assertThat(log.lines().filter(line -> line.contains("was dropped"))).hasSize(2);
  }

  static final class Forgetful {
    public static void main(String[] arguments) throws InterruptedException {
      try (Store store = Store.open(Path.of(arguments[0]))) {
        store.beginWrite();
        store.write(tx -> tx.index("after this thread's own"));
        Thread other = new Thread(store::beginWrite);
        other.start();
        other.join();
        store.write(tx -> tx.index("after another thread's"));
      }
    }
  }

  @Test
  void callbacksAndMapsAreNotWatched() throws IOException {
    Jvm.current().run(Callbacks.class, directory.resolve("other.db"));
  }

  static final class Callbacks {
    public static void main(String[] arguments) {
      try (Store store = Store.open(Path.of(arguments[0]))) {
        Map<String, String> map = store.map("", Codec.STRING, Codec.STRING);
        map.put("a", "b");
        assertThat(map.toString()).isEqualTo("{a=b}");
        store.write(tx -> tx.index("").remove(KEY));
        store.read(Snapshot::indexNames);
        assertThat(hasCleaner()).isFalse();
        Snapshot watched = store.snapshot();
        assertThat(hasCleaner()).isTrue();
        watched.close();
        Crew.eventually(() -> !hasCleaner());
        store.snapshot();
        GcFinalization.awaitDone(() -> store.stats().openSnapshots() == 0);
      }
    }

    private static boolean hasCleaner() {
      return Thread.getAllStackTraces().keySet().stream()
          .anyMatch(thread -> thread.getName().equals("critstore-cleaner"));
    }
  }
}
