package org.critstore.storage.rights;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.critstore.storage.FileAccess;

/**
 * Tells whether a file has a POSIX ACL, which Java has no call for.
 *
 * <p>To copy a directory, the JDK notes its mode, makes the target with that mode, and only then
 * opens the source to copy its extended attributes. An ACL is one of those, and setting it sets the
 * mode too. So this copies from a path that leads through the target: to a private directory before
 * the target is replaced, and to the file afterwards. The target ends up with another mode only if
 * the file has an ACL, and none of the file's content is read.
 *
 * <pre>
 * DIR/target         a link to DIR, and then a directory
 * DIR/DIR            a link to the file
 * DIR/target/../DIR  DIR, and then the file
 * </pre>
 *
 * The file's mode must not be the directory's, {@code rwx------}.
 */
final class PosixAcl {
  private static final boolean ON_LINUX = "Linux".equals(System.getProperty("os.name"));

  private static final Set<String> FILE_SYSTEMS_WITH_ACLS =
      Set.of("ext4", "xfs", "btrfs", "tmpfs", "overlay");

  /** What a file has. */
  enum Presence {
    ABSENT,
    PRESENT,
    UNKNOWN
  }

  private PosixAcl() {}

  static Presence on(Path file) {
    try {
      return isOn(file) ? Presence.PRESENT : Presence.ABSENT;
    } catch (IOException e) {
      return Presence.UNKNOWN;
    }
  }

  private static boolean isOn(Path file) throws IOException {
    if (!ON_LINUX) {
      return false;
    }
    // The file's own file system is sure to take its ACL.
    if (!FileAccess.isMarkedReadOnly(PrivateDirectory.parentOf(file))) {
      try (PrivateDirectory directory = PrivateDirectory.beside(file)) {
        return changesMode(file, directory);
      } catch (IOException noRightOrRoom) {
        // The temporary directory may have both.
      }
    }
    Path temporary = Path.of(System.getProperty("java.io.tmpdir"));
    String type = Files.getFileStore(temporary).type();
    if (!FILE_SYSTEMS_WITH_ACLS.contains(type) && !type.equals(Files.getFileStore(file).type())) {
      throw new IOException(temporary + " may take no ACL");
    }
    try (PrivateDirectory directory = new PrivateDirectory(temporary)) {
      return changesMode(file, directory);
    }
  }

  private static boolean changesMode(Path file, PrivateDirectory directory) throws IOException {
    Path target = Files.createSymbolicLink(directory.resolve("target"), Path.of("."));
    Files.createSymbolicLink(directory.resolve(directory.name()), file.toAbsolutePath());
    Path source = target.resolve("..").resolve(directory.name());
    Object before = Files.getPosixFilePermissions(source);
    Files.copy(source, target, COPY_ATTRIBUTES, REPLACE_EXISTING);
    // The JDK says nothing if it cannot open the file.
    Files.newByteChannel(file).close();
    return !Files.getPosixFilePermissions(target).equals(before);
  }
}
