package org.critstore.cli.load;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What {@code --key}, {@code --value} and {@code --header} ask for. */
record ColumnOptions(@Nullable Column key, @Nullable Column value, boolean header) {
  boolean areNamed() {
    return !named().isEmpty();
  }

  List<Column> named() {
    return Stream.of(key, value).filter(Objects::nonNull).filter(Column::isNamed).toList();
  }

  /** The header's position among a table's first rows, or -1 if none is asked for or found. */
  int findHeader(List<Row> rows) {
    if (areNamed()) {
      return findByNames(rows);
    }
    if (!header || rows.isEmpty()) {
      return -1;
    }
    int first = 0;
    while (first < rows.size() && rows.get(first).width() == 1) {
      first++; // A title, if a wider table follows.
    }
    boolean wider =
        first < rows.size() && rows.stream().skip(first).allMatch(row -> row.width() > 1);
    return wider && first + 1 < rows.size() ? first : 0;
  }

  private int findByNames(List<Row> rows) {
    int found = -1;
    for (int position = 0; position < rows.size(); position++) {
      Row row = rows.get(position);
      boolean matches = named().stream().noneMatch(c -> c.positionsIn(row.cells()).isEmpty());
      if (row.filledCells() > 1 && (matches || found >= 0)) {
        return matches ? position : found;
      }
      if (matches && found < 0) {
        found = position; // The header of one column, or a title that is a column's name.
      }
    }
    return found;
  }
}
