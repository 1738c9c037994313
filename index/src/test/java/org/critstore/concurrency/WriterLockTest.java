package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.File;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.critstore.Child;
import org.critstore.Jvm;
import org.critstore.Store;
import org.critstore.StoreException;
import org.critstore.StoreLockedException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class WriterLockTest {
  @TempDir Path directory;

  private Path path;

  @BeforeEach
  void name() throws IOException {
    path = Files.createDirectory(directory.resolve("home")).resolve("bank.db");
  }

  private List<Path> aliases() throws IOException {
    return List.of(
        path,
        Path.of("").toAbsolutePath().relativize(path),
        directory.resolve("home/../home/./bank.db"),
        Files.createSymbolicLink(directory.resolve("link.db"), Path.of("home/bank.db")),
        Files.createSymbolicLink(directory.resolve("second.db"), Path.of("link.db")),
        Files.createSymbolicLink(directory.resolve("away"), path.getParent()).resolve("bank.db"),
        Files.createLink(directory.resolve("hard.db"), path));
  }

  private static void assertLocked(Path path) {
    assertThatThrownBy(() -> Store.open(path)).isInstanceOf(StoreLockedException.class);
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "links need privileges")
  void aSecondWriterIsRefusedByAnyPathAndReleasesNothing() throws IOException {
    try (Child other = Teller.start()) {
      try (Store store = Bank.open(path, Bank.RESTLESS)) {
        List<Path> aliases = aliases();
        Path hardLink = aliases.get(aliases.size() - 1);
        assertLocked(hardLink);
        assertThat(other.ask("write " + hardLink)).isEqualTo("locked");
        Files.delete(hardLink); // While it is there, it alone would refuse every writer.
        for (Path alias : aliases.subList(0, aliases.size() - 1)) {
          assertLocked(alias);
          Store.openReadOnly(alias).close();
          assertThat(other.ask("write " + alias)).isEqualTo("locked");
          Bank.transfer(store, 1);
        }
        store.compact();
        assertLocked(path);
        assertThat(other.ask("write " + path)).isEqualTo("locked");
      }
      assertThat(other.ask("write " + path)).isEqualTo("done");
      assertLocked(path);
      assertLocked(directory.resolve("second.db"));
      assertThat(other.askNumber("transfer 1")).isEqualTo(7);
      other.kill();
      try (Store store = Store.open(path)) {
        assertThat(Bank.audit(store)).isEqualTo(7);
      }
    }
    assertThat(Holdings.fileNames(path.getParent())).containsExactly("bank.db");
  }

  @Test
  @EnabledOnOs(value = OS.LINUX, disabledReason = "counts descriptors in /proc")
  void aCopyOfTheLibraryInAnotherClassLoaderIsRefusedAndReleasesNothing() throws Exception {
    try (Child other = Teller.start();
        Store store = Bank.open(path, Bank.RESTLESS)) {
      WeakReference<ClassLoader> loader = failToOpenInAnotherClassLoader();
      assertThat(Holdings.descriptors(ProcessHandle.current(), directory))
          .filteredOn(name -> name.endsWith("-lock"))
          .hasSize(2);
      Crew.eventually(
          () -> {
            System.gc();
            return loader.refersTo(null);
          });
      System.gc();
      assertThat(other.ask("write " + path)).isEqualTo("locked");
      assertThat(Bank.transfer(store, 1)).isEqualTo(1);
    }
  }

  private WeakReference<ClassLoader> failToOpenInAnotherClassLoader() throws Exception {
    List<URL> classPath = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      classPath.add(Path.of(entry).toUri().toURL());
    }
    try (var loader =
        new URLClassLoader(classPath.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      Method open = loader.loadClass(Store.class.getName()).getMethod("open", Path.class);
      for (int attempt = 0; attempt < 10; attempt++) {
        Throwable failure = catchThrowable(() -> open.invoke(null, path)).getCause();
        assertThat(failure.getClass().getName()).isEqualTo(StoreLockedException.class.getName());
      }
      return new WeakReference<>(loader);
    }
  }

  @Test
  void aFileThatOnlyHasTheNameOfTheLockFileIsLeftAlone() throws IOException {
    Bank.open(path, Bank.RESTLESS).close();
    Path foreign = Files.writeString(path.resolveSibling("bank.db-lock"), "precious");
    assertThatThrownBy(() -> Store.open(path))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("not a lock file");
    assertThat(Bank.audit(path)).isZero();
    assertThat(foreign).hasContent("precious");
  }

  @Test
  void processesThatFightOverAnAbsentStoreWriteOneAtATime() throws Exception {
    try (Child first = Jvm.withHeap(64).start(Rival.class, path);
        Child second = Jvm.withHeap(64).start(Rival.class, path);
        Child third = Jvm.withHeap(64).start(Rival.class, path)) {
      List<Child> rivals = List.of(first, second, third);
      for (Child rival : rivals) {
        assertThat(rival.readLine()).isEqualTo("ready");
      }
      rivals.forEach(rival -> rival.tell("go"));
      for (Child rival : rivals) {
        rival.awaitSuccess();
      }
    }
    assertThat(Bank.audit(path)).isEqualTo(3 * Rival.TURNS);
    assertThat(Holdings.fileNames(path.getParent())).containsExactly("bank.db");
  }

  /** Opens and closes as fast as it can, so that the lock file comes and goes. */
  static final class Rival {
    static final int TURNS = 40;

    public static void main(String[] arguments) throws IOException {
      Path path = Path.of(arguments[0]);
      Path witness = path.resolveSibling("one-writer-at-a-time");
      System.out.println("ready");
      assertThat(System.in.read()).isPositive();
      for (int turns = 0; turns < TURNS; turns++) {
        long count;
        try (Store store = openWhenFree(path)) {
          Files.createFile(witness);
          count = Bank.transfer(store, 1);
          Files.delete(witness);
        }
        try (Store reader = Store.openReadOnly(path)) {
          assertThat(Bank.transfers(reader)).isGreaterThanOrEqualTo(count);
        }
      }
    }

    private static Store openWhenFree(Path path) {
      while (true) {
        try {
          return Bank.open(path, Bank.RESTLESS);
        } catch (StoreLockedException e) {
          assertThat(e).hasMessageContaining("another writer");
          LockSupport.parkNanos(100_000);
        }
      }
    }
  }
}
