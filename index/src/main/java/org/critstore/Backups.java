package org.critstore;

import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Function;
import org.critstore.backup.BackupDirectory;

/**
 * The directories that {@link Store#backupIncrementally} writes. A crash in any of these methods
 * harms no backup.
 *
 * <p>Each throws {@link StoreNotFoundException} if the directory has no backups, and {@link
 * CorruptStoreException}, with the file's name, if a file that it needs is missing, is damaged, or
 * was made for another store or directory.
 */
public final class Backups {
  private Backups() {}

  private static <T> T in(Path directory, Function<BackupDirectory, T> action) {
    return Failures.translating(
        directory,
        () -> action.apply(new BackupDirectory(Options.defaults().settings(), directory)));
  }

  /** The oldest first. It reads only the directory's list of them. */
  public static List<Backup> list(Path directory) {
    return in(directory, BackupDirectory::list).stream().map(Backup::of).toList();
  }

  /** Reads all of every backup, and throws at the first fault. */
  public static void verify(Path directory) {
    in(
        directory,
        backups -> {
          backups.verify();
          return true;
        });
  }

  /**
   * Deletes all but the newest backups. It first makes the oldest one that stays whole, and needs
   * room for that.
   *
   * @throws IllegalArgumentException if the count is less than 1
   * @throws StoreLockedException if a backup to the directory is under way
   */
  public static void keepLast(Path directory, int count) {
    if (count < 1) {
      throw new IllegalArgumentException("at least one backup must be kept, not " + count);
    }
    in(
        directory,
        backups -> {
          backups.keepLast(count);
          return true;
        });
  }

  /**
   * Makes a new store of the newest backup, and returns which that is. The target must not exist,
   * and appears whole and durable or not at all. Its commit numbers go on from the backup's, but
   * its own backups need another directory.
   */
  public static Backup restore(Path directory, Path target) {
    return Backup.of(in(directory, backups -> backups.restore(target, OptionalLong.empty())));
  }

  /** The same with the backup of this commit. */
  public static Backup restore(Path directory, Path target, long commit) {
    return Backup.of(in(directory, backups -> backups.restore(target, OptionalLong.of(commit))));
  }
}
