package org.critstore.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.critstore.model.Row.text;

import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.critstore.IndexOptions;

/** The model of all indexes of a store. Immutable. */
record Version(SortedMap<String, Table> tables) {
  static final Version EMPTY =
      new Version(new TreeMap<>(Comparator.comparing(name -> text(name.getBytes(UTF_8)))));

  boolean has(String name) {
    return tables.containsKey(name);
  }

  /** An absent index reads as empty. */
  Table table(String name, IndexOptions ifAbsent) {
    return has(name) ? tables.get(name) : Table.empty(ifAbsent);
  }

  Table table(String name) {
    return table(name, IndexOptions.defaults());
  }

  List<String> names() {
    return List.copyOf(tables.keySet());
  }

  /** Null drops the index. */
  Version with(String name, Table table) {
    SortedMap<String, Table> changed = new TreeMap<>(tables);
    changed.compute(name, (same, old) -> table);
    return new Version(changed);
  }

  Version at(Instant time) {
    SortedMap<String, Table> alive = new TreeMap<>(tables);
    alive.replaceAll((name, table) -> table.at(time));
    return new Version(alive);
  }
}
