package org.critstore.kafka.file;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The files of a RocksDB store that had the same name. Only the engine that ran last has current
 * files: the other's have missed deletions that the changelog may have dropped since. So each start
 * moves RocksDB's files aside, and if they are back at the next one, ours go too. Nothing is
 * deleted, as a store may have no other copy.
 */
public final class RocksDbFiles {
  private static final Logger LOG = LoggerFactory.getLogger(RocksDbFiles.class);

  /** In our directory, once RocksDB's files are gone. Release 1.0.0 left those in place. */
  private static final String MARKER = "no-rocksdb";

  private RocksDbFiles() {}

  /**
   * Returns whether CritStore has just taken over, so that its directory is empty. Refuses, and
   * changes nothing, if that would hide entries that no changelog can bring back.
   */
  public static boolean displace(
      StateStoreContext context, String name, Path theirs, Path ours, boolean hasChangelog)
      throws IOException {
    boolean tookOver = false;
    if (Files.isDirectory(theirs)) {
      tookOver =
          !Files.exists(ours) || Files.exists(ours.resolve(MARKER)) || !isNewer(ours, theirs);
      if (tookOver && !hasChangelog) {
        requireNoFiles(name, theirs);
        tookOver = false; // RocksDB wrote nothing, so ours are still the only copy.
      }
      if (tookOver && Files.exists(ours)) {
        moveAside(context, name, ours);
      }
      moveAside(context, name, theirs);
    }
    Files.deleteIfExists(positionFile(context, name));
    Files.createDirectories(ours);
    if (!Files.exists(ours.resolve(MARKER))) {
      Files.createFile(ours.resolve(MARKER));
    }
    return tookOver;
  }

  private static void requireNoFiles(String name, Path theirs) throws IOException {
    try (Stream<Path> files = Files.list(theirs)) {
      if (files.findAny().isPresent()) {
        throw new ProcessorStateException(
            "Store %s has no changelog, and its entries are in RocksDB's files in %s; keep the store on RocksDB, with a supplier from Kafka's Stores or with Materialized.withStoreType, or delete that directory to start without them"
                .formatted(name, theirs));
      }
    }
  }

  /** Every RocksDB store reads this file, if it exists, as it opens. */
  static Path positionFile(StateStoreContext context, String name) {
    return context.stateDir().toPath().resolve(name + ".position");
  }

  private static boolean isNewer(Path directory, Path other) throws IOException {
    return lastChange(directory) > lastChange(other);
  }

  private static long lastChange(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.mapToLong(file -> file.toFile().lastModified()).max().orElse(0);
    }
  }

  private static void moveAside(StateStoreContext context, String name, Path directory)
      throws IOException {
    Path aside = Files.createTempDirectory(context.stateDir().toPath(), name + "@replaced-");
    Files.move(directory, aside.resolve(directory.getFileName()));
    LOG.warn("Store {} has changed engines, so {} was moved to {}", name, directory, aside);
  }
}
