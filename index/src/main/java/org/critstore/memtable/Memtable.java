package org.critstore.memtable;

import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import org.critstore.storage.file.StoreFile;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.wal.LogRecord;
import org.jspecify.annotations.Nullable;

/**
 * An index over log records: those of recent commits, or that of the open transaction. Keys and
 * values stay where the records have them. It only grows, so a state of it is just an address. One
 * thread adds, and others read through an {@link Overlay}.
 */
public final class Memtable {
  /** What a point takes in the hash table, in the sorted tree, and while it is being sorted. */
  public static final int BYTES_PER_POINT = 44;

  /** Leaves room for the largest record below the highest address. */
  private static final int LAST_ADDRESS = Integer.MAX_VALUE - 4 * LogRecord.MAX_SIZE;

  private static final int BYTES_PER_RANGE = 200;
  private static final int BYTES_PER_INDEX = 600;
  private static final int MAX_NOTED = 16;
  private static final byte[] NO_BYTES = {};

  final Segments segments;
  private final Map<String, IndexChanges> indexes = new ConcurrentHashMap<>();

  /** Each overlay keeps these, so that it need not sort from the start once later overlays have. */
  private volatile IndexChanges.Sorted[] lastSorted = {};

  private @Nullable IndexChanges selected;
  private int end;
  private long indexBytes;
  private long logBytes;
  private long points;
  private boolean setsProperties;

  /** Gives an index as it is with an overlay of this memtable. */
  @FunctionalInterface
  public interface Reader {
    IndexView view(String name, Overlay overlay);
  }

  /** Records move from the heap to a mapping of the log, {@code segmentBytes} at a time. */
  public Memtable(int segmentBytes) {
    this(segmentBytes, true);
  }

  /** Records stay on the heap unless {@code mayMap}. */
  public Memtable(int segmentBytes, boolean mayMap) {
    segments = new Segments(segmentBytes, mayMap);
  }

  /** For the operations of a transaction from an offset on; see {@link #catchUp}. */
  public static Memtable ofTransaction(int from) {
    Memtable memtable = new Memtable(0);
    memtable.end = from;
    return memtable;
  }

  public boolean isEmpty() {
    return end == 0;
  }

  public boolean hasRoom() {
    return end < LAST_ADDRESS;
  }

  public long heapBytes() {
    return indexBytes + points * BYTES_PER_POINT + segments.heapBytes();
  }

  public long logBytes() {
    return logBytes;
  }

  public long points() {
    return points;
  }

  /** About how many points cursors have read. Each has cost a miss in the processor's caches. */
  public long pointsScanned() {
    return segments.pointsScanned;
  }

  /** Whether any of its operations sets the properties of an index. */
  public boolean setsProperties() {
    return setsProperties;
  }

  /** The state so far. */
  public Overlay overlay() {
    return new Overlay(this, end, lastSorted, Map.of());
  }

  /**
   * Adds a whole record that the file has at the position. Returns false if an operation is
   * invalid, and the memtable must then be given up. Only a removal by rank needs a reader.
   */
  public boolean append(
      byte[] record, int at, int size, StoreFile file, long position, @Nullable Reader reader) {
    int shift = segments.append(record, at, size, file, position) - at;
    logBytes += size;
    return add(new RedoReader(record, at + Redo.START, at + size), shift, at + size, reader);
  }

  /** Adds a transaction's operations up to an offset in its record. */
  public void catchUp(byte[] record, int to) {
    segments.share(record);
    if (to > end && !add(new RedoReader(record, end, to, selected != null), 0, to, null)) {
      throw new IllegalStateException("the transaction was closed while it was in use");
    }
  }

  /** Forgets a transaction's operations from a mark on. No other thread may be reading. */
  public void truncate(byte[] record, int mark) {
    if (mark < end) {
      indexes.values().forEach(index -> index.truncate(mark));
      lastSorted = new IndexChanges.Sorted[0];
      end = mark;
    }
  }

  /** An operation's address is its offset plus {@code shift}. */
  private boolean add(RedoReader in, int shift, int to, @Nullable Reader reader) {
    for (int operation = in.next(); operation != RedoReader.END; operation = in.next()) {
      int address = in.start() + shift;
      IndexChanges index = operation == Redo.SELECT ? select(in) : selected;
      if (index == null) {
        return false;
      } else if (operation == Redo.PUT || operation == Redo.REMOVE) {
        index.addPoint(address, in.keyHash());
        points++;
      } else if (!addOther(operation, in, index, address, reader)) {
        return false;
      }
    }
    link();
    end = to + shift;
    return true;
  }

  private void link() {
    if (selected != null) {
      selected.table.link();
    }
  }

  private @Nullable IndexChanges select(RedoReader in) {
    if (selected == null || !in.keyEquals(selected.nameBytes)) {
      link();
      String name = in.name();
      selected = name == null ? null : indexes.computeIfAbsent(name, this::newIndex);
    }
    return selected;
  }

  private IndexChanges newIndex(String name) {
    indexBytes += BYTES_PER_INDEX + 3L * name.length();
    return new IndexChanges(this, name);
  }

  private boolean addOther(
      int operation, RedoReader in, IndexChanges index, int address, @Nullable Reader reader) {
    switch (operation) {
      case Redo.SELECT -> index.select(address);
      case Redo.REMOVE_RANGE -> removeRange(index, address, in.key(), in.upperBound());
      case Redo.SET_PROPERTIES -> {
        index.define(address, true, in.key());
        setsProperties = true;
        indexBytes += BYTES_PER_RANGE + in.key().length;
      }
      case Redo.DROP -> {
        removeRange(index, address, NO_BYTES, null);
        index.define(address, false, NO_BYTES);
      }
      case Redo.REMOVE_RANKS -> {
        link();
        end = address;
        return reader != null && removeRanks(in, index, reader.view(index.name, overlay()));
      }
      default -> {
        return false;
      }
    }
    return true;
  }

  private boolean removeRanks(RedoReader in, IndexChanges index, IndexView view) {
    if (in.count() > 0 && in.count() > view.size() - in.rank()) {
      return false;
    }
    if (in.count() > 0) {
      byte[] last = view.keyAt(in.rank() + in.count() - 1);
      removeRange(index, end, view.keyAt(in.rank()), EntryCursor.successor(last));
    }
    return true;
  }

  private void removeRange(IndexChanges index, int address, byte[] from, byte @Nullable [] to) {
    index.removeRange(address, from, to);
    indexBytes += BYTES_PER_RANGE + from.length + (to == null ? 0 : to.length);
  }

  @Nullable IndexChanges changes(String name) {
    return indexes.get(name);
  }

  Set<String> names() {
    return indexes.keySet();
  }

  /** Two calls at once may lose one note, which costs only time. */
  void noteSorted(IndexChanges.Sorted sorted) {
    IndexChanges.Sorted[] known = lastSorted;
    int at = 0;
    while (at < known.length && known[at].owner() != sorted.owner()) {
      at++;
    }
    at = at < MAX_NOTED ? at : ThreadLocalRandom.current().nextInt(MAX_NOTED);
    IndexChanges.Sorted[] noted = Arrays.copyOf(known, Math.max(known.length, at + 1));
    noted[at] = sorted;
    lastSorted = noted;
  }
}
