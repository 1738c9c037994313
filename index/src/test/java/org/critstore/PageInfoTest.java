package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.critstore.Keys.utf8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.critstore.PageInfo.Kind;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PageInfoTest {
  private static final int ENTRIES = 3000;
  private static final Options BUFFERED = Options.defaults().withDurability(Durability.BUFFERED);

  @TempDir Path directory;
  private Path path;

  /** Three levels in "tall", chains in "big", an empty index, and pages that a drop freed. */
  @BeforeEach
  void createStore() {
    path = directory.resolve("a.db");
    try (Store store = Store.open(path, BUFFERED)) {
      store.write(tx -> tx.index("dropped").put(utf8("k"), new byte[50_000]));
    }
    try (Store store = Store.open(path, BUFFERED)) {
      store.write(
          tx -> {
            Random random = new Random(1);
            for (int i = 0; i < ENTRIES; i++) {
              tx.index("tall").put(Keys.random(random, 12), new byte[500]);
            }
            tx.index("big").put(Keys.repeat('k', 5000), new byte[10_000]);
            tx.index("empty");
          });
    }
    try (Store store = Store.open(path, BUFFERED)) {
      store.write(tx -> tx.dropIndex("dropped"));
    }
  }

  private static List<PageInfo> pages(Snapshot snapshot) {
    List<PageInfo> pages = new ArrayList<>();
    snapshot.forEachPage(pages::add);
    return pages;
  }

  private static List<PageInfo> ofKind(List<PageInfo> pages, Kind kind) {
    return pages.stream().filter(page -> page.kind() == kind).toList();
  }

  private static void assertNumberedOnce(List<PageInfo> pages) {
    assertThat(pages.stream().map(PageInfo::number).sorted().toList())
        .isEqualTo(LongStream.range(0, pages.size()).boxed().toList());
  }

  @Test
  void everyPageOfTheFileIsDescribedOnce() throws IOException {
    try (Store store = Store.openReadOnly(path)) {
      List<PageInfo> pages = store.read(PageInfoTest::pages);
      assertNumberedOnce(pages);
      assertThat(pages.stream().mapToLong(PageInfo::bytes).sum()).isEqualTo(Files.size(path));
      assertThat(ofKind(pages, Kind.HEADER)).extracting(PageInfo::number).containsExactly(0L, 1L);
      assertThat(ofKind(pages, Kind.SPACE_MAP)).hasSize(3);
      assertThat(ofKind(pages, Kind.CHAIN))
          .hasSize(2 + 3)
          .allMatch(p -> "big".equals(p.indexName()));
      assertThat(ofKind(pages, Kind.FREE).stream().mapToLong(PageInfo::bytes).sum())
          .isPositive()
          .isEqualTo(store.stats().freeBytes());
    }
  }

  @Test
  void leavesAddUpToTheData() {
    try (Store store = Store.openReadOnly(path)) {
      List<PageInfo> leaves = ofKind(store.read(PageInfoTest::pages), Kind.LEAF);
      List<PageInfo> data = leaves.stream().filter(page -> page.indexName() != null).toList();
      assertThat(leaves).hasSize(data.size() + 1);
      assertThat(data.stream().mapToLong(PageInfo::entries).sum()).isEqualTo(ENTRIES + 1);
      assertThat(data.stream().mapToLong(PageInfo::keyBytes).sum()).isEqualTo(ENTRIES * 12 + 5000);
      assertThat(data.stream().mapToLong(PageInfo::valueBytes).sum())
          .isEqualTo(ENTRIES * 500 + 10_000);
    }
  }

  @Test
  void theBytesCalledUnusedAreARunOfZerosInTheFile() throws IOException {
    byte[] file = Files.readAllBytes(path);
    try (Store store = Store.openReadOnly(path);
        Snapshot snapshot = store.snapshot()) {
      for (PageInfo page : ofKind(pages(snapshot), Kind.BRANCH)) {
        int childBytes = page.children().size() * (page.level() == 1 ? 10 : 14);
        int end = (int) (page.number() + 1) * page.bytes() - childBytes;
        int zeros = 0;
        while (file[end - 1 - zeros] == 0) {
          zeros++;
        }
        // The last node of the trie may end with zeros of its own.
        assertThat(page.bytes() - page.usedBytes()).isBetween(zeros - 4, zeros);
      }
    }
  }

  @Test
  void separatorsLieBetweenTheirChildren() {
    try (Store store = Store.openReadOnly(path);
        Snapshot snapshot = store.snapshot()) {
      PageInfo root = ofKind(pages(snapshot), Kind.BRANCH).get(0);
      assertThat(root.level()).isEqualTo(2);
      assertThat(root.entries()).isEqualTo(ENTRIES);
      PageInfo branch = snapshot.page(root.children().get(0));
      List<byte[]> separators = branch.keys();
      assertThat(branch.children()).hasSize(separators.size() + 1);
      for (int i = 0; i < separators.size(); i++) {
        List<byte[]> left = snapshot.page(branch.children().get(i)).keys();
        List<byte[]> right = snapshot.page(branch.children().get(i + 1)).keys();
        assertThat(Arrays.compareUnsigned(left.get(left.size() - 1), separators.get(i)))
            .isNegative();
        assertThat(Arrays.compareUnsigned(right.get(0), separators.get(i))).isNotNegative();
      }
    }
  }

  @Test
  void critBitsCountNineToAByte() {
    try (Store store = Store.open(directory.resolve("b.db"), BUFFERED)) {
      List<byte[]> keys = List.of(utf8(""), utf8("a"), utf8("ab"), utf8("ac"), utf8("q"));
      store.write(tx -> keys.forEach(key -> tx.index("").put(key, key)));
      try (Snapshot snapshot = store.snapshot()) {
        PageInfo leaf = ofKind(pages(snapshot), Kind.LEAF).get(1);
        assertThat(leaf.keys()).containsExactlyElementsOf(keys);
        assertThat(leaf.critBits()).containsExactly(0, 9, 17, 4);
        assertThat(leaf.children()).isEmpty();
      }
    }
  }

  @Test
  void onePageIsFoundByItsNumber() {
    try (Store store = Store.openReadOnly(path);
        Snapshot snapshot = store.snapshot()) {
      List<PageInfo> pages = pages(snapshot);
      for (Kind kind : Kind.values()) {
        PageInfo page = ofKind(pages, kind).get(0);
        assertThat(snapshot.page(page.number())).hasToString(page.toString());
      }
      assertThat(snapshot.page(pages.size())).isNull();
      assertThat(snapshot.page(-1)).isNull();
      assertThat(snapshot.page((1L << 32) + 2)).isNull();
    }
  }

  @Test
  void aSnapshotKeepsItsPagesThroughCheckpointsAndCompaction() {
    try (Store store = Store.open(path, BUFFERED.withWriteBufferBytes(64 << 10));
        Snapshot snapshot = store.snapshot()) {
      String before = pages(snapshot).toString();
      for (int i = 0; i < 20; i++) {
        store.write(tx -> tx.index("big").put(utf8("k"), new byte[200_000]));
      }
      assertThat(store.stats().checkpoints()).isGreaterThan(1);
      assertNumberedOnce(store.read(PageInfoTest::pages));
      store.compact();
      assertThat(pages(snapshot)).hasToString(before);
    }
  }

  @Test
  void aReadOnlyStoreDescribesThePagesThatTheLogMakes() {
    try (Store writer = Store.open(path, BUFFERED)) {
      writer.write(tx -> tx.index("late").put(utf8("k"), utf8("v")));
      try (Store reader = Store.openReadOnly(path)) {
        List<PageInfo> pages = reader.read(PageInfoTest::pages);
        assertNumberedOnce(pages);
        assertThat(pages).filteredOn(page -> "late".equals(page.indexName())).hasSize(1);
        assertThat(ofKind(pages, Kind.SPACE_MAP)).hasSize(3);
      }
    }
  }

  @Test
  void contentNeedsAnOpenSnapshot() {
    try (Store store = Store.openReadOnly(path)) {
      PageInfo leaf = ofKind(store.read(PageInfoTest::pages), Kind.LEAF).get(0);
      assertThat(leaf.entries()).isEqualTo(3);
      assertThatIllegalStateException().isThrownBy(leaf::keys);
      Snapshot snapshot = store.snapshot();
      assertThatIllegalStateException()
          .isThrownBy(() -> snapshot.forEachPage(page -> snapshot.close()));
    }
  }
}
