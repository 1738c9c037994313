package org.critstore.cli.query;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.critstore.Codec;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.cli.Cli;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QueryCommandsTest {
  @TempDir Path directory;

  private Path store() {
    return directory.resolve("store.db");
  }

  private Cli.Result run(String command, String... arguments) {
    return Cli.critstore(
        Stream.concat(Stream.of(command, store()), Arrays.stream(arguments)).toArray());
  }

  private List<String> lines(String command, String... arguments) {
    return run(command, arguments).ok().out().lines().toList();
  }

  private void load(String keyType, String... keys) {
    Cli.withInput(String.join("\n", keys)).run("load", store(), "--key-type", keyType).ok();
  }

  @Test
  void putsGetsAndDeletesAKey() {
    assertThat(run("put", "café", "old").ok().out()).isEmpty();
    run("put", "café", "two\nlines").ok();
    run("put", "", "").ok();
    assertThat(run("get", "café").ok().out()).isEqualTo("two\nlines\n");
    assertThat(run("get", "").ok().out()).isEqualTo("\n");

    run("delete", "café").ok();
    run("delete", "café").fails(1, "not found");
    assertThat(run("get", "café").exits(1).out()).isEmpty();
    assertThat(lines("count")).containsExactly("1");
  }

  @Test
  void takesKeysThatLookLikeOptionsFilesOrCommands() {
    for (String key : List.of("@pom.xml", "-5", "-", "scan", "help", "\"q\"", "${user.home}")) {
      run("put", key, key).ok();
      assertThat(lines("scan", "--prefix", key, "--limit=1")).containsExactly(key + "\t" + key);
    }
    run("put", "--", "-s", "--help").ok();
    assertThat(lines("get", "--", "-s")).containsExactly("--help");
    assertThat(lines("count", "--prefix", "-s")).containsExactly("1");
    run("put", "key", "-hello").fails(2, "put -- before");
    run("put", "-ing", "suffix").exits(2);
  }

  @Test
  void takesAnyTextForABoundOrAnIndexButOnlyOnce() {
    load("text", "--all", "-a", "b");
    assertThat(lines("scan", "--prefix", "--", "--keys")).containsExactly("--all");
    assertThat(lines("scan", "--from=--", "--to=-b", "--keys")).containsExactly("--all", "-a");
    assertThat(lines("scan", "--prefix=", "--keys")).containsExactly("--all", "-a", "b");
    run("put", "-s", "--", "k", "v").ok();
    assertThat(lines("get", "-s--", "k")).containsExactly("v");
    run("delete", "--prefix").fails(2, "--prefix needs a value");
    run("delete", "--to", "a", "--to", "z").fails(2, "--to may be given only once");
    run("count", "-s", "a", "--index", "b").fails(2, "only once");
  }

  @Test
  void keepsIndexesApartAndSaysWhichExist() {
    run("put", "k", "1", "-s", "one").ok();
    run("put", "k", "2", "--index", "two").ok();
    assertThat(lines("get", "k", "-s", "one")).containsExactly("1");
    assertThat(run("count").ok().err()).contains("no default index", "'one', 'two'");
    assertThat(run("get", "k", "-s", "three").exits(1).err()).contains("no index named 'three'");

    run("delete", "k", "-s", "three").exits(1);
    try (Store store = Store.openReadOnly(store())) {
      assertThat(store.read(Snapshot::indexNames)).containsExactly("one", "two");
    }
  }

  @Test
  void scansCountsAndDeletesRanges() {
    load("text", "b", "a", "ab", "abc", "c");
    assertThat(lines("scan", "--limit", "2")).containsExactly("a\t", "ab\t");
    assertThat(lines("scan", "--prefix", "ab", "--keys")).containsExactly("ab", "abc");
    assertThat(lines("scan", "--from", "ab", "--to", "c", "--reverse", "--keys"))
        .containsExactly("b", "abc", "ab");
    assertThat(lines("scan", "--reverse", "--limit", "1", "--keys")).containsExactly("c");
    assertThat(lines("scan", "--limit", "0")).isEmpty();
    assertThat(lines("count", "--from", "b")).containsExactly("2");
    assertThat(lines("count", "--to", "b")).containsExactly("3");
    assertThat(lines("count", "--from", "c", "--to", "a")).containsExactly("0");

    assertThat(run("delete", "--prefix", "ab").ok().err()).isEqualTo("Deleted 2 entries.\n");
    run("delete", "--from", "x").ok();
    assertThat(lines("scan", "--keys")).containsExactly("a", "b", "c");
  }

  @Test
  void refusesArgumentsThatMakeNoSense() {
    load("text", "a");
    run("delete").fails(2, "either a KEY or a range");
    run("delete", "a", "--prefix", "a").fails(2, "either a KEY or a range");
    run("scan", "--prefix", "a", "--to", "b").fails(2, "not both");
    run("scan", "--limit", "-1").fails(2, "--limit");
    run("put", "k".repeat(32_769), "v").fails(2, "32,768");
    run("get", "abc", "--key-type", "hex").fails(2, "hex digits");
    run("get", "9223372036854775808", "--key-type", "long").fails(2, "64 bits");
    run("count", "--prefix", "1", "--key-type", "long").fails(2, "--from");
    run("match", "1", "--key-type", "long").fails(2, "use get");
    run("match", "localhost", "--key-type", "cidr").fails(2, "not an IP address");
    run("scan", "--key-type", "long").fails(2, "'a' is not a long");
    run("suggest", "a", "--edits", "4").fails(2, "0 to 3");
    assertThat(lines("count")).containsExactly("1");
  }

  @Test
  void ordersNumbersAsTheLibraryDoes() {
    load("long", "10", "-9223372036854775808", "9", "-1");
    assertThat(lines("scan", "--key-type", "long", "--keys", "--from", "-1"))
        .containsExactly("-1", "9", "10");
    try (Store store = Store.openReadOnly(store());
        Snapshot snapshot = store.snapshot()) {
      assertThat(snapshot.index("").first().key()).isEqualTo(Codec.LONG.encode(Long.MIN_VALUE));
    }
  }

  @Test
  void spellsAnyKeyInHex() {
    load("hex", "FF00", "0x61", "ff");
    assertThat(lines("scan", "--key-type=hex", "--keys", "--prefix=ff"))
        .containsExactly("ff", "ff00");
    run("get", "a").ok();
  }

  @Test
  void matchesTheLongestPrefix() {
    load("text", "1", "123");
    run("put", "12", "twelve").ok();
    assertThat(lines("match", "124")).containsExactly("12\ttwelve");
    assertThat(lines("match", "123" + "4".repeat(40_000), "--keys")).containsExactly("123");
    run("match", "2").fails(1, "no key matches");
  }

  @Test
  void matchesTheSmallestNetwork() {
    load("cidr", "10.0.0.0/8", "10.16.0.0/12", "2001:DB8::/32", "::/0");
    assertThat(lines("match", "10.17.0.1", "--key-type=cidr")).containsExactly("10.16.0.0/12\t");
    assertThat(lines("match", "10.32.0.1", "--key-type=cidr")).containsExactly("10.0.0.0/8\t");
    assertThat(lines("match", "2001:db8::1", "--key-type=cidr")).containsExactly("2001:db8::/32\t");
    assertThat(lines("match", "fe80::1", "--key-type=cidr")).containsExactly("::/0\t");
    run("match", "11.0.0.1", "--key-type=cidr").exits(1);
    assertThat(lines("scan", "--prefix", "10.0.0.0/9", "--key-type=cidr", "--keys"))
        .containsExactly("10.16.0.0/12");
  }

  @Test
  void suggestsTheNearestFirst() {
    load("text", "the", "ten", "teh", "tech", "téh", "zebra");
    assertThat(lines("suggest", "teh", "--keys"))
        .containsExactly("teh", "tech", "ten", "téh", "the");
    assertThat(lines("suggest", "teh", "--limit", "2")).containsExactly("teh\t", "tech\t");
    assertThat(lines("suggest", "teh", "--edits=1", "--keys")).doesNotContain("the");
    assertThat(lines("suggest", "teh", "--edits=1", "--swaps", "--keys")).contains("the");
    run("suggest", "qqqqqq").fails(1, "within 2 edits");
  }
}
