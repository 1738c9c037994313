package org.critstore.engine;

import java.util.function.LongConsumer;
import org.critstore.engine.state.State;
import org.critstore.option.LayerStack;

/**
 * Makes counts of stored entries add up to those of the user, of which there may be fewer or more.
 */
final class BoundedProgress implements LongConsumer {
  private final LongConsumer progress;
  private long left;

  BoundedProgress(State state, LongConsumer progress) {
    this.progress = progress;
    for (String name : state.names()) {
      left += LayerStack.entries(state.index(name).options(), state.view(name));
    }
  }

  @Override
  public void accept(long entries) {
    long counted = Math.min(entries, left);
    left -= counted;
    if (counted > 0) {
      progress.accept(counted);
    }
  }

  void finish() {
    accept(left);
  }
}
