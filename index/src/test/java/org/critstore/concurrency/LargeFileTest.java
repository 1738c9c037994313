package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.critstore.Index;
import org.critstore.Jvm;
import org.critstore.Keys;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 900, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LargeFileTest {
  private static final long FOUR_GIB = 4L << 30;

  @TempDir Path directory;

  @Test
  void aFileGrowsPastFourGibibytesWithTheLargestValues() throws Exception {
    long room = Files.getFileStore(directory).getUsableSpace();
    assumeTrue(room > 5L << 30, "needs 5 GiB in the temporary directory");
    Path path = directory.resolve("large.db");
    Jvm.withHeap(1800).run(Grower.class, path);
    assertThat(Files.size(path)).isGreaterThan(FOUR_GIB);
  }

  static final class Grower {
    private static final int VALUES = 4;

    /** Less than a page holds, so that every page of every value has a mark of its own. */
    private static final int MARK_DISTANCE = 4000;

    public static void main(String[] arguments) {
      Path path = Path.of(arguments[0]);
      write(path);
      try (Store store = Store.open(path);
          Snapshot snapshot = store.snapshot()) {
        Index index = snapshot.index("large");
        byte[] value = index.get(Keys.ofLong(VALUES - 1));
        assertThat(value.length).isEqualTo(Index.MAX_VALUE_LENGTH);
        assertMarked(value, VALUES - 1);
        for (int number = 0; number < VALUES - 1; number++) {
          assertThat(index.get(Keys.ofLong(number), value)).isEqualTo(value.length);
          assertMarked(value, number);
        }
        assertThat(Bank.audit(snapshot)).isEqualTo(100);
      }
    }

    /** The accounts come last, so that leaves and branches lie beyond 4 GiB too. */
    private static void write(Path path) {
      byte[] value = new byte[Index.MAX_VALUE_LENGTH];
      try (Store store = Store.open(path)) {
        for (int number = 0; number < VALUES; number++) {
          ByteBuffer marks = ByteBuffer.wrap(value);
          for (int at = 0; at < value.length; at += MARK_DISTANCE) {
            marks.putLong(at, mark(number, at));
          }
          byte[] key = Keys.ofLong(number);
          store.write(tx -> tx.index("large").put(key, value));
        }
        Bank.transfer(Bank.withAccounts(store), 100);
      }
    }

    private static long mark(long number, int at) {
      return (number + 1) << 32 | at;
    }

    private static void assertMarked(byte[] value, int number) {
      ByteBuffer marks = ByteBuffer.wrap(value);
      for (int at = 0; at < value.length; at += MARK_DISTANCE) {
        if (marks.getLong(at) != mark(number, at)) {
          throw new AssertionError("value " + number + " is wrong at byte " + at);
        }
      }
    }
  }
}
