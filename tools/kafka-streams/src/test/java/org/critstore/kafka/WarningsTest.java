package org.critstore.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.kafka.Text.key;
import static org.critstore.kafka.Text.value;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.LogCaptureAppender;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A store warns when it discards something, and only then. */
class WarningsTest {
  @TempDir Path directory;

  private final LogCaptureAppender log = LogCaptureAppender.createAndRegister();

  @AfterEach
  void stopCapturing() {
    log.close();
  }

  /** Without the one that Kafka gives for its own default settings. */
  private List<String> warnings() {
    return log.getMessages("WARN").stream().filter(text -> !text.contains("GlobalThread")).toList();
  }

  @Test
  void droppedWritesAndARebuildAreReported() {
    Task task = new Task(directory, Task.EXACTLY_ONCE);
    KeyValueStore<Bytes, byte[]> store = task.open();
    store.put(key("a"), value("committed"));
    store.commit(Map.of(Task.CHANGELOG, 1L));
    store.close();
    store.init(task, store);
    store.put(key("a"), value("uncommitted"));
    assertThat(warnings()).isEmpty();

    store.close();
    task.open().close();
    assertThat(warnings())
        .allMatch(warning -> warning.startsWith(directory.resolve("store").toString()))
        .satisfiesExactly(
            first -> assertThat(first).contains("not committed, which are dropped"),
            second -> assertThat(second).contains("emptied and rebuilt"));
  }

  @Test
  void theFirstWriteThatComesTooLateIsReported() {
    Duration minute = Duration.ofMinutes(1);
    WindowStore<Bytes, byte[]> store =
        new Task(directory, Task.AT_LEAST_ONCE)
            .open(CritStores.persistentWindowStore("store", minute, minute, false));
    store.put(key("a"), value("on time"), 1_000_000);
    store.put(key("a"), value("late"), 7);
    store.put(key("a"), value("late"), 8);
    store.close();

    assertThat(warnings()).singleElement().asString().contains("dropped a write for time 7");
  }
}
