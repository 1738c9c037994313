package org.critstore.model;

import static org.critstore.model.Row.bytes;
import static org.critstore.model.Row.text;
import static org.critstore.model.Trace.expect;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.stream.Stream;
import org.critstore.Index;

/** A value's stream, which is read a part at a time while the store goes on. */
final class OpenValue {
  private final InputStream stream;
  private String rest;

  private OpenValue(InputStream stream, String rest) {
    this.stream = stream;
    this.rest = rest;
  }

  static OpenValue of(Index index, Table table, String key) {
    InputStream stream = index.openValue(bytes(key));
    Row row = table.first(key);
    expect(stream != null, row != null);
    return row == null
        ? new OpenValue(InputStream.nullInputStream(), "")
        : new OpenValue(stream, row.value());
  }

  /** Of the longest among some values, as only a long one stays in its pages. */
  static OpenValue ofLong(Dice dice, Index index, Table table) {
    String key =
        Stream.generate(() -> dice.pick(table.rows()))
            .limit(Math.min(table.size(), 50))
            .max(Comparator.comparingInt(row -> row.value().length()))
            .map(Row::key)
            .orElse("");
    return of(index, table, key);
  }

  void readSome(Dice dice) {
    int count = dice.below(rest.length() + 1);
    try {
      expect(stream.available(), rest.length());
      if (dice.oneIn(3)) {
        stream.skipNBytes(count);
      } else if (count == 1) {
        expect(stream.read(), (int) rest.charAt(0));
      } else {
        expect(text(stream.readNBytes(count)), rest.substring(0, count));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    rest = rest.substring(count);
  }

  void finish(Dice dice) {
    readSome(dice);
    try (stream) {
      expect(text(stream.readAllBytes()), rest);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
