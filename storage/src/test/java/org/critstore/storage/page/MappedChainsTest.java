package org.critstore.storage.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.critstore.storage.page.ChainPage.PAYLOAD;
import static org.critstore.storage.page.ChainPage.PAYLOAD_SIZE;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.critstore.storage.file.LocalDisk;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On a file that holds one chain in one run, of which no page has been read. */
class MappedChainsTest {
  private static final int PAGES = 200;
  private static final int BIRTH_OFFSET = 8;
  private static final long REF = Page.ref(Page.FIRST, 1);

  private final Random random = new Random(1);
  private final byte[] chain = new byte[PAGES * PAYLOAD_SIZE];
  private StoreFile file;
  private MappedPages pages;
  private MappedChains chains;

  @BeforeEach
  void write(@TempDir Path folder) {
    Path path = folder.resolve("pages");
    StoreDirectory directory = StoreDirectory.of(LocalDisk.INSTANCE, path);
    directory.create(path, path).close();
    file = directory.open(path, true);
    random.nextBytes(chain);
    ChecksummedPages checksummed = new ChecksummedPages(file, 0, page -> true);
    for (int i = 0; i < PAGES; i++) {
      ByteBuffer page = Page.allocate();
      Page.setKindAndOwner(page, Page.CHAIN, 1);
      Page.setBirth(page, 1);
      Page.setLevel(page, PAGES - 1 - i);
      Page.setCount(page, PAYLOAD_SIZE);
      page.putInt(ChainPage.NEXT, i == PAGES - 1 ? 0 : Page.FIRST + i + 1);
      page.put(PAYLOAD, chain, i * PAYLOAD_SIZE, PAYLOAD_SIZE);
      checksummed.write(Page.FIRST + i, Page.bytes(page), 1);
    }
    reopen();
  }

  private void reopen() {
    pages = new MappedPages(new ChecksummedPages(file, 0, page -> true), Page.FIRST + PAGES);
    chains = new MappedChains(pages);
  }

  @AfterEach
  void close() {
    file.close();
  }

  /** Makes the next first use come from the mapping, however slow this machine is. */
  private void assumeCached() {
    while (!pages.guess.isCached()) {
      pages.guess.noteCall(0);
    }
  }

  private void damage(int page, int offset) {
    byte[] one = new byte[1];
    file.read(Page.position(Page.FIRST + page) + offset, one, 1);
    one[0] ^= 1;
    file.write(Page.position(Page.FIRST + page) + offset, one, 1);
  }

  @Test
  void copiesAnyStretchWhicheverPagesAreChecked() {
    for (int round = 0; round < 100; round++) {
      reopen();
      for (int copy = 0; copy < 6; copy++) {
        int start = random.nextInt(PAGES) * PAYLOAD_SIZE + copy % 2 * random.nextInt(PAYLOAD_SIZE);
        byte[] into = new byte[1 + random.nextInt(chain.length - start)];
        for (int done = 0; done < into.length; ) {
          if (round % 4 > 0) {
            assumeCached();
          }
          int at = start + done;
          int copied =
              chains.copyRun(
                  REF + at / PAYLOAD_SIZE, at % PAYLOAD_SIZE, into, done, into.length - done);
          assertThat(copied).isPositive();
          done += copied;
        }
        assertThat(Arrays.mismatch(into, 0, into.length, chain, start, start + into.length))
            .isEqualTo(-1);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 4, 5, 6, 9, 16, 20, 23, 24, 2000, Page.SIZE - 1})
  void theFirstCopyOfARunFindsDamageAndLeavesNoneOfIt(int offset) {
    for (int page : new int[] {1, 12, 30, 49}) {
      damage(page, offset);
      reopen();
      pages.read(REF);
      assumeCached();
      byte[] into = new byte[50 * PAYLOAD_SIZE];
      assertThat(chains.copyRun(REF, 0, into, 0, into.length)).isZero();
      assertThat(Arrays.mismatch(into, new byte[into.length])).isEqualTo(-1);
      assertThatThrownBy(() -> pages.read(REF + page)).hasMessageContaining("checksum is wrong");
      damage(page, offset);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 40})
  void aCheckedRunIsNotServedForAnotherBirth(int count) {
    for (int page = 0; page < count; page++) {
      pages.read(REF + page);
    }
    byte[] into = new byte[count * PAYLOAD_SIZE];
    assertThat(chains.copyRun(REF, 0, into, 0, into.length)).isEqualTo(into.length);
    assertThat(chains.copyRun(Page.ref(Page.FIRST, 2), 0, into, 0, into.length)).isZero();
    assertThat(Arrays.mismatch(into, new byte[into.length])).isEqualTo(-1);
  }

  @ParameterizedTest
  @ValueSource(ints = {17, 18, 19, 50})
  void aCheckedRunIsNotServedIfAnyOnePageWasReused(int count) {
    for (int page = 0; page < count; page++) {
      pages.read(REF + page);
    }
    byte[] into = new byte[count * PAYLOAD_SIZE];
    for (int page = 0; page < count; page++) {
      assertThat(chains.copyRun(REF, 0, into, 0, into.length)).isEqualTo(into.length);
      damage(page, BIRTH_OFFSET);
      assertThat(chains.copyRun(REF, 0, into, 0, into.length)).as("page %d", page).isZero();
      assertThat(Arrays.mismatch(into, new byte[into.length])).isEqualTo(-1);
      damage(page, BIRTH_OFFSET);
    }
  }

  private boolean copyPiece(long ref, int from, byte[] into) {
    int start = (Page.number(ref) - Page.FIRST) * PAYLOAD_SIZE + from;
    byte[] wanted = Arrays.copyOfRange(chain, start, start + into.length);
    assumeCached();
    boolean copied =
        chains.copyPiece(ref, from, into, into.length, Page.checksum(wanted, 0, wanted.length));
    assertThat(into).isEqualTo(copied ? wanted : new byte[into.length]);
    return copied;
  }

  @Test
  void aSoundPieceVouchesForNoOtherByteOfItsPages() {
    damage(0, PAYLOAD + 600);
    for (int again = 0; again < 2; again++) {
      assertThat(copyPiece(REF, 0, new byte[512])).isTrue();
      assertThat(copyPiece(REF, 1024, new byte[9000])).isTrue();
      assertThat(copyPiece(REF, 512, new byte[512])).isFalse();
      assertThatThrownBy(() -> pages.read(REF)).hasMessageContaining("checksum is wrong");
    }
  }

  @Test
  void aPieceIsRefusedForAnotherBirthAndPastTheEnd() {
    assertThat(copyPiece(REF, 100, new byte[600])).isTrue();
    assertThat(copyPiece(Page.ref(Page.FIRST, 2), 100, new byte[600])).isFalse();
    assertThat(copyPiece(REF + PAGES - 1, PAYLOAD_SIZE - 600, new byte[600])).isTrue();
    assertThat(copyPiece(REF + PAGES - 1, PAYLOAD_SIZE - 600, new byte[601])).isFalse();
  }

  @Test
  void aPieceThatMayNotBeCachedIsLeftToTheSystemCall() {
    pages.read(REF);
    int checksum = Page.checksum(chain, 0, 5000);
    assertThat(chains.copyPiece(REF, 0, new byte[5000], 5000, checksum)).isFalse();
    pages.read(REF + 1);
    assertThat(chains.copyPiece(REF, 0, new byte[5000], 5000, checksum)).isTrue();
  }
}
