package org.critstore.cli.maintain;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.cli.Cli.critstore;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.critstore.Store;
import org.critstore.cli.Cli;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MaintenanceTest {
  private Path store;
  private Path target;

  @BeforeEach
  void load(@TempDir Path directory) {
    store = directory.resolve("store.db");
    target = directory.resolve("target.db");
    String table =
        IntStream.range(10_000, 30_000)
            .mapToObj(n -> "key" + n + "\tvalue" + n + "\n")
            .collect(Collectors.joining());
    Cli.withInput(table).run("load", store, "--format", "tsv").ok();
  }

  private void damageValueOf(int n) throws IOException {
    byte[] bytes = Files.readAllBytes(store);
    bytes[new String(bytes, ISO_8859_1).indexOf("value" + n)] ^= 1;
    Files.write(store, bytes);
  }

  @Test
  void damageIsReportedAndNeverServed() throws IOException {
    assertThat(critstore("verify", store).ok().err()).endsWith("ok\n");
    damageValueOf(20_000);

    critstore("verify", store).fails(3, "store.db", "page");
    critstore("get", store, "key20000").fails(3, "page");
    assertThat(critstore("scan", store).exits(3).out()).doesNotContain("key20000").endsWith("\n");
    critstore("backup", store, target).fails(3, "page");
    assertThat(target).doesNotExist();
  }

  @Test
  void readersWorkBesideAWriterAndWritersDoNot() {
    try (Store writer = Store.open(store)) {
      writer.write(
          transaction -> transaction.index("").put(new byte[] {'k'}, "new".getBytes(UTF_8)));

      assertThat(critstore("get", store, "k").ok().out()).isEqualTo("new\n");
      critstore("verify", store).ok();
      critstore("backup", store, target).ok();
      critstore("put", store, "k", "v").fails(4, "store.db");
      critstore("delete", store, "k").fails(4, "store.db");
      critstore("load", store).fails(4, "store.db");
      critstore("compact", store).fails(4, "store.db");
    }
    assertThat(critstore("scan", target).out()).isEqualTo(critstore("scan", store).out());
  }

  @Test
  void aTargetIsNeverOverwritten() throws IOException {
    Files.writeString(target, "precious");
    critstore("backup", store, target).fails(2, "exists");
    critstore("backup", store, store).fails(2, "exists");
    critstore("salvage", store, target).fails(2, "exists");
    assertThat(target).hasContent("precious");
  }

  @Test
  void compactGivesSpaceBack() throws IOException {
    critstore("delete", store, "--to", "key29000").ok();
    long before = Files.size(store);
    String entries = critstore("scan", store).out();

    assertThat(critstore("compact", store).ok().err()).startsWith("Compacted");

    assertThat(Files.size(store)).isLessThan(before / 4);
    assertThat(critstore("scan", store).out()).isEqualTo(entries).hasLineCount(1000);
  }

  @Test
  void salvageCopiesASoundStoreWhole() {
    assertThat(critstore("salvage", store, target).ok().err())
        .contains("20,000", "nothing was lost");
    assertThat(critstore("scan", target).out()).isEqualTo(critstore("scan", store).out());
  }

  @Test
  void strictSalvageTellsLossByItsStatusAndStillWritesTheStore() throws IOException {
    critstore("salvage", store, target.resolveSibling("whole.db"), "--strict").ok();
    damageValueOf(20_000);
    assertThat(critstore("salvage", store, target, "--strict").exits(3).out()).contains("lost:");
    critstore("verify", target).ok();
  }

  @Test
  void salvageNamesTheRangeThatWasLost() throws IOException {
    damageValueOf(20_000);
    byte[] damaged = Files.readAllBytes(store);

    Cli.Result result = critstore("salvage", store, target).ok();

    assertThat(result.err()).contains("some data is lost");
    Matcher lost = Pattern.compile("lost: from '(key\\d+)' to '(key\\d+)'").matcher(result.out());
    assertThat(lost.find()).as(result.out()).isTrue();
    assertThat("key20000").isBetween(lost.group(1), lost.group(2));
    assertThat(store).hasBinaryContent(damaged);
    critstore("verify", target).ok();
    long outside =
        IntStream.range(10_000, 30_000)
            .mapToObj(n -> "key" + n)
            .filter(key -> key.compareTo(lost.group(1)) < 0 || key.compareTo(lost.group(2)) >= 0)
            .count();
    assertThat(critstore("count", target).out()).isEqualTo(outside + "\n");
  }

  @Test
  void anEmptyFileIsNoStoreUntilACommandCreatesOne() throws IOException {
    Path empty = Files.createFile(store.resolveSibling("empty.db"));
    critstore("get", empty, "k").fails(2, "no store", "the file is empty");
    critstore("delete", empty, "k").fails(2, "no store", "the file is empty");
    critstore("compact", empty).fails(2, "no store", "the file is empty");
    critstore("salvage", empty, target).fails(2, "no store", "the file is empty");
    assertThat(empty).isEmptyFile();
    critstore("put", empty, "k", "v").ok();
    assertThat(critstore("get", empty, "k").ok().out()).isEqualTo("v\n");
  }
}
