package org.critstore.kafka.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.query.Position;
import org.critstore.Cursor;
import org.critstore.KeyRange;
import org.critstore.MutableIndex;
import org.critstore.Transaction;
import org.critstore.kafka.segment.Segments;
import org.jspecify.annotations.Nullable;

/**
 * What a store records about its entries, in their transaction. "Stored form" in
 * docs/kafka-streams.md specifies it, and every later release must read it.
 */
public final class Ledger {
  private static final byte[] FORMAT = utf8("format");
  private static final byte[] LAYOUT = utf8("segments");
  private static final byte[] UNFINISHED = utf8("unfinished");
  private static final String OFFSET = "offset/";
  private static final String POSITION = "position/";

  private final MutableIndex index;

  public Ledger(Transaction transaction) {
    index = transaction.index("kafka-streams");
  }

  /** The name of a {@link ValueFormat}, perhaps a later release's. Null in a new store. */
  public @Nullable String format() {
    return text(FORMAT);
  }

  /** That of the {@link Segments}. Null in a key-value store or a new one. */
  public @Nullable String layout() {
    return text(LAYOUT);
  }

  public void setLayout(String layout) {
    index.put(LAYOUT, utf8(layout));
  }

  private @Nullable String text(byte[] key) {
    byte[] value = index.get(key);
    return value == null ? null : new String(value, UTF_8);
  }

  void setFormat(ValueFormat format) {
    index.put(FORMAT, utf8(format.name()));
  }

  boolean isUnfinished() {
    return index.contains(UNFINISHED);
  }

  void setUnfinished(boolean unfinished) {
    if (unfinished) {
      index.put(UNFINISHED, new byte[0]);
    } else {
      index.remove(UNFINISHED);
    }
  }

  public Map<TopicPartition, Long> offsets() {
    return read(OFFSET);
  }

  public void setOffsets(Map<TopicPartition, Long> offsets) {
    replaceOffsets(offsets(), offsets);
  }

  void replaceOffsets(Map<TopicPartition, Long> old, Map<TopicPartition, Long> offsets) {
    if (!offsets.keySet().containsAll(old.keySet())) {
      index.removeAll(KeyRange.prefix(utf8(OFFSET)));
    }
    offsets.forEach((at, offset) -> write(OFFSET, at.topic(), at.partition(), offset));
  }

  public Position position() {
    Position position = Position.emptyPosition();
    read(POSITION)
        .forEach((at, offset) -> position.withComponent(at.topic(), at.partition(), offset));
    return position;
  }

  /** A position only ever gains components. */
  void advanceTo(Position position) {
    for (String topic : position.getTopics()) {
      position
          .getPartitionPositions(topic)
          .forEach((partition, offset) -> write(POSITION, topic, partition, offset));
    }
  }

  public void clear() {
    index.removeAll(KeyRange.all());
  }

  private void write(String kind, String topic, int partition, long offset) {
    index.put(utf8(kind + topic + "/" + partition), utf8(Long.toString(offset)));
  }

  private Map<TopicPartition, Long> read(String kind) {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    try (Cursor cursor = index.cursor(KeyRange.prefix(utf8(kind)))) {
      while (cursor.next()) {
        String key = new String(cursor.key(), UTF_8);
        int slash = key.lastIndexOf('/');
        offsets.put(
            new TopicPartition(
                key.substring(kind.length(), slash), Integer.parseInt(key.substring(slash + 1))),
            Long.valueOf(new String(cursor.value(), UTF_8)));
      }
    }
    return offsets;
  }

  private static byte[] utf8(String text) {
    return text.getBytes(UTF_8);
  }
}
