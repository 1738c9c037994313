package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.locks.LockSupport;
import org.critstore.Durability;
import org.critstore.Jvm;
import org.critstore.Store;
import org.critstore.Transaction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class VirtualThreadTest {
  @TempDir Path directory;

  @Test
  void virtualThreadsWriteReadAndAreInterrupted() throws Exception {
    Jvm.ofRelease(release -> release >= 21, "21 or later")
        .options("-Xmx256m")
        .run(Crowd.class, directory);
  }

  static final class Crowd {
    private static final int THREADS = 2000;

    public static void main(String[] arguments) throws ReflectiveOperationException {
      Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
      Method factory = Class.forName("java.lang.Thread$Builder").getMethod("factory");
      ThreadFactory virtual = (ThreadFactory) factory.invoke(builder);
      Path directory = Path.of(arguments[0]);
      Path path = directory.resolve("crowd.db");
      try (Store store = Bank.open(path, Bank.RESTLESS.withDurability(Durability.SYNC));
          Store follower = Store.openReadOnly(path);
          Crew crew = new Crew(virtual)) {
        for (int seed = 0; seed < THREADS; seed++) {
          Random random = new Random(seed);
          crew.start(() -> transferAndLook(store, random.nextBoolean() ? store : follower, random));
        }
      }
      assertThat(Bank.audit(path)).isEqualTo(THREADS);
      InterruptTest.storm(directory, virtual);
    }

    private static void transferAndLook(Store store, Store source, Random random) {
      long count;
      try (Transaction tx = store.beginWrite()) {
        count = Bank.transfer(tx, random);
        LockSupport.parkNanos(1000); // It may go on on another carrier.
        tx.commit();
      }
      assertThat(Bank.transfers(source)).isGreaterThanOrEqualTo(count);
    }
  }
}
