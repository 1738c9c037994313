package org.critstore;

import java.time.InstantSource;
import java.util.Objects;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.settings.MemoryBudget;

/** How a store is opened. Immutable. None of it is kept in the file. */
public final class Options {
  private static final long MIN_WRITE_BUFFER = 64 << 10;
  private static final long USUAL_WRITE_BUFFER = 128 << 20;
  private static final MemoryBudget SHARED =
      new MemoryBudget(Math.min(USUAL_WRITE_BUFFER, Runtime.getRuntime().maxMemory() / 8));
  private static final Options DEFAULTS = new Options(Durability.SYNC, 0, InstantSource.system());

  private final Durability durability;

  /** Zero for the shared buffer. */
  private final long writeBufferBytes;

  private final InstantSource clock;

  private Options(Durability durability, long writeBufferBytes, InstantSource clock) {
    this.clock = clock;
    this.durability = durability;
    this.writeBufferBytes = writeBufferBytes;
  }

  /**
   * {@link Durability#SYNC}, and a write buffer that all stores without one of their own share. It
   * has 128 MiB, or an eighth of the heap if that is less.
   */
  public static Options defaults() {
    return DEFAULTS;
  }

  /** A copy that differs in what a commit survives, and so in whether it waits for the disk. */
  public Options withDurability(Durability mode) {
    return new Options(Objects.requireNonNull(mode, "durability"), writeBufferBytes, clock);
  }

  /**
   * Gives each store opened with these options a write buffer of its own: the most heap that recent
   * changes take before they are merged into the file. It is taken as needed. The open transaction
   * takes up to a quarter as much again. A larger buffer makes random writes faster, and the log
   * and a recovery longer.
   *
   * @throws IllegalArgumentException if it is less than 64 KiB
   */
  public Options withWriteBufferBytes(long bytes) {
    if (bytes < MIN_WRITE_BUFFER) {
      throw new IllegalArgumentException(
          "a write buffer of " + bytes + " bytes is below the minimum of " + MIN_WRITE_BUFFER);
    }
    return new Options(durability, bytes, clock);
  }

  /**
   * A copy whose entries {@linkplain Expiry expire} by this clock. Any thread may read it. If it
   * steps back, an open store's time stands still until the clock has caught up.
   */
  public Options withClock(InstantSource source) {
    return new Options(durability, writeBufferBytes, Objects.requireNonNull(source, "clock"));
  }

  public InstantSource clock() {
    return clock;
  }

  public Durability durability() {
    return durability;
  }

  public long writeBufferBytes() {
    return writeBufferBytes == 0 ? SHARED.bytes() : writeBufferBytes;
  }

  EngineSettings settings() {
    return EngineSettings.local(
        durability == Durability.SYNC,
        writeBufferBytes == 0 ? SHARED : new MemoryBudget(writeBufferBytes));
  }

  @Override
  public String toString() {
    return "Options[durability=" + durability + ", writeBufferBytes=" + writeBufferBytes() + "]";
  }
}
