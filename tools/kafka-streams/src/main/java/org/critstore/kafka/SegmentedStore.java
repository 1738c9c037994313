package org.critstore.kafka;

import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Function;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.metrics.Sensor;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Window;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.metrics.StreamsMetricsImpl;
import org.apache.kafka.streams.processor.internals.metrics.TaskMetrics;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.critstore.Cursor;
import org.critstore.Entry;
import org.critstore.Index;
import org.critstore.KeyRange;
import org.critstore.MutableIndex;
import org.critstore.Snapshot;
import org.critstore.Transaction;
import org.critstore.kafka.file.Ledger;
import org.critstore.kafka.file.StateFile;
import org.critstore.kafka.file.ValueFormat;
import org.critstore.kafka.segment.Retention;
import org.critstore.kafka.segment.Segments;
import org.critstore.kafka.segment.Selection;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What window and session stores share: entries in {@link Segments}, which expire. */
abstract class SegmentedStore extends CritStateStore {
  private static final Logger LOG = LoggerFactory.getLogger(SegmentedStore.class);
  private static final byte[] EMPTY = {};

  final Segments segments;
  private final Retention retention;

  /**
   * The latest time written since the store was opened. The DSL's processors also start afresh
   * then, and need to find the windows of the late records that they accept.
   */
  private volatile long streamTime;

  // The monitor guards the rest.
  private long oldestKept;
  private long removedBefore;
  private long lastSegment;
  private @Nullable Sensor droppedRecords;
  private boolean warnedOfDrops;

  SegmentedStore(String name, ValueFormat format, Segments segments, Retention retention) {
    super(name, format);
    this.segments = segments;
    this.retention = retention;
  }

  /** For {@link WithRetention}. */
  public final long retentionPeriod() {
    return retention.period();
  }

  /** RocksDB's store has the plain name, and fails on any file there that is not a segment. */
  @Override
  final String directoryName() {
    return name() + (segments.holdsSessions() ? "@sessions" : "@windows");
  }

  @Override
  final Path rocksDbDirectory(StateStoreContext context) {
    return context.stateDir().toPath().resolve(name());
  }

  @Override
  final void prepare(Transaction transaction, StateStoreContext context) {
    Ledger ledger = new Ledger(transaction);
    MutableIndex entries = transaction.index(StateFile.ENTRIES);
    if (!segments.layout().equals(ledger.layout())) {
      rearrange(transaction, entries);
      ledger.setLayout(segments.layout());
    }
    Entry last = entries.last();
    lastSegment = last == null ? -1 : Segments.segmentOf(last.key());
    streamTime = -1;
    oldestKept = 0;
    removedBefore = 0;
    warnedOfDrops = false;
    droppedRecords =
        context.metrics() instanceof StreamsMetricsImpl metrics
            ? TaskMetrics.droppedRecordsSensor(
                Thread.currentThread().getName(), context.taskId().toString(), metrics)
            : null;
  }

  /** Gives every entry the key that it has under the present retention and emit strategy. */
  private void rearrange(Transaction transaction, MutableIndex entries) {
    transaction.dropIndex(Segments.TIME_INDEX);
    try (Snapshot before = transaction.snapshot();
        Cursor cursor = StateFile.entriesOf(before).cursor(KeyRange.all())) {
      entries.removeAll(KeyRange.all());
      while (cursor.next()) {
        byte[] entryKey = segments.fromChangelogKey(Segments.toChangelogKey(cursor.key()));
        entries.put(entryKey, cursor.value());
        if (segments.timeIndexed()) {
          transaction.index(Segments.TIME_INDEX).put(segments.toTimeKey(entryKey), EMPTY);
        }
      }
    }
  }

  /** A null value removes the entry. One that has expired is dropped. */
  final void write(Bytes key, long time, long tail, byte @Nullable [] value) {
    requireStorable(key, segments.overhead(), value);
    byte[] entryKey = segments.entryKey(key.get(), time, tail);
    change(
        "write",
        open -> {
          if (admit(time)) {
            open.write(entryKey, value);
            afterWrite(open.file(), entryKey, value != null);
          } else if (value != null) {
            reportDrop(time);
          }
        });
  }

  /** Late records come in floods, so only the first is logged. */
  private void reportDrop(long time) {
    if (droppedRecords != null) {
      droppedRecords.record();
    }
    if (!warnedOfDrops) {
      warnedOfDrops = true;
      LOG.warn(
          "Store {} dropped a write for time {}, as it keeps nothing before {}. The metric dropped-records counts further ones",
          name(),
          time,
          oldestKept);
    }
  }

  @Override
  final void restore(StateFile file, byte[] key, byte @Nullable [] value) {
    byte[] entryKey = segments.fromChangelogKey(key);
    if (admit(segments.timeOf(entryKey))) {
      file.restore(entryKey, value);
      afterWrite(file, entryKey, value != null);
    }
  }

  /** Moves the stream time on, and returns whether an entry of this time is still kept. */
  private boolean admit(long time) {
    if (time > streamTime) {
      streamTime = time;
      oldestKept = retention.oldestKept(time);
    }
    return time >= oldestKept || oldestKept <= 0;
  }

  private void afterWrite(StateFile file, byte[] entryKey, boolean present) {
    lastSegment = Math.max(lastSegment, Segments.segmentOf(entryKey));
    if (segments.timeIndexed() && entryKey.length <= Index.MAX_KEY_LENGTH) {
      MutableIndex times = file.index(Segments.TIME_INDEX);
      if (present) {
        times.put(segments.toTimeKey(entryKey), EMPTY);
      } else {
        times.remove(segments.toTimeKey(entryKey));
      }
    }
    if (oldestKept > removedBefore) {
      removedBefore = oldestKept;
      long segment = segments.segmentAt(oldestKept);
      file.index(StateFile.ENTRIES).removeAll(KeyRange.lessThan(Segments.startOf(segment)));
      if (segments.timeIndexed()) {
        file.index(Segments.TIME_INDEX)
            .removeAll(KeyRange.lessThan(Segments.startOf(segment * segments.interval())));
      }
    }
  }

  final byte @Nullable [] get(IsolationLevel level, Bytes key, long time, long tail) {
    byte[] entryKey =
        segments.entryKey(Objects.requireNonNull(key, "key cannot be null").get(), time, tail);
    return this.<byte @Nullable []>call(
        "read",
        open -> time < retention.oldestShown(streamTime) ? null : open.file().get(entryKey, level));
  }

  /** The part of the selection that has not expired. */
  final Selection shown(Selection selection) {
    warnIfReversed(selection.keyFrom(), selection.keyTo());
    return selection.notBefore(retention.oldestShown(streamTime));
  }

  /** The result is applied under the monitor. */
  final <K> Function<Snapshot, SnapshotIterator.Walk<K>> bySegment(
      Selection selection, boolean forward, Function<byte[], K> decoder) {
    return snapshot ->
        new SegmentWalk<>(
            StateFile.entriesOf(snapshot), segments, lastSegment, selection, forward, decoder);
  }

  final KeyValueIterator<Windowed<Bytes>, byte[]> scan(
      IsolationLevel level, Selection selection, boolean forward, boolean byTime) {
    Function<byte[], Windowed<Bytes>> decoder =
        entryKey -> new Windowed<>(new Bytes(segments.keyOf(entryKey)), windowOf(entryKey));
    return SnapshotIterator.overWindows(
        this,
        level,
        byTime
            ? snapshot -> SegmentWalk.byTime(snapshot, segments, selection, forward, decoder)
            : bySegment(selection, forward, decoder));
  }

  abstract Window windowOf(byte[] entryKey);
}
