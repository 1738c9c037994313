package org.critstore.engine.owner;

import java.nio.file.Path;
import org.critstore.storage.StorageException;
import org.jspecify.annotations.Nullable;

/** The first failure after which a store refuses writes. For any thread. */
public final class WriteFailure {
  private final Path store;
  private volatile @Nullable Throwable first;
  private volatile boolean reported;

  public WriteFailure(Path store) {
    this.store = store;
  }

  /** Needs no memory, but to log it. */
  public void note(Throwable cause) {
    synchronized (this) {
      if (first != null) {
        return;
      }
      first = cause;
    }
    try {
      Events.error(store, refusal(cause));
    } catch (OutOfMemoryError unlogged) {
      // The next write is told all the same.
    }
  }

  private static String refusal(Throwable cause) {
    return "writes are refused until the store is opened again, after this failure: "
        + (cause instanceof StorageException ? cause.getMessage() : cause);
  }

  /** For a failure that the caller is being told of. */
  public void noteReported(Throwable cause) {
    note(cause);
    reported = true;
  }

  public boolean exists() {
    return first != null;
  }

  /** Whether a name no longer leads to a file of the store. */
  public boolean isLostName() {
    return first instanceof StorageException known
        && known.kind() == StorageException.Kind.DISPLACED;
  }

  public void requireNone() {
    Throwable cause =
        first instanceof InternalError fault ? StorageException.mappingFault(store, fault) : first;
    if (cause != null) {
      reported = true;
      throw new StorageException(
          cause instanceof StorageException known ? known.kind() : StorageException.Kind.IO,
          refusal(cause),
          cause);
    }
  }

  /** Throws if there is a failure that no caller has been told of. */
  public void requireReported() {
    if (!reported) {
      requireNone();
    }
  }

  /** Throws the failure itself, if there is one. */
  public void rethrow() {
    Throwable cause = first;
    if (cause instanceof Error error) {
      throw error;
    } else if (cause instanceof RuntimeException exception) {
      throw exception;
    }
  }
}
