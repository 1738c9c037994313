package org.critstore.storage.page;

import java.util.ArrayList;
import java.util.List;
import org.agrona.CloseHelper;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.lock.StoreLocks;
import org.critstore.storage.page.WriterNote.Epochs;

/**
 * Writes the headers of a data file, each with its {@link WriterNote}: the claim that fences off an
 * earlier writer, and the checkpoints that are kept for readers. A checkpoint leaves that list
 * before any of its pages is reused, so a reader whose pin was lost can tell.
 *
 * <p>One thread at a time writes; any may call {@link #keepsAny}.
 */
public final class HeaderWriter implements AutoCloseable {
  private final StoreFile file;
  private final StoreLocks locks;
  private final HeaderPair found;

  /** What the second copy holds, or will hold once the file is claimed. */
  private volatile Header header;

  private volatile WriterNote note;

  /** The count of changes at which the claim is all that differs from the files as found. */
  private volatile long untouchedAt = -1;

  /** Reads the headers for the holder of the writer's lock, before the file is mapped. */
  public HeaderWriter(StoreFile file, StoreLocks locks) {
    this.file = file;
    this.locks = locks;
    found = HeaderPair.read(file);
    found.requireWritable();
    header = found.settled();
    Header second = found.second();
    List<Epochs> kept =
        second != null
            ? stillPinned(
                WriterNote.decode(found.notePage()).kept(), second.epoch(), header.epoch())
            : stillPinned(List.of(), 0, header.epoch());
    note = new WriterNote(file.fence().claim(), kept);
    long length = Page.position(header.pageCount());
    if (!file.mayChangeWhileMapped() && !header.log().isNeeded() && file.size() > length) {
      file.tryShorten(length); // The last writer could not.
    }
  }

  /** For a file that is not yet in its place, where a crash harms nothing. Does not sync. */
  public static void writeUnsynced(StoreFile file, Header header) {
    WriterNote note = new WriterNote(file.fence().claim(), List.of());
    writeCopy(file, 0, header, note);
    writeCopy(file, 1, header, note);
  }

  /** The newest header. */
  public Header header() {
    return header;
  }

  /**
   * Claims the file, and makes the newest header durable in both copies, never risking the only
   * durable one. After the death of a writer or a failed sync, the cache may show a copy that the
   * disk lacks. Call this before reading the log or changing any file.
   *
   * @return what guards the writer's own snapshots against a successor
   */
  public HeaderWatch claim() {
    if (!found.firstIsDurable()) {
      syncCopy(0, header, note);
    }
    syncCopy(1, header, note);
    untouchedAt = found.firstIsDurable() ? file.fence().changes() : -1;
    return watchClaim();
  }

  /** In place of {@link #claim}, for a file that this writer has built and just put in place. */
  public HeaderWatch confirmClaim() {
    if (WriterNote.decode(found.notePage()).claim() != note.claim()) {
      throw StorageException.takenOver(file.path());
    }
    return watchClaim();
  }

  private HeaderWatch watchClaim() {
    HeaderWatch watch = HeaderWatch.ofClaim(file, note.claim());
    file.fence().setClaimTest(watch::requireIntact);
    return watch;
  }

  /** Makes the header durable in both copies. */
  public void write(Header next) {
    syncCopy(0, next, note);
    // A reader that pins an earlier checkpoint from now on sees the first copy, and lets go.
    List<Epochs> kept = stillPinned(note.kept(), header.epoch(), next.epoch());
    WriterNote nextNote = new WriterNote(note.claim(), kept);
    syncCopy(1, next, nextNote);
    header = next;
    note = nextNote;
  }

  /** Takes the checkpoints whose readers have left off the list, without a new checkpoint. */
  public void dropUnpinned() {
    List<Epochs> kept = stillPinned(note.kept(), header.epoch(), header.epoch());
    if (!kept.equals(note.kept())) {
      WriterNote shorter = new WriterNote(note.claim(), kept);
      syncCopy(1, header, shorter);
      note = shorter;
    }
  }

  /** Those of the ranges, and of the epochs from one checkpoint up to the next, that are pinned. */
  private List<Epochs> stillPinned(List<Epochs> earlier, long epoch, long nextEpoch) {
    List<Epochs> kept = new ArrayList<>(earlier);
    kept.add(new Epochs(epoch, nextEpoch - 1));
    kept.removeIf(
        range ->
            range.first() < 0
                || range.first() > range.last()
                || range.last() >= nextEpoch
                || !locks.isPinned(range.first(), range.last()));
    while (kept.size() > WriterNote.MAX_RANGES) {
      Epochs oldest = kept.remove(0);
      kept.set(0, new Epochs(oldest.first(), kept.get(0).last()));
    }
    return kept;
  }

  private void syncCopy(int number, Header content, WriterNote itsNote) {
    writeCopy(file, number, content, itsNote);
    file.sync();
  }

  private static void writeCopy(StoreFile file, int number, Header header, WriterNote note) {
    file.write(Page.position(number), header.encode(note), Page.SIZE);
  }

  /**
   * Whether the pages of a superseded checkpoint with one of these epochs must stay as they are.
   * The answer changes only when a header is written.
   */
  public boolean keepsAny(long firstEpoch, long lastEpoch) {
    return note.keepsAny(firstEpoch, lastEpoch);
  }

  /**
   * Takes the claim back if nothing else has changed, so that an open that is refused leaves the
   * files as they were. A claim that stays does no harm, so this needs no sync and may fail.
   */
  @Override
  public void close() {
    if (file.fence().changes() == untouchedAt) {
      byte[] asFound = Page.bytes(found.notePage());
      CloseHelper.quietClose(() -> file.write(Page.position(1), asFound, Page.SIZE));
    }
  }
}
