package org.critstore.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Takes snapshots, and reads them at once, later, or for the first time much later. */
final class Reader {
  private static final int MOST_HELD = 5;
  private static final int MOST_ASLEEP = 3;

  private final Dice dice;
  private final Site site;
  private final List<OpenSnapshot> held = new ArrayList<>();

  /** Those that nothing has read yet. */
  private final List<OpenSnapshot> asleep = new ArrayList<>();

  Reader(Dice dice, Site site) {
    this.dice = dice;
    this.site = site;
  }

  Menu addTo(Menu menu) {
    return menu.always(80, "read a new snapshot", this::readNew)
        .add(120, "read an old snapshot", this::readOld)
        .add(30, "hold a snapshot", () -> hold(take()))
        .always(30, "take snapshots over", this::takeOver)
        .add(2, "compare a new snapshot", () -> take().compareAllAndClose())
        .add(25, "list changes", this::listChanges)
        .add(1, "compare pages", this::comparePages)
        .add(3, "close a snapshot", () -> closeOneOf(dice.oneIn(4) ? asleep : held));
  }

  private OpenSnapshot take() {
    return site.snapshot(dice, dice.oneIn(6));
  }

  private void readNew() {
    OpenSnapshot snapshot = take();
    readSome(snapshot);
    snapshot.close();
  }

  private void readOld() {
    if (!held.isEmpty()) {
      readSome(dice.pick(held));
    }
  }

  private void readSome(OpenSnapshot snapshot) {
    for (int reads = dice.skewed(4); reads >= 0; reads--) {
      snapshot.read();
    }
  }

  private void listChanges() {
    OpenSnapshot fresh = take();
    OpenSnapshot old = held.isEmpty() ? fresh : dice.pick(held);
    OpenSnapshot other = held.isEmpty() || dice.oneIn(2) ? fresh : dice.pick(held);
    if (dice.oneIn(4)) {
      old.compareChangesSince(other);
    } else {
      other.compareChangesSince(old);
    }
    fresh.close();
  }

  private void comparePages() {
    OpenSnapshot snapshot = held.isEmpty() || dice.oneIn(2) ? take() : held.remove(0);
    snapshot.comparePages();
    snapshot.close();
  }

  void takeOver() {
    Stream.generate(site.handedOver::poll)
        .takeWhile(Objects::nonNull)
        .forEach(each -> hold(each.apply(dice)));
  }

  void hold(OpenSnapshot snapshot) {
    if (dice.oneIn(4)) {
      asleep.add(snapshot);
    } else {
      held.add(snapshot);
    }
    if (asleep.size() > MOST_ASLEEP) {
      held.add(asleep.remove(dice.below(asleep.size())));
    }
    if (held.size() > MOST_HELD) {
      closeOneOf(held);
    }
  }

  private void closeOneOf(List<OpenSnapshot> snapshots) {
    if (!snapshots.isEmpty()) {
      finish(snapshots.remove(dice.below(snapshots.size())));
    }
  }

  private void finish(OpenSnapshot snapshot) {
    readSome(snapshot);
    if (dice.oneIn(6)) {
      snapshot.compareAll();
    }
    snapshot.close();
  }

  void closeAll() {
    takeOver();
    held.forEach(this::finish);
    held.clear();
    asleep.forEach(OpenSnapshot::compareAllAndClose);
    asleep.clear();
  }
}
