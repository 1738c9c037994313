package org.critstore.kafka.file;

import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.jspecify.annotations.Nullable;

/**
 * What a store takes from its task and the application's properties.
 *
 * @param writeBufferBytes null to share the engine's budget with all other stores
 * @param hasChangelog whether Streams can rebuild the store. A source topic may be the changelog.
 * @param rebuildOffsets those of a store that was emptied. With no offset at all, an exactly-once
 *     task would delete its other stores as well.
 */
public record Settings(
    Mode mode,
    @Nullable Long writeBufferBytes,
    boolean hasChangelog,
    Map<TopicPartition, Long> rebuildOffsets) {
  public static final String WRITE_BUFFER_BYTES_CONFIG = "critstore.write.buffer.bytes";

  private static final ConfigDef DEFINITION =
      new ConfigDef()
          .define(
              WRITE_BUFFER_BYTES_CONFIG,
              ConfigDef.Type.LONG,
              null,
              (name, size) -> {
                if (size != null) {
                  ConfigDef.Range.atLeast(64 << 10).ensureValid(name, size);
                }
              },
              ConfigDef.Importance.MEDIUM,
              "The heap that recent changes may take in each partition of each store.")
          .define(
              StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG,
              ConfigDef.Type.BOOLEAN,
              false,
              ConfigDef.Importance.MEDIUM,
              "Defined by Kafka Streams.");

  /** What Streams expects of the writes that it has not committed. */
  public enum Mode {
    /** Queries see them at any isolation level, and closing keeps them. */
    DIRECT,

    /**
     * Exactly-once with a changelog, and without transactional stores. Queries see them. Streams
     * commits the store only when the task stops, and expects one that missed that commit to be
     * rebuilt.
     */
    DIRECT_EXACTLY_ONCE,

    /** {@code READ_COMMITTED} queries do not see them, and closing drops them. */
    TRANSACTIONAL
  }

  public static Settings of(StateStoreContext context, String storeName) {
    boolean hasChangelog = true;
    Map<TopicPartition, Long> rebuildOffsets = Map.of();
    if (!isGlobal(context) && context instanceof InternalProcessorContext<?, ?> task) {
      String topic = task.changelogFor(storeName);
      if (topic == null) {
        hasChangelog = false;
      } else {
        TopicPartition changelog = new TopicPartition(topic, context.taskId().partition());
        rebuildOffsets = Map.of(changelog, CheckpointFile.UNKNOWN_OFFSET);
      }
    }
    Map<String, Object> configs = context.appConfigs();
    Map<String, Object> parsed = DEFINITION.parse(configs);
    Mode mode = Mode.DIRECT;
    if (KafkaVersion.HAS_TRANSACTIONAL_STORES
        && Boolean.TRUE.equals(parsed.get(StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG))) {
      mode = Mode.TRANSACTIONAL;
    } else if (isExactlyOnce(configs) && hasChangelog && !isGlobal(context)) {
      mode = Mode.DIRECT_EXACTLY_ONCE;
    }
    return new Settings(
        mode, (Long) parsed.get(WRITE_BUFFER_BYTES_CONFIG), hasChangelog, rebuildOffsets);
  }

  /** Kafka 3.9 has three names for it. */
  private static boolean isExactlyOnce(Map<String, Object> configs) {
    return String.valueOf(configs.get(StreamsConfig.PROCESSING_GUARANTEE_CONFIG))
        .strip()
        .startsWith("exactly_once");
  }

  /** A global store only copies committed records, and Streams commits it at every interval. */
  public static boolean isGlobal(StateStoreContext context) {
    return context.taskId().partition() < 0;
  }
}
