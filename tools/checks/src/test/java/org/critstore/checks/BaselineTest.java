package org.critstore.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BaselineTest {
  private Baseline baseline;

  @BeforeEach
  void promiseGetAndPut(@TempDir Path directory) throws IOException {
    baseline = new Baseline(Files.writeString(directory.resolve("api.txt"), "get\nput\n"));
  }

  @Test
  void anAdditionFailsUntilItIsAdded() throws IOException {
    Set<String> more = Set.of("put", "poll", "get");
    assertThatThrownBy(() -> baseline.check(more)).hasMessageContainingAll("lacks", "\n  poll");
    baseline.extend(more);
    assertThat(baseline.file()).hasContent("get\npoll\nput\n");
    baseline.check(more);
  }

  @Test
  void aRemovalFailsAndAddingCannotHideIt() {
    Set<String> renamed = Set.of("get", "set");
    assertThatThrownBy(() -> baseline.check(renamed)).hasMessageContainingAll("gone", "\n  put");
    assertThatThrownBy(() -> baseline.extend(renamed)).hasMessageContainingAll("gone", "\n  put");
    assertThat(baseline.file()).hasContent("get\nput\n");
  }

  @Test
  void aMissingFileIsNotWrittenAnew() throws IOException {
    Files.delete(baseline.file());
    assertThatThrownBy(() -> baseline.extend(Set.of("get")))
        .isInstanceOf(NoSuchFileException.class);
  }
}
