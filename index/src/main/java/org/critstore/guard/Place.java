package org.critstore.guard;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * What a call is about: one key of an index, any of its keys, or with no index the list of indexes.
 */
public record Place(@Nullable String index, @Nullable ByteBuffer key) {
  static final Place INDEXES = new Place(null, null);

  @Override
  public String toString() {
    return index == null ? "the list of indexes" : "index \"" + index + "\"";
  }
}
