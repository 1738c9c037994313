package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import org.critstore.DocumentedStore.Role;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Stores as releases wrote them: 1.0.0 those in the directory {@code 1}, and 1.1.0 those in {@code
 * merge}. If a test here fails, the code is wrong.
 */
class GoldenStoreTest {
  private static final Path GOLDEN = Path.of("src/test/resources/golden");

  @TempDir Path directory;

  enum Golden {
    CLOSED("1/closed.db"),
    LOGGED("1/logged.db"),
    PACKED("merge/closed.db"),
    MERGING("merge/merging.db");

    private final String file;

    Golden(String file) {
      this.file = file;
    }

    StoreImage image() {
      return StoreImage.of(GOLDEN.resolve(file));
    }

    Map<String, NavigableMap<byte[], byte[]>> contents() {
      return switch (this) {
        case CLOSED, LOGGED -> GoldenRecipe.contents(this == LOGGED);
        case PACKED, MERGING -> GoldenMergeRecipe.contents(this == MERGING);
      };
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1/closed.db, de21c7093cc0bf66dedc563e9a1c7eb21757be33a9121326f568041bf4922cb4",
    "1/logged.db, 52e53acf7d2e754f8d4a71fe6ba6827f1ea5a315302a76af9d22bb9c792d0d5c",
    "1/logged.db-wal0, 08a17f7321ec7d309d1b3afbfd3044d469ee2856425546e725c97be00f5b58ef",
    "1/logged.db-wal1, f38520720bd795a7b1caf34ec8b2d88f84ef7e06240359e97cda22274cb310c2",
    "merge/closed.db, 30ce3b3f0fa4f752a57872d472dd0e683b7a97919c908d4a325ace2068383475",
    "merge/merging.db, d851398d621ad70a3a49c3af16f7f8a35fd604f2e697059fdb885ac78ebb748f",
    "merge/merging.db-wal0, 93ef442d948a60068c18aeaf316ca1ad467088d6d0fd3dc486c8f5b12e5e8186",
    "merge/merging.db-wal1, 6f3417bfbbdff3379aadc73e568fd7e796b35eebe2e04734e12647cca3db8cb8"
  })
  void theFilesWereNeverWrittenAgain(String file, String sha256) {
    assertThat(GOLDEN.resolve(file)).hasDigest("SHA-256", sha256);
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
        model.put(longer, Keys.random(random, random.nextInt(8) == 0 ? 900 : 20));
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
    assertThat(data.uses().stream().map(DocumentedStore.Use::role))
        .containsAll(EnumSet.complementOf(EnumSet.of(Role.PACK, Role.EXTENT)));
    assertThat(data.uses()).anyMatch(use -> use.level() == 2);
    assertThat(image.pageCount() - data.uses().size()).as("free pages").isGreaterThan(20);

    DocumentedLog log = new DocumentedLog(data.header(), image.log(0), image.log(1));
    assertThat(log.replay(data)).containsExactly(1, 2, 3, 4, 5);
    assertThat(log.records().stream().map(DocumentedLog.Logged::slot)).contains(0, 1);
    FormatTest.assertSame(data.indexes(), Golden.LOGGED.contents());
  }

  @Test
  void theDocumentedReaderFindsPacksAndAnUnfinishedMerge() {
    FormatTest.assertSame(
        new DocumentedStore(Golden.PACKED.image().data()).indexes(), Golden.PACKED.contents());
    StoreImage image = Golden.MERGING.image();
    DocumentedStore data = new DocumentedStore(image.data());
    assertThat(data.header().getLong(112)).as("commit to reach").isPositive();
    assertThat(data.pages("packed", Role.PACK)).isNotEmpty();
    DocumentedLog log = new DocumentedLog(data.header(), image.log(0), image.log(1));
    assertThat(log.replay(data)).contains(6);
    FormatTest.assertSame(data.indexes(), Golden.MERGING.contents());
  }

  @ParameterizedTest
  @EnumSource(names = {"PACK", "VALUE_CHAIN"})
  void aDamagedValueOfFormat1IsNeverServed(Role role) {
    StoreImage image = Golden.PACKED.image();
    int[] pages = new DocumentedStore(image.data()).pages("packed", role);
    image.data()[pages[pages.length / 2] * DocumentedStore.PAGE + 99] ^= 1;
    NavigableMap<byte[], byte[]> model = Golden.PACKED.contents().get("packed");
    try (Store store = Store.openReadOnly(image.writeTo(directory.resolve("store")));
        Snapshot snapshot = store.snapshot()) {
      int refused = 0;
      for (byte[] key : model.keySet()) {
        try {
          assertThat(snapshot.index("packed").get(key)).isEqualTo(model.get(key));
        } catch (CorruptStoreException e) {
          refused++;
        }
      }
      assertThat(refused).isBetween(1, 3);
    }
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
