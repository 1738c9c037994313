package org.critstore.engine;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.agrona.collections.Hashing;

/** What the concurrent transactions of one store share. For any thread. */
public final class Overlaps {
  /** Conflicts at different places seldom share one of so many lines. */
  private static final int LINES = 256;

  /**
   * How long a loser waits for each one that is before it, who may be slow or be waiting for it.
   */
  private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final AtomicLong spareBytes;
  private final Map<Integer, Semaphore> lines = new ConcurrentHashMap<>();
  final AtomicLong conflicts = new AtomicLong();
  private final WriterGate gate;

  Overlaps(long bytes, WriterGate gate) {
    spareBytes = new AtomicLong(bytes);
    this.gate = gate;
  }

  boolean tryReserve(long bytes) {
    return spareBytes.getAndUpdate(spare -> spare < bytes ? spare : spare - bytes) >= bytes;
  }

  void giveBack(long bytes) {
    spareBytes.addAndGet(bytes);
  }

  /**
   * Waits until those who lost at the same place before have had their next attempt, as only one of
   * them could win. No result depends on this, so an interrupt or a long wait just ends it. Returns
   * what lets the next one go, to be run once.
   */
  public Runnable waitInLine(int place) {
    Semaphore line =
        lines.computeIfAbsent(Hashing.hash(place) & (LINES - 1), unused -> new Semaphore(1, true));
    long start = gate.startWait();
    try {
      if (line.tryAcquire((1 + line.getQueueLength()) * PATIENCE_NANOS, TimeUnit.NANOSECONDS)) {
        return line::release;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      gate.endWait(start);
    }
    return () -> {};
  }
}
