package org.critstore.cli.inspect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.cli.Cli.critstore;
import static org.critstore.cli.Stores.put;
import static org.critstore.cli.Stores.utf8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.critstore.BulkLoader;
import org.critstore.Store;
import org.critstore.cli.Stores;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InspectTest {
  @TempDir Path directory;
  private Path store;

  @BeforeEach
  void nameStore() {
    store = directory.resolve("a.db");
  }

  private static List<String> matches(String regex, String text) {
    return Pattern.compile(regex)
        .matcher(text)
        .results()
        .map((MatchResult m) -> m.group(1))
        .toList();
  }

  private String page(Object number) {
    return critstore("inspect", store, "--page", number).ok().out();
  }

  private String rootPage() {
    return page(matches("root page (\\d+)", critstore("inspect", store).ok().out()).get(0));
  }

  private String html() throws IOException {
    Path file = directory.resolve("a.html");
    assertThat(critstore("inspect", store, "--html", file).ok().out()).isEmpty();
    return Files.readString(file);
  }

  private void writeKeys(String index, int valueLength, List<String> sortedKeys) {
    Stores.write(
        store,
        tx -> {
          try (BulkLoader loader = tx.index(index).bulkLoader()) {
            sortedKeys.forEach(key -> loader.add(utf8(key), new byte[valueLength]));
          }
        });
  }

  @Test
  void aLeafIsDrawnBitByBit() {
    writeKeys("words", 0, List.of("", "a", "ab", "ac", "q\033"));
    assertThat(rootPage())
        .contains(": leaf of index 'words', 5 entries, 2% full\n")
        .endsWith(
            """
            has byte 0?
            ├─0: ''
            └─1: byte 0 bit 4
               ├─0: has byte 1?
               │  ├─0: 'a'
               │  └─1: byte 1 bit 0
               │     ├─0: 'ab'
               │     └─1: 'ac'
               └─1: 'q\\x1b'
            """);
  }

  @Test
  void aBranchIsDrawnByteByByteAndLeadsToItsChildren() {
    List<String> starts = List.of("a1", "a2", "b1", "b2", "b3", "b4", "b5", "b6", "c1", "c2");
    writeKeys("", 500, starts.stream().map(start -> start + "z".repeat(1000)).toList());
    String root = rootPage();
    assertThat(root.replaceAll("page \\d+", "page N"))
        .startsWith("page N: branch of the default index at level 1, 10 entries below, ")
        .endsWith(
            """
            lower keys → page N
            byte 0
            ├─'b': byte 1
            │  ├─end: from 'b' → page N
            │  ├─'3': from 'b3' → page N
            │  └─'5': from 'b5' → page N
            └─'c': from 'c' → page N
            """);
    assertThat(page(matches("'b3' → page (\\d+)", root).get(0))).contains("'b3z", "'b4z");
    assertThat(critstore("inspect", store).ok().out())
        .containsPattern("level 1 +1 page, \\d+% full, 5.0 children each")
        .containsPattern("leaves +5 pages, 74% full, 2.0 entries each");
  }

  @Test
  void everyPageHasAnAnswer() throws IOException {
    Stores.write(store, tx -> put(tx, "gone", "k", "v".repeat(50_000)));
    Stores.write(store, tx -> put(tx, "kept", "k", "v".repeat(5000)));
    Stores.write(store, tx -> tx.dropIndex("gone"));
    long pages = Files.size(store) / 4096;
    StringBuilder answers = new StringBuilder();
    for (int number = 0; number < pages; number++) {
      answers.append(page(number));
    }
    assertThat(answers)
        .contains("page 1: header", ": space map", ": free", ": leaf of the catalog")
        .contains(": chain of index 'kept'");
    critstore("inspect", store, "--page", pages).fails(2, "no page " + pages);
    critstore("inspect", store, "--page", -1).fails(2, "no page -1");
  }

  @Test
  void longKeysShowWhereTheyDiffer() throws IOException {
    String shared = "\u00e9".repeat(15_000);
    writeKeys(
        "",
        500,
        IntStream.range(0xe0, 0xf2).mapToObj(c -> shared + (char) c + "z".repeat(99)).toList());
    String root = rootPage();
    assertThat(root).contains("byte 1024").hasSizeLessThan(1000);
    assertThat(page(matches("→ page (\\d+)", root).get(0)))
        .contains("byte 30001 bit 0", "'…\u00e9", "\u00e9\u00e0z", "z…'")
        .doesNotContain("\\x");
    assertThat(html()).hasSizeLessThan(25_000); // One whole key has 30,000 bytes.
  }

  @Test
  void keysAndNamesStayTextInHtml() throws IOException {
    writeKeys("\"'><img src=x>{}", 0, List.of("\033{}&lt;", "</text></svg><script>x</script>"));
    String html = html();
    assertThat(matches("<([a-zA-Z!]\\w*)", html))
        .contains("svg", "tspan")
        .doesNotContain("script", "img");
    assertThat(html.replaceAll("</?tspan[^>]*>", ""))
        .contains("&quot;&#39;&gt;&lt;img src=x&gt;{}", "\\x1b{}&amp;lt;", "&lt;script&gt;x")
        .doesNotContain("\033");
  }

  @Test
  void theHtmlIsSelfContainedAndSmallHoweverManyPagesAndIndexes() throws IOException {
    writeKeys("large", 30 << 20, List.of("k"));
    Stores.write(
        store,
        tx -> {
          for (int i = 0; i < 20_000; i++) {
            put(tx, "many", "key " + i, "");
            put(tx, "index " + i % 300, "k", "v");
          }
        });
    String html = html();
    assertThat(html)
        .hasSizeLessThan(250_000)
        .contains("Each cell is 8 pages", "12 largest of 302", "branch of index &#39;many&#39;")
        .contains("leaf of index &#39;many&#39;")
        .doesNotContain("http:", "https:", "src=", "href=", "url(", "@import");
    assertThat(matches("title='pages? (\\d+)", html)).hasSizeBetween(513, 1024);
    long mapped =
        matches("title='[^:]*: ([^;]*);", html).stream()
            .flatMap(kinds -> matches("(\\d+)", kinds).stream())
            .mapToLong(Long::parseLong)
            .sum();
    assertThat(mapped).isEqualTo(Files.size(store) / 4096);
  }

  @Test
  void htmlCanShowAChosenPageOrAnEmptyStore() throws IOException {
    Store.open(store).close();
    assertThat(html()).contains("The store has no index.").doesNotContain("<svg");
    assertThat(critstore("inspect", store, "--html", "-", "--page", 0).ok().out())
        .contains("page 0: header");
    critstore("inspect", store, "--html", store).fails(2, "a file of the store");
  }
}
