package org.critstore.kafka.file;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.StateManager;
import org.apache.kafka.streams.state.internals.OffsetCheckpoint;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a store's offsets apart from the task's {@code .checkpoint} file, which Streams gives to
 * whichever store has the name next. A RocksDB store would start empty with our offsets, and we
 * with its. Streams before 4.3 keeps all offsets in that file. Later ones write it at the close if
 * {@code upgrade.from} is set, and commit what it holds to the stores at the next start.
 *
 * <p>The store's {@link Ledger} is the truth on every version. Kafka's public API cannot say so,
 * and this class tells the task's internal state manager.
 */
public final class CheckpointFile {
  /** Streams' mark for a store that is sound, but has none of its changelog yet. */
  public static final long UNKNOWN_OFFSET = -4;

  /** Under this changed topic, an offset still draws the task back to this instance. */
  private static final String SUFFIX = "@critstore";

  /** A RocksDB store expects a number here, so it fails to open and quotes this line. */
  private static final String GUARD =
      "CritStore has offsets in this directory and was not closed. "
          + "Delete the directory to have RocksDB rebuild the state.\n";

  private final StateStoreContext context;
  private final String storeName;
  private final Path path;
  private final Path guard;
  private final boolean global;
  private boolean awaitsMigration;

  public CheckpointFile(StateStoreContext context, String storeName) {
    this.context = context;
    this.storeName = storeName;
    path = context.stateDir().toPath().resolve(".checkpoint");
    guard = RocksDbFiles.positionFile(context, storeName);
    global = Settings.isGlobal(context);
    awaitsMigration = KafkaVersion.STORES_KEEP_OFFSETS && Files.exists(path);
  }

  /** Whether a commit now would bring the file's offsets, which Streams deletes afterwards. */
  public boolean isBeingMigrated() {
    awaitsMigration = awaitsMigration && Files.exists(path);
    return awaitsMigration;
  }

  /** Registers the store with Streams before 4.3, so that it resumes from these offsets. */
  public void register(Map<TopicPartition, Long> offsets, Runnable registration)
      throws IOException {
    StateManager manager = TaskInternals.stateManager(context);
    if (manager == null) {
      registration.run();
      return;
    }
    Files.writeString(
        guard,
        GUARD,
        StandardOpenOption.CREATE,
        StandardOpenOption.TRUNCATE_EXISTING,
        StandardOpenOption.SYNC);
    rewrite(manager, offsets);
    if (global) {
      // The manager has read the file already, and restores the store as it registers.
      manager.updateChangelogOffsets(allAt(manager, null));
      manager.updateChangelogOffsets(known(offsets));
      registration.run();
    } else {
      registration.run();
      manager.updateChangelogOffsets(known(offsets));
    }
  }

  /** What Streams from 4.3 on would pass to {@code StateStore.commit} now. */
  public Map<TopicPartition, Long> currentOffsets() {
    StateManager manager = TaskInternals.stateManager(context);
    Map<TopicPartition, Long> offsets = manager == null ? Map.of() : ownOffsets(manager);
    if (!global && manager != null) {
      offsets.replaceAll((partition, next) -> next == 0 ? UNKNOWN_OFFSET : next - 1);
    }
    return offsets;
  }

  /** Called as the store closes, with the offsets that it has committed. */
  public void withdraw(Map<TopicPartition, Long> offsets) throws IOException {
    if (KafkaVersion.STORES_KEEP_OFFSETS
        && context.appConfigs().get(StreamsConfig.UPGRADE_FROM_CONFIG) == null) {
      return;
    }
    StateManager manager = TaskInternals.stateManager(context);
    if (manager == null) {
      return;
    }
    if (KafkaVersion.STORES_KEEP_OFFSETS) {
      // Before 4.3, a global store cannot start from an unknown offset.
      manager.updateChangelogOffsets(allAt(manager, global ? 0L : null));
    } else {
      rewrite(manager, offsets);
      Files.deleteIfExists(guard);
    }
  }

  /**
   * Moves the store's offsets to lines where no store will look. Its own lines say that the offset
   * is unknown: without any, an exactly-once task would delete its other stores as well.
   */
  private void rewrite(StateManager manager, Map<TopicPartition, Long> offsets) throws IOException {
    String topic = manager.changelogFor(storeName);
    OffsetCheckpoint file = new OffsetCheckpoint(path.toFile());
    Map<TopicPartition, Long> before = file.read();
    Map<TopicPartition, Long> lines = new HashMap<>(before);
    lines.keySet().removeIf(at -> at.topic().equals(topic) || at.topic().equals(topic + SUFFIX));
    if (!global) { // The global stores' manager refuses an unknown topic or offset.
      offsets.keySet().forEach(at -> lines.put(at, UNKNOWN_OFFSET));
      known(offsets)
          .forEach(
              (at, offset) ->
                  lines.put(new TopicPartition(at.topic() + SUFFIX, at.partition()), offset));
    }
    if (!lines.equals(before)) {
      file.write(lines);
    }
  }

  private Map<TopicPartition, Long> ownOffsets(StateManager manager) {
    String topic = manager.changelogFor(storeName);
    Map<TopicPartition, Long> offsets = new HashMap<>(manager.changelogOffsets());
    offsets.keySet().removeIf(partition -> !partition.topic().equals(topic));
    return offsets;
  }

  private Map<TopicPartition, @Nullable Long> allAt(StateManager manager, @Nullable Long offset) {
    Map<TopicPartition, @Nullable Long> offsets = new HashMap<>();
    ownOffsets(manager).keySet().forEach(partition -> offsets.put(partition, offset));
    return offsets;
  }

  private static Map<TopicPartition, Long> known(Map<TopicPartition, Long> offsets) {
    Map<TopicPartition, Long> known = new HashMap<>(offsets);
    known.values().removeIf(offset -> offset < 0);
    return known;
  }
}
