package org.critstore.layer;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * How to put a value that is too large to pass through the layers in an array: store the head and
 * then the value under this key of the stored index, run {@code bookkeeping}, and then store what
 * the recoder makes of it. Nothing else may be written in between.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record LargePut(
    byte[] storedKey, byte[] head, Runnable bookkeeping, @Nullable Recoder recoder) {

  /** Finds a form for a stored value that only the whole of it allows. */
  @FunctionalInterface
  public interface Recoder {
    /** Null if the value is to stay. */
    @Nullable InputStream recode(Supplier<InputStream> stored) throws IOException;
  }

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
        },
        recoder);
  }
}
