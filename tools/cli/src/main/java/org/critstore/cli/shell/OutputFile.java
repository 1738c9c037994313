package org.critstore.cli.shell;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.nio.file.attribute.PosixFilePermission.GROUP_READ;
import static java.nio.file.attribute.PosixFilePermission.GROUP_WRITE;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_READ;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_WRITE;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import org.critstore.AccessRights;
import org.jspecify.annotations.Nullable;

/**
 * Writes what is made from a store to a file that appears whole and durable, or not at all, and
 * that is open to no more people than the store.
 */
public final class OutputFile {
  private static final int BUFFER_BYTES = 1 << 16;
  private static final Map<PosixFilePermission, PosixFilePermission> GROUP_TO_OTHERS =
      Map.of(GROUP_READ, OTHERS_READ, GROUP_WRITE, OTHERS_WRITE);

  /** Writes the content, and leaves the stream open. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private OutputFile() {}

  public static boolean isStandardOutput(@Nullable Path file) {
    return FileNames.isStandardStream(file);
  }

  /** Null and "-" mean standard output. If this fails, a file of that name is as it was. */
  public static void write(Console console, @Nullable Path file, Path store, Content content)
      throws IOException {
    if (file == null || isStandardOutput(file)) {
      content.writeTo(console.out());
      return;
    }
    if (Files.isDirectory(file)) {
      throw new BadInputException(file + " is a directory, not a file");
    }
    try {
      if (isStream(file)) {
        requireNotOfStore(file, store);
        try (OutputStream out = buffered(Files.newOutputStream(file, WRITE, APPEND))) {
          content.writeTo(out);
        }
      } else {
        Path target = realPath(file);
        requireNotOfStore(target, store);
        replace(target, store, content);
      }
    } catch (IOException e) {
      throw new IOException("cannot write " + file + ": " + reason(e), e);
    }
  }

  /** A device, a pipe or a name for an open descriptor, none of which a rename may replace. */
  private static boolean isStream(Path file) {
    return Files.exists(file)
        && (!Files.isRegularFile(file)
            || file.toAbsolutePath().toString().matches("/dev/(stdout|stderr|fd/.*)|/proc/.*"));
  }

  private static Path realPath(Path file) throws IOException {
    return Files.exists(file)
        ? file.toRealPath()
        : directoryOf(file).toRealPath().resolve(file.getFileName());
  }

  private static Path directoryOf(Path file) {
    return Objects.requireNonNull(file.toAbsolutePath().getParent());
  }

  private static void requireNotOfStore(Path target, Path store) throws IOException {
    Path data = store.toRealPath();
    List<Path> files = new ArrayList<>(FileNames.contentOf(data));
    files.add(FileNames.lockOf(data));
    for (Path own : files) {
      boolean bothExist = Files.exists(own) && Files.exists(target);
      if (bothExist ? Files.isSameFile(own, target) : own.equals(target)) {
        throw new BadInputException(
            target + " is a file of the store; name another for the output");
      }
    }
  }

  private static void replace(Path target, Path store, Content content) throws IOException {
    boolean exists = Files.exists(target);
    if (exists && !Files.isWritable(target)) {
      throw new AccessDeniedException(target.toString());
    }
    Path partial = target.resolveSibling(".critstore-" + UUID.randomUUID() + ".tmp");
    partial.toFile().deleteOnExit(); // For Ctrl-C.
    try {
      // An empty file shows what the umask allows.
      PosixFileAttributes limit = rightsOf(exists ? target : Files.createFile(partial));
      Files.deleteIfExists(partial);
      AccessRights.createFileLike(partial, store);
      try (FileChannel channel = FileChannel.open(partial, WRITE, NOFOLLOW_LINKS)) {
        narrow(partial, limit);
        OutputStream out = buffered(Channels.newOutputStream(channel));
        content.writeTo(out);
        out.flush();
        channel.force(true);
      }
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
    syncDirectory(directoryOf(target));
  }

  private static OutputStream buffered(OutputStream out) {
    return new BufferedOutputStream(out, BUFFER_BYTES);
  }

  private static @Nullable PosixFileAttributes rightsOf(Path file) throws IOException {
    PosixFileAttributeView view = Files.getFileAttributeView(file, PosixFileAttributeView.class);
    return view == null ? null : view.readAttributes();
  }

  /** Takes from a file's group and others what another file does not give them. */
  private static void narrow(Path file, @Nullable PosixFileAttributes limit) throws IOException {
    PosixFileAttributes own = rightsOf(file);
    if (own == null || limit == null) {
      return;
    }
    boolean sameGroup = own.group().equals(limit.group());
    Set<PosixFilePermission> rights = new HashSet<>(own.permissions());
    rights.retainAll(limit.permissions());
    GROUP_TO_OTHERS.forEach(
        (group, others) -> {
          if (!sameGroup && !limit.permissions().contains(others)) {
            rights.remove(group);
          }
          if (!rights.contains(group)) {
            rights.remove(others); // Under an empty mask, those whom an ACL bars count as others.
          }
        });
    if (!rights.equals(own.permissions())) {
      Files.setPosixFilePermissions(file, rights);
    }
  }

  private static void syncDirectory(Path directory) throws IOException {
    try (FileChannel channel = FileChannel.open(directory, READ)) {
      channel.force(true);
    } catch (AccessDeniedException cannotOpen) {
      // So it is on Windows, and for a directory that may be written but not listed.
    }
  }

  /** The JDK's file exceptions name the temporary file, and often no cause. */
  private static String reason(IOException failure) {
    if (!(failure instanceof FileSystemException e)) {
      return String.valueOf(failure.getMessage());
    }
    return Objects.requireNonNullElse(
        e.getReason(),
        e instanceof AccessDeniedException ? "permission denied" : "no such file or directory");
  }
}
