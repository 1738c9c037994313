package org.critstore.storage.version;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.agrona.CloseHelper;

/** Log files that stay open because snapshots may read recent changes through their mappings. */
public final class KeptFiles {
  private static final long IN_USE = Long.MAX_VALUE;

  private final Versions versions;
  private final List<Kept> kept = new ArrayList<>();

  /** The versions from one epoch to before another may read it. */
  private record Kept(AutoCloseable file, Runnable whenUnseen, long firstEpoch, long endEpoch) {
    Kept endingBy(long epoch) {
      return new Kept(file, whenUnseen, firstEpoch, Math.min(epoch, endEpoch));
    }
  }

  KeptFiles(Versions versions) {
    this.versions = versions;
  }

  /** For all versions, until some time after {@link #endUse}. */
  public synchronized void keepInUse(AutoCloseable file) {
    kept.add(new Kept(file, () -> {}, 0, IN_USE));
  }

  /** For the older versions from this epoch on. Then it runs the action. */
  public synchronized void keep(AutoCloseable file, long firstEpoch, Runnable whenUnseen) {
    kept.add(new Kept(file, whenUnseen, firstEpoch, versions.newest().epoch()));
  }

  /** Notes that the newest version reads none of the files. */
  public synchronized void endUse() {
    long epoch = versions.newest().epoch();
    kept.replaceAll(each -> each.endingBy(epoch));
  }

  /** Returns whether any file waits for a snapshot to end. */
  public synchronized boolean closeUnseen() {
    boolean waits = false;
    for (Iterator<Kept> all = kept.iterator(); all.hasNext(); ) {
      Kept each = all.next();
      if (!versions.isAnyHeld(each.firstEpoch(), each.endEpoch())) {
        all.remove();
        CloseHelper.quietCloseAll(each.whenUnseen()::run, each.file());
      } else {
        waits |= each.endEpoch() != IN_USE;
      }
    }
    return waits;
  }

  synchronized void closeAll() {
    kept.forEach(each -> CloseHelper.quietClose(each.file()));
    kept.clear();
  }
}
