package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.testing.EqualsTester;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every prefix and bound, both ways, over the keys of 0 to 3 bytes from 00, 01, 7F, 80 and FF. */
class RangeTest {
  private static final List<byte[]> BOUNDS = Keys.allEdgeKeys();

  @TempDir Path directory;

  private final NavigableMap<byte[], byte[]> model = Keys.newModel();

  @ParameterizedTest(name = "{0} % of the keys, values of {1} bytes, committed: {2}")
  @CsvSource({"100, 1, true", "100, 200, false", "50, 200, true", "0, 0, true"})
  void everyRangeHoldsTheRightKeys(int percent, int valueLength, boolean committed) {
    Random random = new Random(percent);
    BOUNDS.stream()
        .filter(key -> random.nextInt(100) < percent)
        .forEach(key -> model.put(key, Keys.random(random, valueLength)));
    Path path = directory.resolve("edges.db");
    try (Store store = Store.open(path);
        Transaction transaction = store.beginWrite()) {
      model.forEach(transaction.index("")::put);
      if (!committed) {
        checkEverything(transaction.index(""));
        return;
      }
      transaction.commit();
    }
    try (Store store = Store.open(path);
        Snapshot snapshot = store.snapshot()) {
      store.verify();
      checkEverything(snapshot.index(""));
    }
  }

  @Test
  void rangesWithTheSameBoundsAreEqual() {
    byte[] a = Keys.utf8("a");
    byte[] b = Keys.utf8("b");
    new EqualsTester()
        .addEqualityGroup(
            KeyRange.all(), KeyRange.prefix(new byte[0]), KeyRange.atLeast(new byte[0]))
        .addEqualityGroup(
            KeyRange.prefix(a),
            KeyRange.between(a, b),
            KeyRange.atLeast(a).intersect(KeyRange.lessThan(b)))
        .addEqualityGroup(KeyRange.atMost(a), KeyRange.lessThan(Keys.utf8("a\0")))
        .addEqualityGroup(KeyRange.atLeast(a))
        .addEqualityGroup(KeyRange.lessThan(new byte[0]))
        .testEquals();
  }

  private void checkEverything(Index index) {
    assertThat(BOUNDS).hasSize(156);
    QueryOracle.checkAll(index, model, BOUNDS);
    for (byte[] a : BOUNDS) {
      checkWithSeeks(
          index,
          KeyRange.prefix(a),
          key -> Arrays.equals(key, 0, Math.min(a.length, key.length), a, 0, a.length));
      checkWithSeeks(index, KeyRange.atLeast(a), key -> order(key, a) >= 0);
      check(index, KeyRange.greaterThan(a), key -> order(key, a) > 0);
      check(index, KeyRange.atMost(a), key -> order(key, a) <= 0);
      checkWithSeeks(index, KeyRange.lessThan(a), key -> order(key, a) < 0);
      for (byte[] b : BOUNDS) {
        check(index, KeyRange.between(a, b), key -> order(key, a) >= 0 && order(key, b) < 0);
        check(index, KeyRange.closed(a, b), key -> order(key, a) >= 0 && order(key, b) <= 0);
        check(index, KeyRange.open(a, b), key -> order(key, a) > 0 && order(key, b) < 0);
      }
    }
  }

  private static int order(byte[] key, byte[] bound) {
    return Arrays.compareUnsigned(key, bound);
  }

  private List<byte[]> check(Index index, KeyRange range, Predicate<byte[]> inside) {
    List<byte[]> expected = model.keySet().stream().filter(inside).toList();
    boolean right = index.count(range) == expected.size();
    try (Cursor forward = index.cursor(range);
        Cursor backward = index.cursor(range)) {
      for (int i = 0; right && i < expected.size(); i++) {
        right =
            forward.next()
                && backward.previous()
                && Arrays.equals(forward.key(), expected.get(i))
                && Arrays.equals(backward.key(), expected.get(expected.size() - 1 - i));
      }
      assertThat(right && !forward.next() && !backward.previous())
          .as("walks of %s", range)
          .isTrue();
    }
    return expected;
  }

  private void checkWithSeeks(Index index, KeyRange range, Predicate<byte[]> inside) {
    NavigableMap<byte[], byte[]> within = Keys.newModel();
    check(index, range, inside).forEach(key -> within.put(key, model.get(key)));
    try (Cursor cursor = index.cursor(range)) {
      for (byte[] target : BOUNDS) {
        assertThat(range.contains(target)).isEqualTo(inside.test(target));
        assertThat(cursor.seek(target) ? cursor.key() : null).isEqualTo(within.ceilingKey(target));
        assertThat(cursor.previous() ? cursor.key() : null).isEqualTo(within.lowerKey(target));
        assertThat(cursor.next() ? cursor.key() : null).isEqualTo(within.ceilingKey(target));
      }
    }
  }
}
