package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A cursor reads ahead into a private copy, which no caller may be able to tell. */
class CursorWalkTest {
  private static final byte UNTOUCHED = 0x5A;
  private static final int[] BUFFER_LENGTHS = {0, 7, 8, 15, 16, 17, 40, 300};

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(ints = {0, 5, 8, 13, 16, 30, 232})
  void runsTurnsAndSeeksMeetTheRightEntries(int sharedBytes) {
    Random random = new Random(sharedBytes);
    byte[] prefix = Keys.random(random, sharedBytes);
    NavigableMap<byte[], byte[]> model = Keys.newModel();
    while (model.size() < 1500) {
      model.put(
          Keys.concat(prefix, Keys.ofEdgeBytes(random, random.nextInt(13))),
          Keys.random(random, random.nextInt(100) == 0 ? 5000 : random.nextInt(20)));
    }
    Path path = directory.resolve("a.db");
    try (Store store = Store.open(path);
        Transaction tx = store.beginWrite()) {
      model.forEach(tx.index("")::put);
      walk(tx.index(""), model, random);
      tx.commit();
    }
    try (Store store = Store.open(path);
        Snapshot snapshot = store.snapshot()) {
      walk(snapshot.index(""), model, random);
    }
  }

  private static void walk(Index index, NavigableMap<byte[], byte[]> model, Random random) {
    List<byte[]> keys = new ArrayList<>(model.keySet()).subList(100, 1400);
    KeyRange range = KeyRange.between(keys.get(0), model.higherKey(keys.get(keys.size() - 1)));
    try (Cursor cursor = index.cursor(range)) {
      assertThat(cursor.next()).isTrue();
      int rank = 0;
      for (int run = 0; run < 60; run++) {
        if (random.nextInt(3) == 0) {
          byte[] target = Keys.concat(keys.get(random.nextInt(keys.size() - 1)), new byte[1]);
          rank = Collections.binarySearch(keys, model.ceilingKey(target), Arrays::compareUnsigned);
          assertThat(cursor.seek(target)).isTrue();
          check(cursor, keys.get(rank), model, random);
        }
        int step = random.nextBoolean() ? 1 : -1;
        for (int steps = random.nextInt(1 << random.nextInt(11)); steps >= 0; steps--) {
          rank = Math.max(-1, Math.min(rank + step, keys.size()));
          boolean inside = rank >= 0 && rank < keys.size();
          assertThat(step > 0 ? cursor.next() : cursor.previous()).isEqualTo(inside);
          if (!inside) {
            assertThatThrownBy(cursor::key).isInstanceOf(IllegalStateException.class);
            break;
          }
          check(cursor, keys.get(rank), model, random);
        }
      }
    }
  }

  private static void check(
      Cursor cursor, byte[] key, NavigableMap<byte[], byte[]> model, Random random) {
    assertThat(new Entry(cursor.key(), cursor.value())).isEqualTo(new Entry(key, model.get(key)));
    checkFill(cursor::key, key, random);
    checkFill(cursor::value, model.get(key), random);
  }

  private static void checkFill(ToIntFunction<byte[]> read, byte[] bytes, Random random) {
    byte[] buffer = Keys.repeat(UNTOUCHED, BUFFER_LENGTHS[random.nextInt(BUFFER_LENGTHS.length)]);
    byte[] expected = buffer.clone();
    System.arraycopy(bytes, 0, expected, 0, Math.min(bytes.length, buffer.length));
    assertThat(read.applyAsInt(buffer)).isEqualTo(bytes.length);
    assertThat(buffer).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"cursor", "snapshot", "store"})
  void whatWasReadAheadIsNotServedAfterAClose(String closed) {
    List<Consumer<Cursor>> uses =
        List.of(
            Cursor::next,
            Cursor::previous,
            Cursor::key,
            Cursor::value,
            cursor -> cursor.key(new byte[16]),
            cursor -> cursor.value(new byte[16]));
    for (Consumer<Cursor> use : uses) {
      try (Store store = Store.open(directory.resolve("a.db"));
          Snapshot snapshot = filled(store);
          Cursor cursor = snapshot.index("").cursor(KeyRange.all())) {
        assertThat(cursor.seek(Keys.ofLong(2)) && cursor.next() && cursor.next()).isTrue();
        switch (closed) {
          case "cursor" -> cursor.close();
          case "snapshot" -> snapshot.close();
          default -> store.close();
        }
        assertThatThrownBy(() -> use.accept(cursor))
            .isInstanceOf(IllegalStateException.class)
            .hasMessageContaining("the " + closed + " is closed");
      }
    }
  }

  @Test
  void aNullKeyIsRefusedEvenByAnEmptyIndexAndLeavesTheCursorOpen() {
    try (Store store = Store.open(directory.resolve("a.db"));
        Snapshot snapshot = store.snapshot();
        Cursor cursor = snapshot.index("").cursor(KeyRange.all())) {
      Index index = snapshot.index("");
      List<Consumer<byte[]>> calls =
          List.of(
              index::rank,
              index::floor,
              index::ceiling,
              index::lower,
              index::higher,
              into -> index.get(new byte[1], into),
              cursor::seek);
      for (Consumer<byte[]> call : calls) {
        assertThatThrownBy(() -> call.accept(null)).isInstanceOf(NullPointerException.class);
      }
      assertThat(cursor.next()).isFalse();
    }
  }

  private static Snapshot filled(Store store) {
    store.write(
        tx -> {
          for (long key = 0; key < 20; key++) {
            tx.index("").put(Keys.ofLong(key), Keys.ofLong(key));
          }
        });
    return store.snapshot();
  }
}
