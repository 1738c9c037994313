package org.critstore.storage;

import org.jspecify.annotations.Nullable;

/**
 * On JDK 17 an access to a mapping that faults yields any bytes, and its {@link InternalError}
 * comes with the thread's next call into the JVM, which may be in the caller's code.
 */
public final class MappingFaults {
  /** Keeps a compiler from dropping the allocation. */
  @SuppressWarnings("UnusedVariable")
  private static @Nullable Object sink;

  private MappingFaults() {}

  /**
   * Allocating an array of many arrays is such a call, in the interpreter and in both compilers.
   */
  public static void raise() {
    sink = new byte[64][0];
  }

  /** Takes the error, and returns whether there was one. */
  public static boolean take() {
    try {
      raise();
      return false;
    } catch (InternalError e) {
      return true;
    }
  }
}
