package org.critstore.layer;

import java.util.Arrays;

/**
 * How to put a value that is too large to pass through the layers in an array: store the head and
 * then the value under this key of the stored index, and then run {@code bookkeeping}. Nothing else
 * may be written in between.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record LargePut(byte[] storedKey, byte[] head, Runnable bookkeeping) {
  /** Adds what the next layer up needs. */
  public LargePut then(byte[] ownHead, Runnable ownBookkeeping) {
    byte[] both = Arrays.copyOf(head, head.length + ownHead.length);
    System.arraycopy(ownHead, 0, both, head.length, ownHead.length);
    return new LargePut(
        storedKey,
        both,
        () -> {
          bookkeeping.run();
          ownBookkeeping.run();
        });
  }
}
