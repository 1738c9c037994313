package org.critstore.model;

import static org.critstore.model.Trace.expect;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.critstore.Changes;
import org.critstore.Index;
import org.critstore.IndexOptions;
import org.critstore.KeyRange;
import org.critstore.PageInfo;
import org.critstore.Snapshot;

/**
 * A snapshot, what it should hold, and the indexes, cursors and streams that were taken from it.
 */
final class OpenSnapshot {
  private final Dice dice;
  private final Snapshot snapshot;
  private final Map<String, Index> indexes = new HashMap<>();
  private final Map<String, OpenCursor> cursors = new HashMap<>();
  private OpenValue stream;

  /** More than one, until the first read, if it was taken while another thread committed. */
  private List<Version> candidates;

  /** Reads nothing yet. */
  OpenSnapshot(Dice dice, Snapshot snapshot, List<Version> candidates, Instant time) {
    this.dice = dice;
    this.snapshot = snapshot;
    this.candidates = candidates.stream().map(version -> version.at(time)).toList();
  }

  private Version version() {
    if (candidates.size() > 1) {
      AssertionError none = new AssertionError("the snapshot is of no commit of its time");
      for (Version candidate : candidates) {
        try {
          compareAll(candidate);
          candidates = List.of(candidate);
          return candidate;
        } catch (AssertionError other) {
          none.addSuppressed(other);
        }
      }
      throw none;
    }
    return candidates.get(0);
  }

  void read() {
    String name = dice.name();
    Table table = version().table(name);
    Index index =
        dice.oneIn(3) ? snapshot.index(name) : indexes.computeIfAbsent(name, snapshot::index);
    switch (dice.below(24)) {
      case 0, 1, 2 ->
          cursors
              .computeIfAbsent(name, absent -> new OpenCursor(dice, name, index, table))
              .walk(table);
      case 3 -> {
        finishStream();
        stream = OpenValue.ofLong(dice, index, table);
      }
      case 4 -> new ViewCalls(dice, name, table).read(index);
      case 5 -> expect(snapshot.indexNames(), version().names());
      default -> new Reads(dice, name, index, table).any();
    }
  }

  Reads reads(String name) {
    return new Reads(dice, name, snapshot.index(name), version().table(name));
  }

  private void finishStream() {
    if (stream != null) {
      stream.finish(dice);
    }
  }

  void compareAll() {
    compareAll(version());
  }

  private void compareAll(Version version) {
    expect(snapshot.indexNames(), version.names());
    for (String name : Plan.NAMES) {
      new Reads(dice, name, snapshot.index(name), version.table(name)).all();
    }
  }

  void compareChangesSince(OpenSnapshot earlier) {
    String name = dice.name();
    KeyRange range = dice.oneIn(2) ? KeyRange.all() : dice.range(name, version().table(name));
    dice.trace.note(
        "in", name, range, "from", earlier.snapshot.commitNumber(), "to", snapshot.commitNumber());
    Changes changes =
        range.equals(KeyRange.all())
            ? snapshot.changesSince(earlier.snapshot, name)
            : snapshot.changesSince(earlier.snapshot, name, range);
    List<List<String>> found = new ArrayList<>();
    while (changes.next()) {
      found.add(
          Arrays.asList(
              Row.text(changes.key()), Row.text(changes.oldValue()), Row.text(changes.newValue())));
      expect(changes.isRemoved(), changes.newValue() == null);
    }
    expect(changes.next(), false);
    expect(
        found,
        version()
            .table(name)
            .within(range)
            .changesSince(earlier.version().table(name).within(range)));
  }

  /** The leaves of an index without options have just its keys. */
  void comparePages() {
    List<PageInfo> pages = new ArrayList<>();
    snapshot.forEachPage(pages::add);
    pages.removeIf(page -> page.kind() != PageInfo.Kind.LEAF);
    for (String name : Plan.NAMES) {
      Table table = version().table(name);
      List<PageInfo> leaves = pages.stream().filter(page -> name.equals(page.indexName())).toList();
      if (table.options().equals(IndexOptions.defaults())) {
        expect(
            leaves.stream().flatMap(leaf -> leaf.keys().stream()).map(Row::text).toList(),
            table.rows().stream().map(Row::key).toList());
      }
      if (!leaves.isEmpty()) {
        expect(snapshot.page(leaves.get(0).number()).entries(), leaves.get(0).entries());
      }
    }
  }

  void close() {
    finishStream();
    snapshot.close();
    assertThrows(IllegalStateException.class, snapshot::indexNames);
  }

  void compareAllAndClose() {
    read();
    compareAll();
    close();
  }
}
