package org.critstore.storage.file;

import java.lang.invoke.VarHandle;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import org.critstore.storage.StorageException;
import org.critstore.storage.StorePaths;
import org.jspecify.annotations.Nullable;

/**
 * Stops a writer, in all its threads, from changing a store that another writer has opened. That
 * can happen, because a lock file can be deleted, and because a POSIX process loses its locks on a
 * file whenever it closes any descriptor of it.
 *
 * <p>A writer locks the data file too, and then puts its <i>claim</i> in the header before it reads
 * the log. So a writer that still finds its own claim after an append knows that any successor will
 * find the record. Other changes could harm a successor, so for those the writer first takes the
 * data file's lock afresh and then tests its claim: no successor can come between test and change.
 *
 * <p>Until a writer opens the data file, the fence has no lock and no claim to test, and so lets
 * all pass.
 */
public final class WriterFence {
  /** Beyond any page, as a lock on Windows bars reads and writes of its bytes. */
  private static final long LOCKED_BYTE = 1L << 48;

  /** A burst of writes shares one renewal of the lock. */
  private static final long RENEWAL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  private final StorePaths paths;
  private final long claim = ThreadLocalRandom.current().nextLong() | 1;
  private final AtomicLong changes = new AtomicLong();

  /** The writer's open files that the store needs under their names. */
  private final List<StoreFile> named = new CopyOnWriteArrayList<>();

  /** Held from a renewal to the end of the change, which another renewal would leave unlocked. */
  private final ReentrantLock changing = new ReentrantLock();

  /** Null until the data file is open, and from its replacement until the new one is. */
  private volatile @Nullable StoreFile data;

  private volatile Runnable claimTest = () -> {};

  /** Guarded by {@code changing}. */
  private long renewed;

  WriterFence(StorePaths paths) {
    this.paths = paths;
  }

  /** The number by which the header names this writer. */
  public long claim() {
    return claim;
  }

  /** Rises before the writer changes the data file or the directory. */
  public long changes() {
    return changes.get();
  }

  /** Takes on a file that was just opened for writing. */
  void add(StoreFile file) {
    if (file.path().equals(paths.data())) {
      changing.lock();
      try {
        if (!file.tryLock(LOCKED_BYTE)) {
          throw StorageException.lockedByWriter(paths.data());
        }
        renewed = System.nanoTime();
        data = file;
      } finally {
        changing.unlock();
      }
    }
    named.add(file);
  }

  /** The file was closed, or the writer itself took its name away. */
  void remove(StoreFile file) {
    named.remove(file);
  }

  void removeAll(Path name) {
    named.removeIf(file -> file.path().equals(name));
    if (name.equals(paths.data())) {
      data = null;
    }
  }

  /** From now on, each change to any file of the store needs this test to pass. */
  public void setClaimTest(Runnable test) {
    claimTest = test;
  }

  /** Makes no system call while the claim stands. */
  void requireClaim() {
    claimTest.run();
  }

  /** If this returns, any successor finds what this thread has just written to the log. */
  void requireClaimAfterWrite() {
    VarHandle.fullFence();
    requireClaim();
  }

  boolean isDataFile(StoreFile file) {
    return file == data;
  }

  /** Runs a change of the data file or the directory while no other writer can open the store. */
  void exclusively(String verb, Path path, Io.Action change) {
    changing.lock();
    try {
      StoreFile locked = data;
      long now = System.nanoTime();
      if (locked != null && now - renewed >= RENEWAL_NANOS) {
        if (!locked.tryLock(LOCKED_BYTE)) {
          throw StorageException.takenOver(paths.data());
        }
        renewed = now;
      }
      requireClaim();
      changes.incrementAndGet();
      Io.run(verb, path, change);
    } finally {
      changing.unlock();
    }
  }

  /** Once the data file has lost its name, the other names may be those of a new store. */
  void changeDirectory(String verb, Path path, Io.Action change) {
    exclusively(
        verb,
        path,
        () -> {
          StoreFile file = data;
          if (file != null) {
            requireInPlace(file);
          }
          change.run();
        });
  }

  /** Throws unless the next open would find all that this writer has written. */
  void requireInPlace() {
    requireClaim();
    for (StoreFile file : named) {
      if (!file.path().equals(paths.partial())) {
        requireInPlace(file);
      }
    }
  }

  void requireInPlace(StoreFile file) {
    if (file.isReplaced()) {
      changing.lock(); // Another of the writer's threads may be deleting it.
      try {
        if (named.contains(file)) {
          requireClaim();
          throw StorageException.displaced(file.path());
        }
      } finally {
        changing.unlock();
      }
    }
  }
}
