package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import org.critstore.AccessRights;
import org.critstore.Child;
import org.critstore.Codec;
import org.critstore.KeyRange;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.StoreLockedException;
import org.critstore.Upkeep;
import org.critstore.storage.file.FileHandle;
import org.critstore.storage.file.LocalDisk;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The file systems of containers, mounted for real. */
@EnabledOnOs(value = OS.LINUX, disabledReason = "mounts file systems")
class ContainerTest {
  private static final int ENTRIES = 10_000;

  @TempDir Path directory;

  private boolean mounted;

  private boolean shell(String line) throws IOException {
    ProcessBuilder command =
        new ProcessBuilder("sh", "-c", line)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD);
    return command.start().onExit().join().exitValue() == 0;
  }

  /** Returns the path for a store in what the line mounts. */
  private Path mount(String line) throws IOException {
    mounted = shell("mkdir mounted && " + line + " mounted");
    assumeTrue(mounted, "needs the right to: " + line);
    return directory.resolve("mounted/a.db");
  }

  @AfterEach
  void unmount() throws IOException {
    assertThat(!mounted || shell("umount -l mounted")).isTrue();
  }

  private Path storeInAnImage() throws IOException {
    Path lower = Files.createDirectory(directory.resolve("lower")).resolve("a.db");
    Bank.open(lower, Bank.RESTLESS).close();
    fill(lower, "a");
    fill(lower, "b");
    return mount(
        "mkdir upper work && mount -t overlay overlay -o lowerdir=lower,upperdir=upper,workdir=work");
  }

  private static void fill(Path path, String letter) {
    try (Store store = Store.open(path)) {
      store.write(
          tx -> {
            for (int i = 0; i < ENTRIES; i++) {
              tx.index("").put(Codec.INT.encode(i), Codec.STRING.encode(letter.repeat(60)));
            }
          });
    }
  }

  private static void assertHolds(Snapshot snapshot, String letter) {
    Map<Integer, String> map = snapshot.index("").asMap(Codec.INT, Codec.STRING);
    assertThat(map.values().stream().filter(letter.repeat(60)::equals).count()).isEqualTo(ENTRIES);
  }

  private static void assertHolds(Store store, String letter) {
    try (Snapshot snapshot = store.snapshot()) {
      assertHolds(snapshot, letter);
    }
  }

  @Test
  void readersOfTheLowerFileFollowAWriterThatCopiesItUp() throws IOException {
    Path path = storeInAnImage();
    try (Store idle = Store.openReadOnly(path);
        Store busy = Store.openReadOnly(path);
        Snapshot old = busy.snapshot()) {
      assertHolds(idle, "b");
      for (String letter : new String[] {"c", "d", "e"}) {
        fill(path, letter);
        assertHolds(idle, letter);
        assertHolds(busy, letter);
        try (Store late = Store.openReadOnly(path)) {
          late.verify();
          assertHolds(late, letter);
        }
      }
      assertHolds(old, "b");
    }
  }

  @Test
  void aReaderOfTheLowerFileFollowsAWriterInAnotherProcess() throws IOException {
    Path path = storeInAnImage();
    try (Store reader = Store.openReadOnly(path);
        Child writer = Teller.start()) {
      assertThat(Bank.audit(reader)).isZero();
      for (int round = 1; round <= 3; round++) {
        writer.ask("write " + path);
        writer.ask("transfer 100");
        assertThat(Bank.audit(reader)).isEqualTo(100L * round);
        writer.ask("close");
        reader.verify();
      }
    }
  }

  @Test
  void aReaderWithoutALockFileIsToldOfTheWriterAndNotOfDamage() throws IOException {
    Path path = storeInAnImage();
    Files.setPosixFilePermissions(path.getParent(), PosixFilePermissions.fromString("r-xr-xr-x"));
    try (Store reader = Store.openReadOnly(path)) {
      Files.setPosixFilePermissions(path.getParent(), PosixFilePermissions.fromString("rwx------"));
      AtomicBoolean written = new AtomicBoolean();
      Upkeep overtaken =
          reader.withProgress(
              entries -> {
                if (!written.getAndSet(true)) {
                  fill(path, "c");
                  fill(path, "d");
                }
              });
      assertThatThrownBy(overtaken::verify).isInstanceOf(StoreLockedException.class);
      assertHolds(reader, "d");
    }
  }

  @Test
  void aHandleFromBeforeTheCopyGivesNoOldMapping() throws IOException {
    Path path = storeInAnImage();
    try (FileHandle early = LocalDisk.INSTANCE.open(path, false)) {
      ByteBuffer lower = early.map(0, 1);
      try (FileHandle writer = LocalDisk.INSTANCE.open(path, true)) {
        writer.write(0, new byte[] {(byte) ~lower.get(0)}, 1);
      }
      assertThatThrownBy(() -> early.map(0, 1)).hasMessageContaining("another layer");
      assertThat(early.isReplaced()).isTrue();
    }
  }

  @Test
  void theSuperuserRemovesEntriesOnAFullExt4Disk() throws IOException {
    Path path =
        mount("truncate -s 256M image && mkfs.ext4 -q -b 4096 image && mount -o loop image");
    long filler = path.getParent().toFile().getUsableSpace() + (8 << 20); // Into the reserve.
    assertThat(shell("fallocate -l " + filler + " mounted/filler")).isTrue();
    Random random = new Random(1);
    try (Store store = Store.open(path)) {
      Map<Long, byte[]> map = store.map("", Codec.LONG, Codec.BYTES);
      assertThatThrownBy(
              () -> {
                while (true) {
                  map.put(random.nextLong(), new byte[2000]);
                }
              })
          .hasMessageContaining("kept for removing entries");
      assertThat(map).hasSizeGreaterThan(100);
      store.write(tx -> tx.index("").removeAll(KeyRange.lessThan(Codec.LONG.encode(0L))));
    }
    try (Store store = Store.open(path)) {
      store.map("", Codec.LONG, Codec.BYTES).put(0L, new byte[200]);
      store.verify();
    }
  }

  @Test
  void aTemporaryDirectoryWithoutAclsDoesNotHideThatOfAStore() throws Exception {
    Acls.require();
    Path temporary = mount("mount -t ramfs none").getParent();
    Path path = Files.createDirectory(directory.resolve("home")).resolve("a.db");
    Store.open(path).close();
    assertThat(shell("setfacl -m u:1234:r,g::-,o::- home/a.db && chmod 555 home")).isTrue();
    String usual = System.setProperty("java.io.tmpdir", temporary.toString());
    try {
      AccessRights.createFileLike(directory.resolve("export"), path);
    } finally {
      System.setProperty("java.io.tmpdir", usual);
    }
    assertThat(Acls.of(directory.resolve("export"))).contains("group::---", "other::---");
  }
}
