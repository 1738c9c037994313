package org.critstore.memtable;

import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.version.Pager;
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
  private static final int BYTES_PER_INDEX = 800;

  final Segments segments;
  private final Map<String, IndexChanges> indexes = new ConcurrentHashMap<>();

  private @Nullable IndexChanges selected;
  private int end;
  private long indexBytes;
  private long logBytes;
  private long extentBytes;
  private long points;

  /** The points that later changes may have undone. */
  private long undone;

  private boolean setsProperties;

  /** The commits that it has follow each other from this one on. */
  long firstCommit;

  /** Their count in the high half, and their end in the low. */
  private volatile long committed;

  /** Records move from the heap to a mapping of the log, {@code segmentBytes} at a time. */
  public Memtable(int segmentBytes, @Nullable Pager pager) {
    segments = new Segments(segmentBytes, pager == null ? null : pager.ofLog());
  }

  /** For the operations of a transaction from an offset on; see {@link #catchUp}. */
  public static Memtable ofTransaction(int from) {
    Memtable memtable = new Memtable(0, null);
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

  /** Those of its records, and of the values that they refer to. */
  public long diskBytes() {
    return logBytes + extentBytes;
  }

  public long points() {
    return points;
  }

  /** Whether few of its changes undo earlier ones. */
  public boolean isMostlyLive() {
    return undone <= points / 8;
  }

  /** Whether any of its operations sets the properties of an index. */
  public boolean setsProperties() {
    return setsProperties;
  }

  /** The state so far. */
  public Overlay overlay() {
    return new Overlay(this, end, (int) (committed >>> 32), true, Map.of());
  }

  /** Notes that the records so far end with this commit. */
  public void noteCommit(long commit) {
    firstCommit = committed == 0 ? commit : firstCommit;
    committed = (commit - firstCommit + 1) << 32 | end;
  }

  /** The state at its last commit, for any thread that may read some state of it. */
  public Overlay lastCommitted() {
    long known = committed;
    return new Overlay(this, (int) known, (int) (known >>> 32), true, Map.of());
  }

  /**
   * Adds a whole record that the file, if any, has at the position. Returns false if an operation
   * is invalid, and the memtable must then be given up.
   */
  public boolean append(byte[] record, int at, int size, @Nullable StoreFile file, long position) {
    int shift = segments.append(record, at, size, file, position) - at;
    logBytes += size;
    return add(new RedoReader(record, at + Redo.START, at + size), shift, at + size);
  }

  /** Adds a transaction's operations up to an offset in its record. */
  public void catchUp(byte[] record, int to) {
    segments.share(record, to);
    if (to > end && !add(new RedoReader(record, end, to, selected != null), 0, to)) {
      throw new IllegalStateException("the transaction was closed while it was in use");
    }
  }

  /**
   * Forgets a transaction's operations from a mark on. Other threads may go on reading {@linkplain
   * Overlay#forSnapshot overlays} that end by then.
   */
  public void truncate(byte[] record, int mark) {
    if (mark < end) {
      RedoReader undone = new RedoReader(record, mark, end);
      for (int operation = undone.next(); operation > RedoReader.END; operation = undone.next()) {
        if (operation == Redo.SELECT) {
          Objects.requireNonNull(indexes.get(undone.name())).truncate(mark);
        }
      }
      end = mark;
    }
  }

  /** The heap that {@link #moveOffHeap} gives back, about. */
  public long movableBytes() {
    return heapBytes() + segments.spareBytes();
  }

  /**
   * Copies what grows with the operations to the end of a scratch file, and from then on reads it
   * through a mapping. Nothing may be added afterwards, and the file must stay open while anyone
   * reads.
   */
  public void moveOffHeap(StoreFile scratch) {
    OffHeap file = new OffHeap(scratch);
    try {
      segments.moveTo(file);
      indexes.values().forEach(index -> index.moveTo(file));
      file.finish();
    } catch (StorageException e) {
      file.abandon();
      throw e;
    }
  }

  /** An operation's address is its offset plus {@code shift}. */
  private boolean add(RedoReader in, int shift, int to) {
    for (int operation = in.next(); operation != RedoReader.END; operation = in.next()) {
      int address = in.start() + shift;
      IndexChanges index = operation == Redo.SELECT ? select(in) : selected;
      if (index == null) {
        return false;
      } else if (operation == Redo.PUT || operation == Redo.REMOVE || operation == Redo.PUT_REF) {
        index.addPoint(address, in.keyHash());
        extentBytes += operation == Redo.PUT_REF ? in.ref().length() : 0;
        points++;
      } else if (!addOther(operation, in, index, address)) {
        return false;
      }
    }
    link();
    end = to + shift;
    return true;
  }

  private void link() {
    if (selected != null) {
      undone += selected.table.link();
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
    return new IndexChanges(segments, name);
  }

  private boolean addOther(int operation, RedoReader in, IndexChanges index, int address) {
    switch (operation) {
      case Redo.SELECT -> index.select(address);
      case Redo.REMOVE_RANGE -> {
        index.removeRange(address, in.key(), in.upperBound());
        indexBytes += BYTES_PER_RANGE + in.size();
        undone = points;
      }
      case Redo.SET_PROPERTIES -> {
        index.setProperties(address);
        setsProperties = true;
        indexBytes += BYTES_PER_RANGE;
      }
      case Redo.DROP -> {
        index.drop(address);
        undone = points;
        indexBytes += BYTES_PER_RANGE;
      }

      default -> {
        return false;
      }
    }
    return true;
  }

  @Nullable IndexChanges changes(String name) {
    return indexes.get(name);
  }

  Collection<IndexChanges> indexes() {
    return indexes.values();
  }
}
