package org.critstore.backup;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.critstore.engine.IndexWriter;
import org.critstore.engine.WriteSession;
import org.critstore.layer.DamagedIndexException;
import org.critstore.storage.page.Piece;
import org.critstore.tree.write.BulkBuilder;
import org.jspecify.annotations.Nullable;

/** Builds the indexes of a new store in full pages. */
final class StoreSink implements EntrySink {
  private final WriteSession session;
  private @Nullable IndexWriter index;
  private @Nullable BulkBuilder builder;

  StoreSink(WriteSession session) {
    this.session = session;
  }

  @Override
  public void startIndex(byte[] name, byte[] properties, long entries) {
    index = session.index(new String(name, StandardCharsets.UTF_8));
    index.setProperties(properties);
    builder = index.startBulk();
  }

  @Override
  public void add(byte[] key, InputStream value) throws IOException {
    BulkBuilder pages = Objects.requireNonNull(builder);
    boolean added =
        value.available() <= Piece.MAX_LENGTH
            ? pages.add(key, value.readNBytes(value.available()))
            : pages.add(key, value);
    if (!added) {
      throw new DamagedIndexException("the keys of a backup are out of order");
    }
  }

  @Override
  public void endIndex() {
    Objects.requireNonNull(index).finishBulk(Objects.requireNonNull(builder));
  }
}
