package org.critstore.storage.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Path;
import org.critstore.storage.file.FileHandle;
import org.critstore.storage.rights.FileRights;
import org.critstore.storage.simulation.SimulatedDisk.Rules;
import org.junit.jupiter.api.Test;

/** What passes under Windows' rules means something only if the simulated disk enforces them. */
class WindowsRulesTest {
  private static final Path FILE = Path.of("/data/file");
  private static final Path OTHER = Path.of("/data/other");

  private final SimulatedDisk disk = new SimulatedDisk(1, Rules.WINDOWS);

  private FileHandle create(Path path) throws IOException {
    FileHandle file = disk.create(path, FileRights.DEFAULT);
    file.write(0, new byte[100], 100);
    return file;
  }

  @Test
  void anOpenFileKeepsItsName() throws IOException {
    create(OTHER).close();
    FileHandle file = create(FILE);
    assertThat(disk.tryDelete(FILE)).isFalse();
    assertThatIOException().isThrownBy(() -> disk.rename(FILE, OTHER));
    assertThatIOException().isThrownBy(() -> disk.rename(OTHER, FILE));
    file.close();
    assertThat(disk.tryDelete(FILE)).isTrue();
  }

  @Test
  void aMappingOutlastsItsHandle() throws IOException {
    create(OTHER).close();
    try (FileHandle file = create(FILE)) {
      file.map(0, 10);
      assertThat(file.tryShorten(50)).isFalse();
      assertThatIOException().isThrownBy(() -> file.resize(50));
      file.resize(200);
    }
    assertThat(disk.tryDelete(FILE)).isFalse();
    assertThatIOException().isThrownBy(() -> disk.rename(OTHER, FILE));
    disk.unmapClosed();
    assertThat(disk.tryDelete(FILE)).isTrue();
  }

  @Test
  void aLockBarsOtherHandles() throws IOException {
    try (FileHandle file = create(FILE);
        FileHandle other = disk.open(FILE, true)) {
      assertThat(file.tryLock(5)).isTrue();
      assertThat(other.tryLock(5)).isFalse();
      assertThatIOException().isThrownBy(() -> other.read(0, new byte[6], 6));
      assertThatIOException().isThrownBy(() -> other.write(5, new byte[1], 1));
      assertThat(other.read(0, new byte[5], 5)).isEqualTo(5);
    }
  }

  @Test
  void aSyncNeedsAHandleThatMayWrite() throws IOException {
    create(FILE).close();
    disk.syncDirectory(FILE.getParent());
    disk.open(FILE, false).sync();
    assertThat(disk.afterPowerLoss(Luck.losingAll()).open(FILE, false).size()).isZero();
    disk.syncIfWritable(FILE);
    assertThat(disk.afterPowerLoss(Luck.losingAll()).open(FILE, false).size()).isEqualTo(100);
  }
}
