package org.critstore.cli.entry;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.Escapes;
import org.critstore.cli.shell.Words;
import org.jspecify.annotations.Nullable;

/**
 * Key, tab, value. Into a pipe or file the bytes go as they are, except those that would forge a
 * column or a line.
 */
public final class TsvPrinter implements EntryPrinter {
  private final Console console;
  private final OutputStream out;

  private final boolean terminal;
  private KeyType keyType;
  private byte @Nullable [] query;
  private long changed;

  public TsvPrinter(Console console, KeyType keyType) {
    this.console = console;
    this.keyType = keyType;
    out = console.out();
    terminal = console.outIsTerminal();
  }

  public void spellKeysAs(KeyType type) {
    keyType = type;
  }

  /** Gives the lines that follow a first column: the query that they answer. */
  public void startLinesWith(String query) {
    this.query = query.getBytes(UTF_8);
  }

  @Override
  public void print(byte[] key, byte @Nullable [] value) throws IOException {
    byte[] spelled = keyType.spellOrRefuse(key);
    boolean exact = printQuery();
    exact &= printCell(spelled, value != null);
    if (value != null) {
      out.write('\t');
      exact &= printCell(value, true);
    }
    endLine(exact);
  }

  @Override
  public void printChange(Change change) throws IOException {
    List<byte[]> cells = change.cells(keyType);
    boolean exact = printCell(cells.get(0), true);
    for (byte[] cell : cells.subList(1, cells.size())) {
      out.write('\t');
      exact &= printCell(cell, true);
    }
    endLine(exact);
  }

  /** Prints a value without its key. Unless it follows a query, it may span lines. */
  public void printValue(byte[] value) throws IOException {
    if (query == null && !terminal) {
      out.write(value);
      endLine(true);
    } else {
      printLine(value);
    }
  }

  /** Prints a value without its key, on one line. */
  public void printLine(byte[] value) throws IOException {
    boolean exact = printQuery();
    exact &= printCell(value, false);
    endLine(exact);
  }

  private boolean printQuery() throws IOException {
    if (query == null) {
      return true;
    }
    boolean exact = printCell(query, true);
    out.write('\t');
    return exact;
  }

  private void endLine(boolean exact) throws IOException {
    out.write('\n');
    changed += exact ? 0 : 1;
  }

  /** Returns false if a program would read something other than the cell. */
  private boolean printCell(byte[] cell, boolean tabSeparates) throws IOException {
    if (terminal) {
      Escapes.write(cell, out);
      return true;
    }
    int start = 0;
    for (int i = 0; i < cell.length; i++) {
      if (cell[i] == '\n' || cell[i] == '\r' || (cell[i] == '\t' && tabSeparates)) {
        out.write(cell, start, i - start);
        Escapes.write(new byte[] {cell[i]}, out);
        start = i + 1;
      }
    }
    out.write(cell, start, cell.length - start);
    return start == 0;
  }

  @Override
  public void close() throws IOException {
    out.flush();
    if (changed > 0) {
      console.warn(
          "tabs and line ends in "
              + Words.count(changed, "entry", "entries")
              + " are written as \\t, \\n and \\r; scan --format jsonl is exact");
    }
  }
}
