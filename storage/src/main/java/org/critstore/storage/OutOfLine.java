package org.critstore.storage;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.function.Supplier;

/**
 * Keeps the JIT compiler from inlining a long path, at the cost of a few nanoseconds. It would
 * compile a commit or a first read into each caller again, and so leave a program's own loop slow
 * for seconds.
 */
public final class OutOfLine {
  /** Not final, as the compiler inlines through a constant. */
  @SuppressWarnings("FieldCanBeFinal")
  private static MethodHandle get = findGet();

  private OutOfLine() {}

  private static MethodHandle findGet() {
    try {
      return MethodHandles.lookup()
          .findVirtual(Supplier.class, "get", MethodType.methodType(Object.class));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Supplier.get", e);
    }
  }

  @SuppressWarnings("unchecked")
  public static <T> T call(Supplier<T> action) {
    try {
      return (T) get.invokeExact(action);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable checked) {
      throw new UndeclaredThrowableException(checked);
    }
  }
}
