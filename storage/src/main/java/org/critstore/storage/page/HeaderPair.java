package org.critstore.storage.page;

import java.nio.ByteBuffer;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreFile;
import org.jspecify.annotations.Nullable;

/**
 * The two copies of the header, each null if it is damaged. They are written and synced one after
 * the other: a crash spoils at most one, and at rest both are equal, so that damage to one cannot
 * bring back an older state.
 */
public final class HeaderPair {
  /** A header that is being written can read as damaged, but not this many times in a row. */
  public static final int MAX_READS = 5;

  private final @Nullable Header first;
  private final @Nullable Header second;
  private final WriterNote note;
  private final ByteBuffer notePage;

  private HeaderPair(ByteBuffer firstPage, ByteBuffer secondPage) {

    first = Header.decode(firstPage);
    second = Header.decode(secondPage);
    notePage = second == null ? firstPage : secondPage;
    note = WriterNote.decode(notePage);
  }

  /** At least one copy of the result is sound. */
  public static HeaderPair read(StoreFile file) {
    return decode(file, readPage(file, 0), readPage(file, 1));
  }

  /** Like {@link #read}, but refuses a store that this release would harm by writing. */
  static HeaderPair readForWriting(StoreFile file) {
    ByteBuffer first = readPage(file, 0);
    ByteBuffer second = readPage(file, 1);
    HeaderPair pair = decode(file, first, second);
    requireWritable(file, first);
    requireWritable(file, second);
    return pair;
  }

  private static HeaderPair decode(StoreFile file, ByteBuffer first, ByteBuffer second) {
    // A newer format may keep its checksum elsewhere.
    boolean bothNewer = Header.hasNewerVersion(first) && Header.hasNewerVersion(second);
    requireSupported(file, first, bothNewer);
    requireSupported(file, second, bothNewer);
    HeaderPair pair = new HeaderPair(first, second);
    if (pair.first == null && pair.second == null) {
      throw StorageException.corrupt(file.path(), whyUnreadable(file, first, second));
    }
    if (pair.first != null
        && pair.second != null
        && pair.first.storeId() != pair.second.storeId()) {
      throw StorageException.corrupt(
          file.path(),
          "pages 0 and 1 are headers of different stores; salvage can rescue the entries");
    }
    return pair;
  }

  private static void requireWritable(StoreFile file, ByteBuffer page) {
    String need = Header.isSealed(page) ? Header.unsupportedWriterNeed(page) : null;
    if (need != null) {
      throw newerFormat(file, need, "open it read-only, or with a newer CritStore");
    }
  }

  private static StorageException newerFormat(StoreFile file, String need, String wayOut) {
    return new StorageException(
        StorageException.Kind.UNSUPPORTED_FORMAT,
        file.path() + " has a newer format (" + need + "); " + wayOut);
  }

  static ByteBuffer readPage(StoreFile file, int number) {
    byte[] bytes = new byte[Page.SIZE];
    file.read(Page.position(number), bytes, Page.SIZE);
    return Page.wrap(bytes);
  }

  private static void requireSupported(StoreFile file, ByteBuffer page, boolean trusted) {
    String need = trusted || Header.isSealed(page) ? Header.unsupportedNeed(page) : null;
    if (need != null) {
      throw newerFormat(file, need, "open it with a newer CritStore");
    }
  }

  private static String whyUnreadable(StoreFile file, ByteBuffer first, ByteBuffer second) {
    if (file.size() == 0) {
      return "the file was emptied; put it back, or salvage the commits in its log";
    }
    if (!Header.hasMagic(first) && !Header.hasMagic(second)) {
      return "not a CritStore store: pages 0 and 1 hold no header";
    }
    return file.size() < Page.SIZE
        ? "the file is cut off at page 0, so pages 0 and 1, both headers, are lost"
        : "pages 0 and 1, both headers, are damaged; salvage can rescue the entries";
  }

  public @Nullable Header first() {
    return first;
  }

  public @Nullable Header second() {
    return second;
  }

  /** That of the second copy, if it is sound. */
  WriterNote note() {
    return note;
  }

  /** The copy that has the note. */
  byte[] notePage() {
    return Page.bytes(notePage);
  }

  public Header newest() {
    if (first != null && (second == null || first.sequence() >= second.sequence())) {
      return first;
    }
    if (second == null) {
      throw new IllegalStateException("no header is sound");
    }
    return second;
  }

  public boolean agree() {
    return first != null && first.equals(second);
  }

  /**
   * What a writer makes durable on opening. A first copy that is written again gets a new sequence,
   * or it would equal the second before it is durable.
   */
  Header settled() {
    return firstIsDurable() ? newest() : newest().withLog(newest().log());
  }

  /** The second copy is written only after the first was synced. */
  boolean firstIsDurable() {
    return second == null || agree();
  }
}
