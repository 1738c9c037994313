package org.critstore.storage.file;

import java.io.IOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.critstore.storage.FileAccess;
import org.critstore.storage.StorePaths;
import org.critstore.storage.lock.LocalLocks;
import org.critstore.storage.lock.StoreLocks;
import org.critstore.storage.rights.FileRights;

/** The real file system. */
public final class LocalDisk implements Disk {
  public static final Disk INSTANCE = new LocalDisk();

  private static final int MAX_LINKS = 40;
  private static final char UNDECODABLE = 0xFFFD;

  private LocalDisk() {}

  @Override
  public Path resolve(Path path) throws IOException {
    if (!path.getFileSystem().equals(FileSystems.getDefault())) { // A jar, say, cannot be mapped.
      throw new FileSystemException(path.toString(), null, "Not on the default file system");
    }
    Path target = path.toAbsolutePath();
    for (int links = 0; links < MAX_LINKS && Files.isSymbolicLink(target); links++) {
      target = target.resolveSibling(Files.readSymbolicLink(target));
    }
    Path directory = target.getParent();
    if (directory == null || Files.isDirectory(target)) {
      throw new FileSystemException(path.toString(), null, "Is a directory");
    }
    Path real;
    try {
      real = target.toRealPath();
    } catch (NoSuchFileException absent) {
      real = directory.toRealPath().resolve(target.getFileName());
    }
    if (!survivesAsText(real)) {
      throw new FileSystemException(
          path.toString(),
          null,
          "its real path, "
              + real
              + ", is not valid in the locale's encoding; rename it, or use another locale");
    }
    return real;
  }

  /** The names of the log and the lock file are made from text, and files are opened by it. */
  private static boolean survivesAsText(Path path) {
    String text = path.toString();
    try {
      return text.indexOf(UNDECODABLE) < 0 || Path.of(text).equals(path);
    } catch (InvalidPathException e) {
      return false;
    }
  }

  @Override
  public List<Path> list(Path directory) throws IOException {
    try (Stream<Path> files =
        Files.isDirectory(directory) ? Files.list(directory) : Stream.empty()) {
      return files.toList();
    }
  }

  @Override
  public void createDirectory(Path directory) throws IOException {
    if (!Files.isDirectory(directory)) {
      Files.createDirectory(directory);
      syncDirectory(Objects.requireNonNull(directory.toRealPath().getParent()));
    }
  }

  @Override
  public long usableBytes(Path directory) {
    return FreeSpace.usableIn(directory);
  }

  @Override
  public boolean hasWindowsRules() {
    return FileAccess.ON_WINDOWS;
  }

  @Override
  public boolean exists(Path path) {
    // A file that cannot be examined counts as present, so that opening it names the cause.
    return !Files.notExists(path);
  }

  @Override
  public FileHandle open(Path path, boolean writable) throws IOException {
    return LocalFileHandle.open(path, writable);
  }

  @Override
  public FileHandle create(Path path, FileRights rights) throws IOException {
    createUnopened(path, rights);
    return LocalFileHandle.open(path, true);
  }

  /** Creates an empty file, and leaves a writer in this process its lock on the model. */
  public static void createUnopened(Path path, FileRights rights) throws IOException {
    try {
      rights.create(path);
    } finally {
      LocalFileHandle.renewLock(rights.model());
    }
  }

  @Override
  public FileHandle createScratch() throws IOException {
    return LocalFileHandle.openAndUnlink(Files.createTempFile("critstore", ".tmp"));
  }

  @Override
  public void rename(Path source, Path target) throws IOException {
    Files.move(source, target, StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public boolean tryDelete(Path path) throws IOException {
    try {
      Files.deleteIfExists(path);
      return true;
    } catch (FileSystemException e) {
      if (FileAccess.ON_WINDOWS) { // Only a translated message tells one refusal from another.
        return false;
      }
      throw e;
    }
  }

  @Override
  public void syncIfWritable(Path path) throws IOException {
    if (FileAccess.mayWrite(path)) {
      try (var channel = AsynchronousFileChannel.open(path, StandardOpenOption.WRITE)) {
        channel.force(false);
      }
    }
  }

  @Override
  public void syncDirectory(Path directory) throws IOException {
    if (FileAccess.isPosix(directory)) { // Windows cannot open a directory.
      try (var channel = AsynchronousFileChannel.open(directory, StandardOpenOption.READ)) {
        channel.force(true);
      }
    }
  }

  @Override
  public StoreLocks lock(StorePaths paths, boolean writer, FileRights rights) throws IOException {
    return writer ? LocalLocks.forWriter(paths, rights) : LocalLocks.forReader(paths, rights);
  }
}
