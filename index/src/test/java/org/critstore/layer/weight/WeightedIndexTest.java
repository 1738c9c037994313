package org.critstore.layer.weight;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.critstore.Keys.utf8;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.critstore.Keys;
import org.critstore.layer.DamagedIndexException;
import org.critstore.layer.Layer;
import org.critstore.layer.Region;
import org.critstore.layer.Tag;
import org.critstore.tree.EntryCursor;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class WeightedIndexTest {
  private final CountingLayer stored = new CountingLayer();
  private final Layer entries = new Region(stored, Tag.ENTRIES);
  private final Layer summaries = new Region(stored, Tag.WEIGHTS);
  private final Layer reversed = new Region(stored, Tag.REVERSED_KEYS);
  private final Layer gapped = new Region(stored, Tag.GAPPED_STARTS);
  private final WeightedIndex index = new WeightedIndex(entries, stored);
  private final NavigableMap<byte[], Long> model = new TreeMap<>(Arrays::compareUnsigned);
  private final Random random = new Random(1);

  enum Shape {
    EDGE_BYTES,
    TWO_LETTERS,
    /** Each key starts all longer ones, to beyond the longest prefix that has a summary. */
    A_AA_AAA,
    /** Many keys are the same as far as a summary lists them. */
    AROUND_THE_CUT;

    byte[] next(Random random) {
      return switch (this) {
        case EDGE_BYTES -> Keys.ofEdgeBytes(random, random.nextInt(6));
        case TWO_LETTERS -> utf8(Integer.toBinaryString(random.nextInt(1, 1024)).substring(1));
        case A_AA_AAA -> Keys.repeat('a', random.nextInt(300));
        case AROUND_THE_CUT ->
            Keys.concat(
                Keys.repeat('p', Summary.MAX_PREFIX - 1 + 3 * random.nextInt(2)),
                Keys.ofEdgeBytes(random, random.nextInt(5)));
      };
    }
  }

  @ParameterizedTest
  @EnumSource
  void followsEveryKindOfChange(Shape shape) {
    int steps = shape == Shape.A_AA_AAA || shape == Shape.AROUND_THE_CUT ? 1500 : 6000;
    long mostSummaries = 0;
    for (int step = 0; step < steps; step++) {
      boolean shrinking = step * 6 / steps % 3 == 2;
      change(shape, shrinking, step < steps / 2 ? 3 : Long.MAX_VALUE);
      byte[] key = shape.next(random);
      assertHeaviest(Arrays.copyOf(key, random.nextInt(key.length + 1)), random.nextInt(1, 20));
      if (step % 25 == 0) {
        index.verify();
        assertHeaviest(new byte[0], Integer.MAX_VALUE);
        mostSummaries = Math.max(mostSummaries, summaries.size());
      }
    }
    assertThat(mostSummaries).isGreaterThan(5);
    assertThat(index.removeRange(null, null)).isEqualTo(model.size());
    assertThat(stored.size()).isZero();
  }

  private void change(Shape shape, boolean shrinking, long weights) {
    byte[] key = shape.next(random);
    long weight = random.nextLong(weights) >>> (weights > 3 ? random.nextInt(63) : 0);
    int kind = random.nextInt(400);
    if (kind == 0 || (shrinking && kind < 4)) {
      byte[] to = shape.next(random);
      boolean empty = Arrays.compareUnsigned(key, to) > 0;
      Map<byte[], Long> range = empty ? Map.of() : model.subMap(key, to);
      assertThat(index.removeRange(key, to)).isEqualTo(range.size());
      index.verify();
      model.keySet().removeAll(List.copyOf(range.keySet()));
    } else if (kind < (shrinking ? 340 : 40)) {
      assertThat(index.remove(key)).isEqualTo(model.remove(key) != null);
    } else if (kind % 5 == 0) {
      assertThat(index.setWeight(key, weight)).isEqualTo(model.replace(key, weight) != null);
    } else if (kind % 5 == 1) {
      index.put(key, key);
      model.putIfAbsent(key, 0L);
    } else {
      index.put(key, key, weight);
      model.put(key, weight);
    }
    assertThat(index.weight(key)).isEqualTo(model.getOrDefault(key, -1L));
    assertThat(index.get(key)).isEqualTo(model.containsKey(key) ? key : null);
  }

  private void assertHeaviest(byte[] prefix, int limit) {
    byte[] end = EntryCursor.aboveAllWithPrefix(prefix, prefix.length);
    List<String> expected =
        (end == null ? model.tailMap(prefix) : model.subMap(prefix, end))
            .entrySet().stream()
                .sorted(Map.Entry.<byte[], Long>comparingByValue().reversed())
                .limit(limit)
                .map(entry -> show(entry.getKey(), entry.getValue()))
                .toList();
    assertThat(
            heaviest(prefix, limit).stream()
                .map(found -> show(found.key(), found.weight()))
                .toList())
        .isEqualTo(expected);
  }

  private static String show(byte[] key, long weight) {
    return HexFormat.of().formatHex(key) + "=" + weight;
  }

  private List<WeightedKey> heaviest(byte[] prefix, int limit) {
    HeaviestKeys search = index.heaviest(limit);
    search.include(prefix);
    return search.bestFirst();
  }

  private void loadNumbers(int count) {
    for (int i = 0; i < count; i++) {
      model.put(utf8("" + i), random.nextLong(1000));
    }
    model.forEach((key, weight) -> index.load(key, key, weight));
    index.rebuild();
  }

  private int work(Runnable action) {
    int before = stored.reads + stored.writes;
    action.run();
    return stored.reads + stored.writes - before;
  }

  @Test
  void workFollowsTheLimitAndTheDepthAndNotTheMatches() {
    loadNumbers(50_000);
    index.verify();
    assertThat(work(() -> assertHeaviest(utf8("1"), 10))).isEqualTo(1);
    assertThat(work(() -> assertHeaviest(utf8(""), 20))).isLessThan(20 * (4 + 13));
    assertThat(work(() -> index.put(utf8("12345x"), utf8(""), 5000))).isLessThan(50);
    assertThat(work(() -> index.remove(utf8("12345x")))).isLessThan(400);
    assertThat(work(() -> index.removeRange(utf8("1000"), utf8("1002")))).isLessThan(1000);
    assertThat(work(() -> index.removeRange(utf8("1003"), utf8("999")))).isLessThan(1000);
    index.verify();
  }

  @Test
  void copiesAsMuchOfAValueAsFitsAndNoMore() {
    for (int length : new int[] {0, 1, 55, 56, 63, 64, 500}) {
      byte[] value = Keys.random(random, length);
      index.put(utf8("k"), value, Long.MAX_VALUE >>> length % 63);
      EntryCursor cursor = index.cursor();
      assertThat(cursor.next()).isTrue();
      assertThat(cursor.value()).isEqualTo(value);
      for (int room : new int[] {0, 60, 600}) {
        byte[] byKey = new byte[room];
        byte[] byCursor = new byte[room];
        assertThat(index.get(utf8("k"), byKey)).isEqualTo(cursor.value(byCursor)).isEqualTo(length);
        assertThat(byKey).isEqualTo(byCursor).isEqualTo(Arrays.copyOf(value, room));
      }
    }
    assertThat(index.get(utf8("absent"), new byte[1])).isEqualTo(-1);
  }

  static Stream<Named<Consumer<WeightedIndexTest>>> losses() {
    return Stream.of(
        Named.of("a lost summary", test -> test.summaries.remove(utf8("1"))),
        Named.of(
            "a spare summary",
            test -> test.summaries.put(utf8("x"), test.summaries.get(utf8("1")))),
        Named.of("a short summary", test -> test.summaries.put(utf8("2"), new byte[3])),
        Named.of("lost entries", test -> test.entries.removeRange(utf8("20"), utf8("3"))),
        Named.of("another weight", test -> test.index.load(utf8("17"), utf8(""), 9999)),
        Named.of("a spare start", test -> test.gapped.put(utf8("x"), utf8(""))),
        Named.of("a lost reversed key", test -> test.reversed.remove(utf8("21"))),
        Named.of("a spare reversed key", test -> test.reversed.put(utf8("x"), utf8(""))));
  }

  @ParameterizedTest
  @MethodSource("losses")
  void verifyFindsAndRebuildMends(Consumer<WeightedIndexTest> loss) {
    loadNumbers(1000);
    loss.accept(this);
    assertThatExceptionOfType(DamagedIndexException.class).isThrownBy(index::verify);
    index.rebuild();
    index.verify();
    model.keySet().removeIf(key -> entries.get(key) == null);
    model.replaceAll((key, weight) -> index.weight(key));
    assertHeaviest(utf8(""), 10);
  }

  @Test
  void refusesAMalformedWeight() {
    for (byte[] stored :
        List.of(new byte[0], new byte[] {-128}, new byte[] {-128, 0}, Keys.repeat(0xFF, 12))) {
      entries.put(utf8("k"), stored);
      assertThatExceptionOfType(DamagedIndexException.class).isThrownBy(() -> index.get(utf8("k")));
      assertThatExceptionOfType(DamagedIndexException.class).isThrownBy(index::verify);
    }
  }
}
