package org.critstore.storage.page;

import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.util.concurrent.ThreadLocalRandom;
import org.critstore.storage.FileAccess;
import org.critstore.storage.OutOfLine;

/**
 * Decides whether bytes may be read through a mapping. A fault on a page that the system has not
 * cached reads far ahead, where a call reads only what is asked for. So this asks the system before
 * each read, until all answers for a while have been yes; from then on it asks only now and then.
 * Any thread may use it, and a lost update does no harm.
 */
final class Residency {
  /** One in so many reads asks, which then costs each about two nanoseconds. */
  static final int SAMPLE_OF_CHECKED = 256;

  /** The same for first reads, which cost more, and are more likely to miss. */
  static final int SAMPLE_OF_FIRST = 16;

  private static final int HITS_AT_FIRST = 32;
  private static final int HITS_AFTER_A_MISS = 4096;

  private int hitsToGo = HITS_AT_FIRST;

  boolean isAssumed() {
    return hitsToGo <= 0;
  }

  boolean mayTouch(ByteBuffer mapping, int at, int length, int sample) {
    return (isAssumed() && (ThreadLocalRandom.current().nextInt() & (sample - 1)) != 0)
        || OutOfLine.call(() -> ask(mapping, at, length));
  }

  /** On Windows the JDK answers no for every page. */
  private boolean ask(ByteBuffer mapping, int at, int length) {
    boolean cached =
        FileAccess.ON_WINDOWS
            || !(mapping instanceof MappedByteBuffer mapped)
            || mapped.slice(at, length).isLoaded();
    if (!cached) {
      hitsToGo = HITS_AFTER_A_MISS;
    } else if (hitsToGo > 0) {
      hitsToGo--;
    }
    return cached;
  }
}
