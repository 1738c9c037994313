package org.critstore.storage.file;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.critstore.storage.StorePaths;
import org.critstore.storage.lock.StoreLocks;
import org.critstore.storage.rights.FileRights;

/**
 * The only way to the file system. A create, rename or delete is durable after {@link
 * #syncDirectory}. No method reacts to an interrupt or clears it.
 */
public interface Disk {
  /**
   * Whether an open file cannot be renamed, replaced or deleted, a mapped one cannot be shortened,
   * replaced or deleted, and a sync through a read-only handle does nothing.
   */
  boolean hasWindowsRules();

  /** The absolute path without symbolic links. The file may be absent, but not its directory. */
  Path resolve(Path path) throws IOException;

  boolean exists(Path path);

  /** The files of a directory, or none if there is no such directory. */
  List<Path> list(Path directory) throws IOException;

  /** Makes a directory durably, unless there is one. Its parent exists. */
  void createDirectory(Path directory) throws IOException;

  /** The room that is left in a directory, or {@link Long#MAX_VALUE} if that is not known. */
  long usableBytes(Path directory);

  /** Opens a file that exists. */
  FileHandle open(Path path, boolean writable) throws IOException;

  /** Creates a file that does not exist. */
  FileHandle create(Path path, FileRights rights) throws IOException;

  /** Creates a file that only this process sees, and that goes when it is closed. */
  FileHandle createScratch() throws IOException;

  /** Replaces {@code target} in one step. */
  void rename(Path source, Path target) throws IOException;

  /** Returns false if the platform refuses because the file is in use, and true if it is absent. */
  boolean tryDelete(Path path) throws IOException;

  /** Syncs the file through a handle that may write, and does nothing if this process may not. */
  void syncIfWritable(Path path) throws IOException;

  void syncDirectory(Path directory) throws IOException;

  /**
   * Joins the users of a store. A lock file that this makes gets the rights.
   *
   * @throws StorageException if {@code writer} is set and the store has a writer
   */
  StoreLocks lock(StorePaths paths, boolean writer, FileRights rights) throws IOException;
}
