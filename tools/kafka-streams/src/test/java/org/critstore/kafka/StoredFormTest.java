package org.critstore.kafka;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.critstore.kafka.Task.CHANGELOG;
import static org.critstore.kafka.Text.drain;
import static org.critstore.kafka.Text.key;
import static org.critstore.kafka.Text.value;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.LogCaptureAppender;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.critstore.Cursor;
import org.critstore.KeyRange;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.Transaction;
import org.critstore.kafka.file.ValueFormat;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What release 1.0.0 keeps on disk, which every later one must open: never change what these tests
 * plant. An entry is "INDEX|KEY|VALUE", with a character for each byte.
 */
class StoredFormTest {
  private static final String OFFSET = "kafka-streams|offset/app-store-changelog/0|5000000000";
  private static final String POSITION = "kafka-streams|position/input/0|70";

  @TempDir Path directory;
  private KeyValueStore<Bytes, byte[]> store;

  @AfterEach
  void closeStore() {
    if (store != null) {
      store.close();
    }
  }

  private static KeyValueBytesStoreSupplier supplier(String format) {
    return Task.supplier(ValueFormat.valueOf(format));
  }

  private void open(String format) {
    store = new Task(directory, Task.AT_LEAST_ONCE).open(supplier(format));
  }

  private void plant(String... entries) throws IOException {
    Files.createDirectory(directory.resolve("store"));
    try (Store file = Store.open(directory.resolve("store/state.db"));
        Transaction transaction = file.beginWrite()) {
      for (String entry : entries) {
        String[] parts = entry.split("\\|", -1);
        transaction
            .index(parts[0])
            .put(parts[1].getBytes(ISO_8859_1), parts[2].getBytes(ISO_8859_1));
      }
      transaction.commit();
    }
  }

  private List<String> stored() {
    List<String> entries = new ArrayList<>();
    try (Store file = Store.openReadOnly(directory.resolve("store/state.db"));
        Snapshot snapshot = file.snapshot()) {
      for (String index : snapshot.indexNames()) {
        try (Cursor cursor = snapshot.index(index).cursor(KeyRange.all())) {
          while (cursor.next()) {
            entries.add(index + "|" + text(cursor.key()) + "|" + text(cursor.value()));
          }
        }
      }
    }
    return entries;
  }

  private static String text(byte[] bytes) {
    return new String(bytes, ISO_8859_1);
  }

  private static String unhex(String digits) {
    return text(HexFormat.of().parseHex(digits));
  }

  @ParameterizedTest
  @CsvSource({"PLAIN", "TIMESTAMPED", "HEADERS"})
  void writesEntriesAsGivenAndTheLedgerAsText(String format) {
    Task task = new Task(directory, Task.AT_LEAST_ONCE);
    store = task.open(supplier(format));
    task.process(70);
    store.put(Bytes.wrap(new byte[] {0, -1}), new byte[] {-128, 0});
    store.commit(Map.of(CHANGELOG, 5_000_000_000L));
    store.close();

    assertThat(stored())
        .containsExactly("|\0\377|\200\0", "kafka-streams|format|" + format, OFFSET, POSITION);
  }

  @Test
  void marksAStoreThatMustBeRebuilt() {
    store = new Task(directory, Task.EXACTLY_ONCE).open();
    store.put(key("k"), value("uncommitted"));
    store.close();

    assertThat(stored()).containsExactly("kafka-streams|format|PLAIN", "kafka-streams|unfinished|");
  }

  @ParameterizedTest
  @CsvSource({
    "PLAIN,       76,                   PLAIN,       76",
    "PLAIN,       76,                   TIMESTAMPED, ffffffffffffffff76",
    "PLAIN,       76,                   HEADERS,     00ffffffffffffffff76",
    "TIMESTAMPED, 000000000000002a76,   TIMESTAMPED, 000000000000002a76",
    "TIMESTAMPED, 000000000000002a76,   HEADERS,     00000000000000002a76",
    "HEADERS,     00000000000000002a76, HEADERS,     00000000000000002a76"
  })
  void opensEachFormatAndConvertsItToALaterOne(String from, String before, String to, String after)
      throws IOException {
    plant("|k|" + unhex(before), "kafka-streams|format|" + from, OFFSET, POSITION);
    open(to);

    assertThat(store.get(key("k"))).isEqualTo(HexFormat.of().parseHex(after));
    assertThat(store.committedOffset(CHANGELOG)).isEqualTo(5_000_000_000L);
    assertThat(store.getPosition())
        .isEqualTo(Position.emptyPosition().withComponent("input", 0, 70));
    store.close();
    assertThat(stored())
        .containsExactly("|k|" + unhex(after), "kafka-streams|format|" + to, OFFSET, POSITION);
  }

  @Test
  void emptiesAnUnfinishedStoreOfAnyKnownFormat() throws IOException {
    plant("|k|v", "kafka-streams|format|HEADERS", OFFSET, POSITION, "kafka-streams|unfinished|");
    open("PLAIN");

    assertThat(drain(store.all())).isEmpty();
    assertThat(store.committedOffset(CHANGELOG)).isEqualTo(-4);
    store.close();
    assertThat(stored())
        .containsExactly(
            "kafka-streams|format|PLAIN", "kafka-streams|offset/app-store-changelog/0|-4");
  }

  @Test
  void keepsAnUnfinishedStoreThatHasNoChangelogButNotItsOffsets() throws IOException {
    plant("|k|v", "kafka-streams|format|PLAIN", OFFSET, POSITION, "kafka-streams|unfinished|");
    try (LogCaptureAppender log = LogCaptureAppender.createAndRegister()) {
      new Task(directory, Task.EXACTLY_ONCE)
          .withoutChangelog()
          .open(supplier("TIMESTAMPED"))
          .close();
      assertThat(log.getMessages("WARN")).anyMatch(text -> text.contains("keeps its entries"));
    }

    assertThat(stored())
        .containsExactly(
            "|k|" + unhex("ffffffffffffffff76"), "kafka-streams|format|TIMESTAMPED", POSITION);
  }

  @Test
  void passesOverALedgerKeyThatItDoesNotKnow() throws IOException {
    plant("kafka-streams|format|PLAIN", "kafka-streams|later|x");
    open("PLAIN");
    store.commit(Map.of(CHANGELOG, 5_000_000_000L));
    store.close();

    assertThat(stored())
        .containsExactly("kafka-streams|format|PLAIN", "kafka-streams|later|x", OFFSET);
  }

  @Test
  void refusesAFormatThatItDoesNotKnowAndChangesNothing() throws IOException {
    String[] entries = {"|k|v", "kafka-streams|format|LATER", "kafka-streams|unfinished|"};
    plant(entries);

    assertThatThrownBy(() -> open("HEADERS"))
        .isInstanceOf(ProcessorStateException.class)
        .hasMessageContainingAll("LATER", "newer release");
    assertThat(stored()).containsExactly(entries);
  }
}
