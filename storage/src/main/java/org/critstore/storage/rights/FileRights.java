package org.critstore.storage.rights;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.nio.file.attribute.PosixFilePermission.GROUP_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.GROUP_READ;
import static java.nio.file.attribute.PosixFilePermission.GROUP_WRITE;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_READ;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_WRITE;
import static java.nio.file.attribute.PosixFilePermission.OWNER_READ;
import static java.nio.file.attribute.PosixFilePermission.OWNER_WRITE;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import org.critstore.storage.FileAccess;
import org.critstore.storage.rights.PosixAcl.Presence;
import org.jspecify.annotations.Nullable;

/**
 * The access rights of a new file, which is at no moment open to more people than its <i>model</i>,
 * a store's data file. It gets the model's owner, group, permissions and POSIX ACL where it can,
 * and fewer rights where it cannot. If the model is gone, it is private.
 *
 * <p>Java carries an ACL over only by copying the whole model, so that is done only if there is
 * one.
 *
 * @param model {@link #create} may open and close it, which drops this process's locks on it
 */
public record FileRights(@Nullable Path model, boolean cheap) {
  /** For a store that is made from nothing: what the system gives any new file. */
  public static final FileRights DEFAULT = new FileRights(null, false);

  private static final long MAX_CHEAP_COPY = 64 << 20;
  private static final Set<PosixFilePermission> PRIVATE = Set.of(OWNER_READ, OWNER_WRITE);
  private static final Map<PosixFilePermission, PosixFilePermission> GROUP_TO_OTHERS =
      Map.of(GROUP_READ, OTHERS_READ, GROUP_WRITE, OTHERS_WRITE, GROUP_EXECUTE, OTHERS_EXECUTE);

  public static FileRights like(Path model) {
    return new FileRights(model, false);
  }

  /**
   * For a file that must not cost time or room in proportion to the store. It is private if the
   * model has an ACL and is large, or cannot be copied.
   */
  public static FileRights cheaplyLike(Path model) {
    return new FileRights(model, true);
  }

  /**
   * Creates an empty file that does not exist. Returns false if it has fewer rights than the model
   * and another owner, so that the model's owner may be shut out.
   */
  public boolean create(Path path) throws IOException {
    if (model == null || !FileAccess.isPosix(path)) {
      Files.createFile(path);
      return true;
    }
    PosixFileAttributes wanted;
    try {
      wanted = Files.readAttributes(model, PosixFileAttributes.class);
    } catch (NoSuchFileException gone) {
      createPrivate(path);
      return true;
    }
    Presence acl = aclOn(model, wanted);
    if (acl == Presence.PRESENT && tryCreateWithAcl(path, model, wanted)) {
      return true;
    }
    createPrivate(path);
    boolean exact = acl == Presence.ABSENT && grant(path, wanted);
    return tryGiveAway(path, wanted) || exact;
  }

  private static Presence aclOn(Path file, PosixFileAttributes attributes) {
    if (!attributes.isRegularFile()) {
      return Presence.UNKNOWN; // Opening a pipe would block.
    }
    // The group's permissions are an ACL's mask, and without any the system ignores the ACL.
    return Collections.disjoint(attributes.permissions(), GROUP_TO_OTHERS.keySet())
        ? Presence.ABSENT
        : PosixAcl.on(file);
  }

  /** An ACL that the file inherits from its directory has an empty mask. */
  private static void createPrivate(Path path) throws IOException {
    Files.createFile(path, PosixFilePermissions.asFileAttribute(PRIVATE));
  }

  /** Returns whether the file got all that is wanted. */
  private static boolean grant(Path path, PosixFileAttributes wanted) throws IOException {
    Set<PosixFilePermission> rights = rightsOf(wanted);
    boolean hasGroup = trySetGroup(path, wanted);
    Set<PosixFilePermission> common = EnumSet.copyOf(rights);
    GROUP_TO_OTHERS.forEach(
        (group, others) -> {
          if (!rights.contains(group) || !rights.contains(others)) {
            common.remove(group);
            common.remove(others);
          }
        });
    // Another group, or the users that an inherited ACL names, may be the model's group or others.
    boolean exact = rights.equals(common) || (hasGroup && PosixAcl.on(path) == Presence.ABSENT);
    try {
      Files.setPosixFilePermissions(path, exact ? rights : common);
    } catch (FileSystemException ignored) {
      // Some file systems have no permissions.
    }
    return exact;
  }

  /** The copy has the model's bytes and at first the wrong rights, so it is made out of sight. */
  private boolean tryCreateWithAcl(Path path, Path source, PosixFileAttributes wanted)
      throws IOException {
    if (cheap && wanted.size() > MAX_CHEAP_COPY) {
      return false;
    }
    try (PrivateDirectory hidden = PrivateDirectory.beside(path)) {
      Path copy = Files.copy(source, hidden.resolve("copy"), COPY_ATTRIBUTES);
      if (!trySetGroup(copy, wanted) || PosixAcl.on(copy) != Presence.PRESENT) {
        return false;
      }
      Files.setPosixFilePermissions(copy, rightsOf(wanted));
      Files.newByteChannel(copy, WRITE, TRUNCATE_EXISTING).close();
      Files.createLink(path, copy); // Unlike a rename, this replaces nothing.
      return true;
    } catch (IOException e) {
      if (!cheap || e instanceof FileAlreadyExistsException) {
        throw e;
      }
      return false;
    }
  }

  private static Set<PosixFilePermission> rightsOf(PosixFileAttributes wanted) {
    Set<PosixFilePermission> rights = EnumSet.copyOf(PRIVATE);
    rights.addAll(wanted.permissions());
    return rights;
  }

  private static boolean trySetGroup(Path path, PosixFileAttributes wanted) throws IOException {
    try {
      Files.getFileAttributeView(path, PosixFileAttributeView.class).setGroup(wanted.group());
      return true;
    } catch (FileSystemException notAMember) {
      return false;
    }
  }

  private static boolean tryGiveAway(Path path, PosixFileAttributes wanted) throws IOException {
    try {
      Files.setOwner(path, wanted.owner());
      return true;
    } catch (FileSystemException notTheSuperuser) {
      return false;
    }
  }
}
