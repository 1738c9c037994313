package org.critstore;

import java.nio.file.Path;
import java.util.function.Function;
import java.util.function.Supplier;
import org.critstore.engine.Engine;
import org.critstore.layer.DamagedIndexException;
import org.critstore.storage.StorageException;

/** Turns what the layers below throw into the exceptions of the API. */
record Failures(Engine engine) implements Function<Throwable, RuntimeException> {
  /** Carries an exception of the user's own through the engine, which would take it for damage. */
  private static final class ThrownByCallback extends RuntimeException {
    private static final long serialVersionUID = 1;

    ThrownByCallback(RuntimeException thrown) {
      super(thrown);
    }
  }

  /**
   * Runs the user's code within a call whose failure is translated. An {@link InternalError} is not
   * taken as the user's: JDK 17 may deliver that of a failed read of the mapping this late.
   */
  static void runCallback(Runnable callback) {
    try {
      callback.run();
    } catch (RuntimeException e) {
      throw new ThrownByCallback(e);
    }
  }

  /** Runs an action on the files of a store that has no open engine. */
  static <T> T translating(Path store, Supplier<T> action) {
    try {
      return action.get();
    } catch (RuntimeException | InternalError e) {
      throw translate(store, e);
    }
  }

  /** For a {@link RuntimeException} or an {@link InternalError} from a call on the engine. */
  @Override
  public RuntimeException apply(Throwable failure) {
    RuntimeException known = translate(engine.path(), failure);
    // What a later writer has changed looks like damage to the one that it fenced off.
    return known instanceof CorruptStoreException && engine.isTakenOver()
        ? translate(StorageException.takenOver(engine.path()))
        : known;
  }

  private static RuntimeException translate(Path store, Throwable failure) {
    if (failure instanceof ThrownByCallback && failure.getCause() instanceof RuntimeException e) {
      return e;
    }
    if (failure instanceof StorageException e) {
      return translate(e);
    }
    if (failure instanceof DamagedIndexException e) {
      return new CorruptStoreException(store + " is damaged: " + e.getMessage(), e);
    }
    if (failure instanceof IndexOutOfBoundsException
        || failure instanceof NegativeArraySizeException) {
      return translate(StorageException.inconsistent(store, failure));
    }
    if (failure instanceof RuntimeException e) {
      return e;
    }
    return translate(StorageException.mappingFault(store, failure));
  }

  private static StoreException translate(StorageException failure) {
    String message = String.valueOf(failure.getMessage());
    Throwable cause = failure.getCause() != null ? failure.getCause() : failure;
    return switch (failure.kind()) {
      case IO, DISPLACED -> new StoreException(message, cause);
      case CORRUPT -> new CorruptStoreException(message, cause);
      case LOCKED -> new StoreLockedException(message, cause);
      case CONFLICT -> new ConflictException(message);
      case NOT_FOUND -> new StoreNotFoundException(message, cause);
      case UNSUPPORTED_FORMAT -> new UnsupportedFormatException(message, cause);
    };
  }
}
