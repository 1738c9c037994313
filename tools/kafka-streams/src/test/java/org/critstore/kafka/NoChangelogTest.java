package org.critstore.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.critstore.kafka.Text.key;
import static org.critstore.kafka.Text.value;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.StoreSupplier;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Stores whose files are the only copy of their entries. */
class NoChangelogTest {
  private static final Duration HOUR = Duration.ofHours(1);

  @TempDir Path directory;
  @TempDir Path crashed;

  enum Kind {
    KEY_VALUE,
    WINDOW,
    SESSION;

    StoreSupplier<?> ours() {
      return switch (this) {
        case KEY_VALUE -> CritStores.persistentKeyValueStore("store");
        case WINDOW -> CritStores.persistentWindowStore("store", HOUR, HOUR, false);
        case SESSION -> CritStores.persistentSessionStore("store", HOUR);
      };
    }

    StoreSupplier<?> theirs() {
      return switch (this) {
        case KEY_VALUE -> Stores.persistentKeyValueStore("store");
        case WINDOW -> Stores.persistentWindowStore("store", HOUR, HOUR, false);
        case SESSION -> Stores.persistentSessionStore("store", HOUR);
      };
    }

    @SuppressWarnings("unchecked")
    void put(StateStore store, String text) {
      switch (this) {
        case KEY_VALUE -> ((KeyValueStore<Bytes, byte[]>) store).put(key(text), value(text));
        case WINDOW -> ((WindowStore<Bytes, byte[]>) store).put(key(text), value(text), 0);
        case SESSION ->
            ((SessionStore<Bytes, byte[]>) store)
                .put(new Windowed<>(key(text), new SessionWindow(0, 0)), value(text));
      }
    }

    /** Closes the store. */
    @SuppressWarnings("unchecked")
    List<String> values(StateStore store) {
      List<String> entries =
          switch (this) {
            case KEY_VALUE -> Text.drain(((KeyValueStore<Bytes, byte[]>) store).all());
            case WINDOW -> Text.drain(((WindowStore<Bytes, byte[]>) store).all());
            case SESSION ->
                Text.drain(((SessionStore<Bytes, byte[]>) store).fetch(key("a"), key("z")));
          };
      store.close();
      return entries.stream().map(entry -> entry.substring(entry.indexOf('=') + 1)).toList();
    }
  }

  private static Task unlogged(Path directory) {
    return new Task(directory, Task.EXACTLY_ONCE).withoutChangelog();
  }

  @ParameterizedTest
  @EnumSource
  void exactlyOnceACrashKeepsTheLastCommitAndACloseKeepsEverything(Kind kind) throws IOException {
    StateStore store = unlogged(directory).open(kind.ours());
    kind.put(store, "committed");
    store.commit(Map.of());
    kind.put(store, "later");
    LiveFiles.copy(directory, crashed);
    store.close();

    assertThat(kind.values(unlogged(crashed).open(kind.ours()))).containsExactly("committed");
    assertThat(kind.values(unlogged(directory).open(kind.ours())))
        .containsExactly("committed", "later");
  }

  @ParameterizedTest
  @EnumSource
  void aStoreThatWasMarkedForARebuildKeepsItsEntries(Kind kind) {
    StateStore store = new Task(directory, Task.EXACTLY_ONCE).open(kind.ours());
    kind.put(store, "committed");
    store.commit(Map.of());
    kind.put(store, "later");
    store.close();

    assertThat(kind.values(unlogged(directory).open(kind.ours()))).containsExactly("committed");
  }

  @ParameterizedTest
  @EnumSource
  void entriesOnRocksDbAreGivenUpOnlyIfTheyHaveAChangelog(Kind kind) throws IOException {
    StateStore theirs = unlogged(directory).open(kind.theirs());
    kind.put(theirs, "only copy");
    theirs.close();
    Map<Path, String> files = LiveFiles.contents(directory);
    String[] names = directory.toFile().list();
    Path home = directory.resolve(kind == Kind.KEY_VALUE ? "rocksdb/store" : "store");

    assertThatThrownBy(() -> unlogged(directory).open(kind.ours()))
        .isInstanceOf(ProcessorStateException.class)
        .hasMessageContainingAll("no changelog", home + ";", "keep the store on RocksDB", "delete");
    assertThat(directory.toFile().list()).containsExactlyInAnyOrder(names);
    assertThat(LiveFiles.contents(directory)).isEqualTo(files);
    assertThat(kind.values(unlogged(directory).open(kind.theirs()))).containsExactly("only copy");

    assertThat(kind.values(new Task(directory, Task.EXACTLY_ONCE).open(kind.ours()))).isEmpty();
    assertThat(directory.toFile().list())
        .filteredOn(name -> name.startsWith("store@replaced-"))
        .hasSize(1);
  }

  @Test
  void entriesOutliveARunOnRocksDbThatLeftNoFiles() {
    StateStore store = unlogged(directory).open(Kind.WINDOW.ours());
    Kind.WINDOW.put(store, "only copy");
    store.close();
    unlogged(directory).open(Kind.WINDOW.theirs()).close();
    assertThat(directory.resolve("store")).isEmptyDirectory();

    assertThat(Kind.WINDOW.values(unlogged(directory).open(Kind.WINDOW.ours())))
        .containsExactly("only copy");
  }

  @Test
  void aGlobalStoreHasItsTopicForAChangelog() {
    Task global = new Task(directory, Task.EXACTLY_ONCE, new TaskId(-1, -1)).withoutChangelog();
    StateStore theirs = global.open(Kind.KEY_VALUE.theirs());
    Kind.KEY_VALUE.put(theirs, "copied");
    theirs.close();

    assertThat(Kind.KEY_VALUE.values(global.open())).isEmpty();
  }
}
