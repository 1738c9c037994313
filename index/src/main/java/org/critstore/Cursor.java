package org.critstore;

import java.time.Instant;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToIntBiFunction;
import org.critstore.guard.Bookmark;
import org.critstore.guard.ReadGuard;
import org.critstore.guard.WriteGuard;
import org.critstore.layer.multi.MultiValueIndex;
import org.critstore.layer.multi.PairCursor;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.leaf.ReadAheadBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Walks the entries of a {@link KeyRange} in either direction. For one thread at a time, and valid
 * as long as its snapshot or transaction is open.
 *
 * <p>A new cursor is on no entry: {@link #next} goes to the range's first and {@link #previous} to
 * its last. A move that returns false leaves it just past that end, from where the opposite move
 * comes back. In a transaction each move starts from the cursor's key and sees all writes so far.
 * The methods that use the current entry throw {@link IllegalStateException} if there is none. A
 * move that throws closes the cursor.
 */
@SuppressWarnings("exports") // Users need not have the nullness annotations.
public final class Cursor implements AutoCloseable {
  private final Index index;
  private final ReadGuard guard;

  /** Has a key of its own for each entry. In a transaction it is a {@link Bookmark}. */
  private EntryCursor distinct;

  /** The same, or the pairs over it. */
  private EntryCursor cursor;

  /** The short way for most steps and reads. Empty where each needs a guard, and once closed. */
  private final ReadAheadBuffer buffer;

  /** The index's own cursor if a key may have several values. Null once closed. */
  private @Nullable PairCursor pairs;

  private boolean closed;

  /** Call within a guarded read. {@code writes} is null in a snapshot. */
  Cursor(Index index, KeyRange range, @Nullable WriteGuard writes) {
    this.index = index;
    guard = index.guard;
    start(range, writes);
    buffer = cursor.readAhead();
  }

  /** Goes back to no entry, as a concurrent transaction does before it repeats its moves. */
  void start(KeyRange range, @Nullable WriteGuard writes) {
    MultiValueIndex multiple = index.layers.pairs;
    EntryCursor own =
        multiple == null
            ? index.view.cursor(range.from, range.to)
            : multiple.storedCursor(range.from, range.to);
    distinct = writes == null ? own : new Bookmark(writes, own);
    pairs = multiple == null ? null : new PairCursor(multiple.stored(), distinct);
    cursor = pairs == null ? distinct : pairs;
  }

  /** Goes to the next higher entry of the range, and returns whether there is one. */
  public boolean next() {
    return (guard.isOpen() && buffer.next()) || stepsInCopyOfPairs(true) || move(EntryCursor::next);
  }

  private boolean stepsInCopyOfPairs(boolean forward) {
    return pairs != null && guard.isOpen() && pairs.stepInCopy(forward);
  }

  /** Goes to the next lower entry of the range, and returns whether there is one. */
  public boolean previous() {
    return (guard.isOpen() && buffer.previous())
        || stepsInCopyOfPairs(false)
        || move(EntryCursor::previous);
  }

  /** Goes to the first entry of the range at or above the key, and returns whether there is one. */
  public boolean seek(byte[] key) {
    byte[] kept = guard.keep(Objects.requireNonNull(key, "key"));
    return move(at -> at.startAt(kept));
  }

  /**
   * Goes to the first entry of the range that has a higher key, or this key and a value at or above
   * this one, and returns whether there is one.
   */
  public boolean seek(byte[] key, byte[] value) {
    Objects.requireNonNull(key, "key");
    Objects.requireNonNull(value, "value");
    if (pairs != null) {
      byte[] keptKey = guard.keep(key);
      byte[] keptValue = guard.keep(value);
      return move(at -> ((PairCursor) at).seekPair(keptKey, keptValue));
    }
    return seek(key)
        && (!Arrays.equals(key(), key) || Arrays.compareUnsigned(value(), value) >= 0 || next());
  }

  /** Like {@link #next}, but passes the further values of the current key. */
  public boolean nextKey() {
    return (pairs == null || !cursor.isOnEntry()) ? next() : move(at -> at.seekAbove(at.key()));
  }

  /** Like {@link #previous}, but passes the earlier values of the current key. */
  public boolean previousKey() {
    return (pairs == null || !cursor.isOnEntry()) ? previous() : move(at -> at.seekBelow(at.key()));
  }

  /** When the current entry expires; null if it never does. */
  public @Nullable Instant deadline() {
    return index.deadline(key());
  }

  /** The current key's weight, as {@link Index#weight} gives it. */
  public long weight() {
    return index.weight(key());
  }

  /** The current key, even if the transaction has since removed it. */
  public byte[] key() {
    byte[] key = guard.isOpen() ? buffer.key() : null;
    return key != null ? key : read(EntryCursor::key);
  }

  /**
   * Copies as much of the key as fits to the start of {@code into}, allocating nothing.
   *
   * @return the key's whole length
   */
  public int key(byte[] into) {
    int length = guard.isOpen() ? buffer.key(into) : ReadAheadBuffer.UNKNOWN;
    return length != ReadAheadBuffer.UNKNOWN ? length : copy(EntryCursor::key, into);
  }

  /**
   * A copy of the value as it is now.
   *
   * @throws IllegalStateException if the transaction has removed the entry
   */
  public byte[] value() {
    byte[] value = guard.isOpen() ? buffer.value() : null;
    return value != null ? value : read(EntryCursor::value);
  }

  /**
   * Copies as much of the value as fits to the start of {@code into}, allocating nothing.
   *
   * @return the value's whole length
   */
  public int value(byte[] into) {
    int length = guard.isOpen() ? buffer.value(into) : ReadAheadBuffer.UNKNOWN;
    return length != ReadAheadBuffer.UNKNOWN ? length : copy(EntryCursor::value, into);
  }

  /**
   * Removes the current entry. The next move goes to one of its neighbours.
   *
   * @throws UnsupportedOperationException in a snapshot
   */
  public void remove() {
    enter();
    if (!(index instanceof MutableIndex mutable)) {
      throw new UnsupportedOperationException("a snapshot is read-only; remove in a transaction");
    }
    enterEntry();
    byte[] key = key();
    if (!(pairs == null ? mutable.remove(key) : mutable.remove(key, pairs.valueEvenIfRemoved()))) {
      throw Bookmark.removed();
    }
  }

  /** A cursor holds nothing that its snapshot or transaction does not. */
  @Override
  public void close() {
    closed = true;
    pairs = null;
    buffer.close();
  }

  /**
   * A move that stopped halfway leaves no place to go on from without skipping entries, and one
   * that was not confirmed may have filled the buffer from another page. So a failure closes.
   */
  private boolean move(Predicate<EntryCursor> move) {
    enter();
    if (guard.isConcurrent()) {
      return moveConcurrently(move);
    }
    try {
      boolean found = move.test(cursor);
      guard.confirm();
      return found;
    } catch (RuntimeException | InternalError e) {
      close();
      throw guard.failure(e);
    } catch (Error e) {
      close();
      throw e;
    }
  }

  /** The answer that must stay the same is where it arrives. */
  private boolean moveConcurrently(Predicate<EntryCursor> move) {
    try {
      return guard.<byte @Nullable []>read(() -> move.test(cursor) ? distinct.key() : null) != null;
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  private byte[] read(Function<EntryCursor, byte[]> part) {
    enterEntry();
    return guard.read(() -> part.apply(cursor));
  }

  private int copy(ToIntBiFunction<EntryCursor, byte[]> part, byte[] into) {
    enterEntry();
    if (guard.isConcurrent()) {
      return guard.readInto(null, start -> part.applyAsInt(cursor, start), into);
    }
    int length;
    try {
      length = part.applyAsInt(cursor, into);
    } catch (RuntimeException | InternalError e) {
      guard.confirm(into);
      throw guard.failure(e);
    }
    guard.confirm(into);
    return length;
  }

  private void enter() {
    if (closed) {
      throw new IllegalStateException("the cursor is closed, or a move of it failed");
    }
    guard.enter();
  }

  private void enterEntry() {
    enter();
    if (!cursor.isOnEntry()) {
      throw new IllegalStateException("the cursor is on no entry; call next, previous or seek");
    }
  }
}
