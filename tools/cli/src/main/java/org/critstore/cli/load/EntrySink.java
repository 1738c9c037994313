package org.critstore.cli.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import org.critstore.cli.entry.KeyType;
import org.critstore.cli.shell.BadInputException;
import org.critstore.cli.sort.EntrySorter;

/** Takes the entries that a format has read, checks their keys, and hands them to the sort. */
final class EntrySink {
  private final TextInput text;
  private final KeyType keyType;
  private final EntrySorter sorter;
  private final LoadReport report;

  EntrySink(TextInput text, KeyType keyType, EntrySorter sorter, LoadReport report) {
    this.text = text;
    this.keyType = keyType;
    this.sorter = sorter;
    this.report = report;
  }

  void add(long line, String key, String value) throws IOException {
    if (key.isEmpty()) {
      report.warnOnce(line, "the key is empty, and is loaded as the empty key");
    } else if (keyType == KeyType.TEXT && (key.startsWith(" ") || key.endsWith(" "))) {
      report.warnOnce(line, "the spaces around the key are kept as written");
    }
    if (value.startsWith(" ")) {
      report.warnOnce(line, "the spaces before the value are kept as written");
    }
    add(line, key(line, key), value.getBytes(UTF_8));
  }

  void add(long line, byte[] key, byte[] value) throws IOException {
    try {
      KeyType.checkLength(key);
    } catch (BadInputException e) {
      throw text.error(line, String.valueOf(e.getMessage()));
    }
    sorter.add(key, value, line);
  }

  byte[] key(long line, String spelled) {
    try {
      return keyType.parse(spelled);
    } catch (BadInputException e) {
      String hint = sorter.size() == 0 ? "; if this is a header, use --header" : "";
      throw text.error(line, e.getMessage() + hint);
    }
  }

  void suspectHeader(long line, boolean belowHeader) {
    report.warnOnce(
        line,
        "this looks like a header, but is loaded as an entry; "
            + (belowHeader ? "naming a column with --key finds it" : "--header skips it"));
  }
}
