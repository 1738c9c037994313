package org.critstore.storage;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A failure below the public API, which turns each {@link Kind} into an exception of its own. */
public final class StorageException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** What the caller can do about a failure differs by kind. */
  public enum Kind {
    IO,
    /** A file lost its name under the writer, whose own state is sound. */
    DISPLACED,
    CORRUPT,
    LOCKED,
    CONFLICT,
    NOT_FOUND,
    UNSUPPORTED_FORMAT
  }

  private final Kind kind;

  public StorageException(Kind kind, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.kind = kind;
  }

  public StorageException(Kind kind, String message) {
    this(kind, message, null);
  }

  /** The operating system refused to {@code action}, a verb, the file. */
  public static StorageException io(String action, Path file, IOException cause) {
    return new StorageException(
        Kind.IO, "cannot " + action + " " + file + ": " + reason(cause), cause);
  }

  public static StorageException lockedByWriter(Path file) {
    return new StorageException(
        Kind.LOCKED, file + " is locked by another writer; close that one, or open it read-only");
  }

  public static StorageException takenOver(Path file) {
    return new StorageException(
        Kind.LOCKED,
        file
            + " was opened by another writer after this one lost its lock; that one has every"
            + " commit that returned, so close this one");
  }

  /** For a write that would take the room that removing entries needs. */
  public static StorageException diskFull(Path file) {
    return io(
        "write",
        file,
        new IOException("No space left on device; what remains is kept for removing entries"));
  }

  public static StorageException displaced(Path file) {
    return new StorageException(
        Kind.DISPLACED,
        file
            + " was deleted, moved or replaced while the store was open; until the store is closed,"
            + " backup can rescue its contents");
  }

  public static StorageException corrupt(Path file, String problem) {
    return new StorageException(Kind.CORRUPT, file + ": " + problem);
  }

  public static StorageException corrupt(Path file, int page, String problem) {
    return corrupt(file, "page " + Integer.toUnsignedString(page) + " is damaged: " + problem);
  }

  /**
   * For an index or a length that came out of bounds. A page from the file is checked only so far
   * that reading it is safe; a change that trusts its keys and crit bits to agree can go astray.
   */
  public static StorageException inconsistent(Path file, Throwable cause) {
    return new StorageException(
        Kind.CORRUPT,
        file + ": a page is inconsistent though its checksum is right; verify can name it",
        cause);
  }

  public Kind kind() {
    return kind;
  }

  /** For the {@link InternalError} of a read through a mapping. */
  public static StorageException mappingFault(Path file, Throwable cause) {
    return new StorageException(
        Kind.CORRUPT,
        file + ": a mapped page cannot be read; the file was cut off, or the disk failed",
        cause);
  }

  private static String reason(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return "No such file or directory";
    }
    if (cause instanceof AccessDeniedException) {
      return "Permission denied";
    }
    String reason = cause instanceof FileSystemException e ? e.getReason() : cause.getMessage();
    return reason == null ? cause.toString() : reason;
  }
}
