package org.critstore.cli.entry;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.QuoteMode;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.Escapes;
import org.critstore.cli.shell.Words;
import org.jspecify.annotations.Nullable;

/** CSV for a spreadsheet, in which no cell runs as a formula. */
final class CsvPrinter implements EntryPrinter {
  private static final CSVFormat PLAIN = CSVFormat.RFC4180;
  private static final CSVFormat QUOTED = PLAIN.builder().setQuoteMode(QuoteMode.ALL).get();

  /** Spreadsheets drop leading spaces and control characters, and accept full-width signs. */
  private static final Pattern FORMULA =
      Pattern.compile("[\\t\\r]|[\\p{Z}\\p{Cc}\\p{Cf}]*+[-+=@\\uFF0D\\uFF0B\\uFF1D\\uFF20]");

  /** A spreadsheet may also split cells at these, unless they are in quotes. */
  private static final Pattern OTHER_DELIMITER = Pattern.compile("[;\\t]");

  private static final Pattern NEGATIVE_NUMBER = Pattern.compile("-\\d++(\\.\\d++)?");

  private final Console console;
  private final Writer out;
  private final KeyType keyType;
  private final boolean terminal;
  private final Utf8Check utf8 = new Utf8Check();
  private long changed;

  CsvPrinter(Console console, KeyType keyType) {
    this.console = console;
    this.keyType = keyType;
    out = new BufferedWriter(new OutputStreamWriter(console.out(), UTF_8));
    terminal = console.outIsTerminal();
  }

  @Override
  public void print(byte[] key, byte @Nullable [] value) throws IOException {
    printCell(keyType.spellOrRefuse(key), true);
    if (value != null) {
      printCell(value, false);
    }
    out.write('\n');
  }

  @Override
  public void printChange(Change change) throws IOException {
    List<byte[]> cells = change.cells(keyType);
    for (int i = 0; i < cells.size(); i++) {
      printCell(cells.get(i), i == 0);
    }
    out.write('\n');
  }

  private void printCell(byte[] bytes, boolean first) throws IOException {
    boolean text = utf8.isValid(bytes);
    String cell = text && !terminal ? new String(bytes, UTF_8) : Escapes.bytes(bytes);
    boolean formula = FORMULA.matcher(cell).lookingAt() && !NEGATIVE_NUMBER.matcher(cell).matches();
    changed += formula || !text ? 1 : 0;
    CSVFormat format = OTHER_DELIMITER.matcher(cell).find() ? QUOTED : PLAIN;
    format.print(formula ? "'" + cell : cell, out, first);
  }

  @Override
  public void close() throws IOException {
    out.flush();
    if (changed > 0) {
      console.warn(
          Words.count(changed, "cell was", "cells were")
              + " changed to stay text in a spreadsheet; --format jsonl is exact");
    }
  }
}
