package org.critstore.cli.maintain;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.cli.Cli.critstore;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.critstore.Store;
import org.critstore.cli.Cli;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupsTest {
  @TempDir Path directory;

  private Path store;
  private Path backups;
  private Path restored;

  @BeforeEach
  void backUpTwice() {
    store = directory.resolve("store.db");
    backups = directory.resolve("backups");
    restored = directory.resolve("restored.db");
    Cli.withInput("a\t1\nb\t2\n").run("load", store, "--format", "tsv", "-s", "kept").ok();
    critstore("backup", store, backups, "--incremental").ok();
    try (Store writer = Store.open(store)) {
      writer.write(tx -> tx.index("").put("c".getBytes(UTF_8), "3".getBytes(UTF_8)));
      assertThat(critstore("backup", store, backups, "--incremental").ok().err())
          .startsWith("Added commit 2 of ");
    }
  }

  @Test
  void listsAndRestoresAnyOne() {
    assertThat(critstore("backups", backups, "--json", "--verify").ok().out())
        .matches("\\[\\{\"commit\":1,\"time\":\"[^\"]+Z\",\"bytes\":\\d+},\\{\"commit\":2,.*}]\n");

    critstore("restore", restored, "--from", backups, "--commit", 1).ok();
    assertThat(critstore("diff", restored, store).exits(1).out()).isEqualTo("added\t\tc\t\t3\n");
    critstore("restore", directory.resolve("newest.db"), "--from", backups).ok();
    critstore("diff", directory.resolve("newest.db"), store).ok();
  }

  @Test
  void keepsTheLast() {
    assertThat(critstore("backups", backups, "--keep", 1).ok().out())
        .startsWith("commit 2\t")
        .hasLineCount(1);

    critstore("restore", restored, "--from", backups, "--commit", 1)
        .fails(2, "no backup of commit 1");
    critstore("restore", restored, "--from", backups).ok();
    critstore("diff", restored, store).ok();
  }

  @Test
  void aGapIsNamed() throws IOException {
    Files.delete(backups.resolve("000001.whole"));

    critstore("backups", backups, "--verify").fails(3, "000001.whole", "missing");
    critstore("restore", restored, "--from", backups).fails(3, "000001.whole");
    assertThat(restored).doesNotExist();
  }

  @Test
  void wrongUseIsRefused() {
    critstore("backups", directory).fails(2, "no backups");
    critstore("backups", backups, "--keep", 0).fails(2, "at least one");
    critstore("backup", store, store, "--incremental").fails(2, "needs a directory");
    critstore("restore", store, "--from", backups).fails(2, "exists");
    critstore("restore", restored, "--commit", 1).fails(2, "--from");
    critstore("restore", restored, "--from", backups, "-s", "kept").fails(2, "no option");
    critstore("put", restored, "k", "v").ok();
    critstore("backup", restored, backups, "--incremental").fails(2, "another store");
    Cli.onTerminal().run("backup", store, "-").fails(2, "terminal");
  }

  @Test
  void aBackupOnStandardOutputIsAStore() throws IOException {
    Files.write(restored, critstore("backup", store, "-").ok().outBytes());

    critstore("verify", restored).ok();
    critstore("diff", store, restored).ok();
  }
}
