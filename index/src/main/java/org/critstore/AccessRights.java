package org.critstore;

import java.io.IOException;
import java.nio.file.Path;
import org.critstore.storage.file.LocalDisk;
import org.critstore.storage.rights.FileRights;

/** Keeps what a program exports from a store as private as the store. */
public final class AccessRights {
  private AccessRights() {}

  /**
   * Creates an empty file with the rights that a backup of the store would get: its owner, group,
   * permissions and POSIX ACL, or fewer rights where those cannot be given. The file is at no
   * moment open to more people than the store's. On Windows it has the rights that its directory
   * gives.
   *
   * @throws IOException if the file exists or cannot be created, or the store does not exist
   */
  public static void createFileLike(Path file, Path store) throws IOException {
    LocalDisk.INSTANCE.create(file, FileRights.like(store.toRealPath())).close();
  }
}
