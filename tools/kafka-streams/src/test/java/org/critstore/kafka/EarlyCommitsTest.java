package org.critstore.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.kafka.Task.CHANGELOG;
import static org.critstore.kafka.Text.key;
import static org.critstore.kafka.Text.value;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.critstore.Options;
import org.critstore.kafka.file.CheckpointFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Stores that write much between two of Streams' commits. */
class EarlyCommitsTest {
  @TempDir Path directory;
  @TempDir Path crashed;

  /** Writes more than the heap holds from two threads, and prints how many entries were kept. */
  static final class PartitionsApp {
    private PartitionsApp() {}

    public static void main(String[] args) {
      CompletableFuture<Long> other = CompletableFuture.supplyAsync(() -> fill(args[0], "other"));
      System.out.println(fill(args[0], "main") + other.join());
    }

    private static long fill(String directory, String name) {
      Task task = new Task(Path.of(directory, name), Task.EXACTLY_ONCE);
      List<KeyValueStore<Bytes, byte[]>> partitions =
          IntStream.range(0, 30)
              .mapToObj(i -> task.open(CritStores.persistentKeyValueStore("partition" + i)))
              .toList();
      byte[] value = new byte[1000];
      for (KeyValueStore<Bytes, byte[]> partition : partitions) {
        for (int i = 0; i < 5000; i++) {
          partition.put(key("key" + i), value);
        }
      }
      return partitions.stream().mapToLong(KeyValueStore::approximateNumEntries).sum();
    }
  }

  @Test
  void partitionsThatStreamsNeverCommitsShareOneBudget() throws Exception {
    ProcessBuilder command =
        KafkaJars.NEWEST.withoutRocksDb(PartitionsApp.class, directory.toString());
    assertThat(new AppProcess(directory, command).output()).containsExactly("300000");
  }

  /** The store commits "a", writes "b", and is idle while another writes a great deal. */
  private KeyValueStore<Bytes, byte[]> crashAfterOthersWrote(Map<String, Object> configs)
      throws IOException {
    KeyValueStore<Bytes, byte[]> idle = new Task(directory.resolve("idle"), configs).open();
    KeyValueStore<Bytes, byte[]> busy = new Task(directory.resolve("busy"), configs).open();
    try {
      idle.put(key("a"), value("1"));
      idle.commit(Map.of(CHANGELOG, 41L));
      idle.put(key("b"), value("2"));
      busy.put(key("large"), new byte[(int) (Options.defaults().writeBufferBytes() / 16)]);
      assertThat(Text.drain(idle.all())).containsExactly("a=1", "b=2");
      assertThat(idle.readOnly(IsolationLevel.READ_COMMITTED).approximateNumEntries())
          .isEqualTo(configs.equals(Task.TRANSACTIONAL) ? 1 : 2);
      LiveFiles.copy(directory.resolve("idle"), crashed);
    } finally {
      idle.close();
      busy.close();
    }
    return new Task(crashed, configs).open();
  }

  private static void assertHolds(
      KeyValueStore<Bytes, byte[]> store, Long offset, String... entries) {
    try {
      assertThat(Text.drain(store.all())).containsExactly(entries);
      assertThat(store.committedOffset(CHANGELOG)).isEqualTo(offset);
    } finally {
      store.close();
    }
  }

  @Test
  void atLeastOnceTheEntriesGetAheadOfTheOffsets() throws IOException {
    assertHolds(crashAfterOthersWrote(Task.AT_LEAST_ONCE), 41L, "a=1", "b=2");
  }

  @Test
  void aTransactionalStoreStaysAtItsLastCommit() throws IOException {
    assertHolds(crashAfterOthersWrote(Task.TRANSACTIONAL), 41L, "a=1");
  }

  @Test
  void anyOtherExactlyOnceStoreIsStillRebuilt() throws IOException {
    assertHolds(crashAfterOthersWrote(Task.EXACTLY_ONCE), CheckpointFile.UNKNOWN_OFFSET);
  }
}
