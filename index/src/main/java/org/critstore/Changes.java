package org.critstore;

import java.util.function.Supplier;
import org.critstore.change.ChangeCursor;
import org.jspecify.annotations.Nullable;

/**
 * Walks the entries that differ between two snapshots, in key order: those that were added or
 * removed, that have expired, or that have another value, weight or deadline. With multiple values,
 * each pair that was added or removed is a change. For one thread at a time, and valid as long as
 * both snapshots are open.
 *
 * <p>A new one is on no change. The methods that use the current change throw {@link
 * IllegalStateException} if there is none, or if a move has failed.
 */
@SuppressWarnings("exports") // Users need not have the nullness annotations.
public final class Changes {
  private final Snapshot earlier;
  private final Snapshot later;
  private final ChangeCursor cursor;
  private boolean isOnChange;
  private boolean isMoving;

  Changes(Snapshot earlier, Snapshot later, Supplier<ChangeCursor> open) {
    this.earlier = earlier;
    this.later = later;
    cursor = guarded(open);
  }

  private <T extends @Nullable Object> T guarded(Supplier<T> read) {
    return earlier.guard.<T>read(() -> later.guard.<T>read(read));
  }

  /** Goes to the next change, and returns whether there is one. */
  public boolean next() {
    if (isMoving) {
      throw new IllegalStateException("a move has failed, so changes could be missed");
    }
    isOnChange = false;
    isMoving = true;
    isOnChange = guarded(cursor::next);
    isMoving = false;
    return isOnChange;
  }

  private <T extends @Nullable Object> T read(Supplier<T> part) {
    if (!isOnChange) {
      throw new IllegalStateException("there is no current change; call next");
    }
    return guarded(part);
  }

  public byte[] key() {
    return read(cursor::key);
  }

  /** Whether the later snapshot lacks the entry. Unlike {@link #newValue}, it reads no value. */
  public boolean isRemoved() {
    return read(cursor::isRemoved);
  }

  /** Null if the entry was added. */
  public byte @Nullable [] oldValue() {
    return this.<byte @Nullable []>read(cursor::oldValue);
  }

  /** Null if the entry was removed. */
  public byte @Nullable [] newValue() {
    return this.<byte @Nullable []>read(cursor::newValue);
  }
}
