package org.critstore.storage.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.lock.StoreLocks;
import org.critstore.storage.simulation.SimulatedDisk;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HeaderWriterTest {
  private static final Path PATH = Path.of("/data/store.db");

  private final SimulatedDisk disk = new SimulatedDisk(1);
  private final StoreDirectory reader = StoreDirectory.of(disk, PATH);
  private HeaderWriter headers;

  @BeforeEach
  void create() {
    try (StoreFile file = reader.create(PATH, PATH)) {
      HeaderWriter.writeUnsynced(file, ofEpoch(1));
    }
    openWriter();
  }

  private void openWriter() {
    StoreDirectory directory = StoreDirectory.of(disk, PATH);
    StoreLocks locks = directory.lock(true);
    headers = new HeaderWriter(directory.open(PATH, true), locks);
    headers.claim();
  }

  private static Header ofEpoch(long epoch) {
    return Header.ofEmptyFile(7, epoch, epoch, Lineage.NONE);
  }

  private HeaderWatch pin(long epoch) {
    return HeaderWatch.ofCheckpoint(
        reader.open(PATH, false), epoch, reader.lock(false).tryPin(epoch));
  }

  @Test
  void aPinOnAnOlderCheckpointDoesNotCoverOneThatWasGivenUp() {
    HeaderWatch lost = pin(2);
    disk.loseLockFiles();
    HeaderWatch held = pin(1);
    headers.write(ofEpoch(2));
    lost.requireIntact();
    headers.write(ofEpoch(3));
    held.requireIntact();
    assertThat(headers.keepsAny(2, 2)).isFalse();
    assertThatThrownBy(lost::requireIntact).hasMessageContaining("take a new snapshot");
  }

  @Test
  void aNewWriterGivesUpWhatIsNoLongerPinnedBeforeItWritesAnyPage() {
    HeaderWatch watch = pin(1);
    headers.write(ofEpoch(2));
    watch.requireIntact();
    disk.loseLocks();
    openWriter();
    assertThatThrownBy(watch::requireIntact).hasMessageContaining("take a new snapshot");
  }

  @Test
  void morePinsThanTheHeaderHasRoomForAreAllKept() {
    HeaderWatch[] watches = new HeaderWatch[WriterNote.MAX_RANGES + 5];
    for (int epoch = 1; epoch <= watches.length; epoch++) {
      watches[epoch - 1] = pin(epoch);
      headers.write(ofEpoch(epoch + 1));
    }
    for (int epoch = 1; epoch <= watches.length; epoch++) {
      assertThat(headers.keepsAny(epoch, epoch)).isTrue();
      watches[epoch - 1].requireIntact();
    }
  }
}
