package org.critstore.memtable;

import java.util.Arrays;
import org.critstore.storage.page.ValueRef;
import org.critstore.storage.version.ExtentWriter;
import org.critstore.tree.Tree;
import org.critstore.tree.key.Varint;
import org.critstore.wal.LogRecord;
import org.jspecify.annotations.Nullable;

/**
 * The log record of the open transaction: its operations, in order. A number is a {@link Varint};
 * bytes are a number and then so many bytes.
 *
 * <pre>
 * 1 name        select an index, creating it if it is absent
 * 2 key value   put
 * 3 key         remove
 * 4 rank count  remove a run of entries; only release 1.0.0 writes it
 * 5             drop the selected index
 * 6 from to     remove a range of keys; an empty upper bound is none
 * 7 properties  set the properties of the selected index
 * 8 key ref     put a value that lies in extents; the bytes are a {@link ValueRef}
 * </pre>
 *
 * But for 4, an operation means the same whatever the index holds. So a log can be replayed over a
 * tree that has some of its changes already.
 */
public final class Redo {
  public static final int SELECT = 1;
  public static final int PUT = 2;
  public static final int REMOVE = 3;
  public static final int REMOVE_RANKS = 4;
  public static final int DROP = 5;
  public static final int REMOVE_RANGE = 6;
  public static final int SET_PROPERTIES = 7;
  public static final int PUT_REF = 8;

  /** Where the operations start. */
  public static final int START = LogRecord.HEADER_SIZE;

  public static final int MAX_PROPERTIES_LENGTH = 1000;

  /** Cutting a longer bound off here changes no key's side of it. */
  static final int MAX_BOUND_LENGTH = Tree.MAX_KEY_LENGTH + 1;

  private static final int MAX_OPERATION_OVERHEAD = 11;
  private static final int FIRST_CAPACITY = 256;
  private static final byte[] NO_BYTES = {};

  private final int usualLimit;
  private byte[] record = new byte[FIRST_CAPACITY];
  private int size = START;
  private byte @Nullable [] selected;
  private int operations;

  /** Where the first operation ends that may make the store larger. */
  private int firstGrowth = Integer.MAX_VALUE;

  private boolean shared;

  /** False only if it has none. */
  private boolean mayHaveLargeValues;

  /** Beyond {@code usualLimit} bytes, the record grows only by what it needs. */
  public Redo(int usualLimit) {
    this.usualLimit = usualLimit;
  }

  public byte[] record() {
    return record;
  }

  public int size() {
    return size;
  }

  public boolean isEmpty() {
    return size == START;
  }

  public int operations() {
    return operations;
  }

  /** Notes that the last operation may make the store larger. */
  public void noteGrowth() {
    firstGrowth = Math.min(firstGrowth, size);
  }

  public boolean mayGrowStore() {
    return firstGrowth <= size;
  }

  /** Returns a place for {@link #truncate}, from which the operations can be read alone. */
  public int mark() {
    selected = null;
    return size;
  }

  /** Notes that a snapshot reads the operations so far, so that a clear must not reuse them. */
  public void share() {
    shared = true;
  }

  public boolean isShared() {
    return shared;
  }

  /** Goes on in a copy, and leaves the record as it is to those who read it. */
  public void fork() {
    record = Arrays.copyOf(record, Math.max(size, FIRST_CAPACITY));
    shared = false;
  }

  /** Undoes the operations from a mark on, which later ones write over. */
  public void truncate(int mark) {
    operations -= countOperations(mark);
    cut(mark);
  }

  private int countOperations(int from) {
    int count = 0;
    for (RedoReader in = new RedoReader(record, from, size); in.next() > RedoReader.END; ) {
      count++;
    }
    return count;
  }

  private void cut(int end) {
    size = end;
    selected = null;
    firstGrowth = firstGrowth <= end ? firstGrowth : Integer.MAX_VALUE;
  }

  public void clear() {
    cut(START);
    operations = 0;
    mayHaveLargeValues = false;
    if (shared) {
      fork();
    }
  }

  /** Takes an earlier record's array in place of its own, with the operations between two marks. */
  public void restore(byte[] earlier, int from, int to, boolean mayGrowStore) {
    clear();
    System.arraycopy(earlier, from, earlier, START, to - from);
    record = earlier;
    size = START + to - from;
    operations = countOperations(START);
    mayHaveLargeValues = true;
    firstGrowth = mayGrowStore ? START + 1 : Integer.MAX_VALUE;
  }

  /** Clears the record, and lets go of its memory if that is more than {@code bytes}. */
  public void clearAndKeep(int bytes) {
    clear();
    if (record.length > Math.max(bytes, FIRST_CAPACITY)) {
      record = new byte[FIRST_CAPACITY];
    }
  }

  /** A name is told from the last one by its identity. */
  public void select(byte[] name) {
    if (name != selected) {
      start(SELECT, name.length);
      putBytes(name, name.length);
      selected = name;
    }
  }

  public void put(byte[] key, byte[] value) {
    mayHaveLargeValues |= value.length >= ValueRef.MIN_LENGTH;
    start(PUT, key.length + value.length);
    putBytes(key, key.length);
    putBytes(value, value.length);
  }

  public void remove(byte[] key) {
    start(REMOVE, key.length);
    putBytes(key, key.length);
  }

  /** The range is not empty. */
  public void removeRange(byte @Nullable [] from, byte @Nullable [] to) {
    byte[] lower = from == null ? NO_BYTES : from;
    byte[] upper = to == null ? NO_BYTES : to;
    int lowerLength = Math.min(lower.length, MAX_BOUND_LENGTH);
    int upperLength = Math.min(upper.length, MAX_BOUND_LENGTH);
    start(REMOVE_RANGE, lowerLength + upperLength);
    putBytes(lower, lowerLength);
    putBytes(upper, upperLength);
  }

  public void setProperties(byte[] properties) {
    start(SET_PROPERTIES, properties.length);
    putBytes(properties, properties.length);
  }

  public void drop() {
    start(DROP, 0);
    selected = null;
  }

  /** The bytes of the values that belong in extents, less those of their references. */
  public int largeValueBytes() {
    int bytes = 0;
    RedoReader in = new RedoReader(record, START, mayHaveLargeValues ? size : START);
    for (int operation = in.next(); operation > RedoReader.END; operation = in.next()) {
      bytes += isLarge(operation, in) ? in.valueLength() - ValueRef.SIZE : 0;
    }
    return bytes;
  }

  private static boolean isLarge(int operation, RedoReader in) {
    return operation == PUT && in.valueLength() >= ValueRef.MIN_LENGTH;
  }

  /**
   * Writes the large values, and fills another record with the same operations and their
   * references.
   */
  public void writeLargeValues(ExtentWriter values, Redo target) {
    target.clear();
    RedoReader in = new RedoReader(record, START, size);
    for (int operation = in.next(); operation > RedoReader.END; operation = in.next()) {
      if (isLarge(operation, in)) {
        byte[] key = in.key();
        target.start(PUT_REF, key.length + ValueRef.SIZE);
        target.putBytes(key, key.length);
        target.putBytes(values.write(in.value()).toBytes(), ValueRef.SIZE);
      } else {
        target.copy(in);
      }
    }
  }

  /** Adds the operation that a reader is at. */
  public void copy(RedoReader in) {
    start(in.bytes[in.start()], in.size());
    System.arraycopy(in.bytes, in.start() + 1, record, size, in.size() - 1);
    size += in.size() - 1;
  }

  private void start(int operation, int bytes) {
    int needed = size + MAX_OPERATION_OVERHEAD + bytes;
    if (needed > record.length) {
      record = Arrays.copyOf(record, (int) Math.max(needed, Math.min(2L * needed, usualLimit)));
    }
    record[size++] = (byte) operation;
    operations++;
  }

  private void putBytes(byte[] bytes, int length) {
    size = Varint.write(length, record, size);
    System.arraycopy(bytes, 0, record, size, length);
    size += length;
  }
}
