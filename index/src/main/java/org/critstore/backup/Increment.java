package org.critstore.backup;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.critstore.change.NewLeaves;
import org.critstore.change.Side;
import org.critstore.change.Spans;
import org.critstore.engine.BackupSource;
import org.critstore.engine.state.State;
import org.critstore.layer.DamagedIndexException;
import org.critstore.layer.Layer;
import org.critstore.storage.page.Lineage;
import org.critstore.storage.page.Piece;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.tree.KeyInterval;

/** What a store has gained since an earlier backup. */
final class Increment {
  /** In place of an epoch, if no page is known to be in the earlier backup. */
  static final long NONE_KNOWN = 0;

  private Increment() {}

  /**
   * The epoch up to which the store's pages are in the earlier backup.
   *
   * @throws IllegalArgumentException if the store does not descend from the state that it has
   */
  static long sharedEpoch(BackupSource source, Listed earlier, Path directory) {
    Lineage lineage = source.header().lineage();
    List<Lineage.Run> runs = lineage.runs();
    int own = runs.stream().map(Lineage.Run::id).toList().indexOf(earlier.run());
    // Where the run of the earlier backup ended; or if that is forgotten, a later one.
    Lineage.Run end =
        own + 1 < runs.size()
            ? runs.get(own + 1)
            : new Lineage.Run(0, source.state().commit(), source.header().epoch());
    boolean mayBeForgotten = lineage.isFull() || earlier.run() == 0;
    if (Math.min(end.commit(), source.state().commit()) < earlier.commit()
        || (own < 0 && !mayBeForgotten)) {
      throw new IllegalArgumentException(
          source.path()
              + " does not descend from commit "
              + earlier.commit()
              + " in "
              + directory
              + ": it is an older or a diverged copy, or has lost commits; name a new directory");
    }
    boolean isKnown =
        own >= 0
            || (earlier.run() == 0
                && end.commit() == earlier.commit()
                && end.epoch() == earlier.epoch());
    return isKnown ? Math.min(earlier.epoch(), end.epoch()) : NONE_KNOWN;
  }

  static void write(State state, long sharedEpoch, PieceWriter out) {
    state.verifyLog();
    byte[] buffer = new byte[Piece.MAX_LENGTH];
    for (String name : state.names()) {
      IndexView index = state.view(name);
      out.startIndex(
          name.getBytes(StandardCharsets.UTF_8),
          Objects.requireNonNull(state.properties(name)),
          index.size());
      Spans spans =
          sharedEpoch == NONE_KNOWN
              ? Spans.of(List.of(KeyInterval.ALL))
              : changedSince(state, name, sharedEpoch);
      byte[] done = Layer.NO_BYTES;
      for (KeyInterval span; done != null && (span = spans.next()) != null; done = span.to()) {
        out.keep(new KeyInterval(done, span.from()));
        copy(index, span, buffer, out);
      }
    }
  }

  /** The last one has no upper bound. */
  private static Spans changedSince(State state, String name, long epoch) {
    List<Spans> parts = new ArrayList<>(Side.unmerged(state, name));
    parts.add(new NewLeaves(state.catalog().tree(name), epoch, state.version().epoch()));
    return Spans.union(parts);
  }

  private static void copy(IndexView index, KeyInterval span, byte[] buffer, PieceWriter out) {
    byte[] last = null;
    try {
      for (EntryCursor cursor = index.cursor(span.from(), span.to()); cursor.next(); ) {
        byte[] key = cursor.key();
        if (last != null && Arrays.compareUnsigned(last, key) >= 0) {
          throw new DamagedIndexException("keys are out of order");
        }
        int length = cursor.value(buffer);
        out.add(
            key,
            length <= buffer.length
                ? new ByteArrayInputStream(buffer, 0, length)
                : Layer.openAt(index, key, 0));
        last = key;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
