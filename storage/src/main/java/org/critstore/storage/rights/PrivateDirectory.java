package org.critstore.storage.rights;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/** A new directory that only its owner can enter, and that goes when it is closed. */
final class PrivateDirectory implements Closeable {
  private static final Set<PosixFilePermission> PRIVATE =
      PosixFilePermissions.fromString("rwx------");

  private final String name =
      ".critstore-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp";
  private final Path path;
  private final List<Path> entries = new ArrayList<>();

  PrivateDirectory(Path parent) throws IOException {
    path =
        Files.createDirectory(parent.resolve(name), PosixFilePermissions.asFileAttribute(PRIVATE));
    try {
      // A umask or a default ACL may bar the owner. Else the mode stays, with its set-group-ID bit.
      if (!Files.getPosixFilePermissions(path).equals(PRIVATE)) {
        Files.setPosixFilePermissions(path, PRIVATE);
      }
    } catch (FileSystemException ignored) {
      // Some file systems have no permissions.
    }
  }

  static PrivateDirectory beside(Path file) throws IOException {
    return new PrivateDirectory(parentOf(file));
  }

  static Path parentOf(Path file) {
    return Objects.requireNonNull(file.toAbsolutePath().getParent());
  }

  String name() {
    return name;
  }

  /** The path for a file, a link or an empty directory that goes with this one. */
  Path resolve(String entry) {
    Path resolved = path.resolve(entry);
    entries.add(resolved);
    return resolved;
  }

  @Override
  public void close() throws IOException {
    for (Path entry : entries) {
      Files.deleteIfExists(entry);
    }
    Files.delete(path);
  }
}
