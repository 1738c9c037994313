package org.critstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a user's code throws comes back as it is, even if from the engine it would mean damage. */
class CallbackTest {
  @TempDir Path directory;
  private Store store;

  static Stream<RuntimeException> failures() {
    return Stream.of(
        new IndexOutOfBoundsException(),
        new ArrayIndexOutOfBoundsException(),
        new NegativeArraySizeException());
  }

  @BeforeEach
  void open() {
    store = Store.open(directory.resolve("a.db"));
    store.map("", Codec.INT, Codec.INT).put(1, 1);
  }

  @AfterEach
  void nothingIsHarmed() {
    assertThat(store.map("", Codec.INT, Codec.INT).put(1, 2)).isOne();
    store.verify();
    store.close();
    assertThat(directory.toFile().list()).containsExactly("a.db");
  }

  /** Throws a checked exception too, as other JVM languages may. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // It never returns.
  private static <T, E extends Exception> T raise(Exception failure) throws E {
    throw (E) failure;
  }

  private static void assertEachThrows(Exception failure, ThrowingCallable... calls) {
    for (ThrowingCallable call : calls) {
      assertThatThrownBy(call).isSameAs(failure);
    }
  }

  @ParameterizedTest
  @MethodSource("failures")
  void fromAProgressListener(Exception failure) {
    Upkeep upkeep = store.withProgress(entries -> raise(failure));
    assertEachThrows(
        failure,
        upkeep::verify,
        upkeep::compact,
        () -> upkeep.backup(directory.resolve("copy.db")));
  }

  @ParameterizedTest
  @MethodSource("failures")
  void fromAPageVisitor(Exception failure) {
    try (Snapshot snapshot = store.snapshot()) {
      assertEachThrows(failure, () -> snapshot.forEachPage(page -> raise(failure)));
    }
  }

  @Test
  void aCheckedExceptionFromAProgressListenerLeavesNoFile() {
    fromAProgressListener(new IOException());
  }

  @ParameterizedTest
  @MethodSource("failures")
  void fromAReaderOrAWriter(Exception failure) {
    assertEachThrows(
        failure,
        () -> store.read(snapshot -> raise(failure)),
        () -> store.write(tx -> raise(failure)));
  }

  @ParameterizedTest
  @MethodSource("failures")
  void fromACodecOrAFunctionOfAView(Exception failure) {
    Codec<Integer> broken = Codec.of(value -> raise(failure), bytes -> raise(failure));
    checkViews(
        failure,
        store.map("", broken, Codec.INT),
        store.map("", Codec.INT, broken),
        store.map("", Codec.INT, Codec.INT));
    store.write(
        tx -> {
          Index index = tx.index("");
          checkViews(
              failure,
              index.asMap(broken, Codec.INT),
              index.asMap(Codec.INT, broken),
              index.asMap(Codec.INT, Codec.INT));
        });
  }

  private static void checkViews(
      Exception failure,
      Map<Integer, Integer> badKeys,
      Map<Integer, Integer> badValues,
      Map<Integer, Integer> sound) {
    for (Map<Integer, Integer> map : List.of(badKeys, badValues)) {
      assertEachThrows(
          failure,
          () -> map.get(1),
          () -> map.put(1, 2),
          () -> map.remove(1),
          () -> map.putAll(Map.of(1, 2)),
          () -> map.entrySet().iterator().next());
    }
    assertEachThrows(
        failure,
        () -> sound.merge(1, 2, (old, given) -> raise(failure)),
        () -> sound.replaceAll((key, value) -> raise(failure)),
        () -> sound.values().removeIf(value -> raise(failure)));
  }
}
