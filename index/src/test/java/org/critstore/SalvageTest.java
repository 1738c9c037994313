package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.critstore.History.MAIN;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import org.critstore.DocumentedStore.Role;
import org.critstore.Salvage.LogOutcome;
import org.critstore.SalvageOracle.Outcome;
import org.critstore.storage.page.Page;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each salvage here is also held to the promise of its report, by {@link SalvageOracle}. */
class SalvageTest {
  private static History history;
  private static DocumentedStore layout;

  @TempDir Path directory;

  @BeforeAll
  static void writeHistory(@TempDir Path directory) {
    history = History.of(directory.resolve("store"), 1, KeyShape.WIDE_SEPARATORS, 400);
    layout = new DocumentedStore(history.closed().data());
  }

  private Outcome salvage(StoreImage image) {
    return SalvageOracle.salvage(image, history.contents(), directory);
  }

  private static StoreImage closed() {
    return history.closed().copy();
  }

  private static StoreImage crashed() {
    return history.crashed().copy();
  }

  private static long keysIn(List<KeyRange> ranges) {
    return history.contents().get(MAIN).keySet().stream()
        .filter(key -> SalvageOracle.isIn(ranges, key))
        .count();
  }

  @Test
  void copiesAnUndamagedStoreExactly() {
    Outcome outcome = salvage(closed());
    outcome.assertHolds(history.contents());
    assertThat(outcome.report().isComplete()).isTrue();
    assertThat(outcome.report().log()).isEqualTo(LogOutcome.NOT_NEEDED);
    assertThat(directory.resolve("damaged.db-lock")).doesNotExist();
  }

  @Test
  void copiesACrashedStoreExactly() {
    Outcome outcome = salvage(crashed());
    outcome.assertHolds(history.contents());
    assertThat(outcome.report().isComplete()).isTrue();
    assertThat(outcome.report().log()).isEqualTo(LogOutcome.REPLAYED);
    assertThat(outcome.report().commitsReplayed()).isEqualTo(5);
  }

  @Test
  void needsOnlyOneHeaderAndNoSpaceMap() {
    StoreImage image = closed().zero(0).zero(layout.pages(null, Role.SPACE_MAP));
    assertThat(salvage(image).report().isComplete()).isTrue();
  }

  @Test
  void aDamagedLeafCostsItsOwnEntriesAlone() {
    int leaf = layout.pages(MAIN, Role.LEAF)[7];
    int count = Page.count(history.closed().page(leaf), 0);
    Outcome outcome = salvage(closed().zero(leaf));
    assertThat(outcome.report().isComplete()).isFalse();
    assertThat(outcome.index(MAIN).entries())
        .isEqualTo(history.contents().get(MAIN).size() - count);
    assertThat(keysIn(outcome.index(MAIN).lost())).isEqualTo(count);
    assertThat(outcome.index(MAIN).inDoubt()).isEmpty();
  }

  @Test
  void aDamagedValueCostsOneEntry() {
    Outcome outcome = salvage(closed().zero(layout.pages(MAIN, Role.EXTENT)[0]));
    assertThat(outcome.index(MAIN).entries()).isEqualTo(history.contents().get(MAIN).size() - 1);
    assertThat(keysIn(outcome.index(MAIN).lost())).isOne();
  }

  @Test
  void findsTheLeavesBelowADamagedBranch() {
    int[] branches = layout.pages(MAIN, Role.BRANCH);
    Outcome outcome = salvage(closed().zero(branches[branches.length - 1]));
    outcome.assertHolds(history.contents());
    assertThat(keysIn(outcome.index(MAIN).inDoubt())).isBetween(1L, 200L);
  }

  @Test
  void passesOverOldImagesAndRolledBackPages() {
    StoreImage image = crashed();
    DocumentedStore checkpoint = new DocumentedStore(image.data());
    Outcome outcome = salvage(image.zero(checkpoint.pages(MAIN, Role.BRANCH)));
    outcome.assertHolds(history.contents());
  }

  @Test
  void withoutSpaceMapTheNewestImageOfEachEntryWins() {
    Path path = directory.resolve("store");
    NavigableMap<byte[], byte[]> model = Keys.newModel();
    for (int round = 0; round < 4; round++) {
      try (Store store = Store.open(path);
          Transaction tx = store.beginWrite()) {
        for (int i = round; i < 3000; i += 1 + 2 * round) {
          model.put(Keys.ofLong(i), Keys.repeat(round, 40 + 20 * round));
          tx.index(MAIN).put(Keys.ofLong(i), model.get(Keys.ofLong(i)));
        }
        tx.commit();
      }
    }
    StoreImage image = StoreImage.of(path);
    DocumentedStore pages = new DocumentedStore(image.data());
    image.zero(pages.pages(MAIN, Role.BRANCH)).zero(pages.pages(null, Role.SPACE_MAP));
    SalvageOracle.salvage(image, Map.of(MAIN, model), directory).assertIndexHolds(MAIN, model);
  }

  @Test
  void findsEverythingWithBothHeadersGone() {
    Outcome outcome = salvage(closed().zero(0, 1));
    outcome.assertHolds(history.contents());
    assertThat(outcome.report().indexesInDoubt()).isTrue();
    assertThat(outcome.index(MAIN).inDoubt()).containsExactly(KeyRange.all());
  }

  @Test
  void usesTheLogWithBothHeadersGone() {
    Outcome outcome = salvage(crashed().zero(0, 1));
    assertThat(outcome.contents().keySet()).isEqualTo(history.contents().keySet());
    outcome.assertIndexHolds("new", history.contents().get("new"));
    NavigableMap<byte[], byte[]> rescued = outcome.contents().get(MAIN);
    history.contents().get(MAIN).forEach((k, v) -> assertThat(rescued.get(k)).isEqualTo(v));
  }

  @Test
  void takesNamesFromOldImagesOfADamagedCatalog() {
    Outcome outcome = salvage(closed().zero(layout.pages(null, Role.LEAF)));
    outcome.assertIndexHolds(MAIN, history.contents().get(MAIN));
    assertThat(outcome.contents()).doesNotContainKeys("dropped early", "dropped late");
    assertThat(outcome.report().indexesInDoubt()).isTrue();
  }

  @Test
  void makesUpANameWhenNoneIsLeft() {
    StoreImage image = closed();
    for (int number = 0; number < image.pageCount(); number++) {
      if (number < Page.FIRST || Page.owner(image.page(number), 0) == 0) {
        image.zero(number);
      }
    }
    int leaf = layout.pages("", Role.LEAF)[0];
    String name = "lost+found-%08x".formatted(Page.owner(image.page(leaf), 0));
    salvage(image).assertIndexHolds(name, history.contents().get(""));
  }

  @Test
  void aMissingLogPutsEverythingInDoubt() {
    Outcome outcome = salvage(crashed().setLog(0, null).setLog(1, null));
    outcome.assertHolds(new DocumentedStore(history.crashed().data()).indexes());
    assertThat(outcome.report().log()).isEqualTo(LogOutcome.MISSING);
    assertThat(outcome.index("empty").inDoubt()).containsExactly(KeyRange.all());
  }

  @Test
  void goesOnAfterDamageInTheLog() {
    StoreImage image = crashed();
    image.log(0)[DocumentedLog.FIRST_RECORD + 30] ^= 1;
    Outcome outcome = salvage(image);
    assertThat(outcome.report().log()).isEqualTo(LogOutcome.DAMAGED);
    assertThat(outcome.report().commitsReplayed()).isEqualTo(4);
    outcome.assertIndexHolds("new", history.contents().get("new"));
  }

  @Test
  void ignoresTheLogOfAnotherStore() {
    StoreImage other =
        History.of(directory.resolve("other"), 2, KeyShape.RANDOM_LONGS, 50).crashed();
    Outcome needed = salvage(crashed().setLog(0, other.log(0)).setLog(1, other.log(1)));
    assertThat(needed.report().log()).isEqualTo(LogOutcome.DAMAGED);
    assertThat(needed.report().commitsReplayed()).isZero();
    assertThat(salvage(closed().setLog(0, other.log(0))).report().isComplete()).isTrue();
  }

  @Test
  void aRunRemovedByRankIsExactOnlyBelowTheDamage() {
    GoldenStoreTest.Golden golden = GoldenStoreTest.Golden.LOGGED;
    DocumentedStore checkpoint = new DocumentedStore(golden.image().data());
    List<Integer> doubts = new ArrayList<>();
    for (DocumentedStore.Use use : checkpoint.uses()) {
      if (use.role() == Role.LEAF
          && use.index() != null
          && golden.contents().containsKey(use.index())) {
        StoreImage image = golden.image().zero(use.number());
        Outcome outcome = SalvageOracle.salvage(image, golden.contents(), directory);
        doubts.add(outcome.index(use.index()).inDoubt().size());
      }
    }
    assertThat(doubts).containsOnly(0, 1);
  }

  @Test
  void refusesWhatItCannotOrMustNotDo() throws IOException {
    Path source = crashed().writeTo(directory.resolve("source"));
    Path target = Files.writeString(directory.resolve("target"), "precious".repeat(2000));
    Path fresh = directory.resolve("fresh");
    assertThatThrownBy(() -> Salvage.run(source, target)).hasMessageContaining("exists already");
    assertThatThrownBy(() -> Salvage.run(source, source)).hasMessageContaining("exists already");
    assertThatThrownBy(() -> Salvage.run(source, directory.resolve("source-partial.tmp")))
        .hasMessageContaining("uses for itself");
    assertThatThrownBy(() -> Salvage.run(directory.resolve("absent"), fresh))
        .isInstanceOf(StoreNotFoundException.class);
    assertThatThrownBy(() -> Salvage.run(target, fresh))
        .isInstanceOf(CorruptStoreException.class)
        .hasMessageContaining("not a CritStore store");
    assertThat(target).hasContent("precious".repeat(2000));
    closed().forge(0, header -> header.putInt(12, 3)).writeTo(source);
    assertThatThrownBy(() -> Salvage.run(source, fresh))
        .isInstanceOf(UnsupportedFormatException.class);
    assertThat(fresh).doesNotExist();
  }

  @Test
  void leavesAloneASourceNamedLikeTheTargetsPartialFile() {
    Path source = closed().writeTo(directory.resolve("copy-partial.tmp"));
    assertThatThrownBy(() -> Salvage.run(source, directory.resolve("copy")))
        .hasMessageContaining("uses for itself");
    assertThat(source).hasBinaryContent(history.closed().data());
  }

  @ParameterizedTest
  @EnumSource(names = {"RANDOM_LONGS", "WIDE_SEPARATORS", "AROUND_THE_INLINE_LIMIT", "MIXED"})
  void keepsItsPromiseUnderRandomDamage(KeyShape shape) {
    History past =
        History.of(
            directory.resolve("store"), 3, shape, shape == KeyShape.RANDOM_LONGS ? 1500 : 300);
    List<StoreImage> images = List.of(past.closed(), past.crashed());
    List<DocumentedStore> layouts =
        images.stream().map(i -> new DocumentedStore(i.data())).toList();
    for (int seed = 0; seed < Integer.getInteger("salvage.runs", 30); seed++) {
      Random random = new Random(seed * 7919L + shape.name().hashCode());
      StoreImage image = images.get(seed % 2).copy();
      for (int hits = 1 + random.nextInt(5); hits > 0; hits--) {
        damage(image, layouts.get(seed % 2), past.earlier(), random);
      }
      if (random.nextInt(8) == 0) {
        image.truncate(image.data().length - random.nextInt(image.data().length / 2));
      }
      assertThatCode(() -> SalvageOracle.salvage(image, past.contents(), directory))
          .as("seed %d", seed)
          .doesNotThrowAnyException();
    }
  }

  private static void damage(
      StoreImage image, DocumentedStore pages, StoreImage earlier, Random random) {
    DocumentedStore.Use use = pages.uses().get(random.nextInt(pages.uses().size()));
    int[] branches = pages.pages(MAIN, Role.BRANCH);
    switch (random.nextInt(12)) {
      case 0 -> image.zero(0, 1);
      case 1 -> image.zero(pages.pages(null, Role.SPACE_MAP));
      case 2 -> image.zero(pages.pages(null, Role.LEAF));
      case 3, 4, 5 -> image.zero(branches[random.nextInt(branches.length)]);
      case 6 -> {
        for (int number = Page.FIRST;
            number < Math.min(earlier.pageCount(), image.pageCount());
            number += 1 + random.nextInt(20)) {
          image.setPage(number, earlier.page(number));
        }
      }
      case 7 -> {
        if (image.log(0) != null) { // Not in the last record, where it would pass for a torn tail.
          image.log(0)[random.nextInt(DocumentedLog.FIRST_RECORD + 200)] ^= 1;
        }
      }
      default -> image.data()[use.number() * Page.SIZE + random.nextInt(Page.SIZE)] ^= 0x10;
    }
  }
}
