package org.critstore;

import org.jspecify.annotations.Nullable;

/**
 * There is no file, or only an empty one, at the path given to {@link Store#openReadOnly} or {@link
 * Salvage#run}. Nothing was created.
 */
public final class StoreNotFoundException extends StoreException {
  private static final long serialVersionUID = 1;

  StoreNotFoundException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
