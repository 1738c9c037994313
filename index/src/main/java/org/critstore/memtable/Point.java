package org.critstore.memtable;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.PartStream;
import org.critstore.storage.page.ValueRef;
import org.critstore.storage.version.Values;
import org.critstore.tree.key.Bytes;
import org.critstore.tree.key.Varint;
import org.jspecify.annotations.Nullable;

/**
 * Reads the put or removal of one key, a <i>point</i>, where the log has it. One object serves for
 * many points in turn, in one thread. The arguments of other operations read as a key and a value.
 */
final class Point {
  private static final Segments.Segment NOWHERE = new Segments.Segment(0, ByteBuffer.allocate(0));

  private final Segments segments;
  private Segments.Segment segment = NOWHERE;
  private int operationAt;
  private int keyAt;
  private int keyLength;

  Point(Segments segments) {
    this.segments = segments;
  }

  Point moveTo(int address) {
    segment = segments.at(address);
    ByteBuffer buffer = segment.buffer;
    operationAt = address - segment.start;
    keyLength = length(buffer, operationAt + 1);
    keyAt = operationAt + 1 + Varint.size(keyLength);
    return this;
  }

  /** The code of any operation. */
  static int operation(Segments segments, int address) {
    Segments.Segment segment = segments.at(address);
    return segment.buffer.get(address - segment.start);
  }

  /** Checked, as a read that races with its snapshot's close may find any bytes. */
  private static int length(ByteBuffer buffer, int at) {
    return Objects.checkIndex(Varint.readInt(buffer, at), buffer.capacity() - at);
  }

  private int valueAt() {
    return keyAt + keyLength + Varint.size(valueLength());
  }

  /**
   * Reads the cache lines that a short entry is likely to take, so that the misses of a loop of
   * these overlap.
   */
  static int touchEntry(Segments segments, int address) {
    Segments.Segment segment = segments.at(address);
    ByteBuffer bytes = segment.buffer;
    int at = address - segment.start;
    int last = bytes.capacity() - 1;
    return bytes.get(at) + bytes.get(Math.min(at + 64, last)) + bytes.get(Math.min(at + 128, last));
  }

  boolean isPut() {
    return segment.buffer.get(operationAt) != Redo.REMOVE;
  }

  /** Null unless the value is in extents. */
  @Nullable ValueRef ref() {
    return segment.buffer.get(operationAt) == Redo.PUT_REF
        ? ValueRef.at(segment.buffer, valueAt())
        : null;
  }

  int keyLength() {
    return keyLength;
  }

  byte[] key() {
    byte[] key = new byte[keyLength];
    segment.buffer.get(keyAt, key, 0, keyLength);
    return key;
  }

  boolean hasKey(byte[] key) {
    return keyLength == key.length
        && Bytes.matching(segment.buffer, keyAt, key, 0, keyLength) == keyLength;
  }

  /** How many leading bytes the keys share, if they share {@code known}; at most {@code most}. */
  int sharedBytes(byte[] key, int known, int most) {
    int length = Math.min(most, keyLength) - known;
    return known + Bytes.matching(segment.buffer, keyAt + known, key, known, length);
  }

  int compareKey(byte[] key) {
    int same = sharedBytes(key, 0, key.length);
    return same == keyLength || same == key.length
        ? keyLength - key.length
        : Byte.compareUnsigned(segment.buffer.get(keyAt + same), key[same]);
  }

  /** Eight bytes of the key, the first one highest, and zeros past its end. */
  long keyWord(int from) {
    int length = keyLength - from;
    if (length >= Long.BYTES) {
      return Long.reverseBytes(segment.buffer.getLong(keyAt + from));
    }
    // A record's header lies before every key, so the word that ends with the key can be read.
    long last = Long.reverseBytes(segment.buffer.getLong(keyAt + keyLength - Long.BYTES));
    return length <= 0 ? 0 : last << ((Long.BYTES - length) * Byte.SIZE);
  }

  /** In the log, as is {@link #valueBuffer}. */
  int valueLength() {
    return length(segment.buffer, keyAt + keyLength);
  }

  byte[] value() {
    ValueRef ref = ref();
    if (ref != null) {
      return Values.read(segments.values(), ref);
    }
    byte[] value = new byte[valueLength()];
    value(value);
    return value;
  }

  /** Copies as much as fits, and returns the whole length. */
  int value(byte[] into) {
    ValueRef ref = ref();
    if (ref != null) {
      return Values.read(segments.values(), ref, into);
    }
    int length = valueLength();
    segment.buffer.get(valueAt(), into, 0, Math.min(length, into.length));
    return length;
  }

  /** Not a copy. */
  ByteBuffer valueBuffer() {
    return segment.buffer.slice(valueAt(), valueLength());
  }

  /** The point must not move while this is read. */
  InputStream open() {
    ValueRef ref = ref();
    return ref != null
        ? Values.open(segments.values(), ref)
        : new PartStream(valueLength()) {
          @Override
          protected ByteBuffer nextPart(int remaining, int unwanted) {
            // A copy, so that the stream keeps no old buffer of the segment on the heap.
            byte[] part = new byte[Math.min(remaining, Page.SIZE)];
            valueBuffer().get(valueLength() - remaining, part);
            return ByteBuffer.wrap(part);
          }
        };
  }
}
