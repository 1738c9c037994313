package org.critstore.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.critstore.kafka.file.CheckpointFile;
import org.critstore.kafka.file.ValueFormat;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What becomes of the files that release 1.0.0 or RocksDB left in a task's directory. */
class EarlierStateTest {
  private static final Duration HOUR = Duration.ofHours(1);

  @TempDir Path directory;
  private Task task;

  @BeforeEach
  void startTask() {
    task = new Task(directory, Task.EXACTLY_ONCE);
  }

  /** Release 1.0.0 wrote these files, and they are never written again. */
  private void plantGolden(String name) throws Exception {
    LiveFiles.copy(Path.of(getClass().getResource("/golden/1.0.0/" + name).toURI()), directory);
  }

  private void runRocksDb(Instant when) throws IOException {
    KeyValueStore<Bytes, byte[]> store = task.open(Stores.persistentKeyValueStore("store"));
    store.put(Text.key("from"), Text.value("RocksDB"));
    store.close();
    for (File file : directory.resolve("rocksdb/store").toFile().listFiles()) {
      Files.setLastModifiedTime(file.toPath(), FileTime.from(when));
    }
  }

  private <T> T inCritStore(Function<KeyValueStore<Bytes, byte[]>, T> action) {
    KeyValueStore<Bytes, byte[]> store = task.open(Task.supplier(ValueFormat.TIMESTAMPED));
    try {
      return action.apply(store);
    } finally {
      store.close();
    }
  }

  private List<String> movedAside() {
    return Stream.of(directory.toFile().listFiles())
        .filter(file -> file.getName().startsWith("store@replaced-"))
        .map(file -> new File(file, "store/state.db").exists() ? "CritStore" : "RocksDB")
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"closed, false", "killed, false", "closed, true"})
  void stateOfTheFirstReleaseOpensWithoutARebuild(String golden, boolean afterRocksDb)
      throws Exception {
    if (afterRocksDb) {
      runRocksDb(Instant.now().minus(HOUR));
    }
    plantGolden(golden);

    Long offset = inCritStore(store -> store.committedOffset(Task.CHANGELOG));
    assertThat(offset).isEqualTo(299);
    Position position = inCritStore(KeyValueStore::getPosition);
    assertThat(position).isEqualTo(Position.emptyPosition().withComponent("input", 0, 299));
    List<String> entries = inCritStore(store -> Text.drain(store.all()));
    assertThat(entries)
        .isEqualTo(
            IntStream.range(0, 300)
                .mapToObj(i -> "key" + (1000 + i) + "=12345678value" + i)
                .toList());
    assertThat(movedAside()).hasSize(afterRocksDb ? 1 : 0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void stateThatRocksDbHasOvertakenIsMovedAside(boolean firstRelease) throws Exception {
    plantGolden("closed");
    if (firstRelease) {
      runRocksDb(Instant.now().plus(HOUR));
    } else {
      long size = inCritStore(KeyValueStore::approximateNumEntries);
      assertThat(size).isEqualTo(300);
      runRocksDb(Instant.now().minus(HOUR)); // From now on the files' times do not count.
    }

    List<Long> sizeAndOffset =
        inCritStore(
            store -> List.of(store.approximateNumEntries(), store.committedOffset(Task.CHANGELOG)));
    assertThat(sizeAndOffset).containsExactly(0L, CheckpointFile.UNKNOWN_OFFSET);
    assertThat(movedAside()).containsExactlyInAnyOrder("CritStore", "RocksDB");
    assertThat(directory.resolve("rocksdb/store")).doesNotExist();
  }

  @Test
  void stateOfTheFirstReleaseNeedsNoChangelogToOutliveOlderRocksDbFiles() throws Exception {
    runRocksDb(Instant.now().minus(HOUR));
    plantGolden("closed");
    task.withoutChangelog();

    long size = inCritStore(KeyValueStore::approximateNumEntries);
    assertThat(size).isEqualTo(300);
  }
}
