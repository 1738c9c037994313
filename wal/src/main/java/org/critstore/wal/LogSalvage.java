package org.critstore.wal;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.Header;
import org.critstore.storage.version.DamagedFile;
import org.jspecify.annotations.Nullable;

/** Finds the commits after a checkpoint in log files of which any part may be damaged or gone. */
public final class LogSalvage {
  /** How far the log can be trusted to lead from the data file to the last commit. */
  public enum State {
    NOT_NEEDED,
    SOUND,
    DAMAGED,
    MISSING
  }

  /** Takes commits in order. */
  public interface Sink {
    /** The payload is valid during the call. */
    void commit(ByteBuffer payload);

    /** Commits may be missing before the next. */
    void gap();
  }

  private record Part(StoreFile file, int slot, @Nullable LogHeader header) {}

  private record Surveyed(StoreFile file, LogFile.Survey survey) {}

  private final @Nullable Header checkpoint;
  private final List<Part> parts = new ArrayList<>();
  private boolean hasGaps;
  private long reached;

  private LogSalvage(@Nullable Header checkpoint) {
    this.checkpoint = checkpoint;
  }

  /** Without a checkpoint, passes on the last unbroken run of commits, which may be in it. */
  public static State run(StoreDirectory directory, @Nullable Header checkpoint, Sink sink) {
    LogSalvage salvage = new LogSalvage(checkpoint);
    try {
      for (int slot = 0; slot < 2; slot++) {
        salvage.open(directory, slot);
      }
      return salvage.state(salvage.replay(sink));
    } finally {
      salvage.parts.forEach(part -> part.file().close());
    }
  }

  private void open(StoreDirectory directory, int slot) {
    Path path = directory.paths().log(slot);
    if (directory.exists(path)) {
      StoreFile file = directory.open(path, false);
      parts.add(new Part(file, slot, DamagedFile.tryRead(() -> LogHeader.read(file))));
    }
  }

  /** That which the checkpoint names, unless the files are of another log of the same store. */
  private long logId() {
    long named = checkpoint == null ? 0 : checkpoint.log().id();
    long id = named;
    for (Part part : parts) {
      LogHeader header = part.header();
      if (header != null && (checkpoint == null || header.storeId() == checkpoint.storeId())) {
        id = header.logId();
        if (id == named) {
          break;
        }
      }
    }
    return id;
  }

  /** Returns whether there is any record after the checkpoint. */
  private boolean replay(Sink sink) {
    long id = logId();
    List<Surveyed> files = id == 0 ? List.of() : surveyInOrder(id);
    if (files.isEmpty()) {
      return false;
    }
    long last = checkpoint != null ? checkpoint.commit() : startOfLastRun(files) - 1;
    long durable = files.stream().mapToLong(f -> f.survey().durableCommit()).max().orElse(0);
    for (Surveyed each : files) {
      LogFile log = new LogFile(each.file(), id);
      for (LogFile.Found found = log.find(LogHeader.SIZE, last + 1);
          found != null;
          found = log.find(found.end(), last + 1)) {
        if (found.commit() > last + 1) {
          if (last >= durable) {
            return true; // A crash tore the tail, and recovery would drop it too.
          }
          hasGaps = true;
          sink.gap();
        }

        last = found.commit();
        reached = last;
        sink.commit(log.payload(found));
      }
    }
    return true;
  }

  private List<Surveyed> surveyInOrder(long id) {
    long first = checkpoint == null ? 1 : checkpoint.commit() + 1;
    List<Surveyed> files = new ArrayList<>();
    for (Part part : parts) {
      LogFile log = new LogFile(part.file(), id);
      LogFile.Survey survey = DamagedFile.tryRead(() -> log.survey(LogHeader.SIZE, first));
      hasGaps |= survey == null;
      if (survey != null && survey.found()) {
        files.add(new Surveyed(part.file(), survey));
      }
    }
    files.sort(Comparator.comparingLong(each -> each.survey().lastCommit()));
    return files;
  }

  private static long startOfLastRun(List<Surveyed> files) {
    LogFile.Survey older = files.get(0).survey();
    LogFile.Survey newer = files.get(files.size() - 1).survey();
    return older.lastCommit() + 1 == newer.firstCommit()
        ? older.firstCommit()
        : newer.firstCommit();
  }

  private State state(boolean hasRecords) {
    if (checkpoint == null || !checkpoint.log().isNeeded()) {
      return hasRecords ? State.DAMAGED : State.NOT_NEEDED;
    }
    if (parts.size() < 2) {
      return State.MISSING;
    }
    for (Part part : parts) {
      LogHeader header = part.header();
      if (header == null || !header.continues(checkpoint, part.slot())) {
        return State.DAMAGED;
      }
    }
    return hasGaps || reached < checkpoint.log().mustReach() ? State.DAMAGED : State.SOUND;
  }
}
