package org.critstore.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.critstore.CrashCopy;
import org.critstore.HookedStores;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The writer changes the files after each call that a read-only store makes on one, in turn. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class OvertakenReaderTest {
  @TempDir Path directory;
  private Path path;
  private Store writer;
  private long returned;
  private int callsLeft;

  enum Move {
    COMPACT,
    CLOSE,
    REOPEN_AND_WRITE,
    REUSE_BOTH_LOGS
  }

  @ParameterizedTest
  @EnumSource
  void aReaderSeesEveryCommitThatReturned(Move move) {
    overtakeAtEachCall(move);
  }

  /** Such a thread opens no channel, and by the time one is needed the name is another file's. */
  @Test
  void soDoesOneInAnInterruptedThread() {
    Thread.currentThread().interrupt();
    overtakeAtEachCall(Move.COMPACT);
    assertThat(Thread.interrupted()).isTrue();
  }

  private void overtakeAtEachCall(Move move) {
    path = directory.resolve("bank.db");
    Bank.open(path, Bank.RESTLESS).close();
    int call = 0;
    while (callsLeft <= 0) {
      callsLeft = ++call;
      try {
        openWriter();
        returned = Bank.transfer(writer, 2);
        read(move);
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("overtaken after call " + call, e);
      } finally {
        writer.close();
      }
    }
    assertThat(call).isGreaterThan(20);
  }

  private void openWriter() {
    writer = CrashCopy.openWithoutThreads(path, Bank.RESTLESS);
  }

  private void read(Move move) {
    HookedStores.Hook overtake =
        (method, file, arguments) -> {
          if (--callsLeft == 0) {
            make(move);
          }
        };
    try (Store reader = HookedStores.openReadOnly(path, Bank.RESTLESS, overtake)) {
      long before = returned;
      try (Snapshot snapshot = reader.snapshot()) {
        assertThat(Bank.audit(snapshot)).isBetween(before, returned);
      }
    }
  }

  private void make(Move move) {
    switch (move) {
      case COMPACT -> writer.compact();
      case CLOSE -> writer.close();
      case REOPEN_AND_WRITE -> {
        writer.close();
        openWriter();
        returned = Bank.transfer(writer, 2);
      }
      case REUSE_BOTH_LOGS -> {
        long goal = writer.stats().checkpoints() + 3;
        while (writer.stats().checkpoints() < goal) {
          returned = Bank.transfer(writer, 5);
        }
      }
    }
  }
}
