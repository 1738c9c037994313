package org.critstore.storage;

import static java.nio.file.attribute.PosixFilePermission.GROUP_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.GROUP_READ;
import static java.nio.file.attribute.PosixFilePermission.GROUP_WRITE;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_READ;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_WRITE;
import static java.nio.file.attribute.PosixFilePermission.OWNER_READ;
import static java.nio.file.attribute.PosixFilePermission.OWNER_WRITE;

import java.io.File;
import java.io.IOException;
import java.nio.file.AccessMode;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;

/** Identity, owner and access rights of local files. */
public final class FileAccess {
  public static final boolean ON_WINDOWS = File.separatorChar == '\\';

  private static final Map<PosixFilePermission, PosixFilePermission> LIKE_OTHERS =
      Map.of(GROUP_READ, OTHERS_READ, GROUP_WRITE, OTHERS_WRITE, GROUP_EXECUTE, OTHERS_EXECUTE);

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

  /** Creates a file that only its owner can use. */
  public static void createPrivate(Path path) throws IOException {
    if (isPosix(path)) {
      Files.createFile(path, PosixFilePermissions.asFileAttribute(Set.of(OWNER_READ, OWNER_WRITE)));
    } else {
      Files.createFile(path);
    }
  }

  /** Creates a file that is as private as {@code model}, and that the model's owner can use. */
  public static void createLike(Path path, Path model) throws IOException {
    if (!isPosix(path) || !Files.exists(model)) {
      Files.createFile(path);
      return;
    }
    PosixFileAttributes wanted = Files.readAttributes(model, PosixFileAttributes.class);
    Set<PosixFilePermission> rights = EnumSet.of(OWNER_READ, OWNER_WRITE);
    Files.createFile(path, PosixFilePermissions.asFileAttribute(rights));
    rights.addAll(wanted.permissions());
    PosixFileAttributeView view = Files.getFileAttributeView(path, PosixFileAttributeView.class);
    try {
      view.setGroup(wanted.group());
    } catch (FileSystemException notAMember) {
      // The file has another group, which gets no more than everyone else.
      LIKE_OTHERS.forEach(
          (group, others) -> {
            if (!rights.contains(others)) {
              rights.remove(group);
            }
          });
    }
    try {
      view.setPermissions(rights);
      view.setOwner(wanted.owner());
    } catch (FileSystemException ignored) {
      // Only the superuser may give a file away, and some file systems have no owners.
    }
  }
}
