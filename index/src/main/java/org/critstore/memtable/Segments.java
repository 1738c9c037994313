package org.critstore.memtable;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.zip.CRC32C;
import org.critstore.storage.MappingFaults;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.Page;
import org.critstore.storage.version.Pager;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a memtable's log records, by <i>address</i>. The newest are on the heap. Once they
 * fill a segment, a mapping of the same part of the log file takes their place, so that keys and
 * values cost no heap. One thread appends, and any may read what was published to it.
 */
final class Segments {
  /** A segment starts at a multiple of this power of two. */
  private static final int GRANULE_SHIFT = 18;

  private static final int FIRST_TAIL_BYTES = 1 << 10;
  private static final int CHECKED_AT_ONCE = 64 << 10;

  /**
   * The bytes from an address on. Its buffer gives way to others with the same bytes, so readers
   * keep the segment, and leave the heap free to take an old buffer back.
   */
  static final class Segment {
    final int start;
    volatile ByteBuffer buffer;

    Segment(int start, ByteBuffer buffer) {
      this.start = start;
      this.buffer = buffer;
    }
  }

  private record Mapped(ByteBuffer buffer, int checksum, Path file) {}

  private final int segmentBytes;
  private final @Nullable Pager values;
  private final List<Mapped> mapped = new CopyOnWriteArrayList<>();
  private volatile Segment[] byGranule = {};
  private long sealedHeapBytes;

  // The last segment, and where the log has it.
  private byte[] tail = {};
  private int tailStart;
  private int tailLength;
  private @Nullable StoreFile tailFile;
  private long tailPosition;

  Segments(int segmentBytes, @Nullable Pager values) {
    this.segmentBytes = segmentBytes;
    this.values = values;
  }

  /** Has the values that the records refer to. A transaction's record has none. */
  Pager values() {
    if (values == null) {
      throw new IndexOutOfBoundsException("a record changed while it was read");
    }
    return values;
  }

  Segment at(int address) {
    return byGranule[address >>> GRANULE_SHIFT];
  }

  /** The room in the last segment that no record has taken. */
  int spareBytes() {
    return tail.length - tailLength;
  }

  long heapBytes() {
    return sealedHeapBytes + tailLength;
  }

  /** For a transaction: the one segment is its record, whose offsets are the addresses. */
  void share(byte[] record, int length) {
    tailLength = length;
    if (record != tail) {
      tail = record;
      install(Page.wrap(record));
    }
  }

  /** Adds a record that the file, if any, has at the position, and returns its address. */
  int append(byte[] record, int at, int size, @Nullable StoreFile file, long position) {
    boolean follows = file == tailFile && (file == null || position == tailPosition + tailLength);
    if (tailLength > 0 && (!follows || tailLength + size > segmentBytes)) {
      seal(tail, 0, tailLength);
    }
    if (tailLength == 0) {
      tailFile = file;
      tailPosition = position;
    }
    int address = tailStart + tailLength;
    if (size > segmentBytes) {
      seal(record, at, size);
      return address;
    }
    if (tailLength + size > tail.length) {
      int wanted =
          tailStart > 0 ? segmentBytes : Math.max(2 * (tailLength + size), FIRST_TAIL_BYTES);
      tail = Arrays.copyOf(tail, Math.min(wanted, segmentBytes));
      install(Page.wrap(tail));
    }
    System.arraycopy(record, at, tail, tailLength, size);
    tailLength += size;
    return address;
  }

  /** Ends the last segment with these bytes. */
  private void seal(byte[] bytes, int at, int length) {
    StoreFile file = tailFile;
    ByteBuffer buffer = file == null ? null : tryMap(file, length);
    if (file == null || buffer == null) {
      buffer = Page.wrap(Arrays.copyOfRange(bytes, at, at + length));
      sealedHeapBytes += length;
    } else {
      mapped.add(new Mapped(buffer, Page.checksum(bytes, at, length), file.path()));
    }
    install(buffer);
    tailStart = (((tailStart + length - 1) >>> GRANULE_SHIFT) + 1) << GRANULE_SHIFT;
    tail = new byte[0];
    tailLength = 0;
  }

  private @Nullable ByteBuffer tryMap(StoreFile file, int length) {
    try {
      return file.mayChangeWhileMapped()
          ? file.map(tailPosition, length).order(ByteOrder.LITTLE_ENDIAN)
          : null;
    } catch (StorageException noMapping) {
      return null; // The heap serves as well, and makes the memtable full sooner.
    }
  }

  private void install(ByteBuffer buffer) {
    int end = ((tailStart + buffer.capacity() - 1) >>> GRANULE_SHIFT) + 1;
    int first = tailStart >>> GRANULE_SHIFT;
    Segment segment = first < byGranule.length ? byGranule[first] : new Segment(tailStart, buffer);
    segment.buffer = buffer;
    Segment[] all = Arrays.copyOf(byGranule, end);
    Arrays.fill(all, first, end, segment);
    byGranule = all;
  }

  /** Moves the segments that are on the heap. Nothing may be added afterwards. */
  void moveTo(OffHeap file) {
    for (Segment segment : new HashSet<>(Arrays.asList(byGranule))) {
      if (segment.buffer.hasArray()) {
        int length = segment.start == tailStart ? tailLength : segment.buffer.capacity();
        file.add(segment.buffer.slice(0, length), moved -> segment.buffer = moved);
      }
    }
    tail = new byte[0];
  }

  /** Throws if the log file no longer has the bytes that were written to it. */
  void verify() {
    byte[] copy = new byte[mapped.isEmpty() ? 0 : CHECKED_AT_ONCE];
    for (Mapped each : mapped) {
      CRC32C crc = new CRC32C();
      for (int at = 0; at < each.buffer().capacity(); at += copy.length) {
        int length = Math.min(copy.length, each.buffer().capacity() - at);
        each.buffer().get(at, copy, 0, length); // Checksumming a mapping can kill the JVM.
        crc.update(copy, 0, length);
      }
      if ((int) crc.getValue() != each.checksum()) {
        MappingFaults.take();
        throw StorageException.corrupt(
            each.file(), "this log was damaged while the store was open; salvage the store");
      }
    }
  }
}
