package org.critstore.engine.owner;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.critstore.memtable.Redo;
import org.critstore.memtable.RedoReader;
import org.critstore.storage.page.Piece;
import org.critstore.storage.page.ValueRef;
import org.critstore.storage.version.DataFile;
import org.critstore.storage.version.Pager;
import org.critstore.storage.version.Values;
import org.critstore.wal.LogReader;
import org.jspecify.annotations.Nullable;

/**
 * Reads the records of a log whose values are there too. A record may reach the disk before its
 * values do, and the log then ends before it. If the commit is known to be durable, a wrong value
 * is damage instead, which its readers meet.
 */
final class WholeRecords {
  private final LogReader log;
  private final Pager pager;

  /** For each extent that the records so far refer to, how many pages it has at least. */
  final Map<Integer, Integer> extents = new HashMap<>();

  private long knownDurable;
  private long lastWithValues;

  WholeRecords(LogReader log, DataFile store) {
    this.log = log;
    pager = store.writer().pager().ofLog();
    knownDurable = store.header().log().mustReach();
  }

  /** As {@link LogReader#next}. */
  @Nullable ByteBuffer next() {
    ByteBuffer payload = log.next();
    if (payload == null || allRefs(payload, ref -> false)) {
      return payload;
    }
    if (log.commit() > knownDurable && !allRefs(payload, ref -> Values.isSound(pager, ref))) {
      log.unread(payload);
      knownDurable = Math.max(knownDurable, log.commitKnownDurable());
      return log.commit() < knownDurable ? next() : null;
    }
    allRefs(payload, this::noteExtents);
    lastWithValues = log.commit();
    return payload;
  }

  /** Reads to the end of the log. */
  Map<Integer, Integer> allExtents() {
    for (boolean more = true; more; ) {
      more = next() != null;
    }
    return extents;
  }

  /** Whether all its references pass a test. They may be too many to hold in a list. */
  private static boolean allRefs(ByteBuffer payload, Predicate<ValueRef> test) {
    RedoReader in = new RedoReader(payload);
    for (int operation = in.next(); operation > RedoReader.END; operation = in.next()) {
      if (operation == Redo.PUT_REF && !test.test(in.ref())) {
        return false;
      }
    }
    return true;
  }

  /** A value whose table is damaged is lost, and so needs only the table kept. */
  private boolean noteExtents(ValueRef ref) {
    note(ref.piece());
    if (ref.hasTable()) {
      Values.isUndamaged(() -> Values.forEachPiece(pager, ref, this::note));
    }
    return true;
  }

  private void note(Piece piece) {
    extents.merge(piece.extent(), piece.extentPages(), Math::max);
  }

  /** The last commit so far that refers to values, or 0. */
  long lastWithValues() {
    return lastWithValues;
  }
}
