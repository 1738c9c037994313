package org.critstore.guard;

import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.critstore.engine.WritableEngine;
import org.critstore.engine.WriteSession;
import org.critstore.storage.StorageException;
import org.jspecify.annotations.Nullable;

/** The guard of a transaction, and the guard around each write in it. */
public final class WriteGuard extends ReadGuard {
  private final WritableEngine engine;
  private final WriteSession session;
  private long writes;

  public WriteGuard(
      WritableEngine engine, WriteSession session, Function<Throwable, RuntimeException> failures) {
    super(engine, session.watch(), failures);
    this.engine = engine;
    this.session = session;
  }

  /** Changes whenever any index of the transaction may have. */
  public long writes() {
    return writes;
  }

  @Override
  public void enter() {
    requireOpen();
    engine.noteUse();
  }

  /** A write that fails may be half done, so it rolls the whole transaction back. */
  public <T> T write(Supplier<T> action) {
    writes++;
    return call(action);
  }

  /** The same for a call on the session that changes no index. */
  public <T extends @Nullable Object> T call(Supplier<T> action) {
    requireOpen();
    try {
      engine.startOperation();
    } catch (StorageException e) {
      throw abort(e);
    }
    try {
      requireOpen(); // If another thread closed it meanwhile, the pages are the next one's.
      return action.get();
    } catch (RuntimeException | InternalError e) {
      throw abort(e);
    } catch (Error e) {
      if (session.hasPages()) {
        engine.stopWriting(e); // It may have struck within the bookkeeping of pages.
      }
      rollback(
          e instanceof OutOfMemoryError
              ? "the transaction was rolled back for want of memory"
              : "the transaction was rolled back after a failure: " + e);
      throw e;
    } finally {
      engine.endOperation();
    }
  }

  public void run(Runnable action) {
    write(
        () -> {
          action.run();
          return true;
        });
  }

  private RuntimeException abort(Throwable cause) {
    RuntimeException failure = failures.apply(cause);
    try {
      rollback(
          "the transaction was rolled back after a failure: "
              + Objects.requireNonNullElse(failure.getMessage(), failure));
    } catch (RuntimeException second) {
      failure.addSuppressed(second);
    }
    return failure;
  }

  public void rollback(String reason) {
    if (end(reason)) {
      try {
        engine.rollback(session);
      } catch (StorageException e) {
        throw failures.apply(e);
      }
    }
  }

  public void commit() {
    requireOpen();
    if (!end("the transaction has ended")) {
      requireOpen(); // Another thread has just closed it.
    }
    try {
      engine.commit(session);
    } catch (RuntimeException | InternalError e) {
      throw failures.apply(e);
    }
  }
}
