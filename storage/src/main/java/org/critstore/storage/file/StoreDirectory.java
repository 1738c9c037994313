package org.critstore.storage.file;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.agrona.CloseHelper;
import org.critstore.storage.StorageException;
import org.critstore.storage.StorePaths;
import org.critstore.storage.file.StoreFile.Access;
import org.critstore.storage.lock.StoreLocks;
import org.critstore.storage.rights.FileRights;
import org.jspecify.annotations.Nullable;

/**
 * The files of one store on a {@link Disk}, as one user sees them. Failures name the file and the
 * action. Each of its changes passes a {@link WriterFence}.
 */
public final class StoreDirectory {
  private static final long LEFT_BY_SCRATCH = 8 << 20;

  private final Disk disk;
  private final StorePaths paths;
  private final WriterFence fence;

  private StoreDirectory(Disk disk, StorePaths paths) {
    this.disk = disk;
    this.paths = paths;
    fence = new WriterFence(paths);
  }

  public static StoreDirectory of(Disk disk, Path store) {
    Path data = Io.call("open", store, () -> disk.resolve(store));
    return new StoreDirectory(disk, new StorePaths(data));
  }

  /** Like {@link #of}, for a store that must not be created. */
  public static StoreDirectory ofExisting(Disk disk, Path store) {
    if (!disk.exists(store)) {
      throw new StorageException(StorageException.Kind.NOT_FOUND, "there is no store at " + store);
    }
    StoreDirectory directory = of(disk, store);
    if (directory.hasPlaceholder()) {
      throw new StorageException(
          StorageException.Kind.NOT_FOUND, "there is no store at " + store + ": the file is empty");
    }
    return directory;
  }

  public StorePaths paths() {
    return paths;
  }

  public long usableBytes() {
    return disk.usableBytes(paths.directory());
  }

  /**
   * For a write to a scratch file that could be done without. Throws unless it would leave ample
   * room, as the temporary directory may share its disk with the store.
   */
  public void requireScratchRoom(long bytes) {
    Path temporary = Path.of(System.getProperty("java.io.tmpdir"));
    if (disk.usableBytes(temporary) - LEFT_BY_SCRATCH < 2 * bytes) {
      throw new StorageException(StorageException.Kind.IO, temporary + " has too little room");
    }
  }

  public boolean exists(Path file) {
    return disk.exists(file);
  }

  /**
   * Whether the data file is empty and has no log, and so only holds the name for a store. With a
   * log it is what is left of one.
   */
  public boolean hasPlaceholder() {
    try (StoreFile data = open(paths.data(), false)) {
      // A writer replaces a placeholder before it makes a log.
      return data.size() == 0
          && (data.isReplaced() || !(exists(paths.log(0)) || exists(paths.log(1))));
    }
  }

  /** Opening the data file for the writer locks it, and fails if another writer has done so. */
  public StoreFile open(Path file, boolean writable) {
    FileHandle handle = Io.call("open", file, () -> disk.open(file, writable));
    return writable ? fenced(file, handle, Access.WRITE) : unfenced(file, handle, Access.READ);
  }

  /** Opens a file for reading that a writer may be deleting or creating. Null if it is absent. */
  public @Nullable StoreFile openIfPresent(Path file) {
    try {
      return exists(file) ? unfenced(file, disk.open(file, false), Access.READ) : null;
    } catch (NoSuchFileException justDeleted) {
      return null;
    } catch (IOException e) {
      throw StorageException.io("open", file, e);
    }
  }

  /**
   * Creates an empty file, in place of any other, with the access rights of the data file {@code
   * model}. If that is this store's own and absent, the store is new, and gets the default ones.
   */
  public StoreFile create(Path file, Path model) {
    boolean isNew = model.equals(paths.data()) && !exists(model);
    return create(file, isNew ? FileRights.DEFAULT : FileRights.like(model));
  }

  /** The same for a file that is to be a log of this store. */
  public StoreFile createLog(Path file) {
    return create(file, FileRights.cheaplyLike(paths.data()));
  }

  private StoreFile create(Path file, FileRights rights) {
    StoreFile[] created = new StoreFile[1];
    fence.changeDirectory(
        "create",
        file,
        () -> {
          FileHandle handle = remove(file) ? disk.create(file, rights) : disk.open(file, true);
          created[0] = fenced(file, handle, Access.CREATE);
        });
    return created[0];
  }

  private StoreFile fenced(Path path, FileHandle handle, Access access) {
    StoreFile file = new StoreFile(disk, path, handle, access, fence);
    try {
      fence.add(file);
      return file;
    } catch (RuntimeException | Error e) {
      file.close();
      throw e;
    }
  }

  /** For a file through which the store cannot change. No writer uses the fence that it gets. */
  private StoreFile unfenced(Path path, FileHandle handle, Access access) {
    return new StoreFile(disk, path, handle, access, new WriterFence(paths));
  }

  public StoreFile createScratch() {
    Path name = Path.of("a temporary file");
    return unfenced(name, Io.call("create", name, disk::createScratch), Access.CREATE);
  }

  /** Where the platform keeps the file because a reader has it open, empties it instead. */
  public void delete(Path file) {
    if (exists(file)) {
      fence.changeDirectory("delete", file, () -> remove(file));
    }
  }

  /** Returns false if the file is still there, and empty. */
  private boolean remove(Path file) throws IOException {
    fence.removeAll(file);
    if (disk.tryDelete(file)) {
      return true;
    }
    try (FileHandle kept = disk.open(file, true)) {
      kept.resize(0);
    }
    return false;
  }

  /** Cleans up after a failure, which a second one must not hide. */
  public void deleteQuietly(Path file) {
    CloseHelper.quietClose(() -> delete(file));
  }

  /** Whether {@link #installPartial} can work while the data file is open. */
  public boolean canReplaceDataFile() {
    return !disk.hasWindowsRules();
  }

  /** {@link #installPartial} over a placeholder, which must still be one, and must be writable. */
  public void replacePlaceholder() {
    try (FileHandle placeholder = disk.open(paths.data(), true)) {
      if (placeholder.size() > 0) { // The lock file may have been deleted meanwhile.
        throw new IOException("It is no longer empty");
      }
    } catch (IOException e) {
      deleteQuietly(paths.partial());
      throw StorageException.io("replace", paths.data(), e);
    }
    installPartial(paths.data());
  }

  /**
   * Gives the partial file the name of a file of the store, which is durable after {@link #sync}.
   * If this fails, it deletes the partial file, and {@link #isInPlace} tells whether the old one
   * stayed.
   */
  public void installPartial(Path target) {
    try {
      fence.changeDirectory(
          "replace",
          target,
          () -> {
            disk.rename(paths.partial(), target);
            fence.removeAll(target);
          });
    } catch (StorageException e) {
      deleteQuietly(paths.partial());
      throw e;
    }
  }

  public void sync() {
    Io.run("sync", paths.directory(), () -> disk.syncDirectory(paths.directory()));
  }

  /**
   * Throws unless the next open would find all that the writer has written: if another writer has
   * opened the store, or if the name of the data file or of an open log no longer leads to it.
   */
  public void requireInPlace() {
    fence.requireInPlace();
  }

  /** Whether {@link #requireInPlace} passes. */
  public boolean isInPlace() {
    try {
      requireInPlace();
      return true;
    } catch (StorageException e) {
      return false;
    }
  }

  /** Whether another writer is known to have opened the store after this one. */
  public boolean isTakenOver() {
    try {
      fence.requireClaim();
      return false;
    } catch (StorageException e) {
      return e.kind() == StorageException.Kind.LOCKED;
    } catch (InternalError headerCutOff) {
      return false;
    }
  }

  public StoreLocks lock(boolean writer) {
    return lock(writer, FileRights.cheaplyLike(paths.data()));
  }

  /** For a writer that starts a store with the default access rights if there is no data file. */
  public StoreLocks lockToOpen() {
    return exists(paths.data()) ? lock(true) : lock(true, FileRights.DEFAULT);
  }

  private StoreLocks lock(boolean writer, FileRights rights) {
    return Io.call("lock", paths.lock(), () -> disk.lock(paths, writer, rights));
  }
}
