package org.critstore;

import org.jspecify.annotations.Nullable;

/**
 * A file is damaged, or is not a store. The message names the file, and the page where there is
 * one. Calls that do not need that page still work, and {@link Salvage} rescues what is left.
 */
public final class CorruptStoreException extends StoreException {
  private static final long serialVersionUID = 1;

  CorruptStoreException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
