package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A put reads no page, so one into a damaged leaf commits, and only its merge fails. */
class StalledMergeTest {
  private static final int ENTRIES = 5000;
  private static final byte[] NEW = Keys.utf8("new");

  @TempDir Path directory;
  private Path path;
  private byte[] key;

  @BeforeEach
  void putIntoADamagedLeaf() {
    path = directory.resolve("store.db");
    try (Store store = Store.open(path)) {
      store.write(
          tx -> {
            for (int i = 0; i < ENTRIES; i++) {
              tx.index("").put(Keys.ofLong(i), new byte[100]);
            }
          });
    }
    StoreImage image = StoreImage.of(path);
    image.zero(image.pageCount() / 3).writeTo(path);
    Store store = Store.open(path);
    key = firstUnreadableKey(store);
    store.write(tx -> tx.index("").put(key, NEW));
    putElsewhere(store);
    assertThatThrownBy(store::close).isInstanceOf(CorruptStoreException.class);
  }

  private static byte[] firstUnreadableKey(Store store) {
    for (int i = 0; i < ENTRIES; i++) {
      byte[] each = Keys.ofLong(i);
      try {
        store.read(snapshot -> snapshot.index("").get(each));
      } catch (CorruptStoreException damaged) {
        return each;
      }
    }
    throw new AssertionError("no leaf is damaged");
  }

  private static void putElsewhere(Store store) {
    store.write(tx -> tx.index("other").put(NEW, NEW));
  }

  private void assertHasBothPuts(Store store) {
    try (Snapshot snapshot = store.snapshot()) {
      assertThat(snapshot.index("").get(key)).isEqualTo(NEW);
      assertThat(snapshot.index("other").get(NEW)).isEqualTo(NEW);
    }
  }

  @Test
  void theCommitsStayReadableAndFurtherPutsAreRefused() {
    for (int life = 0; life < 2; life++) {
      try (Heard heard = new Heard(path);
          Store store = Store.open(path)) {
        assertHasBothPuts(store);
        assertThatThrownBy(() -> putElsewhere(store)).isInstanceOf(CorruptStoreException.class);
        assertThat(heard.lines()).singleElement().asString().startsWith("WARNING: a merge failed");
      }
    }
  }

  @Test
  void salvageKeepsTheCommits() {
    Path rescued = directory.resolve("rescued.db");
    assertThat(Salvage.run(path, rescued).indexes()).anyMatch(index -> !index.lost().isEmpty());
    try (Store store = Store.open(rescued)) {
      assertHasBothPuts(store);
      store.verify();
    }
  }
}
