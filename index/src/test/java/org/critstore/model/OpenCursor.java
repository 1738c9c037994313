package org.critstore.model;

import static org.critstore.model.Row.bytes;
import static org.critstore.model.Row.text;
import static org.critstore.model.Trace.expect;
import static org.junit.jupiter.api.Assertions.assertThrows;

import org.critstore.Cursor;
import org.critstore.Index;
import org.critstore.KeyRange;

/** A cursor, and where it should be. Each call is given the table as it is by then. */
final class OpenCursor {
  private final Dice dice;
  private final String name;
  private final KeyRange range;
  private final Cursor cursor;

  /** As it was when the cursor came to it. Null if the cursor is on no entry. */
  private Row row;

  private boolean beforeFirst;
  private boolean afterLast;

  OpenCursor(Dice dice, String name, Index index, Table table) {
    this.dice = dice;
    this.name = name;
    range = dice.range(name, table);
    cursor = index.cursor(range);
  }

  /** Checks the entry that it was left on, and makes some moves, mostly of one kind. */
  void walk(Table table) {
    Table inRange = table.within(range);
    int usual = dice.below(4);
    dice.trace.note("cursor", name, range, row);
    if (dice.oneIn(2)) {
      checkEntry(table);
    }
    for (int moves = dice.skewed(dice.oneIn(8) ? 8 : 3); moves >= 0; moves--) {
      move(dice.oneIn(4) ? dice.below(6) : usual, inRange);
      checkEntry(table);
    }
  }

  private void move(int choice, Table table) {
    boolean forward = choice != 1 && choice != 3;
    boolean found;
    int rank;
    if (choice < 4) {
      boolean byKey = choice >= 2;
      rank = forward ? rankAbove(table, byKey) : rankBelow(table, byKey);
      found =
          forward
              ? (byKey ? cursor.nextKey() : cursor.next())
              : (byKey ? cursor.previousKey() : cursor.previous());
    } else {
      String key = dice.key(name, table);
      String value = choice == 4 ? "" : dice.value(key, table);
      dice.trace.note("seek", key, value);
      rank = table.rank(key, value);
      found = choice == 4 ? cursor.seek(bytes(key)) : cursor.seek(bytes(key), bytes(value));
    }
    row = table.row(rank);
    afterLast = row == null && forward;
    beforeFirst = row == null && !forward;
    expect(found ? text(cursor.key()) : null, row == null ? null : row.key());
  }

  private int rankAbove(Table table, boolean byKey) {
    if (row == null) {
      return afterLast ? table.size() : 0;
    }
    return byKey || !table.options().hasMultipleValues()
        ? table.rankAbove(row.key())
        : table.rank(row.key(), row.value() + '\0');
  }

  private int rankBelow(Table table, boolean byKey) {
    if (row == null) {
      return beforeFirst ? -1 : table.size() - 1;
    }
    boolean byPair = !byKey && table.options().hasMultipleValues();
    return table.rank(row.key(), byPair ? row.value() : "") - 1;
  }

  private Row present(Table table) {
    return row == null ? null : table.place(row.key(), row.value());
  }

  private void checkEntry(Table table) {
    Row present = present(table);
    if (present == null) {
      assertThrows(IllegalStateException.class, row == null ? cursor::key : cursor::value);
    } else if (dice.oneIn(4)) {
      Reads.expectCopy(dice, cursor::key, present.key());
      Reads.expectCopy(dice, cursor::value, present.value());
    } else {
      expect(Row.at(cursor, table.options()), present);
    }
  }

  /** Removes the entry if it is on one, and returns what is left. */
  Table remove(Table table) {
    Row present = present(table);
    if (present == null) {
      assertThrows(IllegalStateException.class, cursor::remove);
    } else {
      cursor.remove();
    }
    return table.without(present);
  }

  void close() {
    cursor.close();
    assertThrows(IllegalStateException.class, cursor::next);
  }
}
