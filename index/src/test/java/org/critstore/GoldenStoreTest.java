package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import org.critstore.DocumentedStore.Role;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Stores of format 1, as release 1.0.0 wrote them. If a test here fails, the code is wrong. */
class GoldenStoreTest {
  private static final Path FORMAT_1 = Path.of("src/test/resources/golden/1");

  @TempDir Path directory;

  enum Golden {
    CLOSED("closed.db"),
    LOGGED("logged.db");

    private final String file;

    Golden(String file) {
      this.file = file;
    }

    StoreImage image() {
      return StoreImage.of(FORMAT_1.resolve(file));
    }

    Map<String, NavigableMap<byte[], byte[]>> contents() {
      return GoldenRecipe.contents(this == LOGGED);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "closed.db, de21c7093cc0bf66dedc563e9a1c7eb21757be33a9121326f568041bf4922cb4",
    "logged.db, 52e53acf7d2e754f8d4a71fe6ba6827f1ea5a315302a76af9d22bb9c792d0d5c",
    "logged.db-wal0, 08a17f7321ec7d309d1b3afbfd3044d469ee2856425546e725c97be00f5b58ef",
    "logged.db-wal1, f38520720bd795a7b1caf34ec8b2d88f84ef7e06240359e97cda22274cb310c2"
  })
  void theFilesWereNeverWrittenAgain(String file, String sha256) {
    assertThat(FORMAT_1.resolve(file)).hasDigest("SHA-256", sha256);
  }

  @ParameterizedTest
  @EnumSource
  void aReaderFindsEverythingAndChangesNothing(Golden golden) {
    Path path = golden.image().writeTo(directory.resolve("store"));
    try (Store store = Store.openReadOnly(path)) {
      assertHolds(store, golden.contents());
    }
    assertThat(StoreImage.of(path).hasSameBytes(golden.image())).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  void aWriterFindsEverythingAndCanGoOn(Golden golden) {
    Path path = golden.image().writeTo(directory.resolve("store"));
    Map<String, NavigableMap<byte[], byte[]>> contents = golden.contents();
    Random random = new Random(2);
    try (Store store = Store.open(path)) {
      assertHolds(store, contents);
      contents.forEach((name, model) -> store.write(tx -> churn(tx.index(name), model, random)));
    }
    try (Store store = Store.open(path)) {
      assertHolds(store, contents);
      store.compact();
      assertHolds(store, contents);
    }
  }

  private static void churn(MutableIndex index, NavigableMap<byte[], byte[]> model, Random random) {
    for (byte[] key : new ArrayList<>(model.keySet())) {
      if (key.length == Index.MAX_KEY_LENGTH || random.nextInt(3) == 0) {
        assertThat(index.remove(key)).isTrue();
        model.remove(key);
      } else {
        byte[] longer = Keys.concat(key, Keys.random(random, 1));
        model.put(longer, Keys.random(random, 20));
        index.put(longer, model.get(longer));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void salvageRescuesEverything(Golden golden) {
    Path target = directory.resolve("rescued");
    Path path = golden.image().writeTo(directory.resolve("store"));
    assertThat(Salvage.run(path, target).isComplete()).isTrue();
    try (Store store = Store.openReadOnly(target)) {
      assertHolds(store, golden.contents());
    }
  }

  @Test
  void theDocumentedReaderFindsEveryKindOfPageAndOperation() {
    StoreImage image = Golden.LOGGED.image();
    DocumentedStore data = new DocumentedStore(image.data());
    FormatTest.assertSame(data.indexes(), Golden.CLOSED.contents());
    assertThat(data.uses().stream().map(DocumentedStore.Use::role)).contains(Role.values());
    assertThat(data.uses()).anyMatch(use -> use.level() == 2);
    assertThat(image.pageCount() - data.uses().size()).as("free pages").isGreaterThan(20);

    DocumentedLog log = new DocumentedLog(data.header(), image.log(0), image.log(1));
    assertThat(log.replay(data.indexes())).containsExactly(1, 2, 3, 4, 5);
    assertThat(log.records().stream().map(DocumentedLog.Logged::slot)).contains(0, 1);
    FormatTest.assertSame(data.indexes(), Golden.LOGGED.contents());
  }

  private static void assertHolds(Store store, Map<String, NavigableMap<byte[], byte[]>> contents) {
    store.verify();
    try (Snapshot snapshot = store.snapshot()) {
      Contents.assertHolds(snapshot, contents);
      contents.forEach(
          (name, model) -> {
            Index index = snapshot.index(name);
            long rank = 0;
            for (Map.Entry<byte[], byte[]> entry : model.entrySet()) {
              assertThat(index.get(entry.getKey())).isEqualTo(entry.getValue());
              assertThat(index.rank(entry.getKey())).isEqualTo(rank++);
            }
          });
    }
  }
}
