package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.critstore.CorruptStoreException;
import org.critstore.CrashCopy;
import org.critstore.Jvm;
import org.critstore.Options;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.StoreLockedException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 600, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@EnabledOnOs(value = OS.LINUX, disabledReason = "counts descriptors and mappings in /proc")
class LeakTest {
  @TempDir Path directory;

  @Test
  void tenThousandOpensLeakNoDescriptorThreadMappingOrDirectMemory() throws Exception {
    Jvm.withHeap(32).options("-XX:MaxDirectMemorySize=256k").run(Reopener.class, directory);
  }

  /** It has so little heap and direct memory that a leak of either ends it. */
  static final class Reopener {
    private static final int OPENS = 10_000;
    private static final int OPENS_A_ROUND = 10;

    private final Path directory;
    private final Path path;
    private final Random random = new Random(1);

    Reopener(Path directory) throws IOException {
      this.directory = directory;
      path = directory.resolve("bank.db");
      Files.writeString(directory.resolve("text.db"), "not a store");
      try (Store store = CrashCopy.openWithoutThreads(path, Options.defaults())) {
        Bank.withAccounts(store);
        CrashCopy.copy(path, directory.resolve("logless.db"));
      }
      Files.delete(directory.resolve("logless.db-wal1"));
    }

    public static void main(String[] arguments) throws IOException {
      new Reopener(Path.of(arguments[0])).run();
    }

    private void run() {
      ProcessHandle self = ProcessHandle.current();
      round(0);
      int descriptors = Holdings.fileNames(Path.of("/proc/self/fd")).size();
      int threads = Thread.activeCount();
      for (int round = 1; round <= OPENS / OPENS_A_ROUND; round++) {
        round(round);
        if (round % 10 == 0) {
          assertThat(Holdings.descriptors(self, directory)).isEmpty();
          assertThat(Holdings.mappings(self, directory).size()).isLessThan(1000);
        }
      }
      assertThat(Bank.audit(path)).isEqualTo(OPENS / OPENS_A_ROUND + 1);
      Crew.eventually(() -> Thread.activeCount() <= threads);
      Crew.eventually(
          () -> {
            System.gc();
            return Holdings.mappings(self, directory).isEmpty();
          });
      assertThat(Holdings.fileNames(Path.of("/proc/self/fd"))).hasSizeLessThan(descriptors + 5);
    }

    /** Ten opens: one writes, one could, four read, and four fail. Some snapshots stay open. */
    private void round(int round) {
      try (Store store = Store.open(path, Bank.RESTLESS);
          Store early = Store.openReadOnly(path)) {
        Snapshot forgotten = early.snapshot();
        Bank.transfer(store, random);
        assertThat(Bank.transfers(early)).isEqualTo(round + 1);
        assertThat(forgotten.indexNames()).hasSize(3);
        Store.openReadOnly(path).close();
        assertFails(() -> Store.open(path), StoreLockedException.class);
        if (round % 50 == 0) {
          store.write(tx -> tx.index("").put(new byte[0], new byte[20_000]));
          store.compact();
        }
      }
      try (Store store = Store.open(path)) {
        store.beginWrite().index("never committed");
      }
      for (int i = 0; i < 2; i++) {
        try (Store store = Store.openReadOnly(path)) {
          assertThat(Bank.transfers(store)).isEqualTo(round + 1);
        }
      }
      assertFails(() -> Store.open(directory.resolve("text.db")), CorruptStoreException.class);
      Path logless = directory.resolve("logless.db");
      assertFails(() -> Store.open(logless), CorruptStoreException.class);
      assertFails(() -> Store.openReadOnly(logless), CorruptStoreException.class);
    }

    private static void assertFails(Runnable open, Class<?> failure) {
      assertThatThrownBy(open::run).isInstanceOf(failure);
    }
  }
}
