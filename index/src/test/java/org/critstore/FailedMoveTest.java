package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A cursor whose move fails gives no wrong entry, and skips none by going on. */
class FailedMoveTest {
  private static final int ENTRIES = 1000;

  @TempDir Path directory;
  private Path path;

  @BeforeEach
  void fill() {
    path = directory.resolve("a.db");
    try (Store store = Store.open(path)) {
      store.write(
          tx ->
              IntStream.range(0, ENTRIES)
                  .forEach(i -> tx.index("").put(Keys.ofLong(i), Keys.ofLong(i))));
    }
  }

  private static Cursor onFirstEntry(Store store) {
    Cursor cursor = store.snapshot().index("").cursor(KeyRange.all());
    assertThat(cursor.next()).isTrue();
    return cursor;
  }

  private static void walkOn(Cursor cursor) {
    for (long key = 1; cursor.next(); key++) {
      assertThat(cursor.key()).isEqualTo(Keys.ofLong(key));
    }
  }

  private static void assertClosed(Cursor cursor) {
    assertThatIllegalStateException().isThrownBy(cursor::next).withMessageContaining("failed");
    assertThatIllegalStateException().isThrownBy(cursor::previous).withMessageContaining("failed");
    assertThatIllegalStateException().isThrownBy(cursor::key).withMessageContaining("failed");
  }

  @Test
  void whenItsLeafIsWipedWhileItRestsThere() throws IOException {
    try (Store store = Store.open(path);
        RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      Cursor cursor = onFirstEntry(store);
      file.write(new byte[(int) file.length()]);
      assertThatThrownBy(() -> walkOn(cursor)).isInstanceOf(CorruptStoreException.class);
      assertClosed(cursor);
    }
  }

  @Test
  void whenMemoryRunsOutOnTheWayToTheNextLeaf() {
    AtomicBoolean exhausted = new AtomicBoolean();
    Error error = new OutOfMemoryError("Java heap space");
    HookedStores.Hook failOnce =
        (method, file, arguments) -> {
          if (method.equals("read") && exhausted.getAndSet(false)) {
            throw error;
          }
        };
    try (Store store = HookedStores.open(path, Options.defaults(), failOnce)) {
      Cursor cursor = onFirstEntry(store);
      exhausted.set(true);
      assertThatThrownBy(() -> walkOn(cursor)).isSameAs(error);
      assertClosed(cursor);
      walkOn(onFirstEntry(store));
    }
  }
}
