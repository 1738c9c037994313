package org.critstore.bench.report;

import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.critstore.bench.data.DataSet;
import org.critstore.bench.stores.Backend;
import org.critstore.bench.work.PageCache;
import org.critstore.bench.work.Trial;
import org.critstore.bench.work.Work;

/**
 * Which trials a run has. An empty filter admits everything.
 *
 * @param quick leaves the one-put commits and the table of all stores to the word list
 */
public record Plan(Set<Work> works, Set<Backend> stores, Set<DataSet> sets, boolean quick) {
  /** The works that can be asked for. The others only serve as their peers. */
  public static List<Work> rowWorks() {
    return Targets.sections().stream()
        .flatMap(section -> section.rows().stream())
        .map(row -> row.ours().work())
        .distinct()
        .toList();
  }

  /** Those whose time decides whether a target is met, and which are therefore repeated. */
  public static Set<Trial> trialsWithATarget() {
    return Targets.sections().stream()
        .flatMap(section -> section.rows().stream())
        .filter(row -> row.must() != null && row.metric().isTime())
        .flatMap(Row::trials)
        .collect(Collectors.toSet());
  }

  public boolean isFiltered() {
    return !works.isEmpty() || !stores.isEmpty() || !sets.isEmpty();
  }

  /** Groups of trials that are compared with each other, and so run back to back. */
  public List<List<Trial>> groups() {
    Map<Trial, Set<Trial>> groups = new LinkedHashMap<>();
    for (Section section : Targets.sections()) {
      for (Row row : section.rows()) {
        if (admits(row.ours()) && !isLeftOutOfQuickRun(row.ours())) {
          row.trials().forEach(group(groups, row.ours())::add);
        }
      }
    }
    for (Field.Line line : Field.LINES) {
      for (DataSet set : DataSet.MAIN) {
        Trial ours = new Trial(line.work(), Backend.CRITSTORE, set);
        boolean usual = !isFiltered() && line.sets().contains(set);
        if (admits(ours) && (!stores.isEmpty() || (usual && (!quick || set == DataSet.WORDS)))) {
          Stream.of(Backend.values())
              .filter(line::admits)
              .forEach(store -> group(groups, ours).add(new Trial(line.work(), store, set)));
        }
      }
    }
    return groups.values().stream()
        .map(group -> group.stream().filter(trial -> admits(stores, trial.store())).toList())
        .filter(group -> !group.isEmpty())
        .toList();
  }

  /** The queries that are priced in gets of the word list share one measurement of it. */
  private static Set<Trial> group(Map<Trial, Set<Trial>> groups, Trial ours) {
    Trial leader =
        ours.work() == Work.LONGEST_PREFIX ? new Trial(Work.COUNT, ours.store(), ours.set()) : ours;
    return groups.computeIfAbsent(leader, absent -> new LinkedHashSet<>());
  }

  private boolean admits(Trial trial) {
    return admits(works, trial.work())
        && admits(sets, trial.set())
        && (trial.work() != Work.COLD || PageCache.isSupported());
  }

  private static <T> boolean admits(Set<T> filter, T choice) {
    return filter.isEmpty() || filter.contains(choice);
  }

  private boolean isLeftOutOfQuickRun(Trial trial) {
    return quick
        && sets.isEmpty()
        && EnumSet.of(Work.COMMIT, Work.COMMIT_SYNC, Work.COMMIT_SYNC_8).contains(trial.work())
        && EnumSet.of(DataSet.RANDOM, DataSet.DIGITS, DataSet.URLS).contains(trial.set());
  }
}
