package org.critstore.storage.version;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.LocalDisk;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.page.ChainPage;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.Page;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChainTest {
  private final Random random = new Random(1);
  private DataFile store;
  private PageWriter writer;

  @BeforeEach
  void open(@TempDir Path directory) {
    StoreDirectory files = StoreDirectory.of(LocalDisk.INSTANCE, directory.resolve("a.db"));
    Path data = files.paths().data();
    DataFile.Settings settings = new DataFile.Settings(files, page -> true, 16, Runnable::run);
    store = DataFile.create(settings, files.create(data, data), Header.ofNewStore());
    writer = store.writer();
    writer.begin();
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void readsAChainInScatteredPages() {
    long[] others = new long[300];
    Arrays.setAll(others, i -> writer.write(Page.allocate(), Page.LEAF, 1));
    writer.flush();
    Arrays.stream(others).filter(ref -> random.nextInt(6) > 0).forEach(writer::free);
    for (int pages : new int[] {1, 2, 3, 4, 5, 6, 7, 40, 300}) {
      for (int slack = -1; slack <= 1; slack++) {
        byte[] bytes = randomBytes(pages * ChainPage.PAYLOAD_SIZE + slack);
        ChainRef chain = write(bytes);
        assertThat(Chain.read(writer.pager(), chain)).isEqualTo(bytes);
        assertThat(readInPieces(chain)).isEqualTo(bytes);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {7, 23})
  void refusesAForeignPageAnywhereInAChain(int pages) {
    for (int index = 0; index < pages; index++) {
      ChainRef chain = write(randomBytes(pages * ChainPage.PAYLOAD_SIZE));
      int number = Page.number(chain.ref()) + index;
      writer.write(number, Page.stamp(chain.ref()), Page.allocate(), Page.CHAIN, 1);
      writer.flush();
      assertThatThrownBy(() -> Chain.read(writer.pager(), chain))
          .isInstanceOf(StorageException.class)
          .hasMessageContainingAll("page " + number + " is damaged", "does not continue");
    }
  }

  @Test
  void copiesEveryByteOfAChainOfAnyLength() {
    for (int pages = 1; pages <= 258; pages += pages < 42 ? 1 : 43) {
      for (int slack : new int[] {-ChainPage.PAYLOAD_SIZE + 1, 0, 1}) {
        byte[] bytes = randomBytes(pages * ChainPage.PAYLOAD_SIZE + slack);
        byte[] into = randomBytes(bytes.length + 9);
        byte[] expected = into.clone();
        System.arraycopy(bytes, 0, expected, 0, bytes.length);
        new Chain(writer.pager(), write(bytes)).fill(into);
        assertThat(Arrays.mismatch(into, expected)).as("%d bytes", bytes.length).isEqualTo(-1);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 23})
  void leavesNoByteOfAnotherVersionInTheArray(int pages) {
    for (int index = 0; index < pages; index++) {
      byte[] into = new byte[pages * ChainPage.PAYLOAD_SIZE];
      ChainRef chain = write(into);
      long ref = chain.ref() + index;
      ByteBuffer page = copyOf(ref);
      Arrays.fill(Page.bytes(page), ChainPage.PAYLOAD, Page.SIZE, (byte) 7);
      writer.write(Page.number(ref), Page.stamp(ref) + 1, page, Page.CHAIN, 1);
      writer.flush();
      assertThatThrownBy(() -> new Chain(writer.pager(), chain).fill(into))
          .hasMessageContainingAll("page " + Page.number(ref) + " is", "not the version");
      assertThat(Arrays.mismatch(into, new byte[into.length])).isEqualTo(-1);
    }
  }

  @Test
  void refusesALengthThatTheChainDoesNotHave() {
    ChainRef chain = write(randomBytes(10_000));
    for (int length : new int[] {9_999, 10_001, 2 * ChainPage.PAYLOAD_SIZE}) {
      assertThatThrownBy(() -> Chain.read(writer.pager(), new ChainRef(chain.ref(), length)))
          .hasMessageContaining("does not continue");
    }
  }

  private ByteBuffer copyOf(long ref) {
    ByteBuffer page = writer.pager().read(ref);
    return Page.allocate().put(0, page, Page.base(page, ref), Page.SIZE);
  }

  private byte[] randomBytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  private ChainRef write(byte[] bytes) {
    ChainRef chain = Chain.write(writer, 1, bytes);
    writer.flush();
    return chain;
  }

  private byte[] readInPieces(ChainRef chain) {
    Chain reader = new Chain(writer.pager(), chain);
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    byte[] piece = new byte[8 * ChainPage.PAYLOAD_SIZE];
    int read = 0;
    while (read >= 0) {
      all.write(piece, 3, read);
      read = reader.read(piece, 3, random.nextInt(piece.length - 3));
    }
    return all.toByteArray();
  }
}
