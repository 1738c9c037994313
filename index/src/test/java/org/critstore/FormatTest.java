package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import org.critstore.DocumentedStore.Role;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real files are what docs/format.md says. */
class FormatTest {
  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource(names = {"RANDOM_LONGS", "EDGE_BYTES", "WIDE_SEPARATORS", "MIXED"})
  void theDocumentedReaderDecodesAStoreAndItsLog(KeyShape shape) {
    History history = History.of(directory.resolve("store"), 5, shape, 700);
    DocumentedStore closed = new DocumentedStore(history.closed().data());
    assertSame(closed.indexes(), history.contents());
    assertThat(closed.header().getLong(88)).as("log id").isZero();
    assertThat(closed.uses().stream().map(DocumentedStore.Use::role))
        .contains(Role.LEAF, Role.BRANCH, Role.EXTENT, Role.SPACE_MAP);

    StoreImage image = history.crashed();
    DocumentedStore crashed = new DocumentedStore(image.data());
    DocumentedLog log = new DocumentedLog(crashed.header(), image.log(0), image.log(1));
    assertThat(log.replay(crashed)).containsExactly(1, 2, 3, 5, 6);
    assertThat(log.records()).allMatch(record -> record.durableCommit() == record.commit() - 1);
    assertSame(crashed.indexes(), history.contents());
  }

  @Test
  void theDocumentedReaderFollowsTheLogIntoItsSecondFile() {
    Path path = directory.resolve("store");
    NavigableMap<byte[], byte[]> model = Keys.newModel();
    Set<Integer> slots = new HashSet<>();
    try (Store store = CrashCopy.openWithoutThreads(path, History.SMALL_BUFFER)) {
      for (int i = 0; i < 60; i++) {
        byte[] key = Keys.repeat(i % 7, 1500);
        model.put(key, Keys.repeat(i, 3000));
        store.write(tx -> tx.index("").put(key, model.get(key)));
        StoreImage image = StoreImage.of(path);
        DocumentedStore data = new DocumentedStore(image.data());
        new DocumentedLog(data.header(), image.log(0), image.log(1)).replay(data);
        assertSame(data.indexes(), Map.of("", model));
        slots.add(data.header().getInt(96));
      }
    }
    assertThat(slots).containsExactlyInAnyOrder(0, 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aFeatureForWritersLeavesTheStoreToReaders(int header) {
    History history = History.of(directory.resolve("store"), 5, KeyShape.RANDOM_LONGS, 100);
    StoreImage image = history.crashed().forge(header, page -> page.putInt(100, 4));
    Path path = image.writeTo(directory.resolve("newer"));
    assertThatThrownBy(() -> Store.open(path))
        .isInstanceOf(UnsupportedFormatException.class)
        .hasMessageContaining("writer features 0x4")
        .hasMessageContaining("read-only");
    assertThat(StoreImage.of(path).hasSameBytes(image)).isTrue();
    try (Store store = Store.openReadOnly(path);
        Snapshot snapshot = store.snapshot()) {
      Contents.assertHolds(snapshot, history.contents());
    }
  }

  static void assertSame(
      Map<String, NavigableMap<byte[], byte[]>> actual,
      Map<String, NavigableMap<byte[], byte[]>> expected) {
    assertThat(actual.keySet()).isEqualTo(expected.keySet());
    expected.forEach(
        (name, model) -> assertThat(Contents.of(actual.get(name))).isEqualTo(Contents.of(model)));
  }

  @Test
  void theLogHasThePropertiesOfANewIndex() {
    Path path = directory.resolve("store");
    try (Store store = CrashCopy.openWithoutThreads(path, Options.defaults())) {
      store.write(tx -> tx.index("ids", IndexOptions.defaults().withKeyType("long")));
      StoreImage image = StoreImage.of(path);
      DocumentedStore data = new DocumentedStore(image.data());
      DocumentedLog log = new DocumentedLog(data.header(), image.log(0), image.log(1));
      assertThat(log.replay(data)).containsExactly(1, 7);
      assertThat(log.properties.get("ids")).containsExactly(0, 0, 4, 'l', 'o', 'n', 'g');
    }
  }
}
