package org.critstore.engine.owner;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
    List<ValueRef> refs = payload == null ? List.of() : refs(payload);
    if (payload == null || refs.isEmpty()) {
      return payload;
    }
    if (log.commit() > knownDurable && !refs.stream().allMatch(ref -> Values.isSound(pager, ref))) {
      log.unread(payload);
      knownDurable = Math.max(knownDurable, log.commitKnownDurable());
      return log.commit() < knownDurable ? next() : null;
    }
    refs.forEach(this::noteExtents);
    lastWithValues = log.commit();
    return payload;
  }

  private static List<ValueRef> refs(ByteBuffer payload) {
    List<ValueRef> refs = new ArrayList<>();
    RedoReader in = new RedoReader(payload);
    for (int operation = in.next(); operation > RedoReader.END; operation = in.next()) {
      if (operation == Redo.PUT_REF) {
        refs.add(in.ref());
      }
    }
    return refs;
  }

  /** A value whose table is damaged is lost, and so needs only the table kept. */
  private void noteExtents(ValueRef ref) {
    note(ref.piece());
    if (ref.hasTable()) {
      Values.isUndamaged(() -> Values.forEachPiece(pager, ref, this::note));
    }
  }

  private void note(Piece piece) {
    extents.merge(piece.extent(), piece.extentPages(), Math::max);
  }

  /** The last commit so far that refers to values, or 0. */
  long lastWithValues() {
    return lastWithValues;
  }
}
