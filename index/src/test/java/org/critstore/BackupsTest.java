package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BackupsTest {
  private static final int ENTRIES = 100_000;

  @TempDir Path directory;

  private Path path;
  private Path backups;
  private int restores;

  @BeforeEach
  void load() {
    path = directory.resolve("store.db");
    backups = directory.resolve("backups");
    try (Store store = Store.open(path)) {
      store.write(
          tx -> {
            try (BulkLoader loader = tx.index("").bulkLoader()) {
              LongStream.range(0, ENTRIES)
                  .forEach(key -> loader.add(Keys.ofLong(key), new byte[100]));
            }
          });
    }
  }

  /** Opens the store anew, changes it, and backs it up. */
  private Backup backUp(Path store, Path into, long... keys) {
    try (Store open = Store.open(store)) {
      Arrays.stream(keys)
          .forEach(key -> open.write(tx -> tx.index("").put(Keys.ofLong(key), Keys.ofLong(key))));
      return open.backupIncrementally(into);
    }
  }

  private void assertRestoresToTheStore() {
    Path restored = directory.resolve(++restores + ".db");
    Backup backup = Backups.restore(backups, restored);
    try (Store store = Store.openReadOnly(path);
        Store copy = Store.openReadOnly(restored);
        Snapshot one = store.snapshot();
        Snapshot other = copy.snapshot()) {
      copy.verify();
      assertThat(other.commitNumber()).isEqualTo(backup.commit()).isEqualTo(one.commitNumber());
      assertThat(other.changesSince(one, "").next()).isFalse();
    }
  }

  @Test
  void anIncrementFollowsTheChangesAcrossRestarts() {
    assertThat(backUp(path, backups).bytes()).isGreaterThan(100L * ENTRIES);
    assertThat(backUp(path, backups).bytes()).isLessThan(100);
    assertThat(backUp(path, backups, 5, 50_000).bytes()).isLessThan(20_000);
    assertRestoresToTheStore();

    try (Store store = Store.open(path)) {
      store.compact();
      assertThat(store.backupIncrementally(backups).bytes()).isLessThan(100);
    }
    backUp(path, backups, 6);
    assertThat(backUp(path, backups, 7).bytes()).isLessThan(20_000);
    assertRestoresToTheStore();
    Backups.verify(backups);
  }

  /** Some of these ranges end exactly where leaves do. */
  @Test
  void leavesThatAreRemovedWholeStayRemoved() {
    backUp(path, backups);
    try (Store store = Store.open(path)) {
      List<byte[]> firstKeys = new ArrayList<>();
      store.read(
          snapshot -> {
            snapshot.forEachPage(
                page ->
                    firstKeys.addAll(
                        page.kind() == PageInfo.Kind.LEAF ? page.keys().subList(0, 1) : List.of()));
            return null;
          });
      store.write(
          tx -> {
            tx.index("").removeAll(KeyRange.lessThan(firstKeys.get(3)));
            tx.index("").removeAll(KeyRange.between(firstKeys.get(10), firstKeys.get(11)));
            tx.index("").removeAll(KeyRange.between(firstKeys.get(255), firstKeys.get(765)));
            tx.index("").removeAll(KeyRange.atLeast(firstKeys.get(2000)));
          });

      assertThat(store.backupIncrementally(backups).bytes()).isLessThan(50_000);
    }
    assertRestoresToTheStore();
  }

  @Test
  void aLongChainEndsInAWholeBackup() {
    try (Store store = Store.open(path, Options.defaults().withDurability(Durability.BUFFERED))) {
      store.write(tx -> tx.index("").removeAll(KeyRange.atLeast(Keys.ofLong(2000))));
      for (int i = 0; i < 256; i++) {
        store.map("", Codec.BYTES, Codec.BYTES).put(Keys.ofLong(i * 7L), Keys.ofLong(i));
        store.backupIncrementally(backups);
      }
      assertRestoresToTheStore();
      store.map("", Codec.BYTES, Codec.BYTES).put(Keys.ofLong(1), Keys.ofLong(1));
      store.backupIncrementally(backups);
    }

    assertThat(backups.resolve("000256.increment")).exists();
    assertThat(backups.resolve("000257.whole")).exists();
  }

  @Test
  void aStoreThatHasForgottenTheWriterOfTheLastBackupGetsAWholeOne() {
    backUp(path, backups, 1);
    for (int i = 0; i < 90; i++) {
      try (Store store = Store.open(path)) {
        store.map("", Codec.BYTES, Codec.BYTES).put(Keys.ofLong(2), Keys.ofLong(i));
      }
    }

    assertThat(backUp(path, backups).bytes()).isGreaterThan(100L * ENTRIES);
    assertRestoresToTheStore();
  }

  @Test
  void aCopyThatHasGoneAnotherWayIsRefusedAndSoAreItsPieces() throws IOException {
    backUp(path, backups);
    Path copy = Files.copy(path, directory.resolve("copy.db"));
    Path others = Files.createDirectory(directory.resolve("others"));
    for (String name : List.of("backups", "000001.whole")) {
      Files.copy(backups.resolve(name), others.resolve(name));
    }
    backUp(path, backups, 1);
    backUp(copy, others, 90_000);

    for (long key = 0; key < 2; key++) { // At the same commit number, and at a higher one.
      long[] keys = new long[(int) key];
      assertThatThrownBy(() -> backUp(copy, backups, keys))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("diverged");
    }
    Files.copy(
        others.resolve("000002.increment"),
        backups.resolve("000002.increment"),
        StandardCopyOption.REPLACE_EXISTING);
    assertNamed("000002.increment", "copy");
  }

  @Test
  void aPieceOfAnotherStoreIsNamed() throws IOException {
    backUp(path, backups);
    backUp(directory.resolve("another.db"), directory.resolve("others"), 1);
    Files.copy(
        directory.resolve("others/000001.whole"),
        backups.resolve("000001.whole"),
        StandardCopyOption.REPLACE_EXISTING);

    assertNamed("000001.whole", "another store");
    assertThatThrownBy(() -> backUp(path, backups, 1)).isInstanceOf(CorruptStoreException.class);
  }

  private void assertNamed(String... words) {
    Path target = directory.resolve("never.db");
    assertThatThrownBy(() -> Backups.verify(backups))
        .isInstanceOf(CorruptStoreException.class)
        .hasMessageContainingAll(words);
    assertThatThrownBy(() -> Backups.restore(backups, target))
        .isInstanceOf(CorruptStoreException.class)
        .hasMessageContainingAll(words);
    assertThat(target).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"backups", "000001.whole", "000002.unchanged", "000003.increment"})
  void anyDamageAndAnyGapIsNamed(String name) throws IOException {
    backUp(path, backups);
    backUp(path, backups);
    backUp(path, backups, 1);
    Path file = backups.resolve(name);
    byte[] sound = Files.readAllBytes(file);

    for (int at : List.of(0, 9, 17, sound.length / 2, sound.length - 1)) {
      byte[] damaged = sound.clone();
      damaged[at] ^= 1;
      Files.write(file, damaged);
      assertNamed(file.toString());
    }
    for (int length : List.of(0, sound.length - 1, sound.length + 1)) {
      Files.write(file, Arrays.copyOf(sound, length));
      assertNamed(file.toString());
    }
    Files.delete(file);
    assertNamed(file.toString(), "missing");
  }

  @Test
  void pruningKeepsTheLastAndGoesOnFromThem() throws IOException {
    List<Backup> made =
        List.of(backUp(path, backups), backUp(path, backups, 1), backUp(path, backups, 50_000));

    Backups.keepLast(backups, 2);

    assertThat(Backups.list(backups))
        .extracting(Backup::commit)
        .containsExactly(made.get(1).commit(), made.get(2).commit());
    try (Stream<Path> files = Files.list(backups)) {
      assertThat(files.map(file -> file.getFileName().toString()))
          .containsExactlyInAnyOrder("backups", "000002.whole", "000003.increment");
    }
    assertThat(backUp(path, backups, 2).bytes()).isLessThan(20_000);
    assertRestoresToTheStore();
  }

  @Test
  void piecesAndRestoredStoresAreAsPrivateAsTheStore() throws IOException {
    assumeTrue(path.getFileSystem().supportedFileAttributeViews().contains("posix"));
    Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-------"));
    backUp(path, backups);
    backUp(path, backups, 1);
    Backups.keepLast(backups, 1);
    assertRestoresToTheStore();

    for (Path file :
        List.of(
            backups.resolve("backups"),
            backups.resolve("000002.whole"),
            directory.resolve("1.db"))) {
      assertThat(Files.getPosixFilePermissions(file))
          .isEqualTo(Files.getPosixFilePermissions(path));
    }
  }

  @Test
  void allOfItWorksInASmallHeap() throws IOException {
    try (Store store = Store.open(path)) {
      store.write(tx -> tx.index("").put(Keys.ofLong(7), new byte[100 << 20]));
    }

    Jvm.withHeap(64).run(Operator.class, path, backups, directory.resolve("restored.db"));
  }

  static final class Operator {
    public static void main(String[] arguments) throws IOException {
      Path backups = Path.of(arguments[1]);
      try (Store store = Store.open(Path.of(arguments[0]));
          Snapshot before = store.snapshot()) {
        store.backupIncrementally(backups);
        for (int round = 0; round < 2; round++) {
          store.write(
              tx ->
                  LongStream.range(8, 300_000)
                      .forEach(key -> tx.index("").put(Keys.ofLong(key), new byte[101])));
          store.backupIncrementally(backups);
        }
        store.backup(OutputStream.nullOutputStream());
        Backups.keepLast(backups, 2);
        Backups.verify(backups);
        Backups.restore(backups, Path.of(arguments[2]));
        try (Store restored = Store.openReadOnly(Path.of(arguments[2]));
            Snapshot after = store.snapshot();
            Snapshot copy = restored.snapshot()) {
          assertThat(copy.changesSince(after, "").next()).isFalse();
          int count = 0;
          for (Changes changes = after.changesSince(before, ""); changes.next(); ) {
            count++;
          }
          assertThat(count).isEqualTo(300_000 - 8);
        }
      }
    }
  }
}
