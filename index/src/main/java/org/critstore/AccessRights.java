package org.critstore;

import java.io.IOException;
import java.nio.file.Path;
import org.critstore.storage.file.LocalDisk;
import org.critstore.storage.rights.FileRights;

/** Keeps what a program exports from a store as private as the store. */
public final class AccessRights {
  private AccessRights() {}

  /**
   * Creates an empty file with the store's owner, group, permissions and POSIX ACL, or with fewer
   * rights where those cannot be given. It is private if the store has an ACL and over 64 MiB. The
   * file is at no moment open to more people than the store's. On Windows it has the rights that
   * its directory gives.
   *
   * @throws IOException if the file exists or cannot be created, or the store does not exist
   */
  public static void createFileLike(Path file, Path store) throws IOException {
    LocalDisk.createUnopened(file, FileRights.cheaplyLike(store.toRealPath()));
  }
}
