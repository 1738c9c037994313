package org.critstore.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.critstore.model.Row.bytes;
import static org.critstore.model.Row.text;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.critstore.IndexOptions;
import org.critstore.JsonRecords;
import org.critstore.KeyRange;
import org.critstore.KeyShape;
import org.critstore.Keys;

/**
 * The random choices of one thread. None may depend on the state of the store's files or threads,
 * so that a seed always gives the same operations.
 */
final class Dice {
  private static final String LETTERS = "aaabbcé";
  private static final int RECENT_KEYS = 12;

  final Plan plan;
  final Random random;
  final Trace trace = new Trace();

  /** Keys that were just put, removed, undone or read are the likeliest to be wrong. */
  private final Map<String, List<String>> recentKeys = new HashMap<>();

  Dice(Plan plan, int thread) {
    this.plan = plan;
    random = new Random(plan.seed() * 0x9E3779B97F4A7C15L + thread * 0xD6E8FEB86659FD93L);
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  boolean oneIn(int times) {
    return below(times) == 0;
  }

  /** Below 2 to the power of {@code bits}, with each magnitude as likely as the next. */
  int skewed(int bits) {
    return below(2 << below(bits));
  }

  <T> T pick(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  String name() {
    return pick(Plan.NAMES);
  }

  IndexOptions options(String name) {
    IndexOptions kind = oneIn(5) ? pick(Plan.KINDS) : plan.options(name);
    return oneIn(5) ? kind.withKeyType(pick(List.of("long", "cidr"))) : kind;
  }

  String word() {
    StringBuilder word = new StringBuilder();
    random.ints(below(9), 0, LETTERS.length()).forEach(at -> word.append(LETTERS.charAt(at)));
    return word.toString();
  }

  String newKey(String name) {
    KeyShape shape = plan.shape(name);
    String key = text(shape == null ? word().getBytes(UTF_8) : shape.next(random));
    return oneIn(300) ? key + "\1".repeat(3000) : key;
  }

  /** A new key, a recent one, one that is present, or a neighbour of that. */
  String key(String name, Table table) {
    List<String> recent = recentKeys.computeIfAbsent(name, absent -> new ArrayList<>());
    if (!recent.isEmpty() && oneIn(3)) {
      return pick(recent);
    }
    String key = table.size() == 0 || oneIn(2) ? newKey(name) : pick(table.rows()).key();
    if (oneIn(8)) {
      key = oneIn(2) ? key + '\0' : key.substring(0, Math.max(0, key.length() - 1));
    }
    recent.add(key);
    if (recent.size() > RECENT_KEYS) {
      recent.remove(0);
    }
    return key;
  }

  /** Makes it the only recent key. */
  void favour(String name, String key) {
    recentKeys.put(name, new ArrayList<>(List.of(key)));
  }

  /** Lengths gather at those where the way of storing changes. */
  String value() {
    return text(
        switch (below(plan.isGentle() ? 200 : 50)) {
          case 0 -> Keys.random(random, 1990 + below(60));
          case 1 -> Keys.ofEdgeBytes(random, 4060 + below(50));
          case 2 -> Keys.random(random, below(13_000));
          case 3, 4, 5, 6 -> Keys.random(random, below(600));
          case 7, 8, 9, 10, 11, 12 -> Keys.ofEdgeBytes(random, below(3));
          default -> oneIn(2) ? JsonRecords.next(random) : Keys.random(random, below(20));
        });
  }

  /** Often a value that the key has. */
  String value(String key, Table table) {
    List<Row> rows = table.within(KeyRange.only(bytes(key))).rows();
    return rows.isEmpty() || oneIn(3) ? value() : pick(rows).value();
  }

  /** Many are equal. */
  long weight() {
    return random.nextLong(1L << below(oneIn(4) ? 63 : 8));
  }

  /** Mostly of few entries. The bounds may cross. */
  KeyRange narrowRange(String name, Table table) {
    String from = key(name, table);
    Row end = table.row(table.rank(from) + skewed(oneIn(30) ? 10 : 4) - 1);
    byte[] to = bytes(end == null ? from : end.key());
    return switch (below(5)) {
      case 0 -> from.length() < 3 ? KeyRange.only(bytes(from)) : KeyRange.prefix(bytes(from));
      case 1 -> KeyRange.closed(bytes(from), to);
      case 2 -> KeyRange.open(bytes(from), to);
      default -> KeyRange.between(bytes(from), to);
    };
  }

  KeyRange range(String name, Table table) {
    return switch (below(6)) {
      case 0, 1 -> KeyRange.all();
      case 2 -> KeyRange.atLeast(bytes(key(name, table)));
      case 3 -> KeyRange.lessThan(bytes(key(name, table)));
      default -> narrowRange(name, table);
    };
  }
}
