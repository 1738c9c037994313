package org.critstore;

import java.nio.file.Path;
import org.critstore.storage.file.LocalDisk;

/** Copies the files of an open store, as the death of its process would leave them. */
public final class CrashCopy {
  private CrashCopy() {}

  /** A store whose checkpoints run within the commit, so that its files rest between calls. */
  public static Store openWithoutThreads(Path path, Options options) {
    boolean syncs = options.durability() == Durability.SYNC;
    return EngineStores.open(
        path,
        EngineStores.settings(
            LocalDisk.INSTANCE, Runnable::run, syncs, options.writeBufferBytes()));
  }

  /** No checkpoint may be running. Returns the target. */
  public static Path copy(Path store, Path target) {
    return StoreImage.of(store).writeTo(target);
  }
}
