package org.critstore.cli.load;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Pattern;
import org.critstore.cli.shell.Words;
import org.jspecify.annotations.Nullable;

/** Turns the rows of a TSV or CSV file into entries: finds the header, and checks each row. */
final class Table {
  /** How many rows are searched for the header. */
  static final int HEAD_ROWS = 100;

  private static final int HEAD_CHARACTERS = 1 << 20;
  private static final int USUAL_TITLE_ROWS = 3;
  private static final Pattern TOTAL = Pattern.compile("(Grand )?(Total|TOTAL|Sum)s?:?");

  private final TextInput text;
  private final RowReader reader;
  private final ColumnOptions columns;
  private final LoadReport report;
  private final EntrySink entries;
  private final BitSet filledColumns = new BitSet();

  Table(
      TextInput text,
      RowReader reader,
      ColumnOptions columns,
      LoadReport report,
      EntrySink entries) {
    this.text = text;
    this.reader = reader;
    this.columns = columns;
    this.report = report;
    this.entries = entries;
  }

  void read() throws IOException {
    List<Row> head = readHead();
    if (head.isEmpty()) {
      return;
    }
    int header = columns.findHeader(head);
    if (header < 0 && columns.areNamed()) {
      throw Layout.noHeader(head, columns, text);
    }
    Layout layout = Layout.of(head.get(Math.max(0, header)), header >= 0, columns, text);
    reportTitles(head.subList(0, Math.max(0, header)), layout);
    List<Row> data = header + 1 < head.size() ? head.subList(header + 1, head.size()) : readHead();
    if (!data.isEmpty()) {
      readData(data, layout);
    }
  }

  /** Adds these first rows, and then all that follow. */
  private void readData(List<Row> data, Layout layout) throws IOException {
    int width = dataWidth(layout, data.get(0));
    warnOfLooks(data, layout);
    for (Row row : data) {
      add(row, layout, width);
    }
    Row last = data.get(data.size() - 1);
    data.clear();
    for (Row row = nextRow(); row != null; row = nextRow()) {
      add(row, layout, width);
      last = row;
    }
    if (TOTAL.matcher(last.cell(0)).matches()) {
      report.warnOnce(last.line(), "this looks like a row of totals, but is loaded as an entry");
    }
    filledColumns.stream()
        .filter(column -> column != layout.key() && column != layout.value())
        .forEach(column -> report.leftOut(layout.label(column)));
  }

  private List<Row> readHead() throws IOException {
    List<Row> head = new ArrayList<>();
    long characters = 0;
    while (head.size() < HEAD_ROWS && characters < HEAD_CHARACTERS) {
      Row row = nextRow();
      if (row == null) {
        break;
      }
      head.add(row);
      characters += row.cells().stream().mapToLong(cell -> cell.length() + 1L).sum();
    }
    return head;
  }

  private @Nullable Row nextRow() throws IOException {
    Row row = reader.next();
    while (row != null && row.isBlank()) {
      report.blankRow();
      row = reader.next();
    }
    return row;
  }

  private void reportTitles(List<Row> titles, Layout layout) {
    report.titleRows(titles.size());
    long likeData =
        titles.stream().filter(row -> row.usedWidth() == layout.first().usedWidth()).count();
    if (likeData > USUAL_TITLE_ROWS) {
      report.warnOnce(
          layout.first().line(),
          "this is taken for the header, and the rows above it are not loaded;"
              + " if there is no header, give columns by number");
    }
  }

  /** The header's width, unless the first row shows that only one of them ends in delimiters. */
  private static int dataWidth(Layout layout, Row firstData) {
    Row first = layout.first();
    boolean samePart =
        firstData.usedWidth() <= first.width()
            && first.usedWidth() <= firstData.width()
            && Math.max(layout.key(), layout.value()) < firstData.width();
    return samePart ? firstData.width() : first.width();
  }

  private void warnOfLooks(List<Row> data, Layout layout) {
    if (!columns.areNamed() && HeaderGuess.startsWithHeader(data)) {
      entries.suspectHeader(data.get(0).line(), layout.hasHeader());
    }
    if (!layout.hasHeader() && HeaderGuess.startsWithTitle(data)) {
      report.warnOnce(
          data.get(0).line(),
          "this looks like a title, but is loaded as an entry; --key NAME finds a header below it");
    }
    if (layout.first().width() == 1 && !layout.hasHeader()) {
      for (char delimiter : new char[] {',', ';', '|'}) {
        if (data.size() > 1 && data.stream().allMatch(r -> r.cell(0).indexOf(delimiter) >= 0)) {
          report.warn(
              "there is one column; if "
                  + Delimiters.show(delimiter)
                  + " separates cells, use --format csv --delimiter "
                  + Delimiters.show(delimiter));
          return;
        }
      }
    }
  }

  private void add(Row row, Layout layout, int width) throws IOException {
    if (row.width() != width && !row.cells().stream().allMatch(Row::isBlank)) {
      throw text.error(row.line(), raggedProblem(row, layout, width) + reader.raggedHint());
    }
    if (row.width() != width) {
      report.blankRow();
      return;
    }
    if (layout.hasHeader() && row.cells().equals(layout.first().cells())) {
      report.warnOnce(row.line(), "this row repeats the header, and is loaded as an entry");
    }
    for (int column = 0; column < width; column++) {
      if (!row.cell(column).isEmpty()) {
        filledColumns.set(column);
      }
    }
    String value = layout.value() == Layout.NONE ? "" : row.cell(layout.value());
    entries.add(row.line(), row.cell(layout.key()), value);
  }

  private static String raggedProblem(Row row, Layout layout, int width) {
    String problem = "the row has " + Words.count(row.width(), "column", "columns") + ", but ";
    if (layout.hasHeader()) {
      return problem + "the table has " + width;
    }
    problem += "the first has " + width;
    return width == 1 ? problem + "; if that is a title, name a column with --key" : problem;
  }
}
