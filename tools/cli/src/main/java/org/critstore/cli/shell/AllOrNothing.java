package org.critstore.cli.shell;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.StoreException;
import org.critstore.Transaction;

/**
 * One transaction on a store that is created if need be. If the work fails or is interrupted, the
 * store is as it was, and where there was no file, none is left. An empty file stays an empty
 * store.
 */
public final class AllOrNothing {
  private final Store store;
  private final Path file;

  /** Guarded by this, as is {@code interrupted}. */
  private boolean keep;

  private boolean interrupted;

  /** What to do in the transaction, which it must not commit. */
  @FunctionalInterface
  public interface Work<T> {
    T apply(Transaction transaction) throws IOException;
  }

  private AllOrNothing(Store store, Path file, boolean keep) {
    this.store = store;
    this.file = file;
    this.keep = keep;
  }

  /** Returns what the work returned, once that is committed and the store closed. */
  public static <T> T write(Path path, Work<T> work) throws IOException {
    boolean absent = Files.notExists(path);
    try (Store store = Store.open(path)) {
      // Another process may have made and filled it since the look above.
      boolean created = absent && store.read(Snapshot::indexNames).isEmpty();
      return new AllOrNothing(store, path.toRealPath(), !created).run(work);
    }
  }

  private <T> T run(Work<T> work) throws IOException {
    Thread onSignal = new Thread(this::interrupt, "roll back");
    Runtime.getRuntime().addShutdownHook(onSignal);
    try (Transaction transaction = store.beginWrite()) {
      T result = work.apply(transaction);
      commit(transaction);
      return result;
    } catch (IOException | RuntimeException | Error e) {
      if (discard()) {
        throw new QuietStop(ExitStatus.LOCKED_OR_IO, e);
      }
      throw e;
    } finally {
      removeHook(onSignal);
    }
  }

  private synchronized void commit(Transaction transaction) {
    transaction.commit();
    keep = true;
  }

  private synchronized void interrupt() {
    interrupted = true;
    discard();
  }

  /** Closes the store, and returns whether a signal is ending the process. */
  private synchronized boolean discard() {
    // Deleting under the writer's lock cannot take a store from the next writer.
    boolean gone = keep || deleteFiles();
    keep = true;
    try {
      store.close();
    } catch (StoreException expectedAfterFailure) {
      // The first failure is the one to report, and the next open recovers.
    }
    if (!gone) {
      deleteFiles(); // Windows does not delete an open file.
    }
    return interrupted;
  }

  private boolean deleteFiles() {
    try {
      for (Path own : FileNames.contentOf(file)) {
        Files.deleteIfExists(own);
      }
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private static void removeHook(Thread hook) {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException alreadyRunning) {
      // The process is ending.
    }
  }
}
