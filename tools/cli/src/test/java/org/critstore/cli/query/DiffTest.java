package org.critstore.cli.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.cli.Cli.critstore;

import java.nio.file.Path;
import org.critstore.cli.Cli;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiffTest {
  private Path one;
  private Path other;

  @BeforeEach
  void load(@TempDir Path directory) {
    one = directory.resolve("one.db");
    other = directory.resolve("other.db");
    Cli.withInput("a\t1\nb\t2\nc\t3\n").run("load", one, "--format", "tsv").ok();
    Cli.withInput("b\t=4\nc\t3\nd\t\n").run("load", other, "--format", "tsv", "--compress").ok();
    critstore("put", one, "-s", "w", "--key-type", "long", "--weight", 1, 7, "x").ok();
    critstore("put", other, "-s", "w", "--key-type", "long", "--weight", 2, 7, "x").ok();
  }

  @Test
  void printsEachKeyThatDiffers() {
    assertThat(critstore("diff", one, other).exits(1).out())
        .isEqualTo("removed\t\ta\t1\t\nchanged\t\tb\t2\t=4\nadded\t\td\t\t\nchanged\tw\t7\tx\tx\n");
    assertThat(critstore("diff", one, other, "--format", "jsonl").exits(1).out())
        .isEqualTo(
            """
            {"index":"","key":"a","old":"1","new":null}
            {"index":"","key":"b","old":"2","new":"=4"}
            {"index":"","key":"d","old":null,"new":""}
            {"index":"w","key":"7","old":"x","old_weight":1,"new":"x","new_weight":2}
            """);
  }

  @Test
  void takesAnIndexAndARange() {
    assertThat(
            critstore("diff", one, other, "-s", "", "--prefix", "b", "--format", "csv")
                .exits(1)
                .out())
        .isEqualTo("changed,,b,2,'=4\n");
    assertThat(critstore("diff", one, other, "-s", "", "--from", "c", "--to", "d").ok().out())
        .isEmpty();
    critstore("diff", one, other, "-s", "typo").fails(2, "no index named 'typo'");
    critstore("diff", one, one).ok();
  }
}
