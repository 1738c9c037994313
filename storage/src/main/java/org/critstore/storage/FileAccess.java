package org.critstore.storage;

import static java.nio.file.attribute.PosixFilePermission.OWNER_WRITE;

import java.io.File;
import java.io.IOException;
import java.nio.file.AccessMode;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/** Identity, owner and access rights of local files. */
public final class FileAccess {
  public static final boolean ON_WINDOWS = File.separatorChar == '\\';

  private FileAccess() {}

  public static boolean isPosix(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }

  /** Equal for two paths of one file, and different after a path is given to another file. */
  public static Object identity(Path path) throws IOException {
    BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
    if (!attributes.isRegularFile()) {
      throw new FileSystemException(path.toString(), null, "Not a regular file");
    }
    return key(path, attributes);
  }

  /** Whether the path leads to the file with this identity. */
  public static boolean names(Path path, Object identity) throws IOException {
    try {
      return identity.equals(key(path, Files.readAttributes(path, BasicFileAttributes.class)));
    } catch (NoSuchFileException absent) {
      return false;
    }
  }

  /** Windows has no key, and does not let an open file be replaced. */
  private static Object key(Path path, BasicFileAttributes attributes) {
    return attributes.fileKey() != null ? attributes.fileKey() : path;
  }

  public static int hardLinks(Path path) throws IOException {
    boolean unix = path.getFileSystem().supportedFileAttributeViews().contains("unix");
    return unix && Files.exists(path) ? (Integer) Files.getAttribute(path, "unix:nlink") : 1;
  }

  /** Unlike {@link Files#isWritable}, tells a file that is absent from one that is protected. */
  public static boolean mayWrite(Path path) throws NoSuchFileException {
    try {
      path.getFileSystem().provider().checkAccess(path, AccessMode.WRITE);
      return true;
    } catch (NoSuchFileException absent) {
      throw absent;
    } catch (IOException refused) {
      return false;
    }
  }

  /** The superuser could write all the same. */
  public static boolean isMarkedReadOnly(Path path) throws IOException {
    return isPosix(path) && !Files.getPosixFilePermissions(path).contains(OWNER_WRITE);
  }
}
