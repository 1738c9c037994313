package org.critstore;

import java.nio.file.Path;
import java.util.List;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.salvage.Salvager;
import org.critstore.tree.KeyInterval;

/** Copies what can still be read from a damaged store into a new one. */
public final class Salvage {

  private Salvage() {}

  /**
   * Reads the store at {@code source} and its log without changing them, in little memory, and
   * writes a new store that appears whole or not at all. A store that is undamaged, or has merely
   * crashed, is copied exactly.
   *
   * @throws StoreNotFoundException if there is no source
   * @throws CorruptStoreException if the source is no store, or nothing is left of it
   * @throws StoreLockedException if a writer got in the way
   * @throws UnsupportedFormatException if a newer release wrote the source
   * @throws StoreException if the target exists or cannot be written
   */
  public static Report run(Path source, Path target) {
    EngineSettings settings = Options.defaults().settings();
    return new Report(Failures.translating(source, () -> Salvager.run(source, target, settings)));
  }

  /** What became of the log. A later release may add outcomes. */
  public enum LogOutcome {
    /** The store had been closed; or both headers are gone, and there is no log. */
    NOT_NEEDED,
    /** All commits were replayed, as recovery would have done. */
    REPLAYED,
    /** It is damaged, or does not match the data file. Its sound commits were replayed. */
    DAMAGED,
    /** One or both of its files are gone. */
    MISSING
  }

  /**
   * What was rescued. Immutable. Outside the ranges that it flags, the new store equals the last
   * commit.
   */
  public static final class Report {
    private final Salvager.Result result;
    private final List<IndexReport> indexes;

    private Report(Salvager.Result result) {
      this.result = result;
      indexes = result.indexes().stream().map(IndexReport::new).toList();
    }

    /** Whether nothing was lost and nothing is in doubt. */
    public boolean isComplete() {
      return !indexesInDoubt()
          && indexes.stream().allMatch(each -> each.lost().isEmpty() && each.inDoubt().isEmpty());
    }

    /**
     * The indexes of the new store, in code point order. One whose name is lost is called {@code
     * lost+found-} and eight hex digits.
     */
    public List<IndexReport> indexes() {
      return indexes;
    }

    /** Whether whole indexes may be missing, or dropped ones may be back. */
    public boolean indexesInDoubt() {
      return result.namesInDoubt();
    }

    /** If it is damaged or missing, every index is in doubt. */
    public LogOutcome log() {
      return switch (result.log()) {
        case NOT_NEEDED -> LogOutcome.NOT_NEEDED;
        case SOUND -> LogOutcome.REPLAYED;
        case DAMAGED -> LogOutcome.DAMAGED;
        case MISSING -> LogOutcome.MISSING;
      };
    }

    /** The commits that were taken from the log. */
    public long commitsReplayed() {
      return result.commits();
    }

    @Override
    public String toString() {
      return "log " + log() + (indexesInDoubt() ? ", indexes in doubt, " : ", ") + indexes;
    }
  }

  /** What was rescued of one index. Immutable. Each list of ranges is in key order. */
  public static final class IndexReport {
    private final Salvager.Rescued rescued;

    private IndexReport(Salvager.Rescued rescued) {
      this.rescued = rescued;
    }

    public String name() {
      return rescued.name();
    }

    /** The size of the index in the new store. */
    public long entries() {
      return rescued.entries();
    }

    /** Entries may be missing here. Those that are present are right, unless they are in doubt. */
    public List<KeyRange> lost() {
      return ranges(rescued.lost());
    }

    /** Entries may be out of date or missing here, or may have been removed or never committed. */
    public List<KeyRange> inDoubt() {
      return ranges(rescued.doubtful());
    }

    private static List<KeyRange> ranges(List<KeyInterval> spans) {
      return spans.stream().map(KeyRange::of).toList();
    }

    @Override
    public String toString() {
      return "\""
          + name()
          + "\": "
          + entries()
          + " entries, lost "
          + lost()
          + ", in doubt "
          + inDoubt();
    }
  }
}
