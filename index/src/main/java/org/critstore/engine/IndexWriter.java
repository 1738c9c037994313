package org.critstore.engine;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.critstore.engine.state.State;
import org.critstore.layer.Layer;
import org.critstore.memtable.Redo;
import org.critstore.storage.page.PartStream;
import org.critstore.storage.page.Piece;
import org.critstore.storage.page.ValueRef;
import org.critstore.storage.version.ExtentWriter;
import org.critstore.storage.version.PageWriter;
import org.critstore.tree.Descriptor;
import org.critstore.tree.Edits;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.tree.write.BulkBuilder;
import org.critstore.tree.write.TreeMerger;
import org.jspecify.annotations.Nullable;

/**
 * One index in a {@link WriteSession}, with the session's own changes. After a drop or a rollback
 * it may stand for an index that is absent, which a put creates again.
 */
public final class IndexWriter implements Layer {

  private final WriteSession session;
  private final String name;
  private final byte[] nameBytes;
  private int generation;

  /** Null while the index is absent. */
  private byte @Nullable [] properties;

  /** Whether the session has had any operation on this index. */
  private boolean changed;

  /** Null until it is read after a change. */
  private @Nullable IndexView view;

  IndexWriter(WriteSession session, String name) {
    this.session = session;
    this.name = name;
    nameBytes = name.getBytes(StandardCharsets.UTF_8);
    generation = session.generation();
    properties = session.base().properties(name);
  }

  public String name() {
    return name;
  }

  private void refresh() {
    if (generation != session.generation()) {
      view = null;
      byte[] below = session.base().properties(name);
      properties = isInRecord() ? session.overlay().properties(name, below) : below;
      generation = session.generation();
    }
  }

  private boolean isInRecord() {
    return changed && !session.redo().isEmpty();
  }

  /** The index as it is now. It must not be read after the next change in the session. */
  public IndexView view() {
    refresh();
    IndexView known = view;
    if (known == null) {
      State base = session.base();
      known = base.view(name);
      known = isInRecord() ? session.overlay().over(name, known, base.catalog().isHeld) : known;
      view = known;
    }
    return known;
  }

  /** Null while the index is absent. The caller must not change them. */
  public byte @Nullable [] properties() {
    refresh();
    return properties;
  }

  /** None, or 2 to {@link Redo#MAX_PROPERTIES_LENGTH} bytes. A drop clears them. */
  public void setProperties(byte[] bytes) {
    session.makeRoom(bytes.length);
    select().setProperties(bytes);
    properties = bytes.clone();
  }

  void create() {
    if (properties() == null) {
      session.makeRoom(nameBytes.length);
      select();
    }
  }

  /** Starts an operation, which creates the index. */
  private Redo select() {
    refresh();
    properties = properties == null ? NO_BYTES : properties;
    changed = true;
    view = null;
    session.redo().select(nameBytes);
    return session.redo();
  }

  @Override
  public void put(byte[] key, byte[] value) {
    if (session.makeRoom((long) key.length + value.length)) {
      select().put(key, value);
      if (!session.isRemoving()) {
        session.redo().noteGrowth();
      }
    } else {
      putInPages(key, ByteBuffer.wrap(value), null);
    }
  }

  /** Puts the buffer's bytes from 0 to its limit, with no copy of a large value on the heap. */
  public void put(byte[] key, ByteBuffer value) {
    if (session.makeRoom((long) key.length + value.limit())) {
      byte[] bytes = new byte[value.limit()];
      value.get(0, bytes);
      put(key, bytes);
    } else {
      putInPages(key, value, null);
    }
  }

  /** Starts a value that comes in parts. The session must not change until it is put. */
  public ExtentWriter.Parts startValue() {
    create();
    return session.spill().values().startValue();
  }

  /** Puts all that a stream has left, with no copy of a long value on the heap. */
  public void put(byte[] key, PartStream value) {
    if (value.available() > Piece.MAX_LENGTH) {
      put(key, startValue().addAll(value).finish());
    } else {
      byte[] bytes = new byte[value.available()];
      value.fill(bytes);
      put(key, bytes);
    }
  }

  public void put(byte[] key, ValueRef value) {
    putInPages(key, ByteBuffer.wrap(NO_BYTES), value);
  }

  private void putInPages(byte[] key, ByteBuffer value, @Nullable ValueRef written) {
    create();
    PageWriter pages = session.spill();
    Edits put = Edits.of(Map.of(key, value), written);
    session.rewrite(name, tree -> new TreeMerger(pages, tree, () -> false).merge(put));
  }

  @Override
  public boolean remove(byte[] key) {
    if (get(key, NO_BYTES) < 0) {
      return false;
    }
    session.makeRoom(key.length);
    select().remove(key);
    return true;
  }

  @Override
  public long removeRange(byte @Nullable [] from, byte @Nullable [] to) {
    long count = (to == null ? size() : rank(to)) - (from == null ? 0 : rank(from));
    if (count > 0) {
      clearRange(from, to);
    }
    return Math.max(count, 0);
  }

  @Override
  public void clearRange(byte @Nullable [] from, byte @Nullable [] to) {
    session.makeRoom(0);
    select().removeRange(from, to);
  }

  /**
   * Runs a removal from the layers over this index. What they put meanwhile replaces records of
   * their own, so a full disk is no reason to refuse it.
   */
  public <T> T removing(Supplier<T> removal) {
    return session.removing(removal);
  }

  /** Returns whether the index existed. */
  public boolean drop() {
    if (properties() == null) {
      return false;
    }
    session.makeRoom(0);
    select().drop();
    properties = null;
    return true;
  }

  /** The index is empty, and must not change until {@link #finishBulk}. */
  public BulkBuilder startBulk() {
    create();
    PageWriter pages = session.spill();
    return new BulkBuilder(
        pages, Objects.requireNonNull(session.base().catalog().find(name)).descriptor().id());
  }

  /** The entries are not logged, so the transaction commits by a checkpoint. */
  public void finishBulk(BulkBuilder builder) {
    Descriptor built = builder.finish();
    if (built.root().size() > 0) {
      session.rewrite(name, empty -> built);
    }
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    return view().get(key);
  }

  @Override
  public int get(byte[] key, byte[] into) {
    return view().get(key, into);
  }

  @Override
  public byte[] @Nullable [] getAll(byte[][] keys) {
    return view().getAll(keys);
  }

  @Override
  public @Nullable InputStream open(byte[] key) {
    return view().open(key);
  }

  @Override
  public long size() {
    return view().size();
  }

  @Override
  public long rank(byte[] key) {
    return view().rank(key);
  }

  @Override
  public byte[] keyAt(long rank) {
    return view().keyAt(rank);
  }

  @Override
  public EntryCursor cursor(byte @Nullable [] from, byte @Nullable [] to) {
    return new LiveCursor(this, from, to);
  }
}
