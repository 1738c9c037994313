package org.critstore.storage.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OverwriteTest {
  private static final int LENGTH = 9 << 20;

  /** Another program cuts the file under the mapping, also in the middle of a write's bytes. */
  @ParameterizedTest
  @ValueSource(ints = {LENGTH, 8192, 0})
  void theBytesAreInTheFileWhenItReturns(int cutTo, @TempDir Path directory) throws IOException {
    Path path = Files.write(directory.resolve("log"), new byte[LENGTH]);
    byte[] record = new byte[200];
    try (FileHandle file = LocalDisk.INSTANCE.open(path, true);
        RandomAccessFile other = new RandomAccessFile(path.toFile(), "rw")) {
      for (int round = 0; round < 50_000; round++) {
        file.overwrite(0, record, record.length);
      }
      other.setLength(cutTo);
      for (long position : new long[] {8100, 20_000, (8 << 20) - 100, LENGTH - 100}) {
        new Random(position).nextBytes(record);
        file.overwrite(position, record, record.length);
        byte[] found = new byte[record.length];
        other.seek(position);
        other.readFully(found);
        assertThat(found).isEqualTo(record);
      }
    }
  }
}
