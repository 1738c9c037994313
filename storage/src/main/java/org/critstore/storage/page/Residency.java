package org.critstore.storage.page;

import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.util.concurrent.ThreadLocalRandom;
import org.critstore.storage.FileAccess;
import org.critstore.storage.OutOfLine;

/**
 * Decides whether bytes may be read through a mapping. A fault on a page that the system has not
 * cached reads far ahead, where a call reads only what is asked for. So this asks the system before
 * each read, until all answers for a while have been yes; from then on it asks only now and then. A
 * long run of reads that goes forward through the file gains from reading ahead, and so asks
 * nothing. Any thread may use it, and a lost update does no harm.
 */
final class Residency {
  /** One in so many reads asks, which then costs each about two nanoseconds. */
  static final int SAMPLE_OF_CHECKED = 256;

  /** The same for first reads, which cost more, and are more likely to miss. */
  static final int SAMPLE_OF_FIRST = 16;

  private static final int HITS_AT_FIRST = 32;
  private static final int HITS_AFTER_A_MISS = 4096;

  /** A read goes on with a run if it starts at most so many bytes after the last. */
  private static final int RUN_GAP = 16 * Page.SIZE;

  private static final int LONG_RUN = 32;

  private int hitsToGo = HITS_AT_FIRST;

  // Where the run is in its mapping. It gains two for each step, and loses one for each other read.
  private int runAt;
  private int runLength;

  /** The last read beside the run, such as that of the branch above its leaves. */
  private int besideAt;

  boolean isAssumed() {
    return hitsToGo <= 0;
  }

  boolean mayTouch(ByteBuffer mapping, int at, int length, int sample) {
    return (isAssumed() && (ThreadLocalRandom.current().nextInt() & (sample - 1)) != 0)
        || OutOfLine.call(() -> ask(mapping, at, length));
  }

  /** On Windows the JDK answers no for every page. */
  private boolean ask(ByteBuffer mapping, int at, int length) {
    if (isInLongRun(at)) {
      return true;
    }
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

  private boolean isInLongRun(int at) {
    if (at == runAt || at == besideAt) {
      return runLength >= LONG_RUN;
    }
    boolean goesOn = follows(at, runAt);
    runLength = Math.max(0, Math.min(runLength + (goesOn ? 2 : -1), 2 * LONG_RUN));
    if (goesOn) {
      runAt = at;
    } else {
      runAt = runLength == 0 ? besideAt : runAt; // Either of the last two may start one.
      besideAt = at;
    }
    return goesOn && runLength >= LONG_RUN;
  }

  private static boolean follows(int at, int earlier) {
    return at > earlier && at - earlier <= RUN_GAP;
  }
}
