package org.critstore.model;

import static org.critstore.model.Trace.expect;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import org.critstore.CrashCopy;
import org.critstore.EngineStores;
import org.critstore.Options;
import org.critstore.Salvage;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.storage.file.LocalDisk;

/** One thread does everything, and decides when the background work runs. */
final class SoloRun {
  private static final int STEPS_OF_A_MENU = 40;

  private final Dice dice;

  /** For checks that depend on the state of the files, and so must not shift the other choices. */
  private final Dice aside;

  private final Site site;
  private final Reader reader;
  private final Writer writer;
  private SteppedBackground background;
  private int stepsInMidMerge;

  SoloRun(Plan plan, Site site) {
    this.site = site;
    dice = new Dice(plan, 0);
    aside = new Dice(plan, 1);
    reader = new Reader(dice, site);
    writer = new Writer(dice, site, reader);
  }

  /** Returns how many steps began with a part of a commit in the trees. */
  int run(int steps) {
    dice.trace.explain(
        "seed " + dice.plan.seed(),
        () -> {
          open(site.path());
          if (dice.plan.isGentle()) {
            writer.fill();
          }
          for (int done = 0; done < steps; done += STEPS_OF_A_MENU) {
            drawFromNewMenu();
          }
          reopen();
          site.snapshot(dice, false).compareAllAndClose();
        });

    return stepsInMidMerge;
  }

  private void drawFromNewMenu() {
    Menu meanwhile = harmless();
    Menu menu =
        writer
            .addWrites(harmless(), meanwhile::draw)
            .add(dice.plan.isGentle() ? 4 : 20, "a second passes", () -> background.fireTimers())
            .add(
                dice.plan.isGentle() ? 2 : 0, "merges of removals fail", this::failMergesOfRemovals)
            .add(dice.plan.isGentle() ? 1 : 6, "reopen", this::reopen);
    for (int step = 0; step < STEPS_OF_A_MENU; step++) {
      menu.draw();
      background.settle();
      if (isInMidMerge() && stepsInMidMerge++ % 10 == 0) {
        dice.trace.note("in mid-merge");
        site.snapshot(aside, false).compareAllAndClose();
        checkCrashCopy(aside);
      }
    }
  }

  private Menu harmless() {
    return writer
        .addHarmless(new Menu(dice))
        .always(dice.plan.isGentle() ? 150 : 80, "background step", () -> background.step())
        .add(
            dice.plan.isGentle() ? 4 : 20, "the next merge fails", () -> background.failNextMerge())
        .add(2, "crash", () -> checkCrashCopy(dice));
  }

  /** The first round merges the index's earlier puts, so that the second has none. */
  private void failMergesOfRemovals() {
    String name = dice.name();
    for (int round = 0; round < 2; round++) {
      background.failNextMerge();
      writer.removeAndFillMemtable(name, background::step);
    }
  }

  /** By the header's note of the commit that a merge is on its way to; see format.md. */
  private boolean isInMidMerge() {
    try (RandomAccessFile file = new RandomAccessFile(site.path().toFile(), "r")) {
      file.seek(112);
      return file.readLong() != 0;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void open(Path path) {
    SteppedBackground next =
        new SteppedBackground(dice.plan.isGentle() || !dice.oneIn(4), dice.plan.hasWindowsRules());
    background = next;
    site.open(dice, path, next.disk(), next::execute, next::schedule);
  }

  private Path crashCopy() {
    background.settle();
    return CrashCopy.copy(site.path(), site.newPath());
  }

  private Options stoppedClock() {
    return Options.defaults().withClock(InstantSource.fixed(site.clock.time()));
  }

  private void checkCrashCopy(Dice choices) {
    Path copy = crashCopy();
    EngineSettings noThreads =
        EngineStores.settings(LocalDisk.INSTANCE, Runnable::run, false, 1 << 20);
    check(
        choices,
        choices.oneIn(2)
            ? Store.openReadOnly(copy, stoppedClock())
            : EngineStores.open(copy, noThreads, stoppedClock().clock()));
  }

  private void check(Dice choices, Store other) {
    try (other) {
      new OpenSnapshot(choices, other.snapshot(), List.of(site.history.newest()), site.clock.time())
          .compareAllAndClose();
      other.verify();
    }
  }

  /** Goes on with the store itself, or with what a crash, a backup or a salvage leaves of it. */
  private void reopen() {
    reader.closeAll();

    expect(site.store().stats().openSnapshots(), 0);
    int choice = dice.below(8);
    dice.trace.note("reopen", choice);
    Path next = choice < 3 ? crashCopy() : choice < 5 ? site.newPath() : site.path();
    if (choice == 3) {
      site.store().backup(next);
    }
    site.store().close();
    background.settle();
    switch (choice) {
      case 0 -> check(dice, Store.open(next, stoppedClock()));
      case 4 -> expect(Salvage.run(site.path(), next).isComplete(), true);
      case 5 -> checkNames(Store.openReadOnly(next));
      case 6 -> checkNames(Store.open(crashCopy()));
      default -> {}
    }
    if (choice == 3 || choice == 4) {
      site.startBackups();
    }
    open(next);
    if (dice.oneIn(3)) {
      writer.typeKeys(dice.name()); // The only change that the next merge has.
      reopen();
    }
  }

  /** For a store with the system's clock, at whose time the model's deadlines mean nothing. */
  private void checkNames(Store other) {
    try (other) {
      expect(other.read(Snapshot::indexNames), site.history.newest().names());
    }
  }
}
