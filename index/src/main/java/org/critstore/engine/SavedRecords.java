package org.critstore.engine;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.agrona.CloseHelper;
import org.critstore.memtable.Redo;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.Page;
import org.jspecify.annotations.Nullable;

/** The spilled records that {@link Marks} may need again, by position, in a scratch file. */
final class SavedRecords {
  private final WriteSession.Host host;
  private final List<Saved> records = new ArrayList<>();
  private @Nullable StoreFile file;
  private long fileLength;

  /** A record's operations count from its start to that of the next, which a rollback sets back. */
  private record Saved(long start, long filePosition, int size, int checksum) {}

  /** Some operations of a saved record. */
  @FunctionalInterface
  interface Part {
    void restoreTo(Redo empty, boolean mayGrowStore);
  }

  SavedRecords(WriteSession.Host host) {
    this.host = host;
  }

  /** Returns false if there is no temporary directory, or no room in it. */
  boolean tryAdd(long start, Redo redo) {
    try {
      host.directory().requireScratchRoom(redo.size());
      file = file != null ? file : host.directory().createScratch();
      file.write(fileLength, redo.record(), redo.size());
    } catch (StorageException noScratch) {
      return false; // Stops serve as well, and take room in the store.
    }
    records.add(
        new Saved(start, fileLength, redo.size(), Page.checksum(redo.record(), 0, redo.size())));
    fileLength += redo.size();
    return true;
  }

  /** Forgets all from one position on, and returns the operations from there to another. */
  List<Part> takeBack(long from, long to) {
    List<Part> parts = new ArrayList<>();
    long end = to;
    for (int i = records.size() - 1; i >= 0 && end > from; i--) {
      Saved saved = records.get(i);
      if (saved.start() < end) {
        int first = Redo.START + (int) Math.max(from - saved.start(), 0);
        int last = Redo.START + (int) (end - saved.start());
        parts.add((redo, grows) -> redo.restore(read(saved), first, last, grows));
        end = saved.start();
      }
    }
    while (!records.isEmpty() && records.get(records.size() - 1).start() >= from) {
      records.remove(records.size() - 1);
    }
    Collections.reverse(parts);
    return parts;
  }

  private byte[] read(Saved saved) {
    StoreFile source = Objects.requireNonNull(file);
    byte[] record = new byte[saved.size()];
    source.read(saved.filePosition(), record, record.length);
    if (Page.checksum(record, 0, record.length) != saved.checksum()) {
      throw new StorageException(
          StorageException.Kind.IO, "the temporary file of a transaction's savepoints is damaged");
    }
    return record;
  }

  /** Forgets all records, and gives their room back. */
  void clear() {
    CloseHelper.quietClose(file);
    file = null;
    fileLength = 0;
    records.clear();
  }
}
