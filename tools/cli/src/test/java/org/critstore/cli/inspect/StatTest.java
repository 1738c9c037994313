package org.critstore.cli.inspect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.critstore.cli.Cli.critstore;
import static org.critstore.cli.Stores.put;
import static org.critstore.cli.Stores.utf8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.critstore.BulkLoader;
import org.critstore.Store;
import org.critstore.cli.Stores;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StatTest {
  @TempDir Path directory;
  private Path store;

  @BeforeEach
  void createStore() {
    store =
        Stores.write(
            directory.resolve("a.db"),
            tx -> {
              put(tx, "", "key", "v".repeat(10_000));
              tx.index("empty");
              try (BulkLoader loader = tx.index("numbers").bulkLoader()) {
                for (int i = 10_000; i < 20_000; i++) {
                  loader.add(utf8("" + i), new byte[20]);
                }
              }
            });
  }

  /** The values by their JSON pointers. */
  private static Map<String, String> parse(String json) throws IOException {
    Map<String, String> values = new HashMap<>();
    try (JsonParser parser = new JsonFactory().createParser(json)) {
      while (parser.nextToken() != null) {
        if (parser.currentToken().isScalarValue()) {
          values.put(parser.getParsingContext().pathAsPointer().toString(), parser.getText());
        }
      }
    }
    return values;
  }

  private Map<String, String> figures() throws IOException {
    return parse(critstore("stat", store, "--json").ok().out());
  }

  @Test
  void jsonHasTheFiguresOfEachIndex() throws IOException {
    Map<String, String> figures = figures();
    assertThat(figures)
        .containsEntry("/file_bytes", "" + Files.size(store))
        .containsEntry("/log_bytes", "0")
        .containsEntry("/indexes/0/name", "")
        .containsEntry("/indexes/0/depth", "1")
        .containsEntry("/indexes/0/pages/chain", "3")
        .containsEntry("/indexes/0/overhead_per_entry", (4 * 4096 - 10_003) + ".0")
        .containsEntry("/indexes/1/depth", "0")
        .containsEntry("/indexes/1/fill", "0.0")
        .containsEntry("/indexes/2/entries", "10000")
        .containsEntry("/indexes/2/depth", "2")
        .containsEntry("/indexes/2/pages/branch", "1")
        .containsEntry("/indexes/2/key_bytes", "50000")
        .containsEntry("/indexes/2/value_bytes", "200000");
    double bytes = Double.parseDouble(figures.get("/indexes/2/bytes"));
    assertThat(Double.parseDouble(figures.get("/indexes/2/fill")))
        .isBetween(0.95, 1.0)
        .isCloseTo(
            1 - Long.parseLong(figures.get("/indexes/2/unused_bytes")) / bytes, within(1e-4));
    assertThat(
            figures.keySet().stream()
                .filter(name -> name.startsWith("/pages/"))
                .mapToLong(name -> 4096 * Long.parseLong(figures.get(name)))
                .sum())
        .isEqualTo(Files.size(store));
  }

  /** Programs depend on these names. One may be added, and none is ever removed. */
  @Test
  void jsonHasExactlyThePromisedFields() throws IOException {
    String json = critstore("stat", store, "--json", "-s", "numbers").ok().out();
    assertThat(json).endsWith("}\n");
    assertThat(parse(json))
        .containsOnlyKeys(
            """
            /file_bytes /free_bytes /log_bytes /page_bytes
            /pages/header /pages/space_map /pages/branch /pages/leaf /pages/chain /pages/free
            /indexes/0/name /indexes/0/key_type /indexes/0/entries /indexes/0/depth
            /indexes/0/pages/branch /indexes/0/pages/leaf /indexes/0/pages/chain
            /indexes/0/bytes /indexes/0/fill /indexes/0/unused_bytes
            /indexes/0/key_bytes /indexes/0/value_bytes /indexes/0/overhead_per_entry
            """
                .split("\\s+"));
  }

  @Test
  void jsonHasTheOptionsOfAnIndexAndItsEntriesAsAReaderSeesThem() throws IOException {
    critstore(
            "put",
            store,
            1,
            "v".repeat(9000),
            "--weight=1",
            "--compress",
            "--key-type=long",
            "-s",
            "z")
        .ok();
    assertThat(figures())
        .containsEntry("/indexes/3/options/0", "compression")
        .containsEntry("/indexes/3/options/1", "weights")
        .containsEntry("/indexes/3/key_type", "long")
        .containsEntry("/indexes/3/entries", "1")
        .containsEntry("/indexes/3/key_bytes", "8")
        .containsEntry("/indexes/3/value_bytes", "9000");
  }

  @Test
  void aDroppedIndexIsFreeSpace() throws IOException {
    long dropped = Long.parseLong(figures().get("/indexes/2/bytes"));
    Stores.write(store, tx -> tx.dropIndex("numbers"));
    assertThat(Long.parseLong(figures().get("/free_bytes"))).isBetween(dropped, dropped + 8 * 4096);
  }

  @Test
  void aLiveWritersLogAndCommitsShow() throws IOException {
    try (Store writer = Store.open(store)) {
      writer.write(tx -> put(tx, "empty", "no", "longer"));
      assertThat(figures()).containsEntry("/indexes/1/entries", "1");
      assertThat(Long.parseLong(figures().get("/log_bytes"))).isPositive();
    }
  }

  @Test
  void textShowsTheChosenIndex() {
    assertThat(critstore("stat", store, "-s", "").ok().out())
        .contains("\nfree  ", "\nlog         0 B\n")
        .endsWith(
            """

            the default index
              entries   1
              depth     1
              pages     4: 1 leaf, 3 chain
              size      16.0 KiB
              fill      61%, 6.2 KiB unused
              keys      3 B
              values    9.8 KiB
              overhead  6,381.0 B per entry
            """);
    assertThat(critstore("stat", store).ok().out()).contains("index 'empty'", "entries   10,000");
  }

  @Test
  void controlCharactersInANameAreEscaped() throws IOException {
    String name = "z\033\u007f\u009b\u202e\"";
    Stores.write(store, tx -> tx.index(name));
    String json = critstore("stat", store, "--json").ok().out();
    assertThat(parse(json)).containsEntry("/indexes/3/name", name);
    assertThat(json + critstore("stat", store).ok().out()).matches("[ -~\r\n]*");
  }

  @Test
  void whatIsAbsentIsAnError() {
    critstore("stat", store, "-s", "nmbers").fails(1, "'nmbers'", "'numbers'");
    critstore("stat", directory.resolve("absent")).fails(2, "no store");
    assertThat(directory.resolve("absent")).doesNotExist();
  }
}
