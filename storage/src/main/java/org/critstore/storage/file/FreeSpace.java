package org.critstore.storage.file;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;

/**
 * How much this process can still write to a file system.
 *
 * <p>Beyond the space that anyone may use, ext4 counts two reserves as free. One is for the
 * superuser. The other it keeps for itself: a fiftieth of its blocks, and at most 4,096. What other
 * file systems count in that difference may be of no use to anyone.
 */
final class FreeSpace {
  /** With so much for anyone, the superuser's reserve is not worth looking into. */
  private static final long AMPLE = 1 << 30;

  /** More than a fiftieth, as the reported total leaves out the journal and the inode tables. */
  private static final int OWN_RESERVE_SHARE = 40;

  private static final long MAX_OWN_RESERVE = 16 << 20;

  /** An overlay reports the figures of its upper layer, which does not tell its type. */
  private static final Set<String> WITH_RESERVE = Set.of("ext2", "ext3", "ext4", "overlay");

  private FreeSpace() {}

  /** {@link Long#MAX_VALUE} if the file system does not tell. */
  static long usableIn(Path directory) {
    File file = directory.toFile();
    long usable = file.getUsableSpace();
    if (usable >= AMPLE) {
      return usable;
    }
    long total = file.getTotalSpace();
    if (total == 0) {
      return Long.MAX_VALUE;
    }
    if (!mayUseReserve(directory)) {
      return usable;
    }
    long own = Math.min(total / OWN_RESERVE_SHARE, MAX_OWN_RESERVE);
    return Math.max(usable, file.getFreeSpace() - own);
  }

  /** The root of a user namespace, as in a rootless container, is not the superuser. */
  private static boolean mayUseReserve(Path directory) {
    try {
      return "root".equals(System.getProperty("user.name"))
          && Files.readString(Path.of("/proc/self/uid_map")).matches("(?s)\\s*0\\s+0\\s.*")
          && WITH_RESERVE.contains(Files.getFileStore(directory).type());
    } catch (IOException unknown) {
      return false;
    }
  }
}
