package org.critstore.storage.lock;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.critstore.storage.FileAccess;
import org.critstore.storage.StorageException;
import org.critstore.storage.StorePaths;
import org.critstore.storage.rights.FileRights;
import org.jspecify.annotations.Nullable;

/**
 * This process's one descriptor of a store's lock file. Closing any descriptor of a file drops all
 * of a process's locks on it, so every user in the process shares this one.
 *
 * <pre>
 * byte 0          shared by every process that has the file open; exclusive to delete it
 * byte 1          exclusive to the writer
 * byte 2 + epoch  shared by the readers of the checkpoint with that epoch
 * </pre>
 *
 * The file is empty. The last process to leave deletes it and then gives it a length, which tells a
 * process that opened it just before to start again.
 */
final class LockFile {
  private static final long PRESENCE = 0;
  private static final long WRITER = 1;
  private static final long FIRST_PIN = 2;
  private static final long JOIN_NANOS = TimeUnit.SECONDS.toNanos(10);
  private static final long DENIAL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /**
   * Guards the two maps and {@code users}, and each opening and closing of a lock file. A literal
   * is one object in the JVM, so this also orders copies of this class in other class loaders.
   */
  private static final Object JVM_WIDE = "CritStore lock files";

  /** By file identity. */
  private static final Map<Object, LockFile> OPEN = new HashMap<>();

  /**
   * Descriptors that must not close, as another class loader holds locks on their file. Unlike
   * other channels, these are not closed by the garbage collector either.
   */
  private static final Map<Object, AsynchronousFileChannel> STRANDED = new HashMap<>();

  private final Path path;
  private final Object identity;
  private final AsynchronousFileChannel file;
  private final boolean writable;
  private final FileLock presence;
  private final NavigableMap<Long, Pin> pins = new TreeMap<>();
  private int users = 1;

  private record Pin(FileLock lock, int readers) {}

  private LockFile(
      Path path,
      Object identity,
      AsynchronousFileChannel file,
      boolean writable,
      FileLock presence) {
    this.path = path;
    this.identity = identity;
    this.file = file;
    this.writable = writable;
    this.presence = presence;
  }

  /**
   * Fails if the file is absent, unless there are rights to create it with. A reader's is not kept
   * if it may shut the store's owner out. Each call needs one {@link #leave}.
   */
  static LockFile join(StorePaths paths, @Nullable FileRights rights, boolean writer)
      throws IOException {
    long start = System.nanoTime();
    do {
      synchronized (JVM_WIDE) {
        try {
          LockFile joined = tryJoin(paths, rights, writer);
          if (joined != null) {
            return joined;
          }
        } catch (AccessDeniedException e) {
          // Another user's new file is private for a moment, and Windows may bar the name of a
          // deleted file until its last handle is closed.
          if (System.nanoTime() - start > DENIAL_NANOS) {
            throw e;
          }
        }
      }
      LockSupport.parkNanos(TimeUnit.MICROSECONDS.toNanos(200));
    } while (System.nanoTime() - start < JOIN_NANOS);
    throw new StorageException(
        StorageException.Kind.LOCKED, paths.lock() + " is held by a process that does not let go");
  }

  private static @Nullable LockFile tryJoin(
      StorePaths paths, @Nullable FileRights rights, boolean writer) throws IOException {
    Path path = paths.lock();
    closeStrandedIfDeleted();
    try {
      if (rights != null && !Files.exists(path)) {
        boolean admitsOwner = rights.create(path);
        if (!admitsOwner && !writer) {
          Files.delete(path);
          throw new IOException(path + " cannot get the rights of the store");
        }
      }
      Object identity = FileAccess.identity(path);
      LockFile shared = OPEN.get(identity);
      if (shared == null) {
        return tryOpen(path, identity);
      }
      shared.users++;
      return shared;
    } catch (FileAlreadyExistsException | NoSuchFileException raced) {
      if (rights == null || !Files.isDirectory(paths.directory())) {
        throw raced;
      }
      return null;
    }
  }

  private static void closeStrandedIfDeleted() throws IOException {
    for (Iterator<AsynchronousFileChannel> all = STRANDED.values().iterator(); all.hasNext(); ) {
      AsynchronousFileChannel stranded = all.next();
      if (stranded.size() > 0) {
        all.remove();
        stranded.close();
      }
    }
  }

  private static @Nullable LockFile tryOpen(Path path, Object identity) throws IOException {
    boolean writable = FileAccess.mayWrite(path);
    AsynchronousFileChannel file = STRANDED.remove(identity);
    if (file == null) {
      file =
          writable
              ? AsynchronousFileChannel.open(path, READ, WRITE)
              : AsynchronousFileChannel.open(path, READ);
    }
    boolean keep = false;
    try {
      FileLock presence = file.tryLock(PRESENCE, 1, true);
      keep = presence != null && isCurrent(file, path, identity);
      if (!keep) {
        return null;
      }
      LockFile opened = new LockFile(path, identity, file, writable, presence);
      OPEN.put(identity, opened);
      return opened;
    } catch (OverlappingFileLockException e) {
      keep = true;
      STRANDED.put(identity, file);
      throw new StorageException(
          StorageException.Kind.LOCKED,
          path + " is held by another copy of CritStore in this JVM",
          e);
    } finally {
      if (!keep) {
        file.close();
      }
    }
  }

  private static boolean isCurrent(AsynchronousFileChannel file, Path path, Object identity)
      throws IOException {
    if (file.size() == 0) {
      return identity.equals(FileAccess.identity(path));
    }
    if (Files.size(path) > 0) { // A lock file has left its path before it gets a length.
      throw new IOException("It is not empty, so it is not a lock file; move it away");
    }
    return false;
  }

  boolean isWritable() {
    return writable;
  }

  /** Null if another writer has the lock, in any process. */
  synchronized @Nullable FileLock tryLockWriter() throws IOException {
    if (!writable) {
      throw new IOException("Permission denied");
    }
    try {
      return file.tryLock(WRITER, 1, false);
    } catch (OverlappingFileLockException heldInThisJvm) {
      return null;
    }
  }

  synchronized boolean tryPin(long epoch) throws IOException {
    Pin pin = pins.get(epoch);
    FileLock lock = pin != null ? pin.lock() : file.tryLock(FIRST_PIN + epoch, 1, true);
    if (lock != null) {
      pins.put(epoch, new Pin(lock, pin == null ? 1 : pin.readers() + 1));
    }
    return lock != null;
  }

  synchronized void unpin(long epoch) throws IOException {
    Pin pin = pins.remove(epoch);
    if (pin != null && pin.readers() > 1) {
      pins.put(epoch, new Pin(pin.lock(), pin.readers() - 1));
    } else if (pin != null) {
      pin.lock().release();
    }
  }

  synchronized boolean isPinned(long firstEpoch, long lastEpoch) throws IOException {
    if (!pins.subMap(firstEpoch, true, lastEpoch, true).isEmpty()) {
      return true;
    }
    long count = lastEpoch - firstEpoch + 1;
    try (FileLock probe = file.tryLock(FIRST_PIN + firstEpoch, count, false)) {
      return probe == null;
    }
  }

  /** For a user that has joined. Needs a further {@link #leave}. */
  void joinAgain() {
    synchronized (JVM_WIDE) {
      users++;
    }
  }

  void leave() throws IOException {
    synchronized (JVM_WIDE) {
      if (--users > 0) {
        return;
      }
      OPEN.remove(identity);
      try (file) {
        presence.release();
        boolean last = writable && file.tryLock(PRESENCE, 1, false) != null;
        // Another process may have come and deleted the file since the release.
        if (last && file.size() == 0 && isAtItsPath()) {
          delete();
        }
      }
    }
  }

  /**
   * Through a channel, as a {@code RandomAccessFile} would keep Windows from deleting the file; and
   * at a byte that is not locked, as Windows would bar the write.
   */
  private void delete() throws IOException {
    boolean interrupted = Thread.interrupted();
    try (FileChannel doomed = FileChannel.open(path, WRITE)) {
      Files.delete(path);
      doomed.write(ByteBuffer.allocate(1), FIRST_PIN);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** False once someone has deleted the file: those who come later use another. */
  boolean isAtItsPath() {
    try {
      return FileAccess.names(path, identity);
    } catch (IOException unreachable) {
      return false;
    }
  }
}
