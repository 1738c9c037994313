package org.critstore.layer;

import java.util.BitSet;
import java.util.Objects;
import java.util.function.ToIntFunction;
import org.critstore.tree.EntryCursor;
import org.jspecify.annotations.Nullable;

/** A layer that has the keys of the one below, and stores their values in a form of its own. */
public abstract class ValueLayer implements Layer {
  /** Most stored values are no longer. */
  private static final int USUAL_SIZE = 256;

  protected final Layer entries;

  protected ValueLayer(Layer entries) {
    this.entries = entries;
  }

  /** The user's value, or null if the entry counts as absent. */
  protected abstract byte @Nullable [] decode(byte[] stored);

  /**
   * Copies as much of the user's value as fits, and returns its whole length, or -1.
   *
   * @param stored does the same for the stored value
   * @param buffer a stored value that fits here is read only once
   */
  protected abstract int decode(ToIntFunction<byte[]> stored, byte[] buffer, byte[] into);

  /** For a stored value of {@code size} bytes that is a head and then the user's value. */
  protected static int copyAfterHead(
      int headSize, int size, ToIntFunction<byte[]> stored, byte[] start, byte[] into) {
    int end = headSize + Math.min(size - headSize, into.length);
    byte[] enough = end > start.length ? new byte[end] : start;
    int whole = end > start.length ? stored.applyAsInt(enough) : size;
    System.arraycopy(enough, headSize, into, 0, end - headSize);
    return whole - headSize;
  }

  private byte @Nullable [] decodeIfPresent(byte @Nullable [] stored) {
    return stored == null ? null : decode(stored);
  }

  @Override
  public final byte @Nullable [] get(byte[] key) {
    return decodeIfPresent(entries.get(key));
  }

  @Override
  public final int get(byte[] key, byte[] into) {
    return decode(start -> entries.get(key, start), new byte[USUAL_SIZE], into);
  }

  @Override
  public final byte[] @Nullable [] getAll(byte[][] keys) {
    byte[] @Nullable [] values = entries.getAll(keys);
    for (int i = 0; values != null && i < values.length; i++) {
      values[i] = decodeIfPresent(values[i]);
    }
    return values;
  }

  @Override
  public final BitSet ruleOut(byte[][] prefixes) {
    return entries.ruleOut(prefixes);
  }

  @Override
  public long size() {
    return entries.size();
  }

  @Override
  public long rank(byte[] key) {
    return entries.rank(key);
  }

  @Override
  public EntryCursor cursor(byte @Nullable [] from, byte @Nullable [] to) {
    return new Decoding(entries.cursor(from, to));
  }

  /** Must not stop on an entry that counts as absent. */
  protected class Decoding extends LayerCursor {
    private final byte[] buffer = new byte[USUAL_SIZE];

    protected Decoding(EntryCursor below) {
      super(below);
    }

    @Override
    public byte[] value() {
      return Objects.requireNonNull(decode(below.value()));
    }

    @Override
    public int value(byte[] into) {
      return decode(below::value, buffer, into);
    }
  }
}
