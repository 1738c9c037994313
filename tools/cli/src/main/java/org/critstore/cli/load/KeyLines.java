package org.critstore.cli.load;

import java.io.IOException;
import java.util.List;
import org.critstore.Index;
import org.critstore.cli.shell.Words;

/** One key a line, with an empty value. */
final class KeyLines {
  /** The longest key in hex, with room for spaces around it. */
  private static final int MAX_LINE = 2 * Index.MAX_KEY_LENGTH + 64;

  private static final int SAMPLE_LINES = 20;

  private KeyLines() {}

  static void read(TextInput text, boolean header, LoadReport report, EntrySink entries)
      throws IOException {
    String tooLong =
        "the key is longer than the limit of " + Words.number(Index.MAX_KEY_LENGTH) + " bytes";
    boolean first = true;
    for (String line; (line = text.readLine(MAX_LINE, tooLong)) != null; ) {
      if (Row.isBlank(line)) {
        report.blankRow();
        continue;
      }
      if (first && !header && HeaderGuess.startsWithHeader(List.of(new Row(0, List.of(line))))) {
        entries.suspectHeader(text.lastLine(), false);
      }
      if (!first || !header) {
        entries.add(text.lastLine(), line, "");
      }
      first = false;
    }
  }

  /** For when lines is only the default. */
  static void warnOfOtherFormat(TextInput text, LoadReport report) {
    List<String> sample =
        text.sample().lines().filter(line -> !Row.isBlank(line)).limit(SAMPLE_LINES).toList();
    String format;
    if (sample.isEmpty()) {
      return;
    } else if (sample.stream().allMatch(line -> line.startsWith("{") && line.endsWith("}"))) {
      format = "jsonl";
    } else if (sample.stream().allMatch(line -> line.contains("\t"))) {
      format = "tsv";
    } else if (sample.stream().allMatch(line -> line.contains(",") || line.contains(";"))) {
      format = "csv";
    } else {
      return;
    }
    report.warn("each whole line is loaded as a key; --format " + format + " would split it");
  }
}
