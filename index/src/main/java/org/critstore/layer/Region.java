package org.critstore.layer;

import java.io.InputStream;
import java.util.Arrays;
import java.util.BitSet;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.tree.Tree;
import org.jspecify.annotations.Nullable;

/** The stored keys that start with one tag, without it: an ordered index of its own. */
public record Region(IndexView stored, Tag tag) implements Layer {
  /** The stored key with this rank among those of the tag, or one above them all. */
  public static byte[] storedKeyAt(IndexView stored, Tag tag, long rank) {
    long before = stored.rank(tag.start());
    return rank >= 0 && rank < stored.size() - before ? stored.keyAt(before + rank) : tag.end();
  }

  private static boolean fits(byte[] key) {
    return key.length < Tree.MAX_KEY_LENGTH;
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    return fits(key) ? stored.get(tag.before(key)) : null;
  }

  @Override
  public int get(byte[] key, byte[] into) {
    return fits(key) ? stored.get(tag.before(key), into) : -1;
  }

  @Override
  public @Nullable InputStream open(byte[] key) {
    return fits(key) ? stored.open(tag.before(key)) : null;
  }

  @Override
  public BitSet ruleOut(byte[][] prefixes) {
    return stored.ruleOut(Arrays.stream(prefixes).map(tag::before).toArray(byte[][]::new));
  }

  @Override
  public byte[] @Nullable [] getAll(byte[][] keys) {
    return Arrays.stream(keys).allMatch(Region::fits)
        ? stored.getAll(Arrays.stream(keys).map(tag::before).toArray(byte[][]::new))
        : Layer.super.getAll(keys);
  }

  @Override
  public long size() {
    return stored.rank(tag.end()) - stored.rank(tag.start());
  }

  @Override
  public long rank(byte[] key) {
    return stored.rank(tag.before(key)) - stored.rank(tag.start());
  }

  @Override
  public EntryCursor cursor(byte @Nullable [] from, byte @Nullable [] to) {
    return new Untagged(stored.cursor(lower(from), upper(to)));
  }

  @Override
  public void put(byte[] key, byte[] value) {
    Layer.writable(stored).put(tag.before(key), value);
  }

  @Override
  public LargePut planLargePut(byte[] key) {
    return Layer.writable(stored).planLargePut(tag.before(key));
  }

  @Override
  public boolean remove(byte[] key) {
    return fits(key) && Layer.writable(stored).remove(tag.before(key));
  }

  @Override
  public long removeRange(byte @Nullable [] from, byte @Nullable [] to) {
    return Layer.writable(stored).removeRange(lower(from), upper(to));
  }

  @Override
  public void clearRange(byte @Nullable [] from, byte @Nullable [] to) {
    Layer.writable(stored).clearRange(lower(from), upper(to));
  }

  private byte[] lower(byte @Nullable [] from) {
    return from == null ? tag.start() : tag.before(from);
  }

  private byte[] upper(byte @Nullable [] to) {
    return to == null ? tag.end() : tag.before(to);
  }

  private final class Untagged extends LayerCursor {

    Untagged(EntryCursor below) {
      super(below);
    }

    @Override
    protected byte[] keyBelow(byte[] key) {
      return tag.before(key);
    }

    @Override
    public boolean seekRank(long rank) {
      return arrive(below.seek(storedKeyAt(stored, tag, rank)), true);
    }

    @Override
    public int keyLength() {
      return below.keyLength() - 1;
    }

    @Override
    public byte[] key() {
      int length = copyKeyBelow();
      return Arrays.copyOfRange(copiedKey, 1, length);
    }

    @Override
    public int key(byte[] into) {
      int length = copyKeyBelow() - 1;
      System.arraycopy(copiedKey, 1, into, 0, Math.min(length, into.length));
      return length;
    }
  }
}
