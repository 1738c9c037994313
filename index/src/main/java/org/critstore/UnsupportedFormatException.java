package org.critstore;

import org.jspecify.annotations.Nullable;

/**
 * The store, or one index of it, needs a newer release of CritStore. It is not damaged, and what
 * cannot be read is left as it is.
 */
public final class UnsupportedFormatException extends StoreException {
  private static final long serialVersionUID = 1;

  UnsupportedFormatException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
