package org.critstore.storage.lock;

import java.io.IOException;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.agrona.CloseHelper;
import org.critstore.storage.FileAccess;
import org.critstore.storage.StorageException;
import org.critstore.storage.StorePaths;
import org.critstore.storage.rights.FileRights;
import org.jspecify.annotations.Nullable;

/**
 * One open store's share of its {@link LockFile}. If someone deletes that file, the store moves on
 * to the next one of that name, where those who come later are.
 */
public final class LocalLocks implements StoreLocks {
  /** More than any epoch. */
  private static final long LAST_EPOCH = 1L << 62;

  private final StorePaths paths;
  private final boolean writer;
  private final boolean mayCreate;

  /** The writer's deleted lock files in which readers still have pins. */
  private final List<LockFile> deleted = new ArrayList<>();

  private LockFile file;

  /** On the writer's byte of {@code file}, if this object holds that. */
  private @Nullable FileLock writerLock;

  private boolean closed;

  private LocalLocks(StorePaths paths, boolean writer, boolean mayCreate, FileRights rights)
      throws IOException {
    this.paths = paths;
    this.writer = writer;
    this.mayCreate = mayCreate;
    file = LockFile.join(paths, mayCreate ? rights : null, writer);
  }

  /**
   * A reader creates the lock file only where it could be the writer. Any other's file might lock
   * the writer out, or lie beside a hard link where the writer does not look.
   */
  public static StoreLocks forReader(StorePaths paths, FileRights rights) {
    try {
      return new LocalLocks(
          paths,
          false,
          FileAccess.mayWrite(paths.directory())
              && FileAccess.mayWrite(paths.data())
              && !FileAccess.isMarkedReadOnly(paths.directory())
              && FileAccess.hardLinks(paths.data()) == 1,
          rights);
    } catch (IOException unavailable) {
      return StoreLocks.NONE;
    }
  }

  public static StoreLocks forWriter(StorePaths paths, FileRights rights) throws IOException {
    if (FileAccess.hardLinks(paths.data()) > 1) {
      throw new StorageException(
          StorageException.Kind.LOCKED,
          paths.data()
              + " has another hard link, through which a second writer would miss its lock and"
              + " log; replace one of the links with a copy or a symbolic link");
    }
    LocalLocks locks = new LocalLocks(paths, true, true, rights);
    try {
      locks.lockWriter();
    } catch (IOException | RuntimeException e) {
      locks.close();
      throw e;
    }
    return locks;
  }

  private synchronized void lockWriter() throws IOException {
    writerLock = file.tryLockWriter();
    if (writerLock == null) {
      throw StorageException.lockedByWriter(paths.data());
    }
  }

  /** Stays with the deleted file if it must: the header guards whoever is not seen there. */
  private void followName() {
    CloseHelper.quietClose(
        () -> {
          if (!file.isAtItsPath() && Files.exists(paths.data())) {
            moveTo(
                LockFile.join(
                    paths, mayCreate ? FileRights.cheaplyLike(paths.data()) : null, writer));
          }
          if (writer && writerLock == null) {
            writerLock = file.tryLockWriter(); // A writer that is about to be refused may have it.
          }
        });
  }

  private void moveTo(LockFile next) throws IOException {
    if (writer && !next.isWritable()) {
      next.leave();
      return;
    }
    LockFile old = file;
    file = next;
    if (!writer) {
      old.leave();
      return;
    }
    deleted.add(old);
    CloseHelper.quietClose(writerLock);
    writerLock = null;
  }

  @Override
  public synchronized @Nullable Pin tryPin(long epoch) {
    followName();
    try {
      if (!file.tryPin(epoch)) {
        return null;
      }
      file.joinAgain();
      return new LocalPin(file, epoch);
    } catch (IOException e) {
      throw StorageException.io("lock", paths.lock(), e);
    }
  }

  private record LocalPin(LockFile file, long epoch) implements Pin {
    @Override
    public boolean isVisible() {
      return file.isAtItsPath();
    }

    @Override
    public void end() {
      CloseHelper.quietCloseAll(() -> file.unpin(epoch), file::leave);
    }
  }

  @Override
  public synchronized boolean isPinned(long firstEpoch, long lastEpoch) {
    followName();
    try {
      boolean pinned = file.isPinned(firstEpoch, lastEpoch);
      for (LockFile old : List.copyOf(deleted)) {
        pinned |= old.isPinned(firstEpoch, lastEpoch);
        if (!old.isPinned(0, LAST_EPOCH)) {
          deleted.remove(old);
          old.leave();
        }
      }
      return pinned;
    } catch (IOException e) {
      throw StorageException.io("lock", paths.lock(), e);
    }
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      CloseHelper.quietCloseAll(writerLock, file::leave);
      deleted.forEach(old -> CloseHelper.quietClose(old::leave));
    }
  }
}
