package org.critstore.salvage;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.critstore.engine.IndexWriter;
import org.critstore.engine.StoreBuilder;
import org.critstore.engine.WriteSession;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.legacy.ranks.RankedRemovals;
import org.critstore.memtable.Redo;
import org.critstore.memtable.RedoReader;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.ValueRef;
import org.critstore.storage.version.DamagedFile;
import org.critstore.storage.version.Pager;
import org.critstore.storage.version.Values;
import org.critstore.tree.KeyInterval;
import org.critstore.tree.check.FoundLeaf;
import org.critstore.tree.check.SalvageWalk;
import org.critstore.tree.write.BulkBuilder;
import org.critstore.wal.LogSalvage;

/**
 * Copies what is sound of a checkpoint into a new store, and replays what is sound of the log
 * there. An entry is certain only if a header leads to it and the log has no gap; all else is
 * flagged.
 */
public final class Salvager {
  private final DamagedFile file;
  private final SalvageSource source;
  private final WriteSession target;
  private final Map<String, Flags> flagsByName = new HashMap<>();
  private long commits;

  /** Whether commits may be missing, and so anything may be out of date. */
  private boolean behind;

  /** Where entries of an index are missing, and where they may be wrong in any way. */
  private record Flags(KeyIntervals lost, KeyIntervals doubtful) {
    Flags() {
      this(new KeyIntervals(), new KeyIntervals());
    }
  }

  /** One index of the new store. */
  public record Rescued(
      String name, long entries, List<KeyInterval> lost, List<KeyInterval> doubtful) {}

  /** {@code namesInDoubt} says that indexes may be missing, or may have been dropped. */
  public record Result(
      List<Rescued> indexes, boolean namesInDoubt, LogSalvage.State log, long commits) {}

  private Salvager(DamagedFile file, WriteSession target) {
    this.file = file;
    source = new SalvageSource(file);
    this.target = target;
  }

  public static Result run(Path from, Path to, EngineSettings settings) {
    StoreDirectory directory = StoreDirectory.ofExisting(settings.disk(), from);
    List<Result> result = new ArrayList<>();
    try (DamagedFile file = DamagedFile.open(settings.pages(directory))) {
      StoreBuilder.createAt(
          settings,
          to,
          directory.paths().data(),
          0,
          session -> result.add(new Salvager(file, session).fill(directory)));
    }
    return result.get(0);
  }

  private Result fill(StoreDirectory directory) {
    source.findIndexes().forEach(this::copyIndex);
    Header header = file.header();
    LogSalvage.State log = LogSalvage.run(directory, header, new LogReplay());
    behind |= header != null && header.commit() + commits < header.log().mustReach();
    if (behind && log == LogSalvage.State.SOUND) {
      log = LogSalvage.State.DAMAGED;
    }
    behind = log == LogSalvage.State.DAMAGED || log == LogSalvage.State.MISSING;
    List<Rescued> indexes = target.names().stream().map(this::rescued).toList();
    if (header == null && indexes.isEmpty()) {
      throw file.nothingToRescue();
    }
    file.requireUnchanged();
    return new Result(indexes, behind || source.catalogGaps.start() != null, log, commits);
  }

  private Rescued rescued(String name) {
    Flags flags = flagsOf(name);
    return Mending.finish(target.handle(name), flags.lost(), flags.doubtful());
  }

  private Flags flagsOf(String name) {
    // An index that the log is the first to name may have been in a lost part of the catalog.
    boolean unlisted =
        !flagsByName.containsKey(name)
            && source.catalogGaps.contains(name.getBytes(StandardCharsets.UTF_8));
    Flags flags = flagsByName.computeIfAbsent(name, absent -> new Flags());
    if (behind || unlisted) {
      flags.doubtful().add(KeyInterval.ALL);
    }
    return flags;
  }

  private void copyIndex(byte[] nameBytes, SalvageSource.Found found) {
    String name = new String(nameBytes, StandardCharsets.UTF_8);
    Flags flags = new Flags();
    flagsByName.put(name, flags);
    IndexWriter index = target.index(name);
    index.setProperties(found.properties());
    IndexCopy copy = new IndexCopy(found.id(), index.startBulk(), flags);
    if (found.descriptor() == null) {
      copy.cutOff(KeyInterval.ALL);
      flags.doubtful().add(KeyInterval.ALL);
    } else {
      source.walk.walk(found.descriptor(), copy);
    }
    index.finishBulk(copy.builder);
  }

  private final class IndexCopy implements SalvageWalk.Visitor {
    private final int id;
    private final BulkBuilder builder;
    private final Flags flags;
    private long copied;

    IndexCopy(int id, BulkBuilder builder, Flags flags) {
      this.id = id;
      this.builder = builder;
      this.flags = flags;
    }

    @Override
    public void entry(FoundLeaf leaf, int slot, byte[] key) {
      if (leaf.copyTo(builder, slot, key)) {
        copied++;
      } else {
        lost(KeyInterval.around(key));
      }
    }

    @Override
    public void lost(KeyInterval span) {
      flags.lost().add(span);
    }

    @Override
    public void cutOff(KeyInterval span) {
      long before = copied;
      source
          .looseLeaves()
          .forEach(
              id, span, (leaf, slot, key) -> copied += leaf.copyTo(builder, slot, key) ? 1 : 0);
      (copied == before ? flags.lost() : flags.doubtful()).add(span);
    }
  }

  private final class LogReplay implements LogSalvage.Sink {
    private final Pager values = file.pager().ofLog();

    private void put(IndexWriter index, byte[] key, ValueRef ref) {
      if (!DamagedFile.canRead(() -> Values.verify(values, ref))) {
        index.remove(key);
        flagsOf(index.name()).lost().add(KeyInterval.around(key));
      } else {
        index.put(key, Values.open(values, ref));
      }
    }

    @Override
    public void commit(ByteBuffer payload) {

      if (apply(new RedoReader(payload))) {
        commits++;
      } else {
        gap();
      }
    }

    @Override
    public void gap() {
      behind = true;
    }

    /** Returns false at an invalid operation. */
    private boolean apply(RedoReader in) {
      IndexWriter index = null;
      for (int operation = in.next(); operation != RedoReader.END; operation = in.next()) {
        if (operation == Redo.SELECT) {
          String name = in.name();
          index = name == null ? null : target.index(name);
        }
        if (index == null || !apply(operation, in, index)) {
          return false;
        }
      }
      return true;
    }

    private boolean apply(int operation, RedoReader in, IndexWriter index) {
      switch (operation) {
        case Redo.PUT -> index.put(in.key(), in.value());
        case Redo.PUT_REF -> put(index, in.key(), in.ref());
        case Redo.REMOVE -> index.remove(in.key());
        case Redo.REMOVE_RANGE -> index.removeRange(in.key(), in.upperBound());
        case Redo.SET_PROPERTIES -> index.setProperties(in.key());
        case Redo.DROP -> {
          index.drop();
          flagsByName.put(index.name(), new Flags());
        }
        case Redo.REMOVE_RANKS -> {
          return removeRanks(index, in.rank(), removable(index, in.rank(), in.count()));
        }
        default -> {
          return operation == Redo.SELECT;
        }
      }
      return true;
    }

    private boolean removeRanks(IndexWriter index, long rank, long count) {
      KeyInterval keys = count == 0 ? null : RankedRemovals.keys(index, rank, count);
      if (keys != null) {
        index.clearRange(keys.from(), keys.to());
      }
      return count == 0 || keys != null;
    }

    /** Release 1.0.0 logs a run by rank, and ranks are right only below the first flagged key. */
    private long removable(IndexWriter index, long rank, long count) {
      Flags flags = flagsOf(index.name());
      byte[] firstFlagged =
          Stream.of(flags.lost().start(), flags.doubtful().start())
              .filter(Objects::nonNull)
              .min(Arrays::compareUnsigned)
              .orElse(null);
      long certain = firstFlagged == null ? count : index.rank(firstFlagged) - rank;
      if (firstFlagged != null && certain < count) {
        flags.doubtful().add(new KeyInterval(firstFlagged, null));
      }
      return Math.max(0, Math.min(count, certain));
    }
  }
}
