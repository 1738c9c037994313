package org.critstore.option;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.Keys.utf8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.critstore.EngineStores;
import org.critstore.Expiry;
import org.critstore.IndexOptions;
import org.critstore.KeyRange;
import org.critstore.MutableIndex;
import org.critstore.Options;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.TestClock;
import org.critstore.storage.file.FileHandle;
import org.critstore.storage.file.LocalDisk;
import org.critstore.storage.simulation.SimulatedDisk;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Searches the bytes of backups and compacted stores for text that no read shows any more. */
class ErasureTest {
  /** Each way to go has a word of its own, which is in keys and values. */
  private static final String REMOVED = "XQZWKJV";

  private static final String CLEARED = "HMBYGFP";
  private static final String REPLACED = "DULCNRT";
  private static final String EXPIRED = "OSAIEWQ";
  private static final String DROPPED = "VZKYBXH";
  private static final int PIECE = 5;
  private static final int ENTRIES = 3000;
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final Path SIMULATED = Path.of("/simulated/store");

  @TempDir Path directory;

  private final TestClock clock = new TestClock();

  static Stream<IndexOptions> options() {
    return Stream.concat(
        Stream.of(IndexOptions.defaults()), Arrays.stream(Kind.values()).map(Kind::options));
  }

  /** Without a timer, so that nothing is swept. */
  private Store open() {
    return EngineStores.openWithTimer(
        LocalDisk.INSTANCE, directory.resolve("store"), clock, task -> {});
  }

  /** Most are short, and some lie in packs and chains. */
  private static byte[] value(String word, int number) {
    return utf8((word + " " + number + " ").repeat(number % 50 == 0 ? number / 2 + 1 : 1));
  }

  private static void fill(Store store, IndexOptions options) {
    store.write(
        tx -> {
          MutableIndex index = tx.index("x", options);
          tx.index(DROPPED, options).put(utf8(DROPPED), utf8(DROPPED));
          for (int i = 0; i < ENTRIES; i++) {
            index.put(utf8(i + " kept"), value("routine", i));
            if (i % 5 == 0) {
              index.put(utf8(i + REMOVED), value(REMOVED, i));
              index.put(utf8(CLEARED + i), value(CLEARED, i));
              index.put(utf8(i + " changed"), value(REPLACED, i));
            }
            if (i % 5 == 0 && options.hasWeights()) {
              index.setWeight(utf8(i + REMOVED), 1000 + i);
            } else if (i % 5 == 0 && options.hasExpiry()) {
              index.put(utf8(EXPIRED + i), value(EXPIRED, i), Expiry.after(MINUTE));
              index.put(utf8(i + " later"), value("routine", i), Expiry.after(Duration.ofDays(1)));
            }
          }
        });
  }

  /** Returns the entries that are left. */
  private List<Row> erase(Store store) {
    store.write(
        tx -> {
          MutableIndex index = tx.index("x");
          tx.dropIndex(DROPPED);
          index.removeAll(KeyRange.prefix(utf8(CLEARED)));
          for (int i = 0; i < ENTRIES; i += 5) {
            index.remove(utf8(i + REMOVED));
            if (index.options().hasMultipleValues()) {
              index.remove(utf8(i + " changed"), value(REPLACED, i));
            }
            index.put(utf8(i + " changed"), utf8("new"));
          }
          tx.index("x").put(utf8("last"), utf8(REPLACED));
        });
    store.write(tx -> tx.index("x").remove(utf8("last"))); // Leaves the word in the log.
    clock.advance(MINUTE);
    return rows(store);
  }

  private static List<Row> rows(Store store) {
    return store.read(snapshot -> Row.allOf(snapshot.index("x")));
  }

  /** The words of which a piece is in the bytes, either way round. */
  private static List<String> traces(byte[] bytes) {
    String text = new String(bytes, ISO_8859_1);
    String both = text + new StringBuilder(text).reverse();
    return Stream.of(REMOVED, CLEARED, REPLACED, EXPIRED, DROPPED)
        .filter(
            word ->
                IntStream.rangeClosed(PIECE, word.length())
                    .anyMatch(end -> both.contains(word.substring(end - PIECE, end))))
        .toList();
  }

  private List<String> tracesInFilesNamed(String start) throws IOException {
    List<String> found = new ArrayList<>();
    for (String name : directory.toFile().list((parent, each) -> each.startsWith(start))) {
      if (!name.endsWith("-lock")) { // Closing it would end the store's locks.
        found.addAll(traces(Files.readAllBytes(directory.resolve(name))));
      }
    }
    return found;
  }

  private static List<String> traces(SimulatedDisk disk) throws IOException {
    List<String> found = new ArrayList<>();
    for (Path path : disk.files()) {
      try (FileHandle file = disk.open(path, false)) {
        byte[] bytes = new byte[(int) file.size()];
        file.read(0, bytes, bytes.length);
        found.addAll(traces(bytes));
      }
    }
    return found;
  }

  @ParameterizedTest
  @MethodSource("options")
  void aBackupHoldsOnlyWhatAReadShows(IndexOptions options) throws IOException {
    Options timed = Options.defaults().withClock(clock);
    try (Store store = open()) {
      fill(store, options);
      store.backup(directory.resolve("before"));
      assertThat(tracesInFilesNamed("before")).contains(REMOVED, CLEARED, REPLACED, DROPPED);
      List<Row> left = erase(store);
      store.backup(directory.resolve("by writer"));
      try (Store reader = Store.openReadOnly(directory.resolve("store"), timed)) {
        reader.backup(directory.resolve("by reader"));
      }
      assertThat(tracesInFilesNamed("by ")).isEmpty();
      clock.advance(MINUTE.negated());
      for (String name : List.of("by writer", "by reader")) {
        try (Store copy = Store.openReadOnly(directory.resolve(name), timed)) {
          copy.verify();
          assertThat(rows(copy)).isEqualTo(left);
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("options")
  void soDoesACompactedStore(IndexOptions options) throws IOException {
    try (Store store = open()) {
      fill(store, options);
      List<Row> left = erase(store);
      assertThat(tracesInFilesNamed("store")).contains(REMOVED, CLEARED);
      store.compact();
      assertThat(tracesInFilesNamed("store")).isEmpty();
      store.verify();
      assertThat(rows(store)).isEqualTo(left);
    }
  }

  @Test
  void aTableIsNotLearntFromExpiredValuesWhenCompressionIsTurnedOn() throws IOException {
    try (Store store = open()) {
      fill(store, Kind.EXPIRING.options());
      List<Row> left = erase(store);
      long[] done = {0};
      store.withProgress(more -> done[0] += more).compactAndCompress(Set.of("x"));
      assertThat(done[0]).isEqualTo(left.size());
      assertThat(tracesInFilesNamed("store")).isEmpty();
      assertThat(rows(store)).isEqualTo(left);
    }
  }

  @ParameterizedTest
  @MethodSource("options")
  void aCompactionWithinTheFileOverwritesWhatNoSnapshotSees(IndexOptions options)
      throws IOException {
    SimulatedDisk disk = new SimulatedDisk(1, SimulatedDisk.Rules.WINDOWS);
    try (Store store = EngineStores.openWithTimer(disk, SIMULATED, clock, task -> {})) {
      fill(store, options);
      List<Row> all = rows(store);
      List<Row> left;
      try (Snapshot old = store.snapshot()) {
        left = erase(store);
        store.compact();
        assertThat(Row.allOf(old.index("x"))).isEqualTo(all);
        assertThat(traces(disk)).contains(REMOVED, CLEARED);
      }
      store.write(tx -> tx.index("x").put(utf8(REMOVED), utf8(REMOVED)));
      store.write(tx -> tx.index("x").remove(utf8(REMOVED)));
      store.compact();
      assertThat(traces(disk)).isEmpty();
      store.verify();
      assertThat(rows(store)).isEqualTo(left);
    }
  }
}
