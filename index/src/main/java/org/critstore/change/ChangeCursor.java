package org.critstore.change;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import org.critstore.layer.Layer;
import org.critstore.option.LayerStack;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.KeyInterval;
import org.jspecify.annotations.Nullable;

/**
 * Compares the entries of two sides as their users see them, in the spans where they may differ.
 */
public final class ChangeCursor {
  /** Longer values are compared as streams. */
  private static final int COMPARED_AT_ONCE = 16 << 10;

  private final LayerStack before;
  private final LayerStack after;
  private final boolean hasPairs;

  /** The spans that are left, and the stored keys that count. */
  private final Spans spans;

  private final KeyInterval wanted;
  private final byte[] oldStart = new byte[COMPARED_AT_ONCE];
  private final byte[] newStart = new byte[COMPARED_AT_ONCE];
  private EntryCursor old;
  private EntryCursor fresh;

  /**
   * Negative on an entry that only {@code old} has, positive on one that only {@code fresh} has.
   */
  private int order;

  private byte[] key = Layer.NO_BYTES;

  /** Whether the next step leaves the cursors where they are, and enters a span. */
  private boolean startsWithSpan;

  /** Only states of one open store can share pages and memtables. */
  public ChangeCursor(Side earlier, Side later, boolean isOneStore, KeyInterval keys) {
    before = earlier.layers();
    after = later.layers();
    hasPairs = before.pairs != null || after.pairs != null;
    wanted = after.storedKeys(keys);
    boolean readsAll = !isOneStore || before.options.features() != after.options.features();
    spans = readsAll ? () -> null : earlier.spansAgainst(later, wanted);
    old = before.view.cursor(keys.from(), keys.to());
    fresh = after.view.cursor(keys.from(), keys.to());
    startsWithSpan = !readsAll;
  }

  public boolean next() {
    if (!startsWithSpan) {
      advance();
    }
    startsWithSpan = false;
    while (old.isOnEntry() || fresh.isOnEntry() || enterNextSpan()) {
      key = (fresh.isOnEntry() ? fresh : old).key();
      order = !old.isOnEntry() ? 1 : !fresh.isOnEntry() ? -1 : old.compareKey(key);
      order = order == 0 && hasPairs ? Arrays.compareUnsigned(old.value(), fresh.value()) : order;
      if (order != 0 || !(hasSameValue() && before.hasAttributesOf(after, key))) {
        return true;
      }
      advance();
    }
    order = 0;
    startsWithSpan = true;
    return false;
  }

  private void advance() {
    if (order <= 0) {
      old.next();
    }
    if (order >= 0) {
      fresh.next();
    }
  }

  /** Goes to the next span that has an entry on either side, and returns whether there is one. */
  private boolean enterNextSpan() {
    for (KeyInterval span; (span = spans.next()) != null && wanted.reaches(span.from()); ) {
      KeyInterval keys = span.within(wanted);
      if (!keys.isEmpty()) {
        old = before.cursorOfStored(keys);
        fresh = after.cursorOfStored(keys);
        old.next();
        if (fresh.next() || old.isOnEntry()) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean hasSameValue() {
    int length = hasPairs ? 0 : old.value(oldStart);
    int read = Math.min(length, COMPARED_AT_ONCE);
    return hasPairs
        || (length == fresh.value(newStart)
            && Arrays.equals(oldStart, 0, read, newStart, 0, read)
            && (read == length || hasSameStream()));
  }

  private boolean hasSameStream() {
    try (InputStream one = Layer.openAt(before.view, key, 0);
        InputStream other = Layer.openAt(after.view, key, 0)) {
      int read;
      do {
        read = one.readNBytes(oldStart, 0, COMPARED_AT_ONCE);
      } while (read > 0
          && other.readNBytes(newStart, 0, read) == read
          && Arrays.equals(oldStart, 0, read, newStart, 0, read));
      return read == 0;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public byte[] key() {
    return (order < 0 ? old : fresh).key();
  }

  public boolean isRemoved() {
    return order < 0;
  }

  public byte @Nullable [] oldValue() {
    return order > 0 ? null : old.value();
  }

  public byte @Nullable [] newValue() {
    return order < 0 ? null : fresh.value();
  }
}
