package org.critstore;

import org.critstore.engine.Marks;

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
  private final Marks.Mark mark;

  Savepoint(Transaction transaction, Marks.Mark mark) {
    this.transaction = transaction;
    this.mark = mark;
  }

  /** Undoes every change since this savepoint, which stays usable. Later savepoints end. */
  public void rollback() {
    transaction.rollbackTo(mark);
  }

  /** Keeps the changes, and ends this savepoint and later ones, which frees the pages they held. */
  public void release() {
    transaction.release(mark);
  }
}
