package org.critstore.guard;

import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.critstore.engine.Overlap;
import org.critstore.engine.WritableEngine;
import org.critstore.engine.WriteSession;
import org.critstore.engine.state.State;
import org.critstore.storage.StorageException;
import org.jspecify.annotations.Nullable;

/**
 * The guard of a transaction, and the guard around each write in it. Until a concurrent transaction
 * has the turn, its calls go into a {@link Script}.
 */
public final class WriteGuard extends ReadGuard {
  private final WritableEngine engine;
  private final WriteSession session;

  /** Null if it began with the turn. */
  private @Nullable Overlap overlap;

  /** Null once it has the turn. */
  private @Nullable Script script;

  private Runnable onTurn = () -> {};
  private boolean mayBeDropped;
  private boolean dependsOnTime;
  private boolean isCommitting;
  private @Nullable Loss loss;
  private long writes;

  /** Where a conflict was found, and whether the transaction needed the turn before its commit. */
  public record Loss(Place place, boolean wasEarly) {}

  public WriteGuard(
      WritableEngine engine, WriteSession session, Function<Throwable, RuntimeException> failures) {
    super(engine, session.watch(), failures);
    this.engine = engine;
    this.session = session;
  }

  /** Call first, if the session is that of an overlap. {@code parts} is as for {@link Script}. */
  public void startConcurrently(Overlap beside, UnaryOperator<Object> parts, Runnable onTurn) {
    overlap = beside;
    script = new Script(parts);
    this.onTurn = onTurn;
  }

  /** Has the transaction rolled back if nothing can reach this guard before it ends. */
  public void rollBackIfDropped() {
    releaseIfDropped("transaction", release(engine, session, overlap));
    mayBeDropped = true;
    if (script == null) {
      engine.gate().noteMayBeDropped();
    }
  }

  private static Runnable release(
      WritableEngine engine, WriteSession session, @Nullable Overlap overlap) {
    return overlap != null ? overlap::end : () -> engine.rollback(session);
  }

  /** Changes whenever any index of the transaction may have. */
  public long writes() {
    return writes;
  }

  /** Null unless it has lost a conflict. */
  public @Nullable Loss loss() {
    return loss;
  }

  @Override
  public boolean isConcurrent() {
    return script != null;
  }

  /** Has the calls repeated at the turn even if no commit has come between. */
  public void dependOnTime() {
    dependsOnTime = true;
  }

  @Override
  public void enter() {
    requireOpen();
    if (script == null) {
      engine.gate().noteUse();
    }
  }

  @Override
  public byte[] keep(byte[] argument) {
    count(argument.length);
    return script == null ? argument : argument.clone();
  }

  /** Takes the turn if that is too much. */
  @Override
  public void count(int bytes) {
    if (script != null) {
      script.count(bytes);
      if (!Objects.requireNonNull(overlap).tryHold(script.bytes())) {
        takeTurn();
      }
    }
  }

  /** Adds a read that has been made to the script, if there is one. */
  public void note(Place place, Supplier<?> read, @Nullable Object answer) {
    Script steps = script;
    if (steps != null) {
      read(
          () -> {
            steps.add(place, read, answer);
            return true;
          });
      count(0);
    }
  }

  /** Leaves a put to the time when a concurrent transaction has the turn. */
  void defer(Place place, Runnable put) {
    Objects.requireNonNull(script).defer(place, put);
  }

  /** Call before a read, which must see all puts. */
  void reveal(Place place) {
    if (script != null && script.hides(place)) {
      takeTurn();
    }
  }

  /** A write that fails may be half done, so it rolls the whole transaction back. */
  public <T> T write(Supplier<T> action) {
    return write(Place.INDEXES, action);
  }

  <T> T write(Place place, Supplier<T> action) {
    writes++;
    return call(place, action);
  }

  /** The same for a call on the session that changes no index. */
  public <T extends @Nullable Object> T call(Supplier<T> action) {
    return call(Place.INDEXES, action);
  }

  private <T extends @Nullable Object> T call(Place place, Supplier<T> action) {
    requireOpen();
    return script == null ? callInTurn(action) : callBeside(script, place, action);
  }

  private <T extends @Nullable Object> T callInTurn(Supplier<T> action) {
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
      throw abortAfter(e);
    } finally {
      engine.endOperation();
    }
  }

  private <T extends @Nullable Object> T callBeside(Script steps, Place place, Supplier<T> action) {
    T result;
    try {
      result = action.get();
      confirm();
      steps.add(
          place,
          () -> {
            writes++;
            return action.get();
          },
          result);
    } catch (Overlap.Outgrown halfDone) {
      takeTurn(true);
      writes++;
      return callInTurn(action);
    } catch (RuntimeException | InternalError e) {
      requireOpen(); // A close by another thread makes it fail in any way.
      throw abort(e);
    } catch (Error e) {
      throw abortAfter(e);
    }
    count(0);
    return result;
  }

  public void run(Runnable action) {
    write(
        () -> {
          action.run();
          return true;
        });
  }

  /** Pins the state of a concurrent transaction. */
  public State pin() {
    return Objects.requireNonNull(overlap).pinDraft();
  }

  /** Makes a concurrent transaction the open one, or rolls it back and throws. */
  public void takeTurn() {
    takeTurn(false);
  }

  private void takeTurn(boolean mustRepeat) {
    Script steps = script;
    if (steps == null) {
      return;
    }
    requireOpen();
    Overlap beside = Objects.requireNonNull(overlap);
    boolean isUndone;
    try {
      isUndone = beside.takeTurn(mustRepeat || dependsOnTime || steps.hasDeferred());
    } catch (RuntimeException | InternalError e) {
      requireOpen();
      throw abort(e);
    } catch (Error e) {
      throw abortAfter(e);
    }
    script = null;
    watch = session.watch();
    writes++;
    Place changed =
        this.<@Nullable Place>callInTurn(
            () -> {
              if (mayBeDropped && !isCommitting) {
                engine.gate().noteMayBeDropped();
              }
              onTurn.run();
              return isUndone ? steps.repeat() : null;
            });
    if (changed != null) {
      requireOpen();
      beside.noteConflict();
      loss = new Loss(changed, !isCommitting);
      throw abort(
          new StorageException(
              StorageException.Kind.CONFLICT,
              engine.path() + ": another commit changed what this transaction read of " + changed));
    }
  }

  /** Rolls back, and returns what to throw. */
  public RuntimeException abort(Throwable cause) {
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

  private Error abortAfter(Error error) {
    if (session.hasPages()) {
      engine.stopWriting(error); // It may have struck within the bookkeeping of pages.
    }
    rollback(
        error instanceof OutOfMemoryError
            ? "the transaction was rolled back for want of memory"
            : "the transaction was rolled back after a failure: " + error);
    return error;
  }

  public void rollback(String reason) {
    if (end(reason)) {
      try {
        if (overlap != null) {
          overlap.end();
        } else {
          engine.rollback(session);
        }
      } catch (StorageException e) {
        throw failures.apply(e);
      }
    }
  }

  /** Returns the number of the commit. */
  public long commit() {
    requireOpen();
    isCommitting = true;
    Overlap reader = script != null && !script.hasDeferred() ? overlap : null;
    if (reader == null || reader.hasChanges()) {
      reader = null;
      takeTurn();
    }
    if (!end("the transaction has ended")) {
      requireOpen(); // Another thread has just closed it.
    }
    try {
      return reader != null ? reader.commitReads() : engine.commit(session);
    } catch (RuntimeException | InternalError e) {
      throw failures.apply(e);
    }
  }
}
