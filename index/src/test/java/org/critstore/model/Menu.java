package org.critstore.model;

import java.util.ArrayList;
import java.util.List;

/**
 * Operations to draw from. Each menu leaves some out and favours others, as many faults need a long
 * stretch with much of one operation and none of another.
 */
final class Menu {
  private static final List<Integer> TILTS = List.of(0, 0, 1, 1, 1, 1, 1, 5);

  private final Dice dice;
  private final List<Item> items = new ArrayList<>();
  private int total;

  private record Item(int end, String name, Runnable action) {}

  Menu(Dice dice) {
    this.dice = dice;
  }

  Menu add(int weight, String name, Runnable action) {
    return always(weight * dice.pick(TILTS), name, action);
  }

  Menu always(int weight, String name, Runnable action) {
    total += weight;
    items.add(new Item(total, name, action));
    return this;
  }

  void draw() {
    int choice = dice.below(total);
    for (Item item : items) {
      if (choice < item.end()) {
        dice.trace.note(item.name());
        item.action().run();
        return;
      }
    }
  }
}
