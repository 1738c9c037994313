package org.critstore.cli.dump;

import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.cli.Cli.critstore;
import static org.critstore.cli.Stores.textLines;
import static org.critstore.cli.Stores.utf8;
import static org.critstore.cli.dump.Sections.section;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.critstore.IndexOptions;
import org.critstore.MutableIndex;
import org.critstore.cli.Cli;
import org.critstore.cli.Stores;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Several values, weights, deadlines and options in dumps. */
class FeaturesDumpTest {
  private Path store;

  @BeforeEach
  void nameStore(@TempDir Path directory) {
    store = directory.resolve("a.db");
  }

  /** Restores one section, whose header has these lines too, from line 4. */
  private Cli.Result restore(String header, String data, String... options) {
    String dump = section("", data.split(" ")).replace("HEADER=END", header + "\nHEADER=END");
    return Cli.withInput(dump)
        .run(Stream.concat(Stream.of("restore", store), Stream.of(options)).toArray());
  }

  private String entries() {
    return critstore("scan", store, "--format=jsonl").ok().out();
  }

  @Test
  void saysWhenTheOrderOrRepeatsOfValuesAreLost() {
    assertThat(restore("duplicates=1", "a 2 a 1 a 2 b 1").ok().err())
        .contains("order", "more than once", "Restored 3 entries", "dropped 1 value");
    assertThat(textLines(store)).containsExactly("/a=1", "/a=2", "/b=1");
  }

  @Test
  void valuesJoinThoseOfAKeyUnlessItIsKept() {
    restore("dupsort=1", "a 1 a 2").ok();
    restore("dupsort=1", "a 3 b 1 b 2", "-N").ok();
    assertThat(restore("dupsort=1", "b 2 b 3").ok().err()).doesNotContain("warning");
    assertThat(textLines(store)).containsExactly("/a=1", "/a=2", "/b=1", "/b=2", "/b=3");
  }

  @Test
  void anIndexThatLacksAFeatureLosesNothing() {
    critstore("put", store, "a", "old").ok();
    restore("dupsort=1", "a 1 a 2").fails(2, "line 8", "--duplicates");
    restore("critstore_weights=7", "a 1").fails(2, "without weights", "-s");
    restore("critstore_deadlines=-", "a 1").fails(2, "without expiry", "-s");
    assertThat(textLines(store)).containsExactly("/a=old");
  }

  @Test
  void aPairThatIsTooLongCanStillBeRestoredAsTheOnlyValue() {
    String data = "a " + "v".repeat(40_000);
    restore("duplicates=1", data).fails(2, "line 6", "--duplicates");
    restore("duplicates=1", data, "--duplicates=first").ok();
    assertThat(textLines(store)).containsExactly("/" + data.replace(' ', '='));
  }

  @Test
  void weightsFollowTheirEntriesThroughTheSort() {
    restore("critstore_weights=9 0\ncritstore_weights=9223372036854775807", "c 1 a 2 b 3").ok();
    assertThat(entries().lines())
        .containsExactly(
            "{\"key\":\"a\",\"value\":\"2\",\"weight\":0}",
            "{\"key\":\"b\",\"value\":\"3\",\"weight\":9223372036854775807}",
            "{\"key\":\"c\",\"value\":\"1\",\"weight\":9}");
  }

  @Test
  void manyWeightsComeBack() {
    Stores.write(
        store,
        tx -> {
          MutableIndex index = tx.index("", IndexOptions.defaults().withWeights());
          for (long n = 0; n < 3000; n++) {
            index.put(utf8("key" + n), utf8("value" + n), n * n * n);
          }
        });
    String before = entries();
    String dump = critstore("dump", store).ok().out();
    store = store.resolveSibling("copy.db");
    Cli.withInput(dump).run("restore", store).ok();
    assertThat(entries()).isEqualTo(before);
  }

  @Test
  void deadlinesComeBackAndExpiredEntriesAreCounted() {
    assertThat(restore("critstore_deadlines=1000 - 4102444800000", "a 1 b 2 c 3").ok().err())
        .contains("Restored 2 entries", "skipped 1 expired entry");
    assertThat(entries().lines())
        .containsExactly(
            "{\"key\":\"b\",\"value\":\"2\"}",
            "{\"key\":\"c\",\"value\":\"3\",\"deadline\":\"2100-01-01T00:00:00Z\"}");
  }

  @Test
  void anExpiredEntryRemovesTheOlderValueUnlessThatIsKept() {
    restore("critstore_deadlines=- 4102444800000 -", "a old b old d old").ok();
    String deadlines = "critstore_deadlines=1000 1000 1000 - -";
    restore("critstore_deadlines=1000", "a new", "-N").ok();
    assertThat(textLines(store)).containsExactly("/a=old", "/b=old", "/d=old");
    assertThat(restore(deadlines, "a new b new c new d new e new").ok().err())
        .contains("Restored 2 entries", "replaced 1 existing value")
        .contains("skipped 3 expired entries and removed 2 older values");
    assertThat(textLines(store)).containsExactly("/d=new", "/e=new");
    restore("critstore_deadlines=- 1000", "d first d last", "--duplicates=last").ok();
    assertThat(textLines(store)).containsExactly("/e=new");
  }

  @ParameterizedTest
  @CsvSource({
    "critstore_weights=1, fewer numbers",
    "critstore_weights=1 2 3, more numbers",
    "critstore_weights=1 -, whole number",
    "critstore_options=encryption, newer release",
    "critstore_colour=red, newer release",
    "critstore_key_type=a b, key type"
  })
  void refusesAHeaderThatItCannotHonour(String header, String words) {
    restore(header, "a 1 b 2").fails(2, "line ", words);
    assertThat(store).doesNotExist();
  }

  @Test
  void compressesOnRequestWhatCanBeCompressed() {
    restore("chksum=1", "a 1", "--compress").ok();
    assertThat(restore("dupsort=1", "a 1 a 2", "--compress", "-s", "x").ok().err())
        .contains("uncompressed");
    assertThat(critstore("stat", store).ok().out()).containsOnlyOnce("compression");
    assertThat(textLines(store)).containsExactly("/a=1", "x/a=1", "x/a=2");
  }

  @Test
  void warnsOfWhatADialectCannotCarry() {
    critstore("put", store, "1", "v", "--weight=3", "--key-type=long").ok();
    Cli.Result bdb = critstore("dump", store, "--dialect=bdb").ok();
    assertThat(bdb.err()).contains("warning", "weights and key type");
    assertThat(bdb.out()).doesNotContain("critstore_");
    critstore("put", store, "k", "v".repeat(512), "--multi", "-s", "x").ok();
    assertThat(critstore("dump", store).ok().err()).contains("mdb_load", "'x'", "511");
  }
}
