package org.critstore.backup;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.agrona.CloseHelper;
import org.critstore.engine.BackupSource;
import org.critstore.engine.Engine;
import org.critstore.engine.StoreBuilder;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.engine.state.State;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.Disk;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.lock.StoreLocks;
import org.jspecify.annotations.Nullable;

/**
 * A directory with the backups of one store. A file in it never changes, and appears whole or not
 * at all. A piece is durable before the list names it, and is deleted only once the list durably
 * does not.
 */
public final class BackupDirectory {
  private static final Pattern PIECE = Pattern.compile("(\\d{6,18})\\.(whole|increment|unchanged)");

  private final EngineSettings settings;
  private final Path path;
  private final StoreDirectory files;

  public BackupDirectory(EngineSettings settings, Path path) {
    this.settings = settings;
    Path list = path.resolve(BackupList.FILE_NAME);
    if ((!settings.disk().exists(list) || Files.isDirectory(list))
        && pieces(settings, path).isEmpty()) {
      throw noBackups(path);
    }
    files = StoreDirectory.of(settings.disk(), list);
    this.path = files.paths().directory();
  }

  private BackupDirectory(EngineSettings settings, StoreDirectory files) {
    this.settings = settings;
    this.files = files;
    path = files.paths().directory();
  }

  private static StorageException noBackups(Path path) {
    return new StorageException(StorageException.Kind.NOT_FOUND, "there are no backups in " + path);
  }

  private static List<Path> pieces(EngineSettings settings, Path directory) {
    try {
      return settings.disk().list(directory).stream().filter(file -> numberOf(file) > 0).toList();
    } catch (IOException e) {
      throw StorageException.io("list", directory, e);
    }
  }

  /** 0 unless it is named as a piece. */
  private static long numberOf(Path file) {
    Matcher name = PIECE.matcher(String.valueOf(file.getFileName()));
    return name.matches() ? Long.parseLong(name.group(1)) : 0;
  }

  /**
   * Null if nothing has been written. A crash may leave the piece after the last, and no later one.
   */
  private @Nullable BackupList tryReadList() {
    List<Path> found = pieces(settings, path);
    try (StoreFile file = files.openIfPresent(files.paths().data())) {
      BackupList list = file == null ? null : BackupList.read(file);
      Listed last = list == null ? null : list.last();
      long most = list == null ? 0 : last == null ? 1 : last.number() + 1;
      for (Path piece : found) {
        if (numberOf(piece) > most) {
          throw StorageException.corrupt(
              files.paths().data(),
              "this list of backups "
                  + (list == null
                      ? "is missing"
                      : "is out of date, and lacks " + piece.getFileName()));
        }
      }
      return list;
    }
  }

  private BackupList readList() {
    BackupList list = tryReadList();
    if (list == null || list.backups().isEmpty()) {
      throw noBackups(path);
    }
    return list;
  }

  /** Readers take no lock, so they start again if a pruning has deleted what they were to read. */
  private <T> T withList(Function<BackupList, T> action) {
    while (true) {
      BackupList list = readList();
      try {
        return action.apply(list);
      } catch (StorageException e) {
        if (e.kind() != StorageException.Kind.CORRUPT || list.equals(readList())) {
          throw e;
        }
      }
    }
  }

  /** The oldest first. */
  public List<Listed> list() {
    return readList().backups();
  }

  private PieceReader open(BackupList list, Listed backup) {
    Path name = path.resolve(backup.fileName());
    StoreFile file = files.openIfPresent(name);
    if (file == null) {
      throw StorageException.corrupt(
          name, "the backup of commit " + backup.commit() + " is missing");
    }
    return new PieceReader(file, list.storeId(), backup);
  }

  private void read(BackupList list, int position, EntrySink sink) {
    List<PieceReader> pieces = new ArrayList<>();
    try {
      for (Listed backup : list.chainOf(position)) {
        if (backup.kind() == Listed.Kind.UNCHANGED) {
          open(list, backup).close();
        } else if (pieces.size() < PieceChain.MAX_LENGTH) {
          pieces.add(open(list, backup));
        }
      }
      new PieceChain(pieces, sink).copy();
    } finally {
      CloseHelper.quietCloseAll(pieces);
    }
  }

  /** Reads every piece, and puts together each backup that no later one builds on. */
  public void verify() {
    withList(this::verify);
  }

  private BackupList verify(BackupList list) {
    EntrySink nowhere =
        new EntrySink() {
          @Override
          public void startIndex(byte[] name, byte[] properties, long entries) {}

          @Override
          public void add(byte[] key, InputStream value) {}
        };
    for (int next = 1; next <= list.backups().size(); next++) {
      if (next == list.backups().size() || list.backups().get(next).kind() == Listed.Kind.WHOLE) {
        read(list, next - 1, nowhere);
      }
    }
    return list;
  }

  /** Makes a new store of the last backup of a commit, or of the last of all. */
  public Listed restore(Path target, OptionalLong commit) {
    return withList(list -> restore(list, target, commit));
  }

  private Listed restore(BackupList list, Path target, OptionalLong commit) {
    int position =
        commit.isEmpty()
            ? list.backups().size() - 1
            : list.backups().stream().map(Listed::commit).toList().lastIndexOf(commit.getAsLong());
    if (position < 0) {
      throw new StorageException(
          StorageException.Kind.NOT_FOUND,
          "there is no backup of commit " + commit.getAsLong() + " in " + path);
    }
    Listed backup = list.backups().get(position);
    StoreBuilder.createAt(
        settings,
        target,
        path.resolve(backup.fileName()),
        backup.commit(),
        session -> read(list, position, new StoreSink(session)));
    return backup;
  }

  public static Listed add(Engine engine, Path directory) {
    Disk disk = engine.settings().disk();
    try {
      disk.createDirectory(directory);
    } catch (IOException e) {
      throw StorageException.io("create the directory", directory, e);
    }
    BackupDirectory backups =
        new BackupDirectory(
            engine.settings(), StoreDirectory.of(disk, directory.resolve(BackupList.FILE_NAME)));
    StoreLocks locks = backups.lock();
    try (locks) {
      return engine.withBackupSource(backups::add);
    }
  }

  private StoreLocks lock() {
    try {
      return files.lock(true);
    } catch (StorageException e) {
      throw e.kind() != StorageException.Kind.LOCKED
          ? e
          : new StorageException(
              e.kind(), path + " is locked by another backup; try again when that is done", e);
    }
  }

  private Listed add(BackupSource source) {
    BackupList list = tryReadList();
    if (list == null || list.backups().isEmpty()) {
      list = new BackupList(source.header().storeId(), List.of());
      install(list, source.path());
    } else if (list.storeId() != source.header().storeId() || list.isFull()) {
      throw new IllegalArgumentException(
          path
              + (list.isFull()
                  ? " has too many backups; keep fewer"
                  : " has the backups of another store than "
                      + source.path()
                      + "; name a new directory"));
    }
    Listed added = write(source, list);
    List<Listed> all = new ArrayList<>(list.backups());
    all.add(added);
    install(new BackupList(list.storeId(), all), path.resolve(added.fileName()));
    return added;
  }

  private Listed write(BackupSource source, BackupList list) {
    State state = source.state();
    Listed last = list.last();
    long shared = last == null ? Increment.NONE_KNOWN : Increment.sharedEpoch(source, last, path);
    List<Listed> chain = last == null ? List.of() : list.chainOf(list.backups().size() - 1);
    chain.forEach(backup -> open(list, backup).close());
    long number = last == null ? 1 : last.number() + 1;
    long now = System.currentTimeMillis();
    if (last != null && shared != Increment.NONE_KNOWN && last.commit() == state.commit()) {
      Listed same =
          new Listed(
              number, Listed.Kind.UNCHANGED, 0, last.commit(), now, 0, last.run(), last.epoch());
      return writePiece(list, same, source.path(), out -> {});
    }
    boolean isLong =
        chain.stream().filter(backup -> backup.kind() != Listed.Kind.UNCHANGED).count()
            >= PieceChain.MAX_LENGTH;
    // A reader's own pages, and those of a checkpoint that is not yet durable, do not count.
    long epoch = Math.min(state.version().epoch(), source.header().epoch());
    Listed next =
        new Listed(
            number,
            Listed.Kind.WHOLE,
            0,
            state.commit(),
            now,
            0,
            source.header().lineage().lastId(),
            epoch);
    return writePiece(
        list,
        next,
        source.path(),
        out ->
            source
                .confirming()
                .accept(() -> Increment.write(state, isLong ? Increment.NONE_KNOWN : shared, out)));
  }

  /** The new file gets the access rights of the model. */
  private Listed writePiece(
      BackupList list, Listed backup, Path model, Consumer<PieceWriter> fill) {
    Listed written =
        writePartial(
            model,
            file -> {
              PieceWriter out = new PieceWriter(file, list.storeId());
              fill.accept(out);
              return backup.withPiece(
                  out.keepsAny() ? Listed.Kind.INCREMENT : backup.kind(), out.id, out.finish());
            });
    files.installPartial(path.resolve(written.fileName()));
    files.sync();
    return written;
  }

  private <T> T writePartial(Path model, Function<StoreFile, T> fill) {
    try (StoreFile file = files.create(files.paths().partial(), model)) {
      return fill.apply(file);
    } catch (RuntimeException | Error e) {
      files.deleteQuietly(files.paths().partial());
      throw e;
    }
  }

  /** Replaces the list, and then deletes the pieces that it lacks. */
  private void install(BackupList list, Path model) {
    byte[] bytes = list.toBytes();
    writePartial(
        model,
        file -> {
          file.write(0, bytes, bytes.length);
          file.sync();
          return true;
        });
    files.installPartial(files.paths().data());
    files.sync();
    deleteUnlisted(list);
  }

  private void deleteUnlisted(BackupList list) {
    Set<Path> listed =
        list.backups().stream()
            .map(backup -> path.resolve(backup.fileName()))
            .collect(Collectors.toSet());
    pieces(settings, path).stream().filter(piece -> !listed.contains(piece)).forEach(files::delete);
  }

  /**
   * Deletes all but the last so many backups, at least one. The oldest that stays becomes whole.
   */
  public void keepLast(int count) {
    StoreLocks locks = lock();
    try (locks) {
      BackupList list = readList();
      int first = list.backups().size() - count;
      if (first <= 0) {
        return;
      }
      List<Listed> kept = new ArrayList<>(list.backups().subList(first, list.backups().size()));
      Listed oldest = kept.get(0);
      if (oldest.kind() == Listed.Kind.WHOLE) {
        try (PieceReader piece = open(list, oldest)) {
          piece.finish(); // No sound backup gives way to a damaged one.
        }
      } else {
        kept.set(
            0,
            writePiece(
                list,
                oldest.withPiece(Listed.Kind.WHOLE, 0, 0),
                path.resolve(oldest.fileName()),
                out -> read(list, first, out)));
      }
      install(new BackupList(list.storeId(), kept), path.resolve(kept.get(0).fileName()));
    }
  }
}
