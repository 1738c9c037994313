package org.critstore.cli.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.Words;

/**
 * What a load has to tell: everything in the input that did not become an entry, and its doubts. It
 * is printed only after the commit, so that a failure is one line.
 */
final class LoadReport {

  private final TextInput text;
  private final List<String> warnings = new ArrayList<>();
  private final Set<String> warned = new HashSet<>();
  private final Set<String> leftOut = new LinkedHashSet<>();
  private long blankRows;
  private long titleRows;
  private long entries;
  private long repeats;
  private long replaced;

  LoadReport(TextInput text) {
    this.text = text;
  }

  void warn(String doubt) {
    warnings.add(text.name() + ": " + doubt);
  }

  /** Only the first line with this doubt is named. */
  void warnOnce(long line, String doubt) {
    if (warned.add(doubt)) {
      warnings.add(text.place(line) + ": " + doubt);
    }
  }

  void leftOut(String column) {
    if (leftOut.size() < Row.MAX_COLUMNS) {
      leftOut.add(column);
    }
  }

  void blankRow() {
    blankRows++;
  }

  void titleRows(long count) {
    titleRows = count;
  }

  void stored(long entries, long repeats, long replaced) {
    this.entries = entries;
    this.repeats = repeats;
    this.replaced = replaced;
  }

  void print(Console console, String destination) {
    warnings.forEach(console::warn);
    List<String> parts = new ArrayList<>();
    parts.add("Loaded " + Words.count(entries, "entry", "entries") + " into " + destination);
    addCount(parts, repeats, "repeated key", " (the last wins)");
    addCount(parts, replaced, "existing value", " replaced");
    addCount(parts, leftOut.size(), "column", " left out (" + Words.list(leftOut.stream()) + ")");
    addCount(parts, titleRows, "row", " above the header skipped");
    addCount(parts, blankRows, "blank row", " skipped");
    if (!text.encoding().equals(UTF_8)) {
      parts.add("read as " + text.encoding());
    }
    console.note(String.join("; ", parts) + ".");
  }

  private static void addCount(List<String> parts, long count, String noun, String rest) {
    if (count > 0) {
      parts.add(Words.count(count, noun, noun + "s") + rest);
    }
  }
}
