package org.critstore.storage.file;

import java.io.IOException;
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
  private final WriterFence fence;

  /** The system reports a lost write to only one sync, so no two may overlap. */
  private final ReentrantLock syncing = new ReentrantLock();

  /** Written under {@code syncing}. */
  private volatile @Nullable Throwable syncFailure;

  private volatile Runnable onDamage = () -> {};
  private volatile Runnable onSyncFailure = () -> {};

  StoreFile(Disk disk, Path path, FileHandle file, Access access, WriterFence fence) {
    this.disk = disk;
    this.path = path;
    this.file = file;
    this.access = access;
    this.fence = fence;
  }

  public Path path() {
    return path;
  }

  public WriterFence fence() {
    return fence;
  }

  public long size() {
    return Io.call("read the size of", path, file::size);
  }

  /** Returns how many bytes were read, which is less than {@code length} only at the end. */
  public int read(long position, byte[] into, int length) {
    return Io.call("read", path, () -> file.read(position, into, length));
  }

  /** If this returns for a log file, any later writer of the store finds the bytes. */
  public void write(long position, byte[] bytes, int length) {
    Io.Action write = () -> file.write(position, bytes, length);
    if (fence.isDataFile(this)) {
      fence.exclusively("write", path, write);
    } else {
      fence.requireClaim();
      Io.run("write", path, write);
      fence.requireClaimAfterWrite();
    }
  }

  /** The same for a log file, as {@link FileHandle#overwrite}. */
  public void overwrite(long position, byte[] bytes, int length) {
    fence.requireClaim();
    try {
      file.overwrite(position, bytes, length);
    } catch (IOException e) {
      throw StorageException.io("write", path, e);
    }
    fence.requireClaimAfterWrite();
  }

  /** To shorten a file that any process may have mapped, use {@link #tryShorten}. */
  public void resize(long size) {
    fence.exclusively("resize", path, () -> file.resize(size));
  }

  /** Returns false, having changed nothing, if the platform refuses because the file is mapped. */
  public boolean tryShorten(long size) {
    boolean[] done = {false};
    fence.exclusively("resize", path, () -> done[0] = file.tryShorten(size));
    return done[0];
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
    return Io.call("map", path, () -> file.map(position, length));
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
    return Io.call("find", path, file::isReplaced);
  }

  /** Throws if anyone but the writer has deleted, moved or replaced this file of the writer's. */
  public void requireInPlace() {
    fence.requireInPlace(this);
  }

  boolean tryLock(long position) {
    return Io.call("lock", path, () -> file.tryLock(position));
  }

  /** Never fails: whatever had to be durable was synced before. */
  @Override
  public void close() {
    fence.remove(this);
    CloseHelper.quietClose(file);
  }
}
