package org.critstore.option;

import java.io.InputStream;
import java.util.BitSet;
import org.critstore.layer.Layer;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/** A stored index of a snapshot as the lowest layer. */
public final class ReadOnlyLayer implements Layer {
  private final IndexView stored;

  public ReadOnlyLayer(IndexView stored) {
    this.stored = stored;
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    return stored.get(key);
  }

  @Override
  public int get(byte[] key, byte[] into) {
    return stored.get(key, into);
  }

  @Override
  public @Nullable InputStream open(byte[] key) {
    return stored.open(key);
  }

  @Override
  public BitSet ruleOut(byte[][] prefixes) {
    return stored.ruleOut(prefixes);
  }

  @Override
  public byte[] @Nullable [] getAll(byte[][] keys) {
    return stored.getAll(keys);
  }

  @Override
  public long size() {
    return stored.size();
  }

  @Override
  public long rank(byte[] key) {
    return stored.rank(key);
  }

  @Override
  public byte[] keyAt(long rank) {
    return stored.keyAt(rank);
  }

  @Override
  public EntryCursor cursor(byte @Nullable [] from, byte @Nullable [] to) {
    return stored.cursor(from, to);
  }

  @Override
  public void put(byte[] key, byte[] value) {
    throw readOnly();
  }

  @Override
  public boolean remove(byte[] key) {
    throw readOnly();
  }

  @Override
  public long removeRange(byte @Nullable [] from, byte @Nullable [] to) {
    throw readOnly();
  }

  private static UnsupportedOperationException readOnly() {
    return new UnsupportedOperationException("a snapshot is read-only");
  }
}
