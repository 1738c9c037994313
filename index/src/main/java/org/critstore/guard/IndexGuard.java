package org.critstore.guard;

import org.critstore.engine.Engine;
import org.critstore.engine.IndexWriter;
import org.critstore.option.StoredOptions;
import org.jspecify.annotations.Nullable;

/**
 * The guard of one index in a transaction. After a drop or a rollback its name may stand for an
 * index with other features, whose stored entries it would misread.
 */
public final class IndexGuard extends ReadGuard {
  public final WriteGuard transaction;
  public final IndexWriter writer;

  /** Those that the index had when it was opened, and gets if a put creates it. */
  public final StoredOptions options;

  /** The properties that were last found to fit. */
  private byte @Nullable [] checked;

  public IndexGuard(
      Engine engine, WriteGuard transaction, IndexWriter writer, StoredOptions ifAbsent) {
    super(engine, null, transaction.failures);
    this.transaction = transaction;
    this.writer = writer;
    checked = properties();
    options = checked == null ? ifAbsent : decode(checked);
  }

  /** Null while the index is absent. */
  public @Nullable StoredOptions present() {
    enter();
    return checked == null ? null : decode(checked);
  }

  @Override
  public void enter() {
    byte[] properties = properties();
    if (properties != checked) {
      if (properties != null && decode(properties).features() != options.features()) {
        throw new IllegalStateException(
            "index \""
                + writer.name()
                + "\" now has other options; ask the transaction for it again");
      }
      checked = properties;
    }
  }

  private byte @Nullable [] properties() {
    transaction.enter();
    try {
      return writer.properties();
    } catch (RuntimeException | InternalError e) {
      throw failure(e);
    }
  }

  private StoredOptions decode(byte[] properties) {
    return properties.length == 0
        ? StoredOptions.NONE
        : transaction.read(() -> StoredOptions.decode(writer.name(), properties));
  }

  @Override
  public void confirm() {
    transaction.confirm();
  }
}
