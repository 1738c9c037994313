package org.critstore.layer.expiry;

import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import org.critstore.layer.DamagedIndexException;
import org.critstore.layer.LargePut;
import org.critstore.layer.Layer;
import org.critstore.layer.LayerCursor;
import org.critstore.tree.EntryCursor;
import org.jspecify.annotations.Nullable;

/**
 * The entries that are alive at one time. Each value starts with its {@link Deadline}, and a second
 * index has exactly one key, the deadline and the entry's key, for each entry with a deadline. So
 * the expired entries are the start of that order, where they are counted and removed.
 */
public final class ExpiringIndex implements Layer {
  private static final byte[] NO_BYTES = {};
  private static final long ABSENT = -1;
  private static final int SHORT_VALUE = 256;

  /** A batch ends with so many keys, or once they have so many bytes. */
  private static final int BATCH = 256;

  private static final int BATCH_BYTES = 1 << 20;

  /** A writer removes up to twice as many as it adds, so it cannot outrun the removal. */
  private static final int PUTS_BETWEEN_REMOVALS = 32;

  private final Layer entries;
  private final Layer order;
  private final long now;

  private final byte[] firstAlive;

  /** False once a put has removed the last, as nothing more expires at this time. */
  private boolean mayHaveExpired = true;

  public ExpiringIndex(Layer entries, Layer order, long now) {
    this.entries = entries;
    this.order = order;
    this.now = Deadline.clamp(now);
    firstAlive = Deadline.firstAfter(now);
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    return alive(entries.get(key));
  }

  @Override
  public byte[] @Nullable [] getAll(byte[][] keys) {
    byte[] @Nullable [] values = entries.getAll(keys);
    for (int i = 0; values != null && i < values.length; i++) {
      values[i] = alive(values[i]);
    }
    return values;
  }

  private byte @Nullable [] alive(byte @Nullable [] stored) {
    return stored == null || Deadline.read(stored, stored.length) <= now ? null : valueOf(stored);
  }

  private static byte[] valueOf(byte[] stored) {
    int start = Deadline.sizeOf(Deadline.read(stored, stored.length));
    return Arrays.copyOfRange(stored, start, stored.length);
  }

  @Override
  public int get(byte[] key, byte[] into) {
    return copyIfAlive(start -> entries.get(key, start), into);
  }

  /** Like {@link #get(byte[], byte[])}, given a function that does so for the stored value. */
  private int copyIfAlive(ToIntFunction<byte[]> stored, byte[] into) {
    byte[] start = new byte[Deadline.SIZE + Math.min(into.length, SHORT_VALUE)];
    int length = stored.applyAsInt(start);
    long deadline = length < 0 ? ABSENT : Deadline.read(start, length);
    if (deadline <= now) {
      return -1;
    }
    int valueAt = Deadline.sizeOf(deadline);
    int copied = Math.min(length - valueAt, into.length);
    if (valueAt + copied > start.length) {
      start = new byte[valueAt + copied];
      length = stored.applyAsInt(start);
    }
    System.arraycopy(start, valueAt, into, 0, copied);
    return length - valueAt;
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

  private static long deadlineAt(EntryCursor cursor, byte[] start) {
    return Deadline.read(start, cursor.value(start));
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
      schedule(key, deadline);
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

  private void schedule(byte[] key, long deadline) {
    if (deadline != Deadline.NEVER) {
      order.put(Deadline.before(deadline, key), NO_BYTES);
    }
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
    } else if (hasDeadlines()) {
      forEachEntry(from, to, this::unschedule);
    }
    return entries.removeRange(from, to) - (expiredBefore - order.rank(firstAlive));
  }

  /** Gives keys and deadlines, read in batches so that the action may write. */
  private void forEachEntry(
      byte @Nullable [] from, byte @Nullable [] to, BiConsumer<byte[], Long> action) {
    byte[] start = new byte[Deadline.SIZE];
    long[] deadlines = new long[BATCH];
    byte[] next = from;
    do {
      EntryCursor cursor = entries.cursor(next, to);
      List<byte[]> keys = new ArrayList<>();
      for (int bytes = 0;
          cursor.next() && keys.size() < BATCH && bytes < BATCH_BYTES;
          bytes += cursor.keyLength()) {
        deadlines[keys.size()] = deadlineAt(cursor, start);
        keys.add(cursor.key());
      }
      next = cursor.isOnEntry() ? EntryCursor.successor(keys.get(keys.size() - 1)) : null;
      for (int i = 0; i < keys.size(); i++) {
        action.accept(keys.get(i), deadlines[i]);
      }
    } while (next != null);
  }

  public boolean hasDeadlines() {
    return order.cursor().next();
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
        due.size() < limit && bytes < BATCH_BYTES && expired.next(); ) {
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
    return due.size() == limit || bytes >= BATCH_BYTES;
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
    long unmatched = order.size();
    byte[] start = new byte[Deadline.SIZE];
    for (EntryCursor cursor = entries.cursor(); cursor.next(); ) {
      long deadline = deadlineAt(cursor, start);
      if (deadline != Deadline.NEVER) {
        unmatched--;
        if (order.get(Deadline.before(deadline, cursor.key()), NO_BYTES) != 0) {
          throw new DamagedIndexException("an entry is missing from the order of deadlines");
        }
      }
    }
    if (unmatched != 0) {
      throw new DamagedIndexException("the order of deadlines has one that no entry has");
    }
  }

  @Override
  public void rebuild() {
    order.removeRange(null, null);
    forEachEntry(null, null, this::schedule);
  }

  private final class LiveEntries extends LayerCursor {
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

    @Override
    public int key(byte[] into) {
      return below.key(into);
    }

    @Override
    public byte[] value() {
      return valueOf(below.value());
    }

    @Override
    public int value(byte[] into) {
      return copyIfAlive(below::value, into);
    }
  }
}
