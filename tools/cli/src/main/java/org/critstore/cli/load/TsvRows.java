package org.critstore.cli.load;

import java.io.IOException;
import java.util.List;
import org.critstore.cli.shell.Words;
import org.jspecify.annotations.Nullable;

/** Cells between tabs, with no quoting and no escapes: what {@code cut} reads. */
final class TsvRows implements RowReader {
  private static final String QUOTES =
      "quotes are kept as written in TSV; --format csv reads them as quoting";

  private final TextInput text;
  private final LoadReport report;
  private boolean sawQuotes;

  TsvRows(TextInput text, LoadReport report) {
    this.text = text;
    this.report = report;
  }

  @Override
  public @Nullable Row next() throws IOException {
    String line = text.readLine(TextInput.MAX_ROW, TextInput.ROW_TOO_LONG);
    if (line == null) {
      return null;
    }
    Row row = new Row(text.lastLine(), List.of(line.split("\t", Row.MAX_COLUMNS + 1)));
    if (row.width() > Row.MAX_COLUMNS) {
      throw text.error(
          row.line(), "the row is past the limit of " + Words.number(Row.MAX_COLUMNS) + " columns");
    }
    if (line.startsWith("\"") || line.contains("\t\"")) {
      sawQuotes = true;
      report.warnOnce(row.line(), QUOTES);
    }
    return row;
  }

  @Override
  public String raggedHint() {
    return sawQuotes ? "; " + QUOTES : "";
  }
}
