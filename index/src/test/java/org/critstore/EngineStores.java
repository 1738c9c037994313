package org.critstore;

import java.nio.file.Path;
import org.critstore.engine.EngineSettings;
import org.critstore.engine.ReadOnlyEngine;
import org.critstore.engine.WritableEngine;

/** Opens stores as {@link Store} does, but on any disk and with any executor. */
public final class EngineStores {
  private EngineStores() {}

  public static Store open(Path path, EngineSettings settings) {
    return new Store(Failures.translating(path, () -> WritableEngine.open(path, settings)));
  }

  public static Store openReadOnly(Path path, EngineSettings settings) {
    return new Store(Failures.translating(path, () -> ReadOnlyEngine.open(path, settings)));
  }
}
