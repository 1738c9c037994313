package org.critstore.engine;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.state.SnapshotUse;
import org.critstore.engine.state.State;
import org.critstore.memtable.Overlay;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.lock.StoreLocks;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.Page;
import org.critstore.storage.version.DataFile;
import org.critstore.storage.version.SpaceMap;
import org.jspecify.annotations.Nullable;

/**
 * Reads a store that is closed, has crashed, or has a live writer in any process.
 *
 * <p>With no snapshot open it must cost the writer no space, but a {@link Follower} is dear to
 * make, and one that is not pinned is lost to the writer's next header. So the pin ends with the
 * last snapshot only as long as that has been cheap, and else after a second without reads. The
 * follower and its open files go once the writer has moved on, or after a minute.
 */
public final class ReadOnlyEngine extends Engine {
  private static final int MAX_ATTEMPTS = 10_000;

  // In ticks, of which the first may come right after a read.
  private static final int IDLE_TO_UNPIN = 2;
  private static final int IDLE_TO_CLOSE = 60;

  /** What a run of reads may spend on unpinning: one each time, and one for each KiB replayed. */
  private static final int CREDIT = 1000;

  // No one tells a reader of a commit, so it looks: often at first, and then seldom.
  private static final long LEAST_POLL_NANOS = 200_000;
  private static final long MOST_POLL_NANOS = 10_000_000;

  private final ReentrantLock lock = new ReentrantLock();

  // Guarded by lock.
  private StoreLocks locks = StoreLocks.NONE;
  private @Nullable Follower follower;
  private long credit = CREDIT;
  private int idleTicks;
  private boolean ticking;

  private ReadOnlyEngine(EngineSettings settings, StoreDirectory directory) {
    super(settings, directory);
  }

  public static ReadOnlyEngine open(Path path, EngineSettings settings) {
    ReadOnlyEngine engine =
        new ReadOnlyEngine(settings, StoreDirectory.ofExisting(settings.disk(), path));
    try {
      engine.pin().unpin();
      return engine;
    } catch (RuntimeException | Error e) {
      engine.close();
      throw e;
    }
  }

  @Override
  public State pin() {
    return whenCurrent(this::pin);
  }

  @Override
  Checkpointed pinForBackup() {
    return whenCurrent(current -> new Checkpointed(pin(current), current.store().header()));
  }

  @Override
  long nanosBetweenLooks(long waited) {
    return Math.max(LEAST_POLL_NANOS, Math.min(waited / 4, MOST_POLL_NANOS));
  }

  private State pin(Follower current) {
    State state = current.state();
    State shown = credit > 0 ? watched(state) : state;
    state.tryPin();
    return shown;
  }

  /** A pinned copy, whose end unpins the state, and then the checkpoint if no one else reads it. */
  private State watched(State state) {
    credit--;
    return state.pinnedCopy(
        () -> {
          state.unpin();
          if (lock.tryLock()) { // Else a snapshot is being taken, or the timer sees to it.
            try {
              unpinIfUnread();
            } finally {
              lock.unlock();
            }
          }
        });
  }

  private void unpinIfUnread() {
    if (follower != null && !follower.isRead()) {
      follower.unpin();
    }
  }

  private <T> T whenCurrent(Function<Follower, T> action) {
    lock.lock();
    try {
      requireOpen();
      if (!ticking) {
        settings.later().execute(this::tick);
        ticking = true;
      }
      Follower current = catchUp();
      held.relieveHeapIfMovedOn(current.state());
      return action.apply(current);
    } finally {
      idleTicks = 0;
      lock.unlock();
    }
  }

  /** Runs about once a second while there is a follower, or a scratch file to close. */
  private void tick() {
    if (!lock.tryLock()) {
      settings.later().execute(this::tick);
      return;
    }
    try {
      Follower current = follower;
      if (current != null) {
        idleTicks = current.isRead() ? 0 : idleTicks + 1;
        if (idleTicks >= IDLE_TO_UNPIN) {
          rest(current);
        }
      }
      List<Overlay> inUse = follower == null ? List.of() : follower.state().overlays();
      ticking = !isClosed() && (held.relieveHeap(inUse) || follower != null);
      if (ticking) {
        settings.later().execute(this::tick);
      }
    } finally {
      lock.unlock();
    }
  }

  private void rest(Follower current) {
    credit = CREDIT;
    current.unpin();
    boolean keep;
    try {
      keep = idleTicks < IDLE_TO_CLOSE && !current.isSuperseded();
    } catch (StorageException leftToTheNextSnapshot) {
      keep = false;
    }
    if (!keep) {
      giveUp(current);
    }
  }

  /** A follower that has every commit that returned before this call. */
  private Follower catchUp() {
    Follower known = follower;
    if (known != null && !goesOn(known)) {
      credit -= known.heapBytes() >> 10;
      giveUp(known);
    } else if (known != null && advance(known)) {
      return known;
    }
    // The second merge to end after a header seen in this call was begun after the call, so it has
    // them all. It needs no log, which a writer faster than this reader may always have reused.
    Set<Long> mergesSeen = new HashSet<>();
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      requireOpen();
      Follower current = tryFollow();
      if (current == null) {
        LockSupport.parkNanos(TimeUnit.MICROSECONDS.toNanos(50));
        continue;
      }
      Header header = current.store().header();
      mergesSeen.add(header.commit());
      if ((mergesSeen.size() > 2 && header.log().mustReach() == 0) || advance(current)) {
        return current;
      }
    }
    throw new StorageException(
        StorageException.Kind.LOCKED, path() + " changes too fast to be read from here");
  }

  /** Gives the follower up on a failure, as it may have taken a pin that was never checked. */
  private boolean goesOn(Follower known) {
    try {
      return known.tryGoOn();
    } catch (RuntimeException | Error e) {
      giveUp(known);
      throw e;
    }
  }

  private @Nullable Follower tryFollow() {
    if (locks == StoreLocks.NONE) {
      locks = directory.lock(false);
    }
    follower = Follower.tryOpen(this, locks);
    return follower;
  }

  /** Gives the follower up unless it has read all of a log that is still in use. */
  private boolean advance(Follower current) {
    boolean good = false;
    try {
      good = current.catchUp();
    } catch (RuntimeException | InternalError e) {
      if (!current.isSuperseded()) {
        throw e;
      }
    } finally {
      if (!good) {
        giveUp(current);
      }
    }
    return good;
  }

  private void giveUp(Follower current) {
    follower = null;
    current.end();
    retire(current.store());
  }

  @Override
  public void verify(LongConsumer progress) {
    Runnable check =
        whenCurrent(
            current -> {
              Verifier verifier = Verifier.of(current.store(), null);
              State state = pin(current);
              return () -> {
                try {
                  confirming(state.version(), () -> verifier.run(state, progress));
                } finally {
                  state.unpin();
                }
              };
            });
    check.run();
  }

  @Override
  public EngineStats stats() {
    return whenCurrent(
        current -> {
          DataFile store = current.store();
          Header header = store.header();
          int used =
              SpaceMap.load(store.newest().pager(), header)
                  .usedAndOwnPages(header.pageCount())
                  .cardinality();
          EngineStats stats =
              new EngineStats(
                  0,
                  FileWork.NONE,
                  new EngineStats.Contention(0, 0, 0),
                  store.file().size(),
                  Page.position(header.pageCount() - Page.FIRST - used),
                  current.logBytes(),
                  current.heapBytes(),
                  settings.budget().bytes(),
                  SnapshotUse.of(stillPinned, current.state()));
          if (credit > 0) {
            unpinIfUnread();
          }
          return stats;
        });
  }

  @Override
  public void close() {
    markClosed();
    lock.lock();
    try {
      if (follower != null) {
        giveUp(follower);
      }
      closeRetired();
      locks.close();
    } finally {
      lock.unlock();
    }
  }
}
