package org.critstore.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ProgressTest {
  @Test
  @Timeout(120)
  void showsRateAndTimeLeftOnATerminalOnlyAndThenLeaves() throws InterruptedException {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    ByteArrayOutputStream screen = new ByteArrayOutputStream();
    try (Progress hidden = Progress.ofEntries(console(file, false), "Writing", 50_000_000);
        Progress shown = Progress.ofEntries(console(screen, true), "Writing", 50_000_000)) {
      while (!screen
          .toString(UTF_8)
          .matches("(?sU).*Writing.* / \\d:\\d\\d:\\d\\d\\) +\\d.*k/s.*")) {
        hidden.advance(1000);
        shown.advance(1000);
        Thread.sleep(10);
      }
    }
    assertThat(screen.toString(UTF_8)).endsWith("\r\033[K").doesNotContain("\n");
    assertThat(file.size()).isZero();
  }

  private static Console console(OutputStream err, boolean terminal) {
    return new Console(
        InputStream.nullInputStream(),
        OutputStream.nullOutputStream(),
        err,
        stream -> terminal ? Connection.TERMINAL : Connection.OTHER);
  }
}
