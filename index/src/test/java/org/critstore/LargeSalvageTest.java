package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.stream.IntStream;
import org.critstore.DocumentedStore.Role;
import org.critstore.storage.page.Page;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LargeSalvageTest {
  private static final int ENTRIES = 60_000;
  private static final int LARGE_VALUE = 80 << 20;

  @TempDir Path directory;

  private static byte[] value(int number) {
    return Keys.concat(Keys.ofLong(number), new byte[490]);
  }

  @Test
  void aStoreAndAValueLargerThanTheHeapAreRescuedWithoutHeaders() throws Exception {
    byte[] large = new byte[LARGE_VALUE];
    for (int at = 0; at < large.length; at += 1000) {
      large[at] = (byte) (at / 1000);
    }
    Path source = directory.resolve("source");
    try (Store store = Store.open(source);
        Transaction tx = store.beginWrite()) {
      try (BulkLoader loader = tx.index("many").bulkLoader()) {
        IntStream.range(0, ENTRIES).forEach(i -> loader.add(Keys.ofLong(i), value(i)));
      }
      tx.index("large").put(Keys.utf8("key"), large);
      tx.commit();
    }
    try (RandomAccessFile file = new RandomAccessFile(source.toFile(), "rw")) {
      file.write(new byte[2 * Page.SIZE]);
    }

    Jvm.withHeap(64).in(directory).run(Rescuer.class);

    try (Store store = Store.openReadOnly(directory.resolve("target"));
        Snapshot snapshot = store.snapshot()) {
      assertThat(Arrays.mismatch(snapshot.index("large").get(Keys.utf8("key")), large))
          .isNegative();
      Index many = snapshot.index("many");
      assertThat(many.size()).isEqualTo(ENTRIES);
      assertThat(IntStream.range(0, ENTRIES))
          .allMatch(i -> Arrays.equals(many.get(Keys.ofLong(i)), value(i)));
    }
  }

  @Test
  void theLargestLogRecordsFitInTheHeap() throws Exception {
    byte[] value = Keys.random(new Random(1), (16 << 20) - 24_000);
    Path live = directory.resolve("live");
    try (Store store = Store.open(live, Options.defaults().withWriteBufferBytes(1 << 30))) {
      for (long key : new long[] {1, 2}) {
        store.write(
            tx -> {
              IntStream.range(0, 32_000)
                  .forEach(i -> tx.index("many").put(Keys.ofLong(i), value(i)));
              tx.index("").put(Keys.ofLong(key), value);
            });
      }
      assertThat(store.stats().checkpoints()).isZero();
      CrashCopy.copy(live, directory.resolve("source"));
    }

    Jvm.withHeap(64).in(directory).run(Rescuer.class);

    try (Store store = Store.openReadOnly(directory.resolve("target"))) {
      Index index = store.snapshot().index("");
      assertThat(Arrays.mismatch(index.get(Keys.ofLong(1)), value)).isNegative();
      assertThat(Arrays.mismatch(index.get(Keys.ofLong(2)), value)).isNegative();
    }
  }

  @Test
  void manyDamagedLeavesMakeABoundedReport() {
    Path path = directory.resolve("store");
    NavigableMap<byte[], byte[]> model = Keys.newModel();
    IntStream.range(0, 18_000).forEach(i -> model.put(Keys.ofLong(i), value(i)));
    try (Store store = Store.open(path)) {
      store.write(tx -> model.forEach(tx.index("")::put));
    }
    StoreImage image = StoreImage.of(path);
    int[] leaves = new DocumentedStore(image.data()).pages("", Role.LEAF);
    assertThat(leaves).hasSizeGreaterThan(2100);
    IntStream.range(0, leaves.length / 2).forEach(i -> image.zero(leaves[2 * i]));
    assertThat(SalvageOracle.salvage(image, Map.of("", model), directory).index("").lost())
        .hasSizeBetween(500, 1000);
  }

  static final class Rescuer {
    private Rescuer() {}

    public static void main(String[] arguments) {
      Salvage.run(Path.of("source"), Path.of("target"));
    }
  }
}
