package org.critstore;

import java.util.function.Function;
import org.critstore.engine.Uploads;
import org.critstore.engine.WritableEngine;
import org.critstore.guard.WriteGuard;
import org.jspecify.annotations.Nullable;

/** Runs a function in concurrent transactions until one commits. */
final class Attempts {
  /** After so many, the next attempt has the turn from its start, and so cannot lose. */
  private static final int MAX_LOSSES = 4;

  private Attempts() {}

  static <T extends @Nullable Object> T run(Store store, Function<? super Transaction, T> work) {
    WritableEngine engine = store.writable();
    try (Uploads uploads = new Uploads(engine)) {
      WriteGuard.Loss last = null;
      for (int losses = 0; ; losses++) {
        Runnable leaveLine =
            last == null ? () -> {} : engine.overlaps().waitInLine(last.place().hashCode());
        Transaction transaction =
            store.call(() -> Transaction.concurrent(store, engine, uploads, leaveLine));
        try (transaction) {
          if (last != null && (last.wasEarly() || losses >= MAX_LOSSES)) {
            transaction.guard.takeTurn();
          }
          T result = work.apply(transaction);
          transaction.commit();
          return result;
        } catch (RuntimeException e) {
          // The function may have caught the conflict, and thrown another exception.
          last = transaction.guard.loss();
          if (last == null) {
            throw e;
          }
        }
        uploads.startAttempt();
      }
    }
  }
}
