package org.critstore.model;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.time.Instant;
import org.critstore.Cursor;
import org.critstore.IndexOptions;

/**
 * An entry of the model. Keys and values are strings with one char for each byte, which sort as the
 * bytes do. The deadline may be null.
 */
record Row(String key, String value, Instant deadline, long weight) {
  static String text(byte[] bytes) {
    return bytes == null ? null : new String(bytes, ISO_8859_1);
  }

  static byte[] bytes(String text) {
    return text.getBytes(ISO_8859_1);
  }

  /** A deadline or a weight costs a lookup, and so is asked for only where there may be one. */
  static Row at(Cursor cursor, IndexOptions options) {
    return new Row(
        text(cursor.key()),
        text(cursor.value()),
        options.hasExpiry() ? cursor.deadline() : null,
        options.hasWeights() ? cursor.weight() : 0);
  }

  boolean isAliveAt(Instant time) {
    return deadline == null || deadline.isAfter(time);
  }
}
