package org.critstore;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Backups and changes across copies, replaced files and lost commits. */
class BackupsAndChangesEdgeTest {
  private static final Options BUFFERED = Options.defaults().withDurability(Durability.BUFFERED);

  @TempDir Path directory;
  private Path path;
  private Path backups;
  private int files;

  @BeforeEach
  void name() {
    path = directory.resolve("store.db");
    backups = directory.resolve("backups");
  }

  private static byte[] bytes(String text) {
    return text.getBytes(ISO_8859_1);
  }

  private static String text(byte[] bytes) {
    return bytes == null ? null : new String(bytes, ISO_8859_1);
  }

  private static byte[] key(int number) {
    return bytes(Integer.toString(1_000_000 + number));
  }

  private static Map<String, String> scan(Snapshot snapshot, String name, KeyRange range) {
    TreeMap<String, String> all = new TreeMap<>();
    for (Cursor cursor = snapshot.index(name).cursor(range); cursor.next(); ) {
      all.put(text(cursor.key()), text(cursor.value()));
    }
    return all;
  }

  private static List<String> differences(Map<String, String> old, Map<String, String> fresh) {
    TreeSet<String> keys = new TreeSet<>(old.keySet());
    keys.addAll(fresh.keySet());
    return keys.stream()
        .filter(key -> !Objects.equals(old.get(key), fresh.get(key)))
        .map(key -> key + " " + old.get(key) + " " + fresh.get(key))
        .toList();
  }

  private static void assertChanges(Snapshot old, Snapshot fresh, String name, KeyRange range) {
    List<String> found = new ArrayList<>();
    for (Changes changes = fresh.changesSince(old, name, range); changes.next(); ) {
      found.add(
          text(changes.key()) + " " + text(changes.oldValue()) + " " + text(changes.newValue()));
    }
    List<String> expected = differences(scan(old, name, range), scan(fresh, name, range));
    assertThat(found.size()).as("number of changes").isEqualTo(expected.size());
    assertThat(found.equals(expected)).isTrue();
  }

  private void assertIsRefused(Store store) {
    assertThatThrownBy(() -> store.backupIncrementally(backups))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("does not descend");
  }

  private static void fill(Store store, IndexOptions options, String word) {
    store.write(
        tx -> {
          MutableIndex index = tx.index("a", options);
          for (int i = 0; i < 5000; i++) {
            index.put(key(i), bytes(word + i % 50 + word));
          }
        });
  }

  private void backUpCompactedAndGoBackToTheCopy(List<String> toCompress) throws IOException {
    Path copy = Files.copy(path, directory.resolve("safe.db"));
    try (Store store = Store.open(path)) {
      store.withProgress(entries -> {}).compactAndCompress(toCompress);
      store.backupIncrementally(backups);
    }
    Files.move(copy, path, StandardCopyOption.REPLACE_EXISTING);
    try (Store store = Store.open(path)) {
      store.write(tx -> tx.index("a").put(key(2500), key(1)));
      assertIsRefused(store);
    }
  }

  @Test
  void aCopyFromBeforeACompressionDoesNotBuildOnTheCompressedBackup() throws IOException {
    try (Store store = Store.open(path)) {
      fill(store, IndexOptions.defaults(), "the quick brown fox ");
    }
    backUpCompactedAndGoBackToTheCopy(List.of("a"));
  }

  @Test
  void aCopyFromBeforeACompactionDoesNotBuildOnOtherSymbolTables() throws IOException {
    try (Store store = Store.open(path)) {
      fill(store, IndexOptions.defaults().withCompression(), "the quick brown fox ");
      store.compact();
      fill(store, IndexOptions.defaults().withCompression(), "brown dog the lazy fox ");
    }
    backUpCompactedAndGoBackToTheCopy(List.of());
  }

  @Test
  void aReaderWhoseFileIsReplacedByAnotherStoreSeesTheChanges() throws Exception {
    Path next = directory.resolve("next.db");
    for (Path each : List.of(path, next)) {
      try (Store store = Store.open(each)) {
        fill(store, IndexOptions.defaults(), each.getFileName().toString());
      }
    }
    try (Store reader = Store.openReadOnly(path);
        Snapshot before = reader.snapshot()) {
      Files.move(next, path, StandardCopyOption.ATOMIC_MOVE);
      try (Snapshot after = reader.snapshot()) {
        assertChanges(before, after, "a", KeyRange.all());
      }
    }
  }

  private Path crashCopy(Path from) throws IOException {
    Path to = directory.resolve(++files + ".db");
    for (String suffix : List.of("", "-wal0", "-wal1")) {
      if (Files.exists(Path.of(from + suffix))) {
        Files.copy(Path.of(from + suffix), Path.of(to + suffix));
      }
    }
    return to;
  }

  @Test
  void commitsThatAreLostAfterAFailedSyncDoNotStayInLaterBackups() throws IOException {
    try (Store store = Store.open(path)) {
      fill(store, IndexOptions.defaults(), "the quick brown fox ");
    }
    Path crashed;
    try (Store store = Store.open(path, BUFFERED)) {
      store.write(tx -> tx.index("a").put(key(2000), bytes("never on the disk")));
      store.write(tx -> tx.index("a").put(key(3000), bytes("beyond the torn one")));
      try (Store reader = Store.openReadOnly(path)) {
        reader.backupIncrementally(backups);
      }
      crashed = crashCopy(path);
    }
    for (String suffix : List.of("-wal0", "-wal1")) {
      Path log = Path.of(crashed + suffix);
      byte[] content = Files.readAllBytes(log);
      int at = text(content).indexOf("never on the disk");
      if (at >= 0) {
        content[at] = 0;
        content[32] = 1; // The mark of a failed sync.
        Files.write(log, content);
      }
    }
    try (Store store = Store.open(crashed)) {
      store.write(tx -> tx.index("a").put(key(1), key(1)));
      assertIsRefused(store);
    }
  }

  @Test
  void changesAgreeWithScansAfterACompactionAndAClockThatIsSetBack() {
    AtomicLong now = new AtomicLong(1_000_000);
    try (Store store =
        Store.open(path, BUFFERED.withClock(() -> Instant.ofEpochMilli(now.get())))) {
      store.write(
          tx ->
              tx.index("a", IndexOptions.defaults().withExpiry())
                  .put(key(1), key(1), Expiry.after(Duration.ofSeconds(10))));
      try (Snapshot before = store.snapshot()) {
        now.addAndGet(20_000);
        store.compact();
        now.addAndGet(-15_000);
        try (Snapshot after = store.snapshot()) {
          assertChanges(before, after, "a", KeyRange.all());
        }
      }
    }
  }

  @Test
  void aBackupAfterACompressionRestoresACompressedIndex() {
    try (Store store = Store.open(path)) {
      fill(store, IndexOptions.defaults(), "the quick brown fox ");
      store.backupIncrementally(backups);
      store.withProgress(entries -> {}).compactAndCompress(List.of("a"));
      store.backupIncrementally(backups);
    }
    Backups.restore(backups, directory.resolve("restored.db"));
    try (Store restored = Store.openReadOnly(directory.resolve("restored.db"));
        Snapshot snapshot = restored.snapshot()) {
      assertThat(snapshot.index("a").options().hasCompression()).isTrue();
    }
  }

  @Test
  void damageBelowALaterIncrementIsNamedByVerifyAndRestore() throws IOException {
    try (Store store = Store.open(path)) {
      fill(store, IndexOptions.defaults(), "the quick brown fox ");
      store.backupIncrementally(backups);
      Path piece = backups.resolve("000001.whole");
      byte[] content = Files.readAllBytes(piece);
      content[content.length / 2] ^= 1;
      Files.write(piece, content);
      store.write(tx -> tx.index("a").put(key(1), key(1)));
      store.backupIncrementally(backups);
    }
    assertThatThrownBy(() -> Backups.verify(backups))
        .isInstanceOf(CorruptStoreException.class)
        .hasMessageContaining("000001.whole");
    assertThatThrownBy(() -> Backups.restore(backups, directory.resolve("restored.db")))
        .isInstanceOf(CorruptStoreException.class)
        .hasMessageContaining("000001.whole");
  }
}
