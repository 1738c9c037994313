package org.critstore.storage.page;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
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
  private static final int MAX_READS = 10;

  private final StoreFile file;
  private final ByteBuffer firstPage;
  private final ByteBuffer secondPage;
  private final @Nullable Header first;
  private final @Nullable Header second;

  private HeaderPair(StoreFile file) {
    this.file = file;
    firstPage = readPage(file, 0);
    secondPage = readPage(file, 1);
    // A newer format may keep its checksum elsewhere.
    boolean bothNewer = Header.hasNewerVersion(firstPage) && Header.hasNewerVersion(secondPage);
    requireSupported(firstPage, bothNewer);
    requireSupported(secondPage, bothNewer);
    first = Header.decode(firstPage);
    second = Header.decode(secondPage);
    if (first == null && second == null) {
      throw StorageException.corrupt(file.path(), whyUnreadable());
    }
    if (first != null && second != null && first.storeId() != second.storeId()) {
      throw StorageException.corrupt(
          file.path(),
          "pages 0 and 1 are headers of different stores; salvage can rescue the entries");
    }
  }

  /** At least one copy of the result is sound. */
  public static HeaderPair read(StoreFile file) {
    return new HeaderPair(file);
  }

  /** Reads one copy, and again while it seems damaged: a writer may be in the middle of it. */
  static ByteBuffer readPage(StoreFile file, int number) {
    for (int read = 1; ; read++) {
      ByteBuffer page = Page.allocate();
      file.read(Page.position(number), Page.bytes(page), Page.SIZE);
      if (Header.isSealed(page) || read == MAX_READS) {
        return page;
      }
    }
  }

  private void requireSupported(ByteBuffer page, boolean trusted) {
    String need = trusted || Header.isSealed(page) ? Header.unsupportedNeed(page) : null;
    if (need != null) {
      throw newerFormat(need, "open it with a newer CritStore");
    }
  }

  /** Refuses a store that this release would harm by writing. */
  void requireWritable() {
    for (ByteBuffer page : List.of(firstPage, secondPage)) {
      String need = Header.isSealed(page) ? Header.unsupportedWriterNeed(page) : null;
      if (need != null) {
        throw newerFormat(need, "open it read-only, or with a newer CritStore");
      }
    }
  }

  private StorageException newerFormat(String need, String wayOut) {
    return new StorageException(
        StorageException.Kind.UNSUPPORTED_FORMAT,
        file.path() + " has a newer format (" + need + "); " + wayOut);
  }

  private String whyUnreadable() {
    if (file.size() == 0) {
      return "the file was emptied; put it back, or salvage the commits in its log";
    }
    if (!Header.hasMagic(firstPage) && !Header.hasMagic(secondPage)) {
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

  /** The copy whose {@link WriterNote} counts: the second, if it is sound. */
  ByteBuffer notePage() {
    return second == null ? firstPage : secondPage;
  }

  public Header newest() {
    if (first != null && (second == null || first.sequence() >= second.sequence())) {
      return first;
    }
    return Objects.requireNonNull(second);
  }

  public boolean agree() {
    return first != null && first.equals(second);
  }

  /**
   * What a writer makes durable on opening. A first copy that is written again gets a new sequence,
   * or it would equal the second before it is durable.
   */
  Header settled() {
    return firstIsDurable() ? newest() : newest().withLog(newest().log(), newest().lineage());
  }

  /** The second copy is written only after the first was synced. */
  boolean firstIsDurable() {
    return second == null || agree();
  }
}
