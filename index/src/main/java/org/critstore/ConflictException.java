package org.critstore;

/**
 * Another commit has changed what a {@linkplain Store#beginConcurrent concurrent transaction} read.
 * The transaction is rolled back, and a new one may succeed.
 */
public final class ConflictException extends StoreException {
  private static final long serialVersionUID = 1;

  ConflictException(String message) {
    super(message, null);
  }
}
