package org.critstore.engine;

import java.nio.file.Path;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.page.Header;

/** Starts a store where there is no file, or in place of an empty one. */
final class NewStore {
  private NewStore() {}

  /**
   * Returns whether it made one. The caller holds the writer's lock, and syncs the directory
   * afterwards.
   */
  static boolean createIfNone(EngineSettings settings, StoreDirectory directory) {
    Path data = directory.paths().data();
    if (!directory.exists(data)) {
      StoreBuilder.create(settings, directory, data, session -> {});
      return true;
    }
    if (!directory.hasPlaceholder()) {
      return false;
    }
    // Headers that were written into the file itself could be torn by a crash.
    StoreBuilder.buildPartial(settings, directory, data, Header.ofNewStore(), 0, session -> {});
    directory.replacePlaceholder();
    return true;
  }
}
