package org.critstore;

import java.util.Objects;
import java.util.function.Supplier;
import org.critstore.engine.WritableEngine;
import org.critstore.engine.WriteSession;
import org.critstore.storage.StorageException;
import org.jspecify.annotations.Nullable;

/** The guard of a transaction, and the guard around each write in it. */
final class WriteGuard extends WatchedGuard {
  private final WritableEngine engine;
  private final WriteSession session;
  private long writes;

  WriteGuard(WritableEngine engine, WriteSession session) {
    super(engine, session.watch());
    this.engine = engine;
    this.session = session;
  }

  /** Changes whenever any index of the transaction may have. */
  long writes() {
    return writes;
  }

  @Override
  void enter() {
    requireOpen();
    engine.noteUse();
  }

  /** A write that fails may be half done, so it rolls the whole transaction back. */
  <T> T write(Supplier<T> action) {
    writes++;
    return call(action);
  }

  /** The same for a call on the session that changes no index. */
  <T extends @Nullable Object> T call(Supplier<T> action) {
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

  void run(Runnable action) {
    write(
        () -> {
          action.run();
          return true;
        });
  }

  private RuntimeException abort(Throwable cause) {
    RuntimeException failure = Failures.translate(engine, cause);
    try {
      rollback(
          "the transaction was rolled back after a failure: "
              + Objects.requireNonNullElse(failure.getMessage(), failure));
    } catch (RuntimeException second) {
      failure.addSuppressed(second);
    }
    return failure;
  }

  void rollback(String reason) {
    if (end(reason)) {
      try {
        engine.rollback(session);
      } catch (StorageException e) {
        throw Failures.translate(e);
      }
    }
  }

  void commit() {
    requireOpen();
    if (!end("the transaction has ended")) {
      requireOpen(); // Another thread has just closed it.
    }
    try {
      engine.commit(session);
    } catch (RuntimeException | InternalError e) {
      throw Failures.translate(engine, e);
    }
  }
}
