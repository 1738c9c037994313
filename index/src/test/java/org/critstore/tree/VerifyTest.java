package org.critstore.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.critstore.CorruptStoreException;
import org.critstore.DocumentedStore;
import org.critstore.DocumentedStore.Role;
import org.critstore.DocumentedStore.Use;
import org.critstore.Keys;
import org.critstore.Store;
import org.critstore.StoreImage;
import org.critstore.Transaction;
import org.critstore.UnsupportedFormatException;
import org.critstore.storage.page.Page;
import org.critstore.tree.branch.Branch;
import org.critstore.tree.branch.BranchTrie;
import org.critstore.tree.leaf.Leaf;
import org.critstore.tree.leaf.LeafRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each thing that {@code verify} checks is broken here, with all checksums right. */
class VerifyTest {
  private static final String PLAIN = "plain";
  private static final String LARGE = "large";

  /** Of any page, a catalog entry and a page of the space map, as docs/format.md has them. */
  private static final int BIRTH = 8;

  private static final int ENTRY_SIZE = 8;
  private static final int ENTRY_HINTS = 20;
  private static final int ENTRY_FEATURES = 22;
  private static final int MAP_BITS = 32;

  @TempDir Path directory;
  private Path path;
  private StoreImage image;
  private DocumentedStore layout;
  private int leaf;
  private int branch;

  @BeforeEach
  void writeStore() throws IOException {
    path = directory.toRealPath().resolve("store");
    for (int round = 0; round < 2; round++) { // The second leaves free pages.
      try (Store store = Store.open(path);
          Transaction tx = store.beginWrite()) {
        for (int i = 0; i < 200; i++) {
          tx.index(PLAIN).put(Keys.ofLong(2L * i), Keys.repeat(round, 100));
        }
        tx.index(LARGE).put(Keys.utf8("a"), new byte[5000]);
        tx.index(LARGE).put(Keys.utf8("b"), new byte[5000]);

        tx.index("long keys").put(Keys.repeat('k', 20), new byte[0]);
        tx.index("long keys").put(Keys.repeat('k', 2000), new byte[0]);

        tx.commit();
        store.verify();
      }
    }
    image = StoreImage.of(path);
    layout = new DocumentedStore(image.copy().data());
    leaf = layout.pages(PLAIN, Role.LEAF)[1];
    branch = layout.pages(PLAIN, Role.BRANCH)[0];
  }

  private void assertFinds(int page, String problem) {
    image.writeTo(path);
    for (Function<Path, Store> open :
        List.<Function<Path, Store>>of(Store::openReadOnly, Store::open)) {
      try (Store store = open.apply(path)) {
        assertThatThrownBy(store::verify)
            .isInstanceOf(CorruptStoreException.class)
            .hasMessage(path + ": page " + page + " is damaged: " + problem);
      }
    }
  }

  private static int valueAt(ByteBuffer page, int slot) {
    int at = Leaf.recordStart(page, 0, slot);
    return LeafRecord.valueAt(page, at, LeafRecord.form(page, at), Leaf.prefixLength(page, 0));
  }

  private int forgeCatalogEntry(String name, Consumer<ByteBuffer> change) {
    int slot = List.copyOf(layout.indexes().keySet()).indexOf(name);
    int catalog = layout.pages(null, Role.LEAF)[0];
    image.forge(
        catalog, page -> change.accept(page.slice(valueAt(page, slot), 24).order(page.order())));
    return catalog;
  }

  private int mapPage(int level) {
    return IntStream.of(layout.pages(null, Role.SPACE_MAP))
        .filter(
            number ->
                Page.kind(image.page(number), 0) == Page.SPACE_MAP
                    && Page.level(image.page(number), 0) == level)
        .findFirst()
        .orElseThrow();
  }

  private void flipInSpaceMap(int number) {

    int at = MAP_BITS + number / 8;
    image.forge(mapPage(0), page -> page.put(at, (byte) (page.get(at) ^ (1 << (number % 8)))));
  }

  @Test
  void keysOutOfOrder() {
    image.forge(leaf, page -> page.put(valueAt(page, 3) - 1, page.get(valueAt(page, 1) - 1)));
    assertFinds(leaf, "its keys are out of order");
  }

  @Test
  void aWrongCritBit() {
    image.forge(
        leaf,
        page -> {
          int at = Leaf.nodesAt(page, 0);
          int node = page.getInt(at);
          page.putInt(at, Leaf.node(Leaf.position(node) - 1, Leaf.leftEntries(node)));
        });
    assertFinds(leaf, "a crit bit is wrong");
  }

  @Test
  void aWrongCountInABranch() {
    image.forge(branch, page -> BranchForgery.addToSize(page, 1, 1));
    image.forge(branch, page -> BranchForgery.addToSize(page, 2, -1));
    assertFinds(leaf, "its entries are not as many as its parent counts");
  }

  @Test
  void aWrongCountInTheCatalog() {
    forgeCatalogEntry(PLAIN, entry -> entry.putLong(ENTRY_SIZE, 199));
    assertFinds(branch, "its entries are not as many as its parent counts");
  }

  @Test
  void aWrongSeparator() {
    // All separators start with the zeros of the first node's run.
    image.forge(branch, page -> page.put(Branch.TRIE + BranchTrie.HEAD_SIZE, (byte) 1));
    assertFinds(leaf, "the separators lead away from its keys");
  }

  @Test
  void aLeakedPage() {
    int free =
        IntStream.iterate(Page.FIRST, number -> number + 1)
            .filter(number -> layout.uses().stream().noneMatch(use -> use.number() == number))
            .findFirst()
            .orElseThrow();
    flipInSpaceMap(free);
    assertFinds(free, "it is neither in use nor free");
  }

  @Test
  void aPageInUseThatIsMarkedFree() {
    flipInSpaceMap(leaf);
    assertFinds(leaf, "it is in use, but marked as free");
  }

  /** The fields are the offset in the pack, and the first page. */
  @ParameterizedTest
  @ValueSource(ints = {10, 14})
  void aWrongFieldOfAPackedValueOfFormat1(int field) {
    image = StoreImage.of(Path.of("src/test/resources/golden/merge/closed.db"));
    int packed = new DocumentedStore(image.copy().data()).pages("packed", Role.LEAF)[0];
    image.forge(
        packed,
        page -> {
          int at = valueAt(page, 65) + field;
          page.put(at, (byte) (page.get(at) - 1));
        });
    assertFinds(packed, "a value is out of place in its pack");
  }

  @Test
  void aWrongCountOfLiveBytes() {
    image.forge(mapPage(1), page -> page.putInt(MAP_BITS + 8, page.getInt(MAP_BITS + 8) - 1));
    assertFinds(
        image.page(mapPage(1)).getInt(MAP_BITS),
        "the space map miscounts the values of its extent");
  }

  @Test
  void anExtentThatTheSpaceMapLacks() {
    image.forge(mapPage(1), page -> Page.setCount(page, 0));
    assertFinds(
        layout.pages(LARGE, Role.EXTENT)[0],
        "a value lies there, but the space map has no such extent");
  }

  @Test
  void aPageUsedTwice() {
    image = StoreImage.of(Path.of("src/test/resources/golden/merge/closed.db"));
    int packed = new DocumentedStore(image.copy().data()).pages("packed", Role.LEAF)[0];
    int chain = image.page(packed).getInt(valueAt(image.page(packed), 0) + Integer.BYTES);
    image.forge(packed, page -> page.put(valueAt(page, 1), page, valueAt(page, 0), 12));
    assertFinds(chain, "it is used twice");
  }

  @Test
  void aPageOfAnotherIndex() {
    long foreign =
        Page.ref(
            layout.pages(LARGE, Role.LEAF)[0],
            Page.birth(image.page(layout.pages(LARGE, Role.LEAF)[0]), 0));
    image.forge(branch, page -> BranchForgery.setRef(page, 1, foreign));
    assertFinds(Page.number(foreign), "it belongs to another index");
  }

  /** Only the high half changes, which no ref holds. */
  @ParameterizedTest
  @ValueSource(longs = {1L << 32, Long.MIN_VALUE})
  void aPageOfAnyRoleThatIsYoungerThanItsCheckpoint(long later) {
    StoreImage sound = image;
    assertThat(layout.uses())
        .extracting(Use::role)
        .contains(Role.LEAF, Role.BRANCH, Role.KEY_CHAIN, Role.SPACE_MAP);
    for (Use use : layout.uses().stream().filter(each -> each.role() != Role.EXTENT).toList()) {
      image = sound.copy();
      image.forge(use.number(), page -> page.putLong(BIRTH, page.getLong(BIRTH) + later));
      assertFinds(use.number(), "it is younger than the commit that uses it");
    }
  }

  @Test
  void aPageOfTheSpaceMapOfAnotherKind() {
    for (int number : layout.pages(null, Role.SPACE_MAP)) {
      if (Page.kind(image.page(number), 0) == Page.SPACE_MAP) {
        image.forge(number, page -> Page.setKindAndOwner(page, Page.CHAIN, 0));
      }
    }
    image.writeTo(path);
    assertThatThrownBy(() -> Store.open(path))
        .isInstanceOf(CorruptStoreException.class)
        .hasMessageEndingWith("it is not a page of the space map");
  }

  @Test
  void aBranchThatIsItsOwnChild() {
    long self = Page.ref(branch, Page.birth(image.page(branch), 0));
    image.forge(branch, page -> BranchForgery.setRef(page, 1, self));
    assertFinds(branch, "it is used twice");
  }

  @Test
  void aChainOfTheWrongLength() {
    int first = layout.pages("long keys", Role.KEY_CHAIN)[0];
    image.forge(first, page -> Page.setCount(page, 7));
    assertFinds(first, "it does not continue the chain that leads to it");
  }

  @Test
  void overflowInAnIndexMarkedAsWithout() {
    forgeCatalogEntry(LARGE, entry -> entry.putChar(ENTRY_HINTS, (char) 0));
    assertFinds(layout.pages(LARGE, Role.LEAF)[0], "it has overflow in an index marked as without");
  }

  @Test
  void aLongKeyWithoutThePrefixOfItsLeaf() {
    image.forge(layout.pages("long keys", Role.KEY_CHAIN)[0], page -> page.put(30, (byte) 'z'));
    assertFinds(layout.pages("long keys", Role.LEAF)[0], "a key lacks the prefix of the page");
  }

  @Test
  void aLeafThatCannotBeParsed() {
    image.forge(leaf, page -> Page.setCount(page, 4000));
    assertFinds(leaf, "its layout is invalid");
  }

  @Test
  void anInvalidCatalogEntry() {
    int catalog = forgeCatalogEntry(PLAIN, entry -> entry.putLong(ENTRY_SIZE, -1));
    assertFinds(catalog, "the catalog below it has an invalid entry");
  }

  @Test
  void anIndexOfANewerFormatIsRefusedAndTheOthersCanBeRead() {
    forgeCatalogEntry(LARGE, entry -> entry.putChar(ENTRY_FEATURES, (char) 0x4000));
    try (Store store = Store.openReadOnly(image.writeTo(path))) {
      assertThatThrownBy(store::verify)
          .isInstanceOf(UnsupportedFormatException.class)
          .hasMessageContaining(LARGE);
      assertThat(store.snapshot().index(PLAIN).get(Keys.ofLong(0))).hasSize(100);
    }
  }
}
