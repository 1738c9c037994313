package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.critstore.DocumentedStore.Role;
import org.critstore.layer.Layer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Values that are streamed in and out, and read in part. */
class ValueStreamTest {
  private static final int PART = Layer.STREAMED_LENGTH;
  private static final byte[] KEY = {1};
  private static final byte[] OTHER = {2};

  @TempDir Path directory;
  private final Random random = new Random(1);
  private Path path;
  private Store store;

  @BeforeEach
  void open() {
    path = directory.resolve("store");
    store = Store.open(path);
  }

  @AfterEach
  void close() {
    store.close();
  }

  private byte[] putRandom(int length) throws IOException {
    byte[] value = Keys.random(random, length);
    try (Transaction tx = store.beginWrite()) {
      tx.index("").putFrom(KEY, new ByteArrayInputStream(value));
      assertStreams(tx.index(""), value);
      tx.commit();
    }
    return value;
  }

  private void assertStreams(Index index, byte[] value) throws IOException {
    assertThat(index.openValue(OTHER)).isNull();
    try (InputStream in = index.openValue(KEY)) {
      assertThat(in.readAllBytes()).isEqualTo(value);
      assertThat(in.read()).isEqualTo(-1);
    }
    try (InputStream in = index.openValue(KEY)) {
      for (int at = 0; at < value.length; at++) {
        assertThat(in.available()).isEqualTo(value.length - at);
        at += (int) in.skip(random.nextInt(1 + (value.length - at) / 2));
        int length = random.nextInt(Math.min(9000, value.length - at));
        assertThat(in.readNBytes(length)).isEqualTo(Arrays.copyOfRange(value, at, at + length));
        at += length;
        assertThat(in.read()).isEqualTo(value[at] & 0xFF);
      }
      assertThat(in.skip(1)).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3000, 100_000, PART - 1, PART, PART + 1, 2 * PART, 3 * PART + 77})
  void aValueComesBackFromTheLogAndFromTheTree(int length) throws IOException {
    byte[] value = putRandom(length);
    for (int reopened = 0; reopened < 2; reopened++) {
      try (Snapshot snapshot = store.snapshot()) {
        assertThat(snapshot.index("").get(KEY)).isEqualTo(value);
        assertStreams(snapshot.index(""), value);
      }
      store.verify();
      close();
      open();
    }
  }

  @Test
  void aStreamOfATransactionKeepsItsValueWhileThatIsCopiedAndReplaced() throws IOException {
    byte[] value = putRandom(3 * PART);
    try (Transaction tx = store.beginWrite();
        InputStream in = tx.index("").openValue(KEY)) {
      tx.index("").remove(KEY);
      assertThat(tx.index("").openValue(KEY)).isNull();
      tx.index("").putFrom(OTHER, in);
      assertThat(tx.index("").get(OTHER)).isEqualTo(value);
      tx.commit();
    }
    assertThat(store.stats().openSnapshots()).isZero();
    store.verify();
  }

  @Test
  void aStreamEndsWithItsSnapshot() throws IOException {
    putRandom(100_000);
    InputStream in = store.read(snapshot -> snapshot.index("").openValue(KEY));
    assertThatThrownBy(in::read).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void aFailedStreamChangesNothingAndLeavesNoPages() throws IOException {
    byte[] old = putRandom(10);
    try (Transaction tx = store.beginWrite()) {
      MutableIndex index = tx.index("");
      IOException failure = new IOException("the connection broke");
      assertThatThrownBy(
              () ->
                  index.putFrom(
                      KEY,
                      zerosAndThen(
                          () -> {
                            throw failure;
                          })))
          .isSameAs(failure);
      assertThatThrownBy(() -> index.putFrom(KEY, zerosAndThen(() -> index.put(OTHER, old))))
          .hasMessageContaining("wrote to the transaction");
      assertStreams(index, old);
      tx.commit();
    }
    store.verify();
    close();
    assertThat(new DocumentedStore(Files.readAllBytes(path)).pages("", Role.EXTENT)).isEmpty();
  }

  @Test
  void aStreamMayReadTheTransaction() throws IOException {
    byte[] part = putRandom(2 * PART);
    try (Transaction tx = store.beginWrite()) {
      Action reads =
          () -> {
            assertThat(tx.indexNames()).containsExactly("");
            assertStreams(tx.index("", IndexOptions.defaults()), part);
          };
      tx.index("").putFrom(KEY, zerosAndThen(reads));
      assertStreams(tx.index(""), new byte[3 * PART]);
      assertThatThrownBy(() -> tx.index("").putFrom(KEY, zerosAndThen(() -> tx.index("new"))))
          .hasMessageContaining("wrote to the transaction");
      tx.commit();
    }
    store.verify();
  }

  private interface Action {
    void run() throws IOException;
  }

  private static InputStream zerosAndThen(Action action) {
    return new SequenceInputStream(
        new ByteArrayInputStream(new byte[3 * PART]),
        new FilterInputStream(InputStream.nullInputStream()) {
          @Override
          public void close() throws IOException {
            action.run();
          }
        });
  }

  @Test
  void aPartIsReadPastDamageThatAWholeReadMeets() throws IOException {
    byte[] value = putRandom(2 * PART);
    close();
    byte[] file = Files.readAllBytes(path);
    file[new DocumentedStore(file).pages("", Role.EXTENT)[50] * 4096 + 99] ^= 1;
    Files.write(path, file);
    open();
    try (Snapshot snapshot = store.snapshot();
        InputStream whole = snapshot.index("").openValue(KEY);
        InputStream part = snapshot.index("").openValue(KEY)) {
      assertThatThrownBy(whole::readAllBytes).isInstanceOf(CorruptStoreException.class);
      part.skipNBytes(PART);
      assertThat(part.readAllBytes()).isEqualTo(Arrays.copyOfRange(value, PART, 2 * PART));
    }
  }

  @Test
  void aStreamDoesNotGoOnAfterAReadThatFailed() throws IOException {
    putRandom(2 * PART);
    close();
    byte[] sound = Files.readAllBytes(path);
    int at = new DocumentedStore(sound).pages("", Role.EXTENT)[50] * 4096 + 99;
    open();
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw");
        Snapshot snapshot = store.snapshot();
        InputStream in = snapshot.index("").openValue(KEY)) {
      file.seek(at);
      file.write(~sound[at]);
      assertThatThrownBy(() -> in.read(new byte[PART])).isInstanceOf(CorruptStoreException.class);
      file.seek(at);
      file.write(sound[at]);
      assertThatThrownBy(() -> in.read(new byte[PART])).isInstanceOf(CorruptStoreException.class);
    }
  }

  @Test
  void anIndexWithOptionsTakesAndGivesStreams() throws IOException {
    byte[] value = Keys.repeat('a', 2 * PART);
    try (Transaction tx = store.beginWrite()) {
      MutableIndex index = tx.index("text", IndexOptions.defaults().withCompression());
      index.putFrom(KEY, new ByteArrayInputStream(value));
      assertStreams(index, value);
    }
  }
}
