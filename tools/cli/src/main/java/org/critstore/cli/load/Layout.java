package org.critstore.cli.load;

import java.util.List;
import java.util.stream.IntStream;
import org.critstore.cli.shell.BadInputException;
import org.critstore.cli.shell.Escapes;
import org.critstore.cli.shell.Words;
import org.jspecify.annotations.Nullable;

/**
 * Where a table's keys and values are.
 *
 * @param first the header, or without one the first row
 * @param key the key's column, from 0
 * @param value the value's, or {@link #NONE}
 */
record Layout(Row first, boolean hasHeader, int key, int value) {
  static final int NONE = -1;

  /**
   * A column that is not asked for is the first other one; under a header, the first with a name.
   */
  static Layout of(Row first, boolean hasHeader, ColumnOptions columns, TextInput text) {
    int key = position(columns.key(), first, text);
    int value = position(columns.value(), first, text);
    if (key == NONE) {
      key = Math.max(0, firstOther(first, value, hasHeader));
    }
    return new Layout(
        first, hasHeader, key, value == NONE ? firstOther(first, key, hasHeader) : value);
  }

  private static int firstOther(Row first, int taken, boolean hasHeader) {
    List<Integer> others =
        IntStream.range(0, first.width()).filter(column -> column != taken).boxed().toList();
    return others.stream()
        .filter(column -> !hasHeader || !first.cell(column).isBlank())
        .findFirst()
        .orElse(others.isEmpty() ? NONE : others.get(0));
  }

  private static int position(@Nullable Column column, Row first, TextInput text) {
    if (column == null) {
      return NONE;
    }
    List<Integer> positions = column.positionsIn(first.cells());
    if (positions.isEmpty()) {
      throw text.error(
          first.line(),
          "there is no column "
              + column.name()
              + "; the row has "
              + Words.count(first.width(), "column", "columns"));
    }
    if (positions.size() > 1) {
      throw text.error(
          first.line(),
          "columns "
              + (positions.get(0) + 1)
              + " and "
              + (positions.get(1) + 1)
              + " are both named "
              + Escapes.quote(column.name())
              + "; give the number of one, and --header");
    }
    return positions.get(0);
  }

  /** Blames the row that is most like the header that was asked for. */
  static BadInputException noHeader(List<Row> rows, ColumnOptions columns, TextInput text) {
    Row likeliest = rows.get(0);
    for (Row row : rows) {
      int gain = missing(likeliest, columns).size() - missing(row, columns).size();
      if (gain > 0 || (gain == 0 && likeliest.filledCells() <= 1 && row.filledCells() > 1)) {
        likeliest = row;
      }
    }
    return text.error(
        likeliest.line(),
        "there is no column named "
            + String.join(" or ", missing(likeliest, columns))
            + "; the row has "
            + Words.list(likeliest.cells().stream().map(Escapes::quote)));
  }

  private static List<String> missing(Row row, ColumnOptions columns) {
    return columns.named().stream()
        .filter(column -> column.positionsIn(row.cells()).isEmpty())
        .map(column -> Escapes.quote(column.name()))
        .toList();
  }

  /** The column's name, or its number if it has none. */
  String label(int column) {
    boolean named = hasHeader && column < first.width() && !first.cell(column).isBlank();
    return named ? Escapes.quote(first.cell(column).strip()) : String.valueOf(column + 1);
  }
}
