package org.critstore.wal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.critstore.wal.LogFixture.CHECKPOINT;
import static org.critstore.wal.LogFixture.drain;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.critstore.storage.file.Disk;
import org.critstore.storage.file.LocalDisk;
import org.critstore.storage.file.StoreDirectory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Appending, group sync and rotation. */
@Timeout(120)
class LogWriterTest {
  @TempDir Path directory;
  private LogFixture log;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Path> synced = Collections.synchronizedList(new ArrayList<>());

  @BeforeEach
  void create() {
    log = new LogFixture(directory.resolve("store"));
    log.watcher = synced::add;
  }

  @AfterEach
  void close() {
    threads.shutdown();
    log.close();
  }

  private LogReader reader(long commit, int slot) {
    return LogReader.open(log.directory, log.checkpoint(commit, slot));
  }

  @Test
  void recordsOfAnySizeComeBack() {
    int[] sizes = {0, 1, 488, 20_000, 300_000, LogRecord.MAX_SIZE - LogRecord.HEADER_SIZE, 7};
    try (LogReader reader = reader(CHECKPOINT, 0)) {
      for (int i = 0; i < sizes.length; i++) {
        log.append(11 + i, sizes[i]);
        assertThat(reader.next().remaining()).isEqualTo(sizes[i]);
        assertThat(reader.next()).isNull();
      }
    }
    try (LogReader reader = reader(CHECKPOINT, 0)) {
      assertThat(drain(reader)).hasSize(sizes.length);
    }
  }

  @Test
  void commitsAppendedDuringASyncShareTheNext() throws Exception {
    Semaphore started = new Semaphore(0);
    Semaphore mayEnd = new Semaphore(0);
    log.watcher =
        file -> {
          started.release();
          mayEnd.acquireUninterruptibly();
        };
    try {
      log.append(11, 11, false);
      Future<?> first = threads.submit(() -> log.writer.awaitDurable(11));
      started.acquire();
      log.append(12, 19, false);
      List<Future<?>> others = new ArrayList<>();
      LongStream.rangeClosed(12, 19)
          .forEach(commit -> others.add(threads.submit(() -> log.writer.awaitDurable(commit))));
      mayEnd.release();
      first.get();
      started.acquire();
      assertThat(others).noneMatch(Future::isDone);
      mayEnd.release();
      for (Future<?> other : others) {
        other.get();
      }
      assertThat(log.writer.syncs()).isEqualTo(2);
    } finally {
      mayEnd.release(100);
    }
  }

  @Test
  void aCommitThatIsDurableNeedsNoSync() {
    log.append(11, 13, false);
    log.writer.markDurable(12);
    log.writer.awaitDurable(12);
    assertThat(synced).isEmpty();
    log.writer.awaitDurable(13);
    log.writer.awaitDurable(13);
    assertThat(synced).containsExactly(log.file(0));
  }

  @Test
  void aFailedSyncIsNeverRetried() {
    log.append(11, 11, true);
    log.watcher =
        file -> {
          log.watcher = synced::add;
          throw new IOException("Input/output error");
        };
    log.append(12, 13, false);
    assertThatThrownBy(() -> log.writer.awaitDurable(12)).hasMessageContaining("Input/output");
    assertThatThrownBy(() -> log.writer.awaitDurable(13)).hasMessageContaining("Input/output");
    log.writer.awaitDurable(11);
    assertThat(synced).hasSize(1);
  }

  @Test
  void anErrorThatCutsASyncShortIsTheCauseThatLaterWaitersGet() {
    Error error = new OutOfMemoryError("passing");
    log.watcher =
        file -> {
          log.watcher = synced::add;
          throw error;
        };
    log.append(11, 11, false);
    assertThatThrownBy(() -> log.writer.awaitDurable(11)).isSameAs(error);
    assertThatThrownBy(() -> log.writer.awaitDurable(11))
        .hasMessageContaining("a sync of the log was cut short")
        .rootCause()
        .isSameAs(error);
    assertThat(synced).isEmpty();
  }

  @Test
  void aSyncAfterARotationCoversBothFiles() {
    log.append(11, 11, false);
    log.writer.rotate();
    log.append(12, 13, true);
    assertThat(synced).containsExactly(log.file(0), log.file(1), log.file(1));
  }

  @Test
  void aReaderFollowsARotation() {
    try (LogReader reader = reader(CHECKPOINT, 0)) {
      log.append(11, 12, false);
      assertThat(drain(reader)).containsExactly(11L, 12L);
      log.writer.rotate();
      assertThat(log.writer.position().slot()).isOne();
      assertThat(log.writer.isAtStartOfFile()).isTrue();
      log.append(13, 14, false);
      assertThat(drain(reader)).containsExactly(13L, 14L);
    }
  }

  @Test
  void aFileIsEmptiedBeforeItIsUsedAgain() {
    log.append(11, 20, true);
    log.writer.rotate();
    log.append(21, 22, true);
    assertThat(log.writer.isOtherFileEmpty()).isFalse();

    log.writer.emptyOtherFile();
    assertThat(log.file(0)).hasSize(LogHeader.SIZE);
    log.writer.rotate();
    log.append(23, 24, true);

    try (LogReader reader = reader(20, 1)) {
      assertThat(drain(reader)).containsExactly(21L, 22L, 23L, 24L);
      assertThat(reader.commitKnownDurable()).isZero();
    }
  }

  @Test
  void aReplacedFileStaysWholeForItsReaders() {
    log.append(11, 12, true);
    log.writer.rotate();
    log.append(13, 13, true);

    try (LogReader before = reader(CHECKPOINT, 0);
        LogReader outdated = reader(12, 1)) {
      log.writer.prepareReplacement();
      log.writer.replaceOtherFile().close();
      log.writer.rotate();
      log.append(14, 14, true);

      assertThat(drain(before)).containsExactly(11L, 12L, 13L);
      assertThat(drain(outdated)).containsExactly(13L);
      assertThat(outdated.isOutdated()).isTrue();
    }
    try (LogReader after = reader(12, 1)) {
      assertThat(drain(after)).containsExactly(13L, 14L);
    }
  }

  @Test
  void aNearlyFullDiskIsNotAskedForItsRoomAtEachAppend() {
    AtomicInteger asked = new AtomicInteger();
    Disk nearlyFull =
        LogFixture.proxy(
            Disk.class,
            (self, method, arguments) -> {
              if (!method.getName().equals("usableBytes")) {
                return method.invoke(LocalDisk.INSTANCE, arguments);
              }
              asked.incrementAndGet();
              return 1L << 20;
            });
    StoreDirectory other = StoreDirectory.of(nearlyFull, directory.resolve("other"));
    try (LogWriter writer = LogWriter.create(other, log.unlogged, false)) {
      for (int commit = 1; commit <= 1000; commit++) {
        writer.append(CHECKPOINT + commit, new byte[1000], 1000);
      }
    }
    assertThat(asked).hasValueBetween(1, 4);
  }
}
