package org.critstore.layer;

import java.io.InputStream;
import java.util.Arrays;
import java.util.BitSet;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.tree.Tree;
import org.jspecify.annotations.Nullable;

/** The stored keys that start with one tag, without it: an ordered index of its own. */
public final class Region implements Layer {
  private final Layer stored;
  private final Tag tag;

  public Region(Layer stored, Tag tag) {
    this.stored = stored;
    this.tag = tag;
  }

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
    stored.put(tag.before(key), value);
  }

  @Override
  public LargePut planLargePut(byte[] key) {
    return stored.planLargePut(tag.before(key));
  }

  @Override
  public boolean remove(byte[] key) {
    return fits(key) && stored.remove(tag.before(key));
  }

  @Override
  public long removeRange(byte @Nullable [] from, byte @Nullable [] to) {
    return stored.removeRange(lower(from), upper(to));
  }

  @Override
  public void clearRange(byte @Nullable [] from, byte @Nullable [] to) {
    stored.clearRange(lower(from), upper(to));
  }

  private byte[] lower(byte @Nullable [] from) {
    return from == null ? tag.start() : tag.before(from);
  }

  private byte[] upper(byte @Nullable [] to) {
    return to == null ? tag.end() : tag.before(to);
  }

  private final class Untagged extends LayerCursor {
    private byte[] tagged = new byte[64];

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
      int length = readKey();
      return Arrays.copyOfRange(tagged, 1, length);
    }

    @Override
    public int key(byte[] into) {
      int length = readKey() - 1;
      System.arraycopy(tagged, 1, into, 0, Math.min(length, into.length));
      return length;
    }

    private int readKey() {
      int length = below.key(tagged);
      if (length > tagged.length) {
        tagged = new byte[2 * length];
        below.key(tagged);
      }
      return length;
    }

    @Override
    public int value(byte[] into) {
      return below.value(into);
    }
  }
}
