package org.critstore.storage.page;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The last writers of a data file, which tell its own past from that of a copy that has gone
 * another way. In a header of format 2:
 *
 * <pre>
 * 2048  u64  number of runs
 * 2056  u64  id, u64 commit, u64 epoch, for each run, the oldest first
 * </pre>
 */
public record Lineage(List<Run> runs) {
  public static final Lineage NONE = new Lineage(List.of());

  static final int START = 2048;
  private static final int MAX_RUNS = (Page.SIZE - START - Long.BYTES) / (3 * Long.BYTES);

  /**
   * A writer's time with the file, and the last commit and the epoch that it found. The id is
   * random.
   */
  public record Run(long id, long commit, long epoch) {}

  /** With a run that starts now. */
  public Lineage then(long commit, long epoch) {
    List<Run> longer = new ArrayList<>(runs.subList(isFull() ? 1 : 0, runs.size()));
    longer.add(new Run(ThreadLocalRandom.current().nextLong() | 1, commit, epoch));
    return new Lineage(List.copyOf(longer));
  }

  /** If so, older runs may have been forgotten. */
  public boolean isFull() {
    return runs.size() == MAX_RUNS;
  }

  /** 0 if there is no run. */
  public long lastId() {
    return runs.isEmpty() ? 0 : runs.get(runs.size() - 1).id();
  }

  static Lineage decode(ByteBuffer page) {
    long count = page.position(START).getLong();
    List<Run> runs = new ArrayList<>();
    while (runs.size() < Math.min(count, MAX_RUNS)) {
      runs.add(new Run(page.getLong(), page.getLong(), page.getLong()));
    }
    return new Lineage(runs);
  }

  void encode(ByteBuffer page) {
    page.position(START).putLong(runs.size());
    runs.forEach(run -> page.putLong(run.id()).putLong(run.commit()).putLong(run.epoch()));
  }
}
