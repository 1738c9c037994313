package org.critstore.model;

import static org.critstore.model.Row.bytes;
import static org.critstore.model.Trace.expect;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.critstore.Codec;
import org.critstore.Expiry;
import org.critstore.Index;
import org.critstore.KeyRange;
import org.critstore.MutableIndex;
import org.critstore.Store;

/** One call on a map or a set, or on a nested part of it, gives what it gives on a TreeMap. */
final class ViewCalls {
  private static final Codec<String> TEXT = Codec.of(Row::bytes, Row::text);

  private final Dice dice;
  private final String name;
  private final Table table;

  /** Few, so that keys meet the bounds of the views. */
  private final List<String> keys;

  private final String key;

  /** Unlike any that the table has, so that it shows which entries were written. */
  private final String value;

  private Life life;
  private boolean clearsDeadline;

  private interface MapCall extends Function<NavigableMap<String, String>, Object> {}

  private interface SetCall extends Function<NavigableSet<String>, Object> {}

  /** Makes the views of an index or a store. The expiry may be null. */
  private record Source(
      Function<KeyRange, NavigableMap<String, String>> map,
      Function<KeyRange, NavigableSet<String>> set,
      Function<Expiry, NavigableMap<String, String>> expiringMap) {}

  ViewCalls(Dice dice, String name, Table table) {
    this.dice = dice;
    this.name = name;
    this.table = table;
    // To a view, above k is the same bound as from k and a zero on, but not to a TreeMap.
    keys =
        Stream.generate(() -> dice.key(name, table))
            .map(drawn -> drawn.endsWith("\0") ? drawn + '\1' : drawn)
            .limit(4)
            .toList();
    key = dice.pick(keys);
    value = "v" + dice.random.nextLong();
  }

  private static Source source(Index index) {
    return new Source(
        range -> isAll(range) ? index.asMap(TEXT, TEXT) : index.asMap(TEXT, TEXT, range),
        range -> isAll(range) ? index.asSet(TEXT) : index.asSet(TEXT, range),
        expiry -> ((MutableIndex) index).asMap(TEXT, TEXT, expiry));
  }

  private Source source(Store store) {
    return new Source(
        range -> isAll(range) ? store.map(name, TEXT, TEXT) : store.map(name, TEXT, TEXT, range),
        range -> isAll(range) ? store.set(name, TEXT) : store.set(name, TEXT, range),
        expiry -> store.map(name, TEXT, TEXT, expiry));
  }

  private static boolean isAll(KeyRange range) {
    return range.equals(KeyRange.all());
  }

  void read(Index index) {
    call(source(index), false, after -> {});
  }

  /** Returns the table as the call leaves it. */
  Table write(MutableIndex index, Instant now) {
    drawLife(now);
    return call(source(index), true, after -> {});
  }

  /** The call is one commit at most. Before it, {@code announce} is given what it will leave. */
  void write(Store store, Instant now, Consumer<Table> announce) {
    drawLife(now);
    call(source(store), true, announce);
  }

  private void drawLife(Instant now) {
    life = table.options().hasExpiry() && dice.oneIn(3) ? Life.draw(dice, now, 1) : null;
  }

  private Table call(Source source, boolean mayWrite, Consumer<Table> announce) {
    if (table.options().hasMultipleValues()) {
      assertThrows(
          UnsupportedOperationException.class, () -> source.map().apply(KeyRange.all()).get(key));
      return table;
    }
    NavigableMap<String, String> model = new TreeMap<>();
    table.rows().forEach(row -> model.put(row.key(), row.value()));
    boolean whole = life != null || !dice.oneIn(4);
    String from = Collections.min(keys);
    String to = Collections.max(keys);
    KeyRange range = whole ? KeyRange.all() : KeyRange.between(bytes(from), bytes(to));
    boolean writes = mayWrite && !dice.oneIn(3);
    dice.trace.note("view of", name, range, keys, key, life);
    Object expected;
    Supplier<Object> actual;
    if (life == null && dice.oneIn(4)) {
      SetCall call = narrowed(draw(writes ? setWrites() : setReads()));
      NavigableSet<String> set = new TreeSet<>(model.navigableKeySet());
      expected = outcome(() -> call.apply(whole ? set : set.subSet(from, true, to, false)));
      model.keySet().retainAll(set);
      set.forEach(each -> model.putIfAbsent(each, ""));
      actual = () -> call.apply(source.set().apply(range));
    } else {
      MapCall call = narrowed(writes ? mapWrite() : draw(mapReads()));
      expected = outcome(() -> call.apply(whole ? model : model.subMap(from, true, to, false)));
      actual =
          () ->
              call.apply(
                  life == null
                      ? source.map().apply(range)
                      : source.expiringMap().apply(life.expiry()));
    }
    Table after = new Table(table.options(), model.entrySet().stream().map(this::row).toList());
    announce.accept(after);
    expect(outcome(actual), expected);
    return after;
  }

  /** A change of value keeps the weight, and unless it is a put, the deadline. */
  private Row row(Map.Entry<String, String> entry) {
    Row old = table.first(entry.getKey());
    if (old != null && old.value().equals(entry.getValue())) {
      return old;
    }
    Instant kept = old == null || clearsDeadline ? null : old.deadline();
    return new Row(
        entry.getKey(),
        entry.getValue(),
        life == null ? kept : life.deadline(),
        old == null ? 0 : old.weight());
  }

  private static Object outcome(Supplier<Object> call) {
    try {
      Object result = call.get();
      return result instanceof Map.Entry<?, ?> entry
          ? List.of(entry.getKey(), entry.getValue())
          : result;
    } catch (IllegalArgumentException | NoSuchElementException refused) {
      return refused.getClass();
    }
  }

  private <T> T draw(List<T> calls) {
    int choice = dice.below(calls.size());
    dice.trace.note("call", choice, "of", calls.size());
    return calls.get(choice);
  }

  private MapCall narrowed(MapCall call) {
    if (dice.oneIn(2)) {
      return call;
    }
    String from = dice.pick(keys);
    String to = dice.pick(keys);
    boolean withFrom = dice.oneIn(2);
    boolean withTo = dice.oneIn(2);
    dice.trace.note("within", from, withFrom, to, withTo);
    return narrowed(
        draw(
            List.<MapCall>of(
                map -> call.apply(map.descendingMap()),
                map -> call.apply(map.headMap(to, withTo)),
                map -> call.apply(map.tailMap(from, withFrom)),
                map -> call.apply(map.subMap(from, withFrom, to, withTo)))));
  }

  private SetCall narrowed(SetCall call) {
    if (dice.oneIn(2)) {
      return call;
    }
    String from = dice.pick(keys);
    String to = dice.pick(keys);
    boolean inclusive = dice.oneIn(2);
    dice.trace.note("within", from, to, inclusive);
    return narrowed(
        draw(
            List.<SetCall>of(
                set -> call.apply(set.descendingSet()),
                set -> call.apply(set.headSet(to, inclusive)),
                set -> call.apply(set.tailSet(from, inclusive)),
                set -> call.apply(set.subSet(from, inclusive, to, !inclusive)))));
  }

  private List<MapCall> mapReads() {
    String known = dice.value(key, table);
    String other = dice.pick(keys);
    return List.of(
        map -> map.get(key),
        map -> map.getOrDefault(key, value),
        map -> map.containsKey(key),
        map -> map.containsValue(known),
        map -> map.entrySet().contains(Map.entry(key, known)),
        map -> List.of(map.size(), map.isEmpty()),
        NavigableMap::firstKey,
        NavigableMap::lastKey,
        NavigableMap::firstEntry,
        NavigableMap::lastEntry,
        map -> Arrays.asList(map.lowerKey(key), map.floorKey(key)),
        map -> Arrays.asList(map.ceilingKey(key), map.higherKey(key)),
        map -> map.lowerEntry(key),
        map -> map.floorEntry(key),
        map -> map.ceilingEntry(key),
        map -> map.higherEntry(key),
        map -> List.of(map.headMap(key).size(), map.tailMap(key).size()),
        map -> map.subMap(key, other).size(),
        map -> map.keySet().stream().toList(),
        map -> map.descendingKeySet().stream().limit(30).toList(),
        map -> List.copyOf(map.values()),
        map -> List.of(map.hashCode(), map.equals(new TreeMap<>(map))));
  }

  private MapCall mapWrite() {
    clearsDeadline = dice.oneIn(5);
    return clearsDeadline
        ? draw(
            List.of(map -> map.put(key, value), map -> then(() -> map.putAll(Map.of(key, value)))))
        : draw(mapChanges());
  }

  private List<MapCall> mapChanges() {
    String known = dice.value(key, table);
    String valueOrNull = dice.oneIn(3) ? null : value;
    return List.of(
        map -> map.putIfAbsent(key, value),
        map -> map.replace(key, value),
        map -> map.replace(key, known, value),
        map -> map.merge(key, value, (old, given) -> valueOrNull),
        map -> map.compute(key, (same, old) -> valueOrNull),
        map -> map.computeIfAbsent(key, same -> valueOrNull),
        map -> map.computeIfPresent(key, (same, old) -> valueOrNull),
        map -> then(() -> start(map).replaceAll((same, old) -> value + old.length())),
        map -> map.entrySet().iterator().next().setValue(value),
        map -> map.remove(key),
        map -> map.remove(key, known),
        NavigableMap::pollFirstEntry,
        NavigableMap::pollLastEntry,
        map -> then(() -> start(map).clear()),
        map -> map.values().remove(known),
        map -> map.entrySet().removeIf(entry -> isChosen(entry.getValue() + entry.getKey())),
        map -> map.navigableKeySet().removeIf(this::isChosen));
  }

  /** The first few entries, so that the index stays large. */
  private static NavigableMap<String, String> start(NavigableMap<String, String> map) {
    return map.keySet().stream().skip(9).findFirst().map(to -> map.headMap(to, false)).orElse(map);
  }

  private boolean isChosen(String item) {
    return Math.floorMod(item.hashCode() - value.hashCode(), 97) == 0;
  }

  private List<SetCall> setReads() {
    return List.of(
        set -> List.of(set.contains(key), set.containsAll(keys)),
        set -> List.of(set.size(), set.isEmpty()),
        set -> List.of(set.first(), set.last()),
        set -> Arrays.asList(set.lower(key), set.floor(key), set.ceiling(key), set.higher(key)),
        set -> List.of(set.headSet(key).size(), set.tailSet(key).size()),
        set -> set.subSet(key, keys.get(0)).size(),
        set -> set.descendingIterator().next(),
        List::copyOf);
  }

  private List<SetCall> setWrites() {
    return List.of(
        set -> set.add(key),
        set -> set.addAll(List.of(key)),
        set -> set.remove(key),
        set -> set.removeAll(keys),
        set -> set.retainAll(new TreeSet<>(set.stream().filter(each -> !isChosen(each)).toList())),
        NavigableSet::pollFirst,
        NavigableSet::pollLast,
        set -> {
          Iterator<String> iterator = set.iterator();
          String first = iterator.next();
          iterator.remove();
          return List.of(first, iterator.hasNext());
        });
  }

  private static Object then(Runnable call) {
    call.run();
    return null;
  }
}
