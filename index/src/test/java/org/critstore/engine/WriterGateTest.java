package org.critstore.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.critstore.Jvm;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class WriterGateTest {
  @Test
  void onlyAnIdleTransactionInAUsersHandsCausesACollection() throws IOException {
    Jvm.withHeap(512).options("-Xmn256m", "-Xms512m").run(Waiter.class);
  }

  /** Allocates too little for a collection of its own. */
  static final class Waiter {
    public static void main(String[] arguments) {
      List<Boolean> collected =
          List.of(isCollected(false, false), isCollected(true, true), isCollected(true, false));
      assertThat(collected).containsExactly(false, false, true);
    }

    private static boolean isCollected(boolean mayBeDropped, boolean isInCall) {
      WriterGate gate = new WriterGate(Path.of("a.db"), () -> isInCall, 20_000_000);
      gate.enter();
      if (mayBeDropped) {
        gate.noteMayBeDropped();
      }
      WeakReference<Object> garbage = new WeakReference<>(new Object());
      for (int wait = 0; wait < 10; wait++) {
        gate.tryEnter(20_000_000);
      }
      return garbage.refersTo(null);
    }
  }

  @Test
  void aLongWaitNamesWhoBeganTheOpenTransactionAndWhen() throws InterruptedException {
    BlockingQueue<String> heard = new LinkedBlockingQueue<>();
    Logger logger = Logger.getLogger("org.critstore");
    logger.setLevel(Level.FINE);
    logger.setFilter(record -> !heard.add(record.getMessage()));
    try {
      WriterGate gate =
          new WriterGate(Path.of("a.db"), () -> false, TimeUnit.MILLISECONDS.toNanos(20));
      Instant before = Instant.now();
      Thread forgetful = new Thread(gate::enter, "forgetful");
      forgetful.start();
      forgetful.join();
      Thread waiter = new Thread(gate::enter, "patient");
      waiter.start();
      String line = heard.take();
      gate.leave();
      waiter.join();
      assertThat(line)
          .matches(
              "a.db: thread \"patient\" has waited \\d+ s to write;"
                  + " thread \"forgetful\" began the open transaction at \\S+");
      assertThat(Instant.parse(line.substring(line.lastIndexOf(' ') + 1)))
          .isBetween(before.minusSeconds(1), Instant.now());
    } finally {
      logger.setFilter(null);
      logger.setLevel(null);
    }
  }
}
