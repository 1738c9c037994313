package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a program prints with the JDK's logging as it comes, and as docs/guide.md sets it up. */
class LoggingTest {
  @TempDir Path directory;

  @Test
  void nothingIsPrintedByDefault() throws IOException {
    assertThat(Jvm.current().in(directory).run(Program.class))
        .isEqualTo(new Child.Printed(List.of(), ""));
  }

  @Test
  void recoveryAndASlowCheckpointAreLogged() throws IOException {
    String guide = Files.readString(Path.of("..", "docs", "guide.md"));
    Matcher properties = Pattern.compile("```properties([^`]+)```").matcher(guide);
    assertThat(properties.find()).as("the guide has a logging.properties").isTrue();
    Files.writeString(directory.resolve("logging.properties"), properties.group(1));
    String log =
        Jvm.current()
            .in(directory)
            .options(
                "-Djava.util.logging.config.file=logging.properties",
                "-Djava.util.logging.SimpleFormatter.format=%5$s%n")
            .run(Program.class)
            .errors();
    // On a loaded machine, other checkpoints may be slow too.
    assertThat(
            log.lines().filter(line -> !line.matches(".*: wrote a slow checkpoint in \\d{4,} ms")))
        .singleElement()
        .asString()
        .startsWith(directory.toRealPath().resolve("crashed.db") + ": ")
        .matches(".*: recovered 3 commits from the log in \\d+ ms");
    assertThat(log)
        .contains(directory.toRealPath().resolve("slow.db") + ": wrote a slow checkpoint");
  }

  @Test
  void aHandlerThatThrowsFailsNothingAndHearsOfAFailedCheckpoint() {
    List<String> heard = new CopyOnWriteArrayList<>();
    Logger logger = Logger.getLogger("org.critstore");
    logger.setLevel(Level.FINE);
    logger.setFilter(
        record -> {
          heard.add(record.getLevel() + " " + record.getMessage());
          throw new IndexOutOfBoundsException();
        });
    Path path = directory.resolve("a.db");
    Thread owner = Thread.currentThread();
    HookedStores.Hook disk =
        (method, file, unused) -> {
          if (method.equals("sync") && Thread.currentThread() != owner) {
            throw new IOException("Input/output error");
          }
        };
    try {
      Store store = HookedStores.open(path, History.SMALL_BUFFER, disk);
      assertThatThrownBy(
              () -> {
                for (int key = 0; key < 100; key++) {
                  store.map("", Codec.INT, Codec.BYTES).put(key, new byte[20_000]);
                }
              })
          .hasMessageContaining("Input/output error");
      store.close();
      Store.open(path).close();
    } finally {
      logger.setFilter(null);
      logger.setLevel(null);
    }
    assertThat(heard)
        .anyMatch(line -> line.matches("SEVERE .*a.db: writes are refused .*Input/output error.*"))
        .anyMatch(line -> line.contains("a.db: recovered "));
  }

  static final class Program {
    public static void main(String[] arguments) {
      Path path = Path.of("slow.db");
      AtomicBoolean slow = new AtomicBoolean();
      HookedStores.Hook disk =
          (method, file, unused) -> {
            if (method.equals("sync") && file.endsWith(path) && slow.getAndSet(false)) {
              Uninterruptibles.sleepUninterruptibly(1050, TimeUnit.MILLISECONDS);
            }
          };
      try (Store store = HookedStores.open(path, Options.defaults(), disk)) {
        List.of(1, 2, 3).forEach(store.set("", Codec.INT)::add);
        Store.open(CrashCopy.copy(path, Path.of("crashed.db"))).close();
        slow.set(true); // Closing writes a checkpoint.
      }
    }
  }
}
