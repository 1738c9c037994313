package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.Random;
import java.util.function.IntFunction;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** After many gets, an index finds its keys through a copy of its upper levels. */
class ManyGetsTest {
  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource
  void answersStayRight(KeyShape shape) {
    Random random = new Random(shape.name().hashCode());
    check(3000, i -> shape.next(random));
  }

  /** From one leaf to several branches, with first and last keys that lack the others' prefix. */
  @ParameterizedTest
  @ValueSource(ints = {3, 6, 500, 1021, 1022, 1025, 2045})
  void keysAtTheEdgesAreFound(int count) {
    check(
        count,
        i -> {
          String start = i < 2 ? "a" : i >= count - 2 ? "z" : "middle/of/it/";
          return (start + (100_000 + 37 * i)).getBytes(StandardCharsets.US_ASCII);
        });
  }

  private void check(int count, IntFunction<byte[]> keys) {
    NavigableMap<byte[], byte[]> model = Keys.newModel();
    for (int i = 0; i < count; i++) {
      model.put(keys.apply(i), Arrays.copyOf(Keys.ofLong(i), 900));
    }
    try (Store store = Store.open(directory.resolve("store"))) {
      store.write(
          tx -> {
            try (BulkLoader loader = tx.index("").bulkLoader()) {
              model.forEach(loader::add);
            }
          });
      try (Snapshot snapshot = store.snapshot()) {
        Index index = snapshot.index("");
        Random random = new Random(count);
        for (int gets = 0; gets < 30_000; ) {
          for (byte[] key : model.keySet()) {
            byte[] near = Arrays.copyOf(key, random.nextInt(key.length + 2));
            assertThat(Arrays.equals(index.get(key), model.get(key))).isTrue();
            assertThat(Arrays.equals(index.get(near), model.get(near))).isTrue();
            gets += 2;
          }
        }
      }
    }
  }
}
