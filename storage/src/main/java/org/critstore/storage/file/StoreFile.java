package org.critstore.storage.file;

import java.io.IOException;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.concurrent.locks.ReentrantLock;
import org.agrona.CloseHelper;
import org.critstore.storage.Locks;
import org.critstore.storage.StorageException;
import org.jspecify.annotations.Nullable;

/**
 * An open file of a store. Its failures name the file and the action, and each change to it passes
 * the {@link WriterFence}.
 */
public final class StoreFile implements AutoCloseable {
  /** How the file came to be open. */
  enum Access {
    READ,
    WRITE,
    CREATE
  }

  private final Disk disk;
  private final Path path;
  private final FileHandle file;
  private final Access access;
  private final @Nullable WriterFence fence;

  /** The system reports a lost write to only one sync, so no two may overlap. */
  private final ReentrantLock syncing = new ReentrantLock();

  /** Written under {@code syncing}. */
  private volatile @Nullable Throwable syncFailure;

  private volatile Runnable onDamage = () -> {};
  private volatile Runnable onSyncFailure = () -> {};

  StoreFile(Disk disk, Path path, FileHandle file, Access access, @Nullable WriterFence fence) {
    this.disk = disk;
    this.path = path;
    this.file = file;
    this.access = access;
    this.fence = fence;
  }

  public Path path() {
    return path;
  }

  public long size() {
    try {
      return file.size();
    } catch (IOException e) {
      throw StorageException.io("read the size of", path, e);
    }
  }

  /** Returns how many bytes were read, which is less than {@code length} only at the end. */
  public int read(long position, byte[] into, int length) {
    try {
      return file.read(position, into, length);
    } catch (IOException e) {
      throw StorageException.io("read", path, e);
    }
  }

  /** If this returns for a log file, any later writer of the store finds the bytes. */
  public void write(long position, byte[] bytes, int length) {
    if (fence != null && fence.isDataFile(this)) {
      fence.exclusively(() -> writeUnfenced(position, bytes, length, false));
    } else {
      writeLog(position, bytes, length, false);
    }
  }

  /** The same for a log file, as {@link FileHandle#overwrite}. */
  public void overwrite(long position, byte[] bytes, int length) {
    writeLog(position, bytes, length, true);
  }

  private void writeLog(long position, byte[] bytes, int length, boolean overwrites) {
    requireClaim();
    writeUnfenced(position, bytes, length, overwrites);
    VarHandle.fullFence();
    requireClaim();
  }

  private void writeUnfenced(long position, byte[] bytes, int length, boolean overwrites) {
    try {
      if (overwrites) {
        file.overwrite(position, bytes, length);
      } else {
        file.write(position, bytes, length);
      }
    } catch (IOException e) {
      throw StorageException.io("write", path, e);
    }
  }

  private void requireClaim() {
    if (fence != null) {
      fence.requireClaim();
    }
  }

  /** To shorten a file that any process may have mapped, use {@link #tryShorten}. */
  public void resize(long size) {
    exclusively(
        () -> {
          try {
            file.resize(size);
          } catch (IOException e) {
            throw StorageException.io("resize", path, e);
          }
        });
  }

  /** Returns false, having changed nothing, if the platform refuses because the file is mapped. */
  public boolean tryShorten(long size) {
    boolean[] done = {false};
    exclusively(
        () -> {
          try {
            done[0] = file.tryShorten(size);
          } catch (IOException e) {
            throw StorageException.io("resize", path, e);
          }
        });
    return done[0];
  }

  private void exclusively(Runnable change) {
    if (fence == null) {
      change.run();
    } else {
      fence.exclusively(change);
    }
  }

  /** After a writer's failure every later call fails too, as the system would report success. */
  public void sync() {
    Throwable failure = trySync();
    if (failure instanceof IOException e) {
      throw StorageException.io("sync", path, e);
    } else if (failure instanceof RuntimeException e) {
      throw e;
    } else if (failure instanceof Error e) {
      throw e;
    }
  }

  /** Does a part of the next {@link #sync} now, and leaves it to that to report a failure. */
  public void syncEarly() {
    trySync();
  }

  private @Nullable Throwable trySync() {
    Locks.lockEvenWithoutMemory(syncing);
    try {
      if (access == Access.READ && disk.hasWindowsRules()) {
        disk.syncIfWritable(path);
      } else if (syncFailure == null) {
        file.sync();
      }
      return syncFailure;
    } catch (IOException | RuntimeException | Error e) {
      syncFailure = access == Access.READ ? null : e;
      if (e instanceof IOException) {
        CloseHelper.quietClose(onSyncFailure::run);
      }
      return e;
    } finally {
      syncing.unlock();
    }
  }

  /** A file that is being built must stay unmapped, or Windows could not shorten or delete it. */
  public boolean mayBeMapped() {
    return access != Access.CREATE;
  }

  /** Whether a read of the mapping saves a system call. */
  public boolean isMappedByTheSystem() {
    return mayBeMapped() && file instanceof LocalFileHandle;
  }

  /**
   * Whether a mapping, in any process, leaves the file free to be shortened, replaced and deleted.
   */
  public boolean mayChangeWhileMapped() {
    return !disk.hasWindowsRules();
  }

  public ByteBuffer map(long position, int length) {
    try {
      return file.map(position, length);
    } catch (IOException e) {
      throw StorageException.io("map", path, e);
    }
  }

  public boolean hasSyncFailed() {
    return syncFailure != null;
  }

  /** The action runs in the thread whose sync has failed, and may fail itself. */
  public void onSyncFailure(Runnable action) {
    onSyncFailure = action;
  }

  public void onDamage(Runnable action) {
    onDamage = action;
  }

  /** For whoever has read something that seems damaged. Runs the action of {@link #onDamage}. */
  public void noteDamage() {
    onDamage.run();
  }

  /** Whether the path now names another file, or none. */
  public boolean isReplaced() {
    try {
      return file.isReplaced();
    } catch (IOException e) {
      throw StorageException.io("find", path, e);
    }
  }

  /** Throws if anyone but the writer has deleted, moved or replaced this file of the writer's. */
  public void requireInPlace() {
    if (fence != null) {
      fence.requireInPlace(this);
    }
  }

  /** Rises before the writer changes the data file or the directory. */
  public long changesToStore() {
    return fence == null ? 0 : fence.changes();
  }

  /** The number by which the header names this file's writer. */
  public long claim() {
    return fence == null ? 0 : fence.claim();
  }

  /** From now on, each change to any file of the store needs this test to pass. */
  public void fenceBy(Runnable claimTest) {
    if (fence != null) {
      fence.setClaimTest(claimTest);
    }
  }

  boolean tryLock(long position) {
    try {
      return file.tryLock(position);
    } catch (IOException e) {
      throw StorageException.io("lock", path, e);
    }
  }

  /** Never fails: whatever had to be durable was synced before. */
  @Override
  public void close() {
    if (fence != null) {
      fence.remove(this);
    }
    CloseHelper.quietClose(file);
  }
}
