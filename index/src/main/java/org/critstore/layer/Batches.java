package org.critstore.layer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/** Reads entries in batches, so that the index may be written while they are gone through. */
public final class Batches {
  /** A batch ends once its keys have so many bytes. */
  public static final int BYTES = 1 << 20;

  public static final int BYTES_BESIDE_KEY = 128;

  private Batches() {}

  /** Gives the action what the reader makes of each entry of a range, in order. */
  public static <T> void forEach(
      IndexView entries,
      byte @Nullable [] from,
      byte @Nullable [] to,
      Function<EntryCursor, T> reader,
      Consumer<T> action) {
    byte[] next = from;
    do {
      EntryCursor cursor = entries.cursor(next, to);
      List<T> batch = new ArrayList<>();
      for (int bytes = 0; cursor.next() && bytes < BYTES; ) {
        batch.add(reader.apply(cursor));
        bytes += BYTES_BESIDE_KEY + cursor.keyLength();
      }
      byte[] last = next;
      next = cursor.isOnEntry() ? cursor.key() : null;
      if (next != null && last != null && Arrays.compareUnsigned(next, last) <= 0) {
        throw new DamagedIndexException("keys are out of order");
      }
      batch.forEach(action);
    } while (next != null);
  }
}
