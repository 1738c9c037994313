package org.critstore;

import java.util.Objects;
import org.critstore.engine.Marks;
import org.jspecify.annotations.Nullable;

/**
 * A state within a transaction that it can return to. It need not be released: a commit keeps all
 * that was not undone.
 *
 * <p>It is for the thread that is using the transaction. Both methods throw {@link
 * IllegalStateException} once it or the transaction has ended, and while a {@link BulkLoader} is
 * open.
 */
public final class Savepoint {
  private final Transaction transaction;

  /** Set anew if a concurrent transaction repeats its calls. */
  Marks.@Nullable Mark mark;

  Savepoint(Transaction transaction) {
    this.transaction = transaction;
  }

  Marks.Mark mark() {
    return Objects.requireNonNull(mark);
  }

  /** Undoes every change since this savepoint, which stays usable. Later savepoints end. */
  public void rollback() {
    transaction.rollbackTo(this);
  }

  /** Keeps the changes, and ends this savepoint and later ones, which frees the pages they held. */
  public void release() {
    transaction.release(this);
  }
}
