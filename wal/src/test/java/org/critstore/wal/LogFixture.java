package org.critstore.wal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.critstore.storage.file.Disk;
import org.critstore.storage.file.FileHandle;
import org.critstore.storage.file.LocalDisk;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.Header.LogPosition;
import org.critstore.storage.page.Lineage;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Root;

/** A log on the real disk, after a checkpoint of commit 10, whose syncs can be watched. */
final class LogFixture implements AutoCloseable {
  static final long CHECKPOINT = 10;
  static final int PAYLOAD_SIZE = 100;
  static final int RECORD_SIZE = LogRecord.HEADER_SIZE + PAYLOAD_SIZE;

  final StoreDirectory directory;
  final LogWriter writer;
  final Header unlogged;

  /** Runs before each sync of a file, and may fail in its place. */
  volatile SyncWatcher watcher = file -> {};

  interface SyncWatcher {
    void beforeSync(Path file) throws IOException;
  }

  LogFixture(Path store) {
    directory = StoreDirectory.of(watchedDisk(), store);
    unlogged = header(Header.ofNewStore().storeId(), CHECKPOINT, LogPosition.NONE);
    writer = LogWriter.create(directory, unlogged, true);
  }

  private Disk watchedDisk() {
    return proxy(
        Disk.class,
        (self, method, arguments) -> {
          Object result = method.invoke(LocalDisk.INSTANCE, arguments);
          return result instanceof FileHandle file ? watched(file, (Path) arguments[0]) : result;
        });
  }

  private FileHandle watched(FileHandle file, Path path) {
    return proxy(
        FileHandle.class,
        (self, method, arguments) -> {
          if (method.getName().equals("sync")) {
            watcher.beforeSync(path);
          }
          return method.invoke(file, arguments);
        });
  }

  static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }

  private static Header header(long storeId, long commit, LogPosition log) {
    return new Header(
        storeId, 1, commit, 1, Root.EMPTY, ChainRef.EMPTY, Page.FIRST, log, Lineage.NONE);
  }

  Header checkpoint(long commit, int slot) {
    return header(
        unlogged.storeId(),
        commit,
        new LogPosition(writer.position().id(), slot, LogHeader.SIZE, 0, true));
  }

  Path file(int slot) {
    return directory.paths().log(slot);
  }

  /** Where the record with this index in its file starts. */
  static int position(int index) {
    return LogHeader.SIZE + index * RECORD_SIZE;
  }

  void append(long commit, int payloadSize) {
    byte[] record = new byte[LogRecord.HEADER_SIZE + payloadSize];
    Arrays.fill(record, (byte) commit);
    writer.append(commit, record, record.length);
  }

  void append(long first, long last, boolean syncEach) {
    for (long commit = first; commit <= last; commit++) {
      append(commit, PAYLOAD_SIZE);
      if (syncEach) {
        writer.awaitDurable(commit);
      }
    }
  }

  /** The commits that can be read now, each checked against what was appended. */
  static List<Long> drain(LogReader reader) {
    List<Long> commits = new ArrayList<>();
    for (ByteBuffer payload = reader.next(); payload != null; payload = reader.next()) {
      byte[] expected = new byte[payload.remaining()];
      Arrays.fill(expected, (byte) reader.commit());
      assertThat(payload).isEqualTo(ByteBuffer.wrap(expected));
      commits.add(reader.commit());
    }
    return commits;
  }

  @Override
  public void close() {
    writer.close();
  }
}
