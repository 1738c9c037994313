package org.critstore;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.function.Supplier;
import org.critstore.engine.Engine;
import org.critstore.storage.MappingFaults;
import org.critstore.storage.page.HeaderWatch;
import org.critstore.storage.version.Version;
import org.jspecify.annotations.Nullable;

/**
 * The lifetime of a snapshot or a transaction, and the guard around each read in it.
 *
 * <p>A read takes no lock, so another thread may close the snapshot and reuse its pages meanwhile.
 * The read then yields nonsense or an exception, but it ends; and as the guard is checked again
 * afterwards, the caller sees neither.
 */
class ReadGuard {
  private static final VarHandle END_REASON = endReasonHandle();

  private final Engine engine;

  /** Null while the guard is open. */
  private volatile @Nullable String endReason;

  private volatile @Nullable LeakWatch leakWatch;

  ReadGuard(Engine engine) {
    this.engine = engine;
  }

  /** The guard of a snapshot. */
  static ReadGuard of(Engine engine, Version version) {
    HeaderWatch watch = version.watch();
    return watch == null ? new ReadGuard(engine) : new WatchedGuard(engine, watch);
  }

  private static VarHandle endReasonHandle() {
    try {
      return MethodHandles.lookup().findVarHandle(ReadGuard.class, "endReason", String.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("ReadGuard.endReason", e);
    }
  }

  /**
   * Has {@code release} run if nothing can reach this guard before it ends. Call it before the
   * guard is handed out. If it throws, it has run {@code release}.
   */
  final void releaseIfDropped(String what, Runnable release) {
    try {
      leakWatch = new LeakWatch(this, engine, what, release);
    } catch (Error e) {
      release.run();
      throw e;
    }
  }

  /** Adds to what {@link #releaseIfDropped} was given, if it was called. */
  final void alsoReleaseIfDropped(Runnable release) {
    LeakWatch watch = leakWatch;
    if (watch != null) {
      watch.alsoRun(release);
    }
  }

  /** Returns whether this call was the one to end the guard. */
  final boolean end(String reason) {
    try {
      boolean ended = END_REASON.compareAndSet(this, (String) null, reason);
      LeakWatch watch = leakWatch;
      if (ended && watch != null) {
        watch.cancel();
      }
      return ended;
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  final boolean isOpen() {
    return endReason == null && !engine.isClosed();
  }

  final void requireOpen() {
    String reason = endReason;
    if (reason != null) {
      throw new IllegalStateException(reason);
    }
    engine.requireOpen();
  }

  /** Call before a read. */
  void enter() {
    requireOpen();
  }

  /** Call after a read, before its result is used. */
  void confirm() {
    VarHandle.acquireFence();
    if (!isOpen()) {
      MappingFaults.take(); // The file may have been shortened under the read.
      requireOpen();
    }
  }

  /** For a read into the caller's array, which must not be left with another page's bytes. */
  final void confirm(byte[] filled) {
    try {
      confirm();
    } catch (RuntimeException e) {
      Arrays.fill(filled, (byte) 0);
      throw e;
    }
  }

  /** What to throw for a {@link RuntimeException} or an {@link InternalError} from a read. */
  final RuntimeException failure(Throwable cause) {
    confirm();
    return Failures.translate(engine, cause);
  }

  /** A guarded read. The hottest methods spell this out, so that they allocate nothing. */
  final <T extends @Nullable Object> T read(Supplier<T> action) {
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
}
