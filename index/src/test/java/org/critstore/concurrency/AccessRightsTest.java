package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.critstore.AccessRights;
import org.critstore.Child;
import org.critstore.Cursor;
import org.critstore.HookedStores;
import org.critstore.Jvm;
import org.critstore.KeyRange;
import org.critstore.Keys;
import org.critstore.Salvage;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.StoreLockedException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "uses POSIX permissions")
class AccessRightsTest {
  private static final int STRANGER = 54321;
  private static final Path SETPRIV = Path.of("/usr/bin/setpriv");

  @TempDir Path directory;

  private Path home;
  private Path path;

  @BeforeEach
  void createBank() throws IOException {
    home = Files.createDirectory(directory.resolve("home"));
    path = home.resolve("bank.db");
    Bank.open(path, Bank.RESTLESS).close();
  }

  @AfterEach
  void allowCleaningUp() throws IOException {
    chmod(home, "rwx------");
  }

  private static void chmod(Path file, String rights) throws IOException {
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(rights));
  }

  private static String rights(Path file) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(file));
  }

  private boolean isSuperuser() throws IOException {
    return Files.getAttribute(directory, "unix:uid").equals(0);
  }

  @Test
  void aClosedStoreOpensFromAReadOnlyDirectoryWithoutWritingAnything() throws IOException {
    chmod(path, "r--r--r--");
    chmod(home, "r-xr-xr-x");
    FileTime longAgo = FileTime.fromMillis(1_000_000);
    Files.setLastModifiedTime(path, longAgo);
    Files.setLastModifiedTime(home, longAgo);
    try (Child reader = Teller.start()) {
      reader.ask("read " + path);
      assertThat(reader.askNumber("audit")).isZero();
      assertThat(reader.ask("verify")).isEqualTo("done");
      reader.ask("backup " + directory.resolve("copy.db"));
      assertThat(Holdings.fileNames(home)).containsExactly("bank.db");
      reader.ask("close");
    }
    assertThat(Files.getLastModifiedTime(path)).isEqualTo(longAgo);
    assertThat(Files.getLastModifiedTime(home)).isEqualTo(longAgo);
    assertThat(Bank.audit(directory.resolve("copy.db"))).isZero();
  }

  @Test
  void aReaderWithoutALockFileIsToldWhenALaterWriterHasMovedOn() throws IOException {
    chmod(home, "r-xr-xr-x");
    try (Store reader = Store.openReadOnly(path);
        Snapshot unpinned = reader.snapshot();
        Cursor cursor = unpinned.index("savings").cursor(KeyRange.all())) {
      assertThat(cursor.seek(Keys.ofLong(1))).isTrue();
      byte[] balance = cursor.value();
      chmod(home, "rwx------");
      try (Store writer = Store.open(path, Bank.RESTLESS)) {
        Bank.transfer(writer, 1);
        assertThat(Bank.audit(unpinned)).isZero();
        Bank.transfer(writer, 2000);
        assertThat(cursor.value()).as("from the cursor's own copy").isEqualTo(balance);
        assertThatThrownBy(() -> cursor.seek(Keys.ofLong(2)))
            .isInstanceOf(StoreLockedException.class)
            .hasMessageContaining("take a new snapshot");
        assertThatThrownBy(() -> Bank.audit(unpinned)).isInstanceOf(StoreLockedException.class);
        try (Snapshot pinned = reader.snapshot()) {
          Bank.transfer(writer, 2000);
          assertThat(Bank.audit(pinned)).isEqualTo(2001);
        }
      }
    }
  }

  @Test
  void aBackupWithoutALockFileIsToldWhenALaterWriterHasMovedOn() throws IOException {
    chmod(home, "r-xr-xr-x");
    Path copy = directory.resolve("copy.db");
    Pause write = new Pause();
    try (Store reader =
            HookedStores.openReadOnly(
                path,
                Bank.RESTLESS,
                (method, file, arguments) -> write.holdIf(method.equals("resize")));
        Crew crew = new Crew()) {
      write.arm();
      crew.start(
          () ->
              assertThatThrownBy(() -> reader.backup(copy))
                  .isInstanceOf(StoreLockedException.class));
      crew.await(write::isReached);
      chmod(home, "rwx------");
      try (Store writer = Store.open(path, Bank.RESTLESS)) {
        Bank.transfer(writer, 2000);
      }
      write.resume();
    }
    assertThat(copy).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"rw-------", "rw-r-----", "rw-rw-rw-"})
  void logsLockFileCompactionAndBackupKeepOwnerGroupAndRights(String wanted) throws IOException {
    chmod(path, wanted);
    if (isSuperuser()) {
      Files.setAttribute(path, "unix:uid", STRANGER);
      Files.setAttribute(path, "unix:gid", STRANGER);
    }
    Map<String, Object> before = Files.readAttributes(path, "unix:uid,gid,mode");
    try (Store store = Store.open(path)) {
      store.compact();
      Bank.transfer(store, 1);
      store.backup(home.resolve("copy.db"));
      assertThat(Holdings.fileNames(home)).hasSize(5);
      for (String name : Holdings.fileNames(home)) {
        assertThat(Files.readAttributes(home.resolve(name), "unix:uid,gid,mode")).isEqualTo(before);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"u:1234:rw,g::-,o::-", "u:1234:-,g::r,o::r"})
  void everyFileGetsTheStoresAclAndNotThatOfItsDirectory(String entries) throws Exception {
    Acls.require();
    Acls.add(path, entries);
    Acls.add(home, "d:u:4321:rwx");
    List<String> wanted = Acls.of(path);
    try (Store store = Store.open(path)) {
      store.compact();
      Bank.transfer(store, 1);
      store.backup(home.resolve("copy.db"));
      Salvage.run(home.resolve("copy.db"), home.resolve("rescued.db"));
      AccessRights.createFileLike(home.resolve("export"), path);
      assertThat(home.resolve("export")).isEmptyFile();
      assertThat(Holdings.fileNames(home)).hasSize(7);
      for (String name : Holdings.fileNames(home)) {
        assertThat(Acls.of(home.resolve(name))).as(name).isEqualTo(wanted);
      }
    }
    assertThat(Bank.audit(home.resolve("rescued.db"))).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({"rw-r-----, rw-------", "rw-rw-r--, rw-r--r--", "rw-r--r--, rw-r--r--"})
  void anInheritedAclGivesNoMoreThanTheStoreGivesEveryone(String own, String wanted)
      throws Exception {
    Acls.require();
    chmod(path, own);
    Acls.add(home, "d:u:4321:rx");
    try (Store store = Store.open(path)) {
      Bank.transfer(store, 1);
      store.backup(home.resolve("copy.db"));
      for (String name : List.of("bank.db-lock", "bank.db-wal0", "bank.db-wal1", "copy.db")) {
        assertThat(rights(home.resolve(name))).as(name).isEqualTo(wanted);
      }
    }
  }

  @Test
  void anOwnerWithoutPrivilegesPassesTheAclOn() throws Exception {
    Acls.require();
    Acls.add(path, "u:1234:rw,g::-,o::-");
    Acls.add(home, "d:u::rw");
    Jvm jvm = Jvm.withHeap(64);
    if (isSuperuser()) {
      assumeTrue(Files.exists(SETPRIV), "needs setpriv");
      jvm = jvm.through(SETPRIV.toString(), "--bounding-set=-all", "--inh-caps=-all");
    }
    List<String> wanted = Acls.of(path);
    try (Child owner = jvm.start(Teller.class)) {
      assumeTrue(catchThrowable(() -> owner.ask("release")) == null, "cannot drop privileges");
      owner.ask("write " + path);
      owner.ask("compact");
      owner.ask("transfer 1");
      for (String name : List.of("bank.db", "bank.db-lock", "bank.db-wal0")) {
        assertThat(Acls.of(home.resolve(name))).as(name).isEqualTo(wanted);
      }
    }
  }

  @Test
  void aLargeStoreWithAnAclIsCopiedOnlyToReplaceIt() throws Exception {
    Acls.require();
    Acls.add(path, "u:1234:rw");
    List<String> wanted = Acls.of(path);
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.setLength(65 << 20);
    }
    try (Store store = Store.open(path)) {
      assertThat(rights(home.resolve("bank.db-lock"))).isEqualTo("rw-------");
      AccessRights.createFileLike(home.resolve("export"), path);
      assertThat(rights(home.resolve("export"))).isEqualTo("rw-------");
      store.compact();
    }
    assertThat(Acls.of(path)).isEqualTo(wanted);
  }

  @Test
  void theFilesOfABackupInProgressAreAsPrivateAsTheStore() throws IOException {
    chmod(path, "rw-------");
    List<String> seen = new ArrayList<>();
    HookedStores.Hook look =
        (method, file, arguments) -> {
          if (method.equals("resize")) {
            seen.add(rights(file));
            seen.add(rights(home.resolve("copy.db-lock")));
          }
        };
    try (Store store = HookedStores.openReadOnly(path, Bank.RESTLESS, look)) {
      store.backup(home.resolve("copy.db"));
    }
    assertThat(seen).containsOnly("rw-------");
  }

  @Test
  void theBackupOfADeletedStoreIsPrivate() throws IOException {
    Store store = Store.open(path);
    Files.delete(path);
    store.backup(home.resolve("copy.db"));
    assertThatThrownBy(store::close).hasMessageContaining("deleted");
    assertThat(rights(home.resolve("copy.db"))).isEqualTo("rw-------");
  }

  @Test
  void aNewStoreAndItsLockFileGetTheDefaultRights() throws IOException {
    String usual = rights(Files.createFile(directory.resolve("usual")));
    try (Store store = Store.open(home.resolve("new.db"))) {
      store.verify();
      assertThat(rights(home.resolve("new.db"))).isEqualTo(usual);
      assertThat(rights(home.resolve("new.db-lock"))).isEqualTo(usual);
    }
  }

  @Test
  void readingTheStoresRightsLeavesTheWriterItsLock() throws IOException {
    chmod(path, "rw-r--r--");
    try (Store store = Store.open(path);
        Child other = Teller.start()) {
      store.backup(home.resolve("copy.db"));
      Files.delete(home.resolve("bank.db-lock"));
      assertThat(other.ask("write " + path)).isEqualTo("locked");
    }
  }

  @Test
  void anotherUserWhoOnlyReadsCannotLockTheWriterOutOrWidenAccess() throws IOException {
    chmod(home, "rwxrwxrwx");
    chmod(path, "rw-rw-r--");
    try (Child stranger = startStranger()) {
      stranger.ask("read " + path);
      assertThat(Holdings.fileNames(home)).containsExactly("bank.db");
      try (Store store = Store.open(path, Bank.RESTLESS)) {
        Bank.transfer(store, 1);
        stranger.ask("hold");
        Bank.transfer(store, 2000);
        assertThat(stranger.ask("audit-held")).isEqualTo("[1]");
      }
      stranger.ask("backup " + home.resolve("copy.db"));
      assertThat(rights(home.resolve("copy.db"))).isEqualTo("rw-r--r--");
    }
  }

  @Test
  void aReaderKeepsNoLockFileThatWouldShutTheOwnerOut() throws Exception {
    Acls.require();
    try (Child stranger = startStranger()) {
      chmod(home, "rwxrwxrwx");
      Acls.add(home, "d:u:4321:r");
      chmod(path, "rw-rw----");
      Files.setAttribute(path, "unix:gid", STRANGER);
      stranger.ask("read " + path);
      assertThat(stranger.askNumber("audit")).isZero();
      assertThat(Holdings.fileNames(home)).containsExactly("bank.db");
    }
  }

  @Test
  void aUserWhomTheAclNamesPassesItOnWhereTheDirectoryGivesTheGroup() throws Exception {
    Acls.require();
    try (Child stranger = startStranger()) {
      Files.setAttribute(home, "unix:mode", 02770);
      Acls.add(home, "u:" + STRANGER + ":rwx");
      Acls.add(path, "u:" + STRANGER + ":rw,g::rw,o::-");
      List<String> before = Acls.of(path);
      stranger.ask("write " + path);
      stranger.ask("compact");
      assertThat(Acls.of(path)).containsAll(before.subList(1, before.size()));
    }
  }

  @Test
  void aPipeIsRefusedWithoutBeingOpened() throws Exception {
    Path pipe = home.resolve("pipe");
    assertThat(new ProcessBuilder("mkfifo", "-m", "644", pipe.toString()).start().waitFor())
        .isZero();
    assertThatThrownBy(() -> Store.open(pipe)).hasMessageContaining("Not a regular file");
    assertThat(Holdings.fileNames(home)).containsExactly("bank.db", "pipe");
  }

  /** It keeps the right to read the class path, wherever that is. */
  private Child startStranger() throws IOException {
    assumeTrue(isSuperuser() && Files.exists(SETPRIV), "needs the superuser and setpriv");
    chmod(directory, "rwxr-xr-x");
    Child stranger =
        Jvm.withHeap(64)
            .through(
                SETPRIV.toString(),
                "--reuid=" + STRANGER,
                "--regid=" + STRANGER,
                "--clear-groups",
                "--inh-caps=+dac_read_search",
                "--ambient-caps=+dac_read_search")
            .start(Teller.class);
    assumeTrue(catchThrowable(() -> stranger.ask("release")) == null, "cannot change the user");
    return stranger;
  }
}
