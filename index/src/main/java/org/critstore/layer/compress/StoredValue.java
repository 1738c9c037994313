package org.critstore.layer.compress;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.zip.Deflater;
import java.util.zip.DeflaterInputStream;
import org.critstore.layer.DamagedIndexException;
import org.critstore.layer.Layer;
import org.critstore.tree.IndexView;
import org.critstore.tree.key.Varint;
import org.jspecify.annotations.Nullable;

/**
 * A value as a compressed index stores it. An empty one stays empty. Any other starts with a byte
 * for its form:
 *
 * <pre>
 * 0       the value as it is
 * 1       its length, then the value as raw DEFLATE
 * others  its length, then codes of the symbol table with that id
 * </pre>
 *
 * <p>A length is a {@link Varint}.
 */
final class StoredValue {
  /** A value of this length has enough repeats of its own, and is deflated. */
  static final int LARGE = 4096;

  static final int AS_IT_IS = 0;
  static final int DEFLATED = 1;

  private static final int MAX_HEAD_SIZE = 6;
  private static final int MAX_LENGTH = 1 << 30;

  /** DEFLATE needs two bits for a match of 258 bytes. */
  private static final int MAX_DEFLATE_RATIO = 1032;

  /** More than a deflater still has to write for what it has read. */
  private static final int MAX_HELD_BACK = 256 << 10;

  private StoredValue() {}

  static byte[] encode(byte[] value, int tableId, @Nullable SymbolTable table) {
    if (value.length == 0) {
      return value;
    }
    if (value.length >= LARGE) {
      byte[] out = new byte[value.length];
      int end = deflate(value, out, putHead(out, DEFLATED, value.length));
      if (end < out.length) {
        return Arrays.copyOf(out, end);
      }
    } else if (table != null) {
      byte[] out = new byte[MAX_HEAD_SIZE + 2 * value.length];
      int end = table.encode(value, out, putHead(out, tableId, value.length));
      if (end <= value.length) {
        return Arrays.copyOf(out, end);
      }
    }
    byte[] stored = new byte[1 + value.length];
    System.arraycopy(value, 0, stored, 1, value.length);
    return stored;
  }

  /** The stored form of a large value that is not compressed. */
  static InputStream asItIs(InputStream value) {
    return new SequenceInputStream(new ByteArrayInputStream(new byte[] {AS_IT_IS}), value);
  }

  /**
   * The deflated form of a value, made in constant memory, or null if that is no shorter. The
   * result must be closed.
   *
   * @param source opens a stream that has the value after {@code offset} bytes, and knows its
   *     length
   */
  static @Nullable InputStream deflated(Supplier<InputStream> source, int offset)
      throws IOException {
    InputStream trial = source.get();
    trial.skipNBytes(offset);
    int length = trial.available();
    if (!shrinks(trial, length)) {
      return null;
    }
    InputStream value = source.get();
    value.skipNBytes(offset);
    byte[] head = new byte[MAX_HEAD_SIZE];
    return new SequenceInputStream(
        new ByteArrayInputStream(head, 0, putHead(head, DEFLATED, length)),
        new DeflatingStream(value));
  }

  /** Stops once more is saved than the rest can lose, which is under a thousandth of its length. */
  private static boolean shrinks(InputStream value, int length) throws IOException {
    try (DeflatingStream trial = new DeflatingStream(value)) {
      byte[] discarded = new byte[LARGE];
      while (trial.read(discarded) >= 0) {
        if (trial.saved() > MAX_HELD_BACK + length / 1000) {
          return true;
        }
      }
      return trial.saved() > MAX_HEAD_SIZE;
    }
  }

  private static final class DeflatingStream extends DeflaterInputStream {
    DeflatingStream(InputStream value) {
      super(value, new Deflater(Deflater.BEST_SPEED, true), 4 * LARGE);
    }

    long saved() {
      return def.getBytesRead() - def.getBytesWritten();
    }

    @Override
    public void close() {
      def.end();
    }
  }

  private static int putHead(byte[] out, int form, int length) {
    out[0] = (byte) form;
    return Varint.write(length, out, 1);
  }

  /** Returns the end, which is that of the array if the result does not fit. */
  private static int deflate(byte[] value, byte[] out, int start) {
    try (InputStream deflated = new DeflatingStream(new ByteArrayInputStream(value))) {
      return start + deflated.readNBytes(out, start, out.length - start);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static int form(byte[] stored) {
    return stored.length == 0 ? AS_IT_IS : stored[0] & 0xFF;
  }

  static byte[] decode(byte[] stored, IntFunction<SymbolTable> tables) {
    byte[] value = new byte[length(stored, stored.length)];
    decode(stored, stored.length, tables, value);
    return value;
  }

  /**
   * Decodes as much as fits, and returns the whole length, or -1. Of a large value it reads only
   * the start that this needs.
   *
   * @param stored copies as much of the stored value as fits, and returns its length, or -1
   * @param buffer not empty; a stored value that fits is read only once
   */
  static int decode(
      ToIntFunction<byte[]> stored, byte[] buffer, IntFunction<SymbolTable> tables, byte[] into) {
    int size = stored.applyAsInt(buffer);
    if (size < 0) {
      return -1;
    }
    // Codes for a table are shorter than LARGE. DEFLATE's take at most two bytes for each byte.
    long needed = form(buffer) == AS_IT_IS ? 1L + into.length : LARGE + 2L * into.length;
    byte[] start = Arrays.copyOf(buffer, (int) Math.min(size, needed));
    if (start.length > buffer.length) {
      size = stored.applyAsInt(start);
    }
    return decode(start, size, tables, into);
  }

  /** The array has enough of the start of a stored value of {@code size} bytes. */
  private static int decode(byte[] stored, int size, IntFunction<SymbolTable> tables, byte[] into) {
    int length = length(stored, size);
    int form = form(stored);
    if (form == AS_IT_IS) {
      System.arraycopy(stored, size - length, into, 0, Math.min(length, into.length));
    } else if (form == DEFLATED) {
      inflate(stored, length, into);
    } else {
      tables.apply(form).decode(stored, headSize(length), length, into);
    }
    return length;
  }

  /** The value of a key, or null. A large one is decoded as it is read. */
  static @Nullable InputStream open(
      IndexView entries, byte[] key, IntFunction<SymbolTable> tables) {
    byte[] head = new byte[MAX_HEAD_SIZE];
    int size = entries.get(key, head);
    if (size > 0 && form(head) == AS_IT_IS) {
      return Layer.openAt(entries, key, 1);
    }
    int length = size > MAX_HEAD_SIZE && form(head) == DEFLATED ? length(head, size) : 0;
    if (length >= Layer.STREAMED_LENGTH) {
      return new InflatedValue(Layer.openAt(entries, key, headSize(length)), length);
    }
    byte[] stored = entries.get(key);
    return stored == null ? null : new ByteArrayInputStream(decode(stored, tables));
  }

  private static int headSize(int length) {
    return 1 + Varint.size(length);
  }

  /** Refuses a length that the stored bytes cannot stand for, before anything is allocated. */
  private static int length(byte[] stored, int size) {
    if (form(stored) == AS_IT_IS) {
      return Math.max(0, size - 1);
    }
    long length = Varint.read(stored, 1, size);
    long ratio = form(stored) == DEFLATED ? MAX_DEFLATE_RATIO : SymbolTable.MAX_SYMBOL_LENGTH;
    if (length <= 0 || length > MAX_LENGTH || length > ratio * (size - headSize((int) length))) {
      throw wrongLength();
    }
    return (int) length;
  }

  private static void inflate(byte[] stored, int length, byte[] into) {
    InputStream deflated = new ByteArrayInputStream(stored, headSize(length), stored.length);
    try (InputStream value = new InflatedValue(deflated, length)) {
      value.readNBytes(into, 0, Math.min(length, into.length));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static DamagedIndexException wrongLength() {
    return new DamagedIndexException("a compressed value does not have the length that it states");
  }
}
