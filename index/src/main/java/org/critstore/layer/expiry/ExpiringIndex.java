package org.critstore.layer.expiry;

import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import org.critstore.layer.Batches;
import org.critstore.layer.DamagedIndexException;
import org.critstore.layer.LargePut;
import org.critstore.layer.Layer;
import org.critstore.layer.ValueLayer;
import org.critstore.tree.EntryCursor;
import org.jspecify.annotations.Nullable;

/**
 * The entries that are alive at one time. Each value starts with its {@link Deadline}, and a second
 * index has exactly one key, the deadline and the entry's key, for each entry with a deadline. So
 * the expired entries are the start of that order, where they are counted and removed.
 */
public final class ExpiringIndex extends ValueLayer {
  private static final long ABSENT = -1;

  /** A writer removes up to twice as many as it adds, so it cannot outrun the removal. */
  private static final int PUTS_BETWEEN_REMOVALS = 32;

  private final Layer order;
  private long now;
  private byte[] firstAlive;

  /** False once a put has removed the last, as nothing more expires at this time. */
  private boolean mayHaveExpired;

  public ExpiringIndex(Layer entries, Layer order, long now) {
    super(entries);
    this.order = order;
    startOver(now);
  }

  /** Call after changes were undone, or to go on at a later time. */
  public void startOver(long time) {
    now = Deadline.clamp(time);
    firstAlive = Deadline.firstAfter(time);
    mayHaveExpired = true;
  }

  @Override
  protected byte @Nullable [] decode(byte[] stored) {
    long deadline = Deadline.read(stored, stored.length);
    return deadline <= now
        ? null
        : Arrays.copyOfRange(stored, Deadline.sizeOf(deadline), stored.length);
  }

  @Override
  protected int decode(ToIntFunction<byte[]> stored, byte[] buffer, byte[] into) {
    int size = stored.applyAsInt(buffer);
    long deadline = size < 0 ? ABSENT : Deadline.read(buffer, size);
    return deadline <= now
        ? -1
        : copyAfterHead(Deadline.sizeOf(deadline), size, stored, buffer, into);
  }

  @Override
  public @Nullable InputStream open(byte[] key) {
    long deadline = storedDeadline(key);
    return deadline <= now ? null : Layer.openAt(entries, key, Deadline.sizeOf(deadline));
  }

  /** {@link Deadline#NEVER} also if the key is absent. */
  public long deadline(byte[] key) {
    long deadline = storedDeadline(key);
    return deadline <= now ? Deadline.NEVER : deadline;
  }

  private long storedDeadline(byte[] key) {
    byte[] start = new byte[Deadline.SIZE];
    int length = entries.get(key, start);
    return length < 0 ? ABSENT : Deadline.read(start, length);
  }

  @Override
  public long size() {
    return entries.size() - order.rank(firstAlive);
  }

  @Override
  public long rank(byte[] key) {
    return entries.rank(key) - expiredBelow(key);
  }

  /** Reads the keys that have expired and are still stored, of which there are usually few. */
  private long expiredBelow(byte[] bound) {
    long count = 0;
    // One byte more than the bound has decides any comparison with it.
    byte[] start = new byte[Deadline.SIZE + Math.min(bound.length, MAX_KEY_LENGTH) + 1];
    for (EntryCursor expired = order.cursor(null, firstAlive); expired.next(); ) {
      int end = Math.max(Deadline.SIZE, Math.min(expired.key(start), start.length));
      if (Arrays.compareUnsigned(start, Deadline.SIZE, end, bound, 0, bound.length) < 0) {
        count++;
      }
    }
    return count;
  }

  @Override
  public EntryCursor cursor(byte @Nullable [] from, byte @Nullable [] to) {
    return new LiveEntries(entries.cursor(from, to));
  }

  @Override
  public void put(byte[] key, byte[] value) {
    put(key, value, Deadline.NEVER);
  }

  @Override
  public void update(byte[] key, byte[] value) {
    put(key, value, deadline(key));
  }

  /** A deadline that has passed removes the key. */
  public void put(byte[] key, byte[] value, long deadline) {
    if (deadline <= now) {
      remove(key);
      return;
    }
    long old = storedDeadline(key);
    if (old != deadline) {
      unschedule(key, old);
      if (deadline != Deadline.NEVER) {
        order.put(Deadline.before(deadline, key), NO_BYTES);
      }
    }
    entries.put(key, Deadline.before(deadline, value));
    if (mayHaveExpired && deadline != Deadline.NEVER && isTurnToRemove(key, deadline)) {
      mayHaveExpired = removeExpired(2 * PUTS_BETWEEN_REMOVALS);
    }
  }

  @Override
  public LargePut planLargePut(byte[] key) {
    long old = storedDeadline(key);
    return entries
        .planLargePut(key)
        .then(Deadline.before(Deadline.NEVER, NO_BYTES), () -> unschedule(key, old));
  }

  /** By chance, as a process may live for only one put. Equal runs still give equal files. */
  private static boolean isTurnToRemove(byte[] key, long deadline) {
    long hash = (Arrays.hashCode(key) + deadline) * 0x9E3779B97F4A7C15L;
    return (hash >>> 40) % PUTS_BETWEEN_REMOVALS == 0;
  }

  private void unschedule(byte[] key, long deadline) {
    if (deadline != ABSENT && deadline != Deadline.NEVER) {
      order.remove(Deadline.before(deadline, key));
    }
  }

  @Override
  public boolean remove(byte[] key) {
    long deadline = storedDeadline(key);
    unschedule(key, deadline);
    return deadline != ABSENT && entries.remove(key) && deadline > now;
  }

  @Override
  public long removeRange(byte @Nullable [] from, byte @Nullable [] to) {
    long expiredBefore = order.rank(firstAlive);
    if (from == null && to == null) {
      order.removeRange(null, null);
    } else if (order.cursor().next()) {
      forEachScheduled(from, to, order::remove);
    }
    return entries.removeRange(from, to) - (expiredBefore - order.rank(firstAlive));
  }

  /** Gives the keys that the entries of a range have in the order of deadlines, and may write. */
  private void forEachScheduled(
      byte @Nullable [] from, byte @Nullable [] to, Consumer<byte[]> action) {
    byte[] start = new byte[Deadline.SIZE];
    Batches.forEach(
        entries,
        from,
        to,
        cursor -> Deadline.before(Deadline.read(start, cursor.value(start)), cursor.key()),
        scheduled -> {
          if (Deadline.read(scheduled, scheduled.length) != Deadline.NEVER) {
            action.accept(scheduled);
          }
        });
  }

  /**
   * The keys that are alive now and have expired at the other's time; or null if they take more
   * than about so much heap.
   */
  public @Nullable List<byte[]> expiringBy(ExpiringIndex later, int maxBytes) {
    List<byte[]> keys = new ArrayList<>();
    long bytes = 0;
    for (EntryCursor due = order.cursor(firstAlive, later.firstAlive);
        now < later.now && due.next(); ) {
      keys.add(keyOf(due.key()));
      bytes += Batches.BYTES_BESIDE_KEY + 3L * due.keyLength();
      if (bytes > maxBytes) {
        return null;
      }
    }
    return keys;
  }

  /** Whether any entry has expired and is still stored. */
  public boolean hasExpired() {
    return order.cursor(null, firstAlive).next();
  }

  /** Removes at most {@code limit} expired entries, and returns whether there may be more. */
  public boolean removeExpired(int limit) {
    List<byte[]> due = new ArrayList<>();
    int bytes = 0;
    for (EntryCursor expired = order.cursor(null, firstAlive);
        due.size() < limit && bytes < Batches.BYTES && expired.next(); ) {
      due.add(expired.key());
      bytes += expired.keyLength();
    }
    for (byte[] scheduled : due) {
      if (isCurrent(scheduled)) {
        entries.remove(keyOf(scheduled));
      }
    }
    if (!due.isEmpty()) {
      order.clearRange(null, EntryCursor.successor(due.get(due.size() - 1)));
    }
    return due.size() == limit || bytes >= Batches.BYTES;
  }

  /** Always, unless the index is damaged. */
  private boolean isCurrent(byte[] scheduled) {
    long deadline = Deadline.read(scheduled, scheduled.length);
    return deadline != Deadline.NEVER && deadline == storedDeadline(keyOf(scheduled));
  }

  private static byte[] keyOf(byte[] scheduled) {
    return Arrays.copyOfRange(scheduled, Deadline.SIZE, scheduled.length);
  }

  @Override
  public void verify() {
    entries.verify();
    AtomicLong unmatched = new AtomicLong(order.size());
    forEachScheduled(
        null,
        null,
        scheduled -> {
          if (order.get(scheduled, NO_BYTES) != 0) {
            throw new DamagedIndexException("an entry is missing from the order of deadlines");
          }
          unmatched.decrementAndGet();
        });
    if (unmatched.get() != 0) {
      throw new DamagedIndexException("the order of deadlines has one that no entry has");
    }
  }

  @Override
  public void rebuild() {
    order.removeRange(null, null);
    forEachScheduled(null, null, scheduled -> order.put(scheduled, NO_BYTES));
  }

  private final class LiveEntries extends Decoding {
    private final Predicate<EntryCursor> isAlive = Deadline.isAliveAt(now);

    LiveEntries(EntryCursor below) {
      super(below);
    }

    @Override
    protected boolean arrive(boolean found, boolean forward) {
      boolean onEntry = found;
      while (onEntry && !isAlive.test(below)) {
        onEntry = forward ? below.next() : below.previous();
      }
      return super.arrive(onEntry, forward);
    }

    /** From that rank among the stored entries, it steps once for each expired one below. */
    @Override
    public boolean seekRank(long rank) {
      boolean found = below.seekRank(rank);
      long steps = found ? expiredBelow(below.key()) : 0;
      for (found = arrive(found, true); found && steps > 0; steps--) {
        found = next();
      }
      return found;
    }
  }
}
