package org.critstore.crash;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.critstore.Durability;
import org.critstore.crash.Workload.Scene;
import org.critstore.storage.simulation.Step;
import org.critstore.storage.simulation.Step.Interceptor;
import org.critstore.storage.simulation.Step.Outcome;
import org.junit.jupiter.api.Test;

/** The harness can fail, and no sync is needless: it reports a loss when any one is dropped. */
class DroppedSyncTest {
  private static final long SEED = 1;

  /** The search ends at the first loss, and the rarest takes about a hundred crashes. */
  private static final int MAX_CRASHES = 3000;

  private static final int MAX_SCENES = 10;

  /** The callers of a sync, as far as the step of the merge. */
  private static final Pattern IN_MERGE =
      Pattern.compile(
          ".*?(Checkpointer|Merge\\.|CommitLog.tryReplace|Intake.settle|FileOwner.tidy)\\S*");

  /**
   * Whoever opens a store cannot know how its last writer ended, and syncs in case that died before
   * a sync. A merge has the log to fall back on until it reuses a page or a log file. So of those
   * syncs, each one in the code must be needed, but not each time.
   */
  private final Map<String, Boolean> neededAtTimes = new TreeMap<>();

  private final List<String> unnoticed = new ArrayList<>();
  private int noticed;

  /** Drops one sync, and keeps the disk as it is before each later one, when most is at risk. */
  private static final class Dropper implements Interceptor {
    private final CrashExplorer explorer = new CrashExplorer(SEED, 1);
    private final List<Scene> scenes = new ArrayList<>();
    private final Workload work;
    private int syncsLeft;
    private Step dropped;
    private boolean ended;
    String callers;
    boolean isPrecaution;

    Dropper(Durability mode, int number) {
      syncsLeft = number;
      work = new Workload(mode, SEED);
    }

    void run(Scenario scenario) {
      work.intercept(this);
      try {
        scenario.run(work);
        if (!ended) {
          scenes.add(work.freeze());
        }
      } catch (RuntimeException | AssertionError e) {
        if (dropped == null) {
          throw e;
        }
        if (!ended) {
          explorer.noteLoss("the scenario's own crash", e);
        }
      }
    }

    @Override
    public Outcome before(Step step) {
      if (step.isSync() && Frames.areWithin(Frames.EARLY_SYNC)) {
        return Outcome.DROPPED; // It only saves time, and must not hide the lack of the real one.
      }
      if (dropped != null && !ended && step.isSync()) {
        scenes.add(work.freeze());
        // The next sync of the same file makes up for the missing one.
        ended = step.equals(dropped) || scenes.size() == MAX_SCENES;
      }
      if (ended) {
        return Outcome.FAILED; // Cuts the run short.
      }
      if (!step.isSync() || --syncsLeft != 0) {
        return Outcome.DONE;
      }
      dropped = step;
      callers = StackWalker.getInstance().walk(Dropper::engineFrames);
      Matcher inMerge = IN_MERGE.matcher(callers);
      isPrecaution = work.isReopening() || callers.contains("ReadOnlyEngine");
      if (inMerge.lookingAt() && !callers.contains("Checkpointer.commit")) {
        callers = inMerge.group();
        isPrecaution = true;
      }
      return Outcome.DROPPED;
    }

    boolean findsLoss(int maxCrashes) {
      for (int crash = 0; crash < maxCrashes && !explorer.hasLoss(); crash++) {
        int choice = crash % 2 == 0 ? scenes.size() - 1 : crash / 2 % scenes.size();
        explorer.losePower(scenes.get(choice), "a dropped sync");
      }
      return explorer.hasLoss();
    }

    private static String engineFrames(Stream<StackWalker.StackFrame> frames) {
      return frames
          .dropWhile(frame -> frame.getClassName().matches(".*\\.(crash|simulation)\\..*"))
          .takeWhile(frame -> !frame.getClassName().contains(".crash."))
          .map(frame -> Frames.nameOf(frame) + ":" + frame.getLineNumber())
          .collect(Collectors.joining(" < "));
    }
  }

  @Test
  void droppingAnyOneSyncIsReportedAsALoss() {
    for (Scenario scenario : Scenario.values()) {
      for (Durability mode : Durability.values()) {
        int number = 1;
        while (drop(scenario, mode, number)) {
          number++;
        }
      }
    }
    System.out.printf(
        "%d dropped syncs, and %d kinds of precautionary sync, each with a loss%n",
        noticed, neededAtTimes.size());
    assertThat(neededAtTimes).isNotEmpty();
    neededAtTimes.values().removeIf(needed -> needed);
    unnoticed.addAll(neededAtTimes.keySet());
    assertThat(unnoticed).isEmpty();
  }

  /** False if the scenario has fewer syncs. */
  private boolean drop(Scenario scenario, Durability mode, int number) {
    Dropper dropper = new Dropper(mode, number);
    dropper.run(scenario);
    if (dropper.callers == null) {
      return false;
    }
    boolean diesOften = scenario == Scenario.DEATH_BEFORE_A_SYNC;
    if (dropper.isPrecaution) {
      int crashes = diesOften || dropper.callers.contains("FileOwner.tidy") ? 200 : 20;
      neededAtTimes.compute(
          dropper.callers,
          (callers, needed) -> Boolean.TRUE.equals(needed) || dropper.findsLoss(crashes));
    } else if (dropper.callers.contains("Intake.recordRun")) {
      return true; // It keeps no commit. The header that starts a log has the same two syncs.
    } else if (diesOften) {
      return true; // The process may not live to make this sync. Other scenarios have its like.
    } else if (dropper.findsLoss(MAX_CRASHES)) {
      noticed++;
    } else {
      unnoticed.add(scenario + ", " + mode + ", sync " + number + ": " + dropper.callers);
    }
    return true;
  }
}
