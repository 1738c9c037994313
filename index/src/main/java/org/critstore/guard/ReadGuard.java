package org.critstore.guard;

import java.lang.invoke.VarHandle;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.critstore.engine.Engine;
import org.critstore.storage.MappingFaults;
import org.critstore.storage.page.HeaderWatch;
import org.jspecify.annotations.Nullable;

/**
 * The lifetime of a snapshot or a transaction, and the guard around each read in it.
 *
 * <p>A read takes no lock, so another thread may close the snapshot and reuse its pages meanwhile.
 * The read then yields nonsense or an exception, but it ends; and as the guard is checked again
 * afterwards, the caller sees neither.
 */
public class ReadGuard {
  private static final AtomicReferenceFieldUpdater<ReadGuard, @Nullable String> END_REASON =
      AtomicReferenceFieldUpdater.newUpdater(ReadGuard.class, String.class, "endReason");

  private final Engine engine;

  /** Tells whether another process reused the pages. Null where none can. */
  @Nullable HeaderWatch watch;

  /** Turns what the engine throws into the exceptions of the API. */
  final Function<Throwable, RuntimeException> failures;

  /** Null while the guard is open. */
  private volatile @Nullable String endReason;

  private @Nullable LeakWatch leakWatch;

  public ReadGuard(
      Engine engine, @Nullable HeaderWatch watch, Function<Throwable, RuntimeException> failures) {
    this.engine = engine;
    this.watch = watch;
    this.failures = failures;
  }

  /**
   * Has {@code release} run if nothing can reach this guard before it ends. Call it before the
   * guard is handed out. If it throws, it has run {@code release}.
   */
  public final void releaseIfDropped(String what, Runnable release) {
    try {
      leakWatch = LeakWatch.start(this, engine, what, release);
      VarHandle.releaseFence(); // Whichever thread ends the guard must see the watch.
    } catch (Error e) {
      release.run();
      throw e;
    }
  }

  /**
   * Adds to what {@link #releaseIfDropped} was given, if it was called. For one thread at a time.
   */
  public final void alsoReleaseIfDropped(Runnable further) {
    try {
      if (leakWatch != null) {
        leakWatch.alsoRun(further);
      }
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /** Returns whether this call was the one to end the guard. */
  public final boolean end(String reason) {
    try {
      boolean ended = END_REASON.compareAndSet(this, null, reason);
      if (ended && leakWatch != null) {
        leakWatch.cancel();
      }
      return ended;
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  public final boolean isOpen() {
    return endReason == null && !engine.isClosed();
  }

  public final void requireOpen() {
    String reason = endReason;
    if (reason != null) {
      throw new IllegalStateException(reason);
    }
    engine.requireOpen();
  }

  /** Call before a read. */
  public void enter() {
    requireOpen();
  }

  /** Call after a read, before its result is used. */
  public void confirm() {
    try {
      if (watch != null) {
        watch.requireIntact();
      }
    } catch (RuntimeException | InternalError e) {
      confirmOpen();
      throw failures.apply(e);
    }
    confirmOpen();
  }

  private void confirmOpen() {
    VarHandle.acquireFence();
    if (!isOpen()) {
      MappingFaults.take(); // The file may have been shortened under the read.
      requireOpen();
    }
  }

  /** For a read into the caller's array, which must not be left with another page's bytes. */
  public final void confirm(byte[] filled) {
    try {
      confirm();
    } catch (RuntimeException e) {
      Arrays.fill(filled, (byte) 0);
      throw e;
    }
  }

  /** What to throw for a {@link RuntimeException} or an {@link InternalError} from a read. */
  public final RuntimeException failure(Throwable cause) {
    confirm();
    return failures.apply(cause);
  }

  /** A guarded read. The hottest methods spell this out, so that they allocate nothing. */
  public <T extends @Nullable Object> T read(Supplier<T> action) {
    enter();
    T result;
    try {
      result = action.get();
    } catch (RuntimeException | InternalError e) {
      throw failure(e);
    }
    confirm();
    return result;
  }

  /** The same for a read that depends on one key alone. */
  public <T extends @Nullable Object> T readKey(byte[] key, Supplier<T> action) {
    return read(action);
  }

  /** The same for a read that copies what fits and returns the length, of one key or of any. */
  public int readInto(byte @Nullable [] key, ToIntFunction<byte[]> copy, byte[] into) {
    enter();
    int length;
    try {
      length = copy.applyAsInt(into);
    } catch (RuntimeException | InternalError e) {
      confirm(into);
      throw failure(e);
    }
    confirm(into);
    return length;
  }

  /** If so, each action that is guarded may be run again, and so all reads must be such actions. */
  public boolean isConcurrent() {
    return false;
  }

  /** An argument, in an array that stays as it is for as long as an action may run again. */
  public byte[] keep(byte[] argument) {
    return argument;
  }

  /** Counts the heap that an action holds for as long as it may run again. */
  public void count(int bytes) {}
}
