package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.critstore.DocumentedStore.Role;
import org.critstore.storage.page.Page;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Damage to the data file gives the right answer, or an error that names the file and the page. */
class DamagedDataTest {
  private static History history;
  private static DocumentedStore layout;
  private static Set<Integer> inUse;

  @TempDir Path directory;
  private Path path;

  @BeforeAll
  static void writeHistory(@TempDir Path directory) {
    history = History.of(directory.resolve("store"), 11, KeyShape.MIXED, 80);
    layout = new DocumentedStore(history.closed().data());
    inUse =
        new HashSet<>(
            layout.uses().stream()
                .filter(use -> use.role() != Role.EXTENT)
                .map(DocumentedStore.Use::number)
                .toList());
    assertThat(layout.uses().stream().map(DocumentedStore.Use::role))
        .containsAll(EnumSet.complementOf(EnumSet.of(Role.VALUE_CHAIN, Role.PACK)));
  }

  @BeforeEach
  void nameTheStore() throws IOException {
    path = directory.toRealPath().resolve("store.db");
  }

  private static StoreImage closed() {
    return history.closed().copy();
  }

  private static IntStream allPages() {
    return IntStream.range(0, history.closed().pageCount());
  }

  /** {@code verify} must notice damage exactly if it is in a header, a page in use or a value. */
  private void check(StoreImage image, int... damaged) {
    image.writeTo(path);
    boolean matters =
        Arrays.stream(damaged).anyMatch(n -> n < Page.FIRST || inUse.contains(n))
            || layout.valuesDiffer(image.data());
    try (Store store = Store.openReadOnly(path)) {
      readAll(store, damaged);
      assertThat(passes(store::verify, damaged))
          .as("verify passes with damage to %s", Arrays.toString(damaged))
          .isEqualTo(!matters);
    }
  }

  private void readAll(Store store, int... damaged) {
    try (Snapshot snapshot = store.snapshot()) {
      history
          .contents()
          .forEach(
              (name, model) -> {
                passes(() -> Contents.assertHolds(snapshot.index(name), model), damaged);
                model.forEach(
                    (key, value) ->
                        passes(
                            () -> assertThat(snapshot.index(name).get(key)).isEqualTo(value),
                            damaged));
              });
    }
  }

  private boolean passes(Runnable action, int... damaged) {
    try {
      action.run();
      return true;
    } catch (CorruptStoreException e) {
      assertThat(Arrays.stream(damaged)).as(e.getMessage()).anyMatch(n -> names(e, n));
      return false;
    }
  }

  private boolean names(CorruptStoreException report, int page) {
    Matcher value =
        Pattern.compile("a value in pages (\\d+) to (\\d+) is damaged")
            .matcher(report.getMessage());
    return value.find()
        ? Integer.parseInt(value.group(1)) <= page && page <= Integer.parseInt(value.group(2))
        : report.getMessage().startsWith(path + ": page " + page + " is damaged");
  }

  private void assertRefused(StoreImage image, Class<?> type, String... words) {
    image.writeTo(path);
    for (Function<Path, Store> open :
        List.<Function<Path, Store>>of(Store::openReadOnly, Store::open)) {
      assertThatThrownBy(() -> open.apply(path).close())
          .isInstanceOf(type)
          .hasMessageContaining(path.toString())
          .hasMessageContainingAll(words);
    }
    assertThat(StoreImage.of(path).hasSameBytes(image)).as("the files are untouched").isTrue();
  }

  @Test
  void aFlippedBitInAnyPage() {
    Random random = new Random(1);
    allPages()
        .forEach(
            number -> {
              StoreImage image = closed();
              int offset = random.nextInt(random.nextBoolean() ? 100 : Page.SIZE);
              image.data()[number * Page.SIZE + offset] ^= (byte) (1 << random.nextInt(8));
              check(image, number);
            });
  }

  @Test
  void aFlippedBitInAnyByteOfAPageOrAHeader() throws IOException {
    closed().writeTo(path);
    int catalog = layout.pages(null, Role.LEAF)[0];
    try (Store store = Store.openReadOnly(path);
        RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      for (int number : new int[] {0, catalog}) {
        for (int at = number * Page.SIZE; at < (number + 1) * Page.SIZE; at++) {
          file.seek(at);
          file.write(history.closed().data()[at] ^ (1 << (at % 8)));
          assertThat(passes(store::verify, number)).as("byte %d", at).isFalse();
          file.seek(at);
          file.write(history.closed().data()[at]);
        }
      }
      store.verify();
    }
  }

  @Test
  void anyPageZeroed() {
    allPages().forEach(number -> check(closed().zero(number), number));
  }

  @Test
  void anyPageInUseSwappedWithAnother() {
    Random random = new Random(2);
    StoreImage sound = history.closed();
    for (int first : inUse) {
      int second = (first + 1 + random.nextInt(sound.pageCount() - 1)) % sound.pageCount();
      check(
          closed().setPage(first, sound.page(second)).setPage(second, sound.page(first)),
          first,
          second);
    }
  }

  @Test
  void anyPageReplacedByAnOlderImageOfIt() {
    StoreImage earlier = history.earlier();
    int[] stale =
        IntStream.range(Page.FIRST, Math.min(earlier.pageCount(), history.closed().pageCount()))
            .filter(n -> inUse.contains(n) && Page.isSealed(earlier.page(n), 0, n))
            .filter(n -> !earlier.page(n).equals(history.closed().page(n)))
            .toArray();
    assertThat(stale).hasSizeGreaterThan(10);
    for (int number : stale) {
      check(closed().setPage(number, earlier.page(number)), number);
    }
  }

  @Test
  void writesOverADamagedPageStayInTheLogAndNeverMakeItsEntriesWrong() {
    NavigableMap<byte[], byte[]> model = history.contents().get(History.MAIN);
    for (int number : layout.pages(History.MAIN, Role.LEAF)) {
      closed().zero(number).writeTo(path);
      Store store = Store.open(path);
      store.write(tx -> tx.index("elsewhere").put(new byte[1], new byte[9000]));
      assertThat(passes(store::compact, number)).isFalse();
      assertThat(passes(() -> store.backup(directory.resolve("backup")), number)).isFalse();
      store.write(tx -> model.forEach(tx.index(History.MAIN)::put));
      readAll(store, number);
      assertThat(passes(store::close, number)).as("the merge at close").isFalse();
      try (Store reader = Store.openReadOnly(path);
          Snapshot snapshot = reader.snapshot()) {
        model.forEach((k, v) -> assertThat(snapshot.index(History.MAIN).get(k)).isEqualTo(v));
        assertThat(snapshot.index("elsewhere").get(new byte[1])).hasSize(9000);
      }
    }
    assertThat(directory.resolve("backup")).doesNotExist();
  }

  @Test
  void recoveryOverADamagedPageIsRightOrLeavesTheLog() {
    int refused = 0;
    for (DocumentedStore.Use use : new DocumentedStore(history.crashed().data()).uses()) {
      if (use.role() != Role.KEY_CHAIN) {
        history.crashed().copy().zero(use.number()).writeTo(path);
        Runnable recoverAndRead =
            () -> {
              try (Store store = Store.open(path)) {
                readAll(store, use.number());
              }
            };
        if (!passes(recoverAndRead, use.number())) {
          assertThat(StoreImage.of(path).log(0)).isEqualTo(history.crashed().log(0));
          refused++;
        }
      }
    }
    assertThat(refused).isGreaterThan(3);
  }

  @Test
  void aFileCutOffAnywhere() {
    int length = history.closed().data().length;
    for (int left :
        new int[] {length - 1, length - Page.SIZE, length / 2, 2 * Page.SIZE, Page.SIZE, 100}) {
      assertRefused(
          closed().truncate(left),
          CorruptStoreException.class,
          "cut off at page " + left / Page.SIZE);
    }
    assertRefused(closed().truncate(50), CorruptStoreException.class, "pages 0 and 1");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void oneDamagedOrStaleHeaderServesTheNewestStateAndIsMended(int number) {
    for (StoreImage sound : List.of(history.closed(), history.crashed())) {
      for (ByteBuffer spoilt : List.of(Page.allocate(), history.earlier().page(number))) {
        sound.copy().setPage(number, spoilt).writeTo(path);
        try (Store store = Store.openReadOnly(path)) {
          Contents.assertHolds(store.snapshot(), history.contents());
        }
        try (Store store = Store.open(path)) {
          Contents.assertHolds(store.snapshot(), history.contents());
          store.verify();
        }
        StoreImage mended = StoreImage.of(path);
        assertThat(mended.page(0)).isEqualTo(mended.page(1));
      }
    }
  }

  @Test
  void oneHeaderOfAnotherStore() {
    Path other = directory.resolve("other");
    Store.open(other).close();
    StoreImage foreign = StoreImage.of(other).forge(0, header -> header.putLong(32, 1000));
    assertRefused(
        closed().setPage(0, foreign.page(0)),
        CorruptStoreException.class,
        "pages 0 and 1",
        "different stores");
  }

  @Test
  void bothHeadersDamaged() {
    StoreImage image = closed();
    image.data()[40] ^= 1;
    image.data()[Page.SIZE + 40] ^= 1;
    assertRefused(image, CorruptStoreException.class, "both headers, are damaged", "salvage");
  }

  @Test
  void notAStore() {
    StoreImage text = closed().truncate(10_000);
    Arrays.fill(text.data(), (byte) 'x');
    assertRefused(text, CorruptStoreException.class, "not a CritStore store");
    assertRefused(text.truncate(3), CorruptStoreException.class, "not a CritStore store");
  }

  @Test
  void aNewerFormat() {
    Map<Integer, String> needs =
        Map.of(12, "format version 8192", 16, "pages of 8192 bytes", 20, "features 0x2000");
    needs.forEach(
        (offset, need) ->
            assertRefused(
                closed().forge(1, header -> header.putInt(offset, 8192)),
                UnsupportedFormatException.class,
                "newer format",
                need));
    StoreImage otherChecksum = closed();
    otherChecksum.page(0).putInt(12, 3);
    otherChecksum.page(1).putInt(12, 3);
    assertRefused(otherChecksum, UnsupportedFormatException.class, "format version 3");
  }
}
