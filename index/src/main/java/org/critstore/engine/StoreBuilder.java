package org.critstore.engine;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.storage.StorageException;
import org.critstore.storage.StorePaths;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.lock.StoreLocks;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.Piece;
import org.critstore.storage.version.DataFile;
import org.critstore.wal.LogReader;

/** Writes a whole data file under the partial name, so that it can take its place in one step. */
public final class StoreBuilder {

  private StoreBuilder() {}

  /**
   * Makes a new store where there is no file, with the access rights of the store {@code source}.
   */
  public static void createAt(
      EngineSettings settings, Path target, Path source, long commit, Consumer<WriteSession> fill) {
    StoreDirectory directory = StoreDirectory.of(settings.disk(), target);
    requireNotReserved(directory.paths().data(), new StorePaths(source));
    requireNotReserved(source, directory.paths());
    requireAbsent(directory);
    StoreLocks locks = directory.lock(true);
    try (locks) {
      requireAbsent(directory);
      create(settings, directory, source, commit, fill);
      try {
        directory.sync();
      } catch (StorageException e) {
        directory.deleteQuietly(directory.paths().data()); // It would pass for a durable copy.
        throw e;
      }
    }
  }

  /** Builds a new store in a scratch file, as its header comes first and is known last. */
  static void writeTo(
      EngineSettings settings,
      StoreDirectory directory,
      OutputStream target,
      long commit,
      Consumer<WriteSession> fill)
      throws IOException {
    try (StoreFile file = directory.createScratch();
        DataFile store = DataFile.create(settings.pages(directory), file, Header.ofNewStore())) {
      build(settings, store, commit, fill);
      byte[] part = new byte[Piece.MAX_LENGTH];
      for (long at = 0; at < file.size(); at += part.length) {
        target.write(part, 0, file.read(at, part, part.length));
      }
      target.flush();
    }
  }

  private static void build(
      EngineSettings settings, DataFile store, long commit, Consumer<WriteSession> fill) {
    WriteSession session = WriteSession.over(store.writer(), settings.transactionBytes());
    fill.accept(session);
    session.commitPages();
    store.seal(commit);
  }

  private static void requireNotReserved(Path file, StorePaths store) {
    if (store.reserves(file)) {
      throw new StorageException(
          StorageException.Kind.IO,
          file + " is a name that " + store.data() + " uses for itself; name another target");
    }
  }

  private static void requireAbsent(StoreDirectory directory) {
    if (directory.exists(directory.paths().data())) {
      throw new StorageException(
          StorageException.Kind.IO, directory.paths().data() + " exists already; name a new file");
    }
  }

  /**
   * Starts an empty store if there is no file, or in place of an empty one, and returns whether it
   * did. The caller holds the writer's lock, and syncs the directory afterwards.
   */
  static boolean createIfNone(EngineSettings settings, StoreDirectory directory) {
    Path data = directory.paths().data();
    if (!directory.exists(data)) {
      create(settings, directory, data, 0, session -> {});
      return true;
    }
    if (!directory.hasPlaceholder()) {
      return false;
    }
    // Headers that were written into the file itself could be torn by a crash.
    buildPartial(settings, directory, data, Header.ofNewStore(), 0, session -> {});
    directory.replacePlaceholder();
    return true;
  }

  private static void create(
      EngineSettings settings,
      StoreDirectory directory,
      Path model,
      long commit,
      Consumer<WriteSession> fill) {
    Header header = Header.ofNewStore();
    LogReader.requireObsolete(directory, header);
    buildPartial(settings, directory, model, header, commit, fill);
    try {
      requireAbsent(directory); // The lock file may have been deleted meanwhile.
    } catch (StorageException e) {
      directory.deleteQuietly(directory.paths().partial());
      throw e;
    }
    directory.installPartial(directory.paths().data());
  }

  /** Leaves a durable partial file, or none. Its last commit has the number {@code commit}. */
  static void buildPartial(
      EngineSettings settings,
      StoreDirectory directory,
      Path model,
      Header predecessor,
      long commit,
      Consumer<WriteSession> fill) {
    Path partial = directory.paths().partial();

    try (StoreFile file = directory.create(partial, model);
        DataFile store = DataFile.create(settings.pages(directory), file, predecessor)) {
      build(settings, store, commit, fill);
      file.requireInPlace();
    } catch (Throwable e) { // A listener in another JVM language may throw a checked exception.
      // A name that was taken from this file may be another writer's by now.
      if (!(e instanceof StorageException lost && lost.kind() == StorageException.Kind.DISPLACED)) {
        directory.deleteQuietly(partial);
      }
      throw e;
    }
  }
}
