package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.NavigableMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.critstore.DocumentedLog.Logged;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What opening a crashed store makes of a damaged log, for reading and for writing. */
class DamagedLogTest {
  private static final int COMMITS = 4;
  private static final List<Function<Path, Store>> OPENERS =
      List.of(Store::openReadOnly, Store::open);

  @TempDir Path directory;
  private Path path;
  private StoreImage crashed;
  private StoreImage closed;
  private List<Logged> records;

  @BeforeEach
  void crash() throws IOException {
    path = directory.toRealPath().resolve("store.db");
    crashed = write(path, Durability.SYNC);
    closed = StoreImage.of(path);
    records = new DocumentedLog(crashed.page(0), crashed.log(0), crashed.log(1)).records();
    assertThat(records).hasSize(COMMITS);
  }

  private static StoreImage write(Path path, Durability durability) {
    try (Store store = Store.open(path, Options.defaults().withDurability(durability))) {
      for (int i = 0; i < COMMITS; i++) {
        byte[] key = Keys.ofLong(i);
        store.write(tx -> tx.index("").put(key, key));
      }
      return StoreImage.of(path);
    }
  }

  private void assertOpensWith(StoreImage image, int commits) {
    image.writeTo(path);
    NavigableMap<byte[], byte[]> model = Keys.newModel();
    IntStream.range(0, commits).forEach(i -> model.put(Keys.ofLong(i), Keys.ofLong(i)));
    for (Function<Path, Store> opener : OPENERS) {
      try (Store store = opener.apply(path);
          Snapshot snapshot = store.snapshot()) {
        Contents.assertHolds(snapshot.index(""), model);
        store.verify();
      }
    }
  }

  private void assertRefused(StoreImage image, int slot, String... words) {
    image.writeTo(path);
    for (Function<Path, Store> opener : OPENERS) {
      assertThatThrownBy(() -> opener.apply(path).close())
          .isInstanceOf(CorruptStoreException.class)
          .hasMessageStartingWith(path + "-wal" + slot + ": ")
          .hasMessageContainingAll(words);
    }
    assertThat(StoreImage.of(path).hasSameBytes(image)).as("the files are untouched").isTrue();
  }

  private StoreImage flipped(int slot, int at) {
    StoreImage image = crashed.copy();
    image.log(slot)[at] ^= (byte) (1 << (at % 8));
    return image;
  }

  @Test
  void aFlippedBitInASyncedRecordIsAnError() {
    for (Logged record : records.subList(0, COMMITS - 1)) {
      for (int at = 0; at < record.size(); at++) {
        assertRefused(
            flipped(0, record.position() + at),
            0,
            "byte " + record.position(),
            "commit " + record.commit() + " was synced");
      }
    }
  }

  @Test
  void aFlippedBitInTheLastRecordCannotBeToldFromATornTail() {
    Logged last = records.get(COMMITS - 1);
    for (int at = 0; at < last.size(); at++) {
      try (Heard heard = new Heard(path)) {
        assertOpensWith(flipped(0, last.position() + at), COMMITS - 1);
        assertThat(heard.lines())
            .singleElement()
            .asString()
            .startsWith("WARNING: the log has a torn or damaged record after commit 3,");
      }
    }
  }

  @Test
  void aSoundLogIsRecoveredWithoutAWarning() {
    try (Heard heard = new Heard(path)) {
      assertOpensWith(crashed, COMMITS);
      assertThat(heard.lines()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aFlippedBitInALogHeaderIsAnError(int slot) {
    for (int at = 0; at < 32; at++) {
      assertRefused(flipped(slot, at), slot, "the header of this log is damaged");
    }
  }

  @Test
  void aFlippedBitInUnusedBytesDoesNoHarm() {
    Logged last = records.get(COMMITS - 1);
    for (int at : new int[] {32, 511, last.position() + last.size(), crashed.log(0).length - 1}) {
      assertOpensWith(flipped(0, at), COMMITS);
    }
  }

  @Test
  void aTornTailIsDropped() {
    Logged last = records.get(COMMITS - 1);
    for (int kept = 0; kept < last.size(); kept += 3) {
      byte[] cut = Arrays.copyOf(crashed.log(0), last.position() + kept);
      assertOpensWith(crashed.copy().setLog(0, cut), COMMITS - 1);
    }
  }

  @Test
  void aHoleAmongCommitsThatWereNeverSyncedEndsTheLog() {
    StoreImage buffered = write(directory.resolve("buffered"), Durability.BUFFERED);
    Arrays.fill(buffered.log(0), records.get(1).position(), records.get(2).position(), (byte) 0);
    assertOpensWith(buffered, 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aMissingOrEmptyLogIsAnError(int slot) {
    assertRefused(crashed.copy().setLog(slot, null), slot, "this log is missing", "salvage");
    assertRefused(crashed.copy().setLog(slot, new byte[0]), slot, "header of this log is damaged");
  }

  @Test
  void theLogOfAnotherStoreIsAnError() {
    StoreImage other = write(directory.resolve("other"), Durability.SYNC);
    assertRefused(crashed.copy().setLog(0, other.log(0)), 0, "belongs to another store");
    assertRefused(closed.copy().setLog(1, other.log(1)), 1, "belongs to another store");
  }

  @Test
  void aLogOfAnotherTimeIsAnErrorUnlessItHasNothingToAdd() {
    StoreImage later = write(closed.writeTo(path), Durability.SYNC);
    assertRefused(later.copy().setLog(0, crashed.log(0)), 0, "not the one that continues");
    assertRefused(closed.copy().setLog(0, later.log(0)), 0, "newer than the data file");
    assertOpensWith(closed.copy().setLog(0, crashed.log(0)), COMMITS);
  }

  /** Each starts the record: codes, an overlong number, a name, ranks and properties. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "63",
        "010063",
        "0100ff",
        "010002ffffffffffffffffff",
        "0101ff",
        "0100040005",
        "0100070100"
      })
  void anInvalidOperationWithARightChecksumIsAnError(String operations) {
    Logged first = records.get(0);
    first.bytes().put(DocumentedLog.RECORD_HEADER, HexFormat.of().parseHex(operations));
    long logId = crashed.page(0).getLong(88);
    first.bytes().putInt(4, DocumentedLog.checksum(first.bytes(), 0, first.size(), logId));
    assertRefused(crashed, 0, "commit 1 has an invalid operation");
  }
}
