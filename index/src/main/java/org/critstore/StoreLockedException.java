package org.critstore;

import org.jspecify.annotations.Nullable;

/**
 * Another user of the store is in the way: it has a writer already, the open transaction did not
 * end in time, or a writer overtook a reader that had no lock file. Nothing was changed, and a
 * later attempt may succeed.
 */
public final class StoreLockedException extends StoreException {
  private static final long serialVersionUID = 1;

  StoreLockedException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
