package org.critstore.storage.page;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Of a sparse file, the system has cached only the page that was written. */
@EnabledOnOs(OS.LINUX)
class ResidencyTest {
  private static final int PAGES = 1 << 14;

  private final Residency residency = new Residency();
  private ByteBuffer mapping;

  @BeforeEach
  void map(@TempDir Path directory) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(directory.resolve("file").toFile(), "rw")) {
      file.write(new byte[Page.SIZE]);
      file.setLength(Page.position(PAGES));
      mapping = file.getChannel().map(FileChannel.MapMode.READ_ONLY, 0, file.length());
    }
  }

  private boolean mayTouch(int page) {
    return residency.mayTouch(mapping, page * Page.SIZE, Page.SIZE, Residency.SAMPLE_OF_CHECKED);
  }

  @Test
  void aMissEndsTheTrustThatHitsHaveBuilt() {
    assertThat(IntStream.range(0, 100)).allMatch(unused -> mayTouch(0));
    assertThat(residency.isAssumed()).isTrue();
    Random random = new Random(1);
    long faults = random.ints(20_000, 1, PAGES).filter(this::mayTouch).count();
    assertThat(faults).isLessThan(10_000);
    assertThat(residency.isAssumed()).isFalse();
    assertThat(mayTouch(0)).isTrue();
  }

  @Test
  void aScanUsesTheMappingThoughItGoesBackToItsBranch() {
    int[] refused =
        IntStream.range(1000, 2000)
            .filter(
                leaf -> {
                  mayTouch(5000);
                  return !mayTouch(leaf);
                })
            .toArray();
    assertThat(refused).isNotEmpty().hasSizeLessThan(30);
    assertThat(mayTouch(9000)).isFalse();
  }
}
