package org.critstore;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;

/** Measures work without a clock: sorting, indexing and copying all allocate by their size. */
public final class Allocation {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private Allocation() {}

  /** The mean of the bytes that this thread allocates for a call. */
  public static long bytesEach(int calls, Runnable call) {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < calls; i++) {
      call.run();
    }
    return (THREADS.getCurrentThreadAllocatedBytes() - before) / calls;
  }
}
