package org.critstore.checks;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Makes one change at a time to a small module, and looks at what becomes of its promises. */
class JavaApiTest {
  private static final String MODULE = "module m { requires transitive java.sql; exports p; }";
  private static final String API =
      """
      package p;
      import java.util.List;
      import org.jspecify.annotations.Nullable;
      class Hidden<T> { public T inherited() { return null; } }
      interface Duty {}
      public class Api extends Hidden<String> implements Cloneable {
        public static final int LIMIT = 1;
        public long field;
        private int secret;
        public Api() {}
        protected void hook() {}
        public synchronized int size(int named) { return 0; }
        public byte[] get(byte @Nullable [] key) { return null; }
        public <N extends Number> void add(List<? super N> to, String... more) {}
        public enum Mode { FAST, SAFE }
        public record Pair(int left, int right) {}
        public static class Box<B> {}
        public abstract static class Base { int unseen() { return 0; } }
        public interface Plugin extends Duty { default void stop() {} }
        public interface Open {}
        public sealed interface Closed { /* nothing */ }
        private abstract static non-sealed class Only implements Closed, Open {}
      }
      """;

  @TempDir private static Path sources;
  private static Set<String> before;

  @BeforeAll
  static void readTheOriginal() throws IOException {
    before = promises(MODULE, API);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "->",
      textBlock =
          """
          module m                  -> module n
          exports p;                -> exports p to java.sql;
          requires transitive       -> requires
          public class Api          -> public final class Api
          public class Api          -> public abstract class Api
          ' implements Cloneable'   -> ''
          Hidden<String>            -> Hidden<Long>
          public T inherited        -> T inherited
          LIMIT = 1                 -> LIMIT = 2
          LIMIT = 1                 -> LIMIT = Math.abs(1)
          long field                -> int field
          long field                -> static long field
          long field                -> final long field = 0
          public Api()              -> Api()
          protected void hook       -> void hook
          void hook()               -> final void hook()
          void hook()               -> void hook() throws Exception
          synchronized int size     -> static int size
          int size                  -> long size
          int named                 -> long named
          byte[] get                -> byte @Nullable [] get
          byte @Nullable [] key     -> byte[] key
          N extends Number          -> N extends Integer
          N extends Number          -> N extends Number & Runnable
          ? super N                 -> ? extends N
          String... more            -> String[] more
          FAST, SAFE                -> FAST
          FAST, SAFE                -> SAFE, FAST
          int left, int right       -> int right, int left
          public static class Box   -> static class Box
          static class Box          -> class Box
          class Box<B>              -> class Box<B, C>
          class Box<B>              -> class Box<B extends Number>
          static class Box          -> interface Box
          int unseen() { return 0; } -> abstract int unseen();
          default void stop() {}    -> void stop();
          default void stop() {}    -> default void stop() {} void start();
          interface Duty {}         -> interface Duty extends Runnable {}
          public interface Open     -> public sealed interface Open
          """)
  void aBreakingChangeBreaksAPromise(String old, String changed) throws IOException {
    assertThat(before).isNotEmpty();
    assertThat(after(old, changed).containsAll(before)).as("every promise is kept").isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "->",
      textBlock =
          """
          private int secret        -> public int secret
          public Api() {}           -> public Api() {} public Api(int size) {}
          implements Cloneable      -> implements Cloneable, java.util.RandomAccess
          FAST, SAFE                -> FAST, SAFE, LAZY
          static class Box<B> {}    -> static class Box<B> {} public static class Bag {}
          default void stop() {}    -> default void stop() {} default void start() {}
          /* nothing */             -> void start();
          """)
  void anAdditionOnlyAddsPromises(String old, String changed) throws IOException {
    assertThat(after(old, changed)).containsAll(before).hasSizeGreaterThan(before.size());
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "->",
      textBlock =
          """
          private int secret        -> long secret
          synchronized int size     -> int size
          int named                 -> int renamed
          FAST, SAFE                -> FAST {}, SAFE
          """)
  void aChangeWithinIsNoChange(String old, String changed) throws IOException {
    assertThat(after(old, changed)).isEqualTo(before);
  }

  private static Set<String> after(String old, String changed) throws IOException {
    assertThat(MODULE + API).containsOnlyOnce(old);
    return promises(MODULE.replace(old, changed), API.replace(old, changed));
  }

  private static Set<String> promises(String module, String api) throws IOException {
    Files.writeString(sources.resolve("module-info.java"), module);
    Files.writeString(Files.createDirectories(sources.resolve("p")).resolve("Api.java"), api);
    return JavaApi.of(sources);
  }
}
