package org.critstore.storage.page;

import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Consumer;
import org.critstore.storage.MappingFaults;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.lock.StoreLocks;

/**
 * Tells whether another process may have reused pages that this one reads. Locks prevent that, but
 * can be lost. Whoever is about to reuse the pages changes the second header first, so whatever was
 * read while one word of it stays the same is sound. That word is read through the mapping.
 */
public final class HeaderWatch implements AutoCloseable {
  private static final ByteBuffer RELEASED = Page.wrap(new byte[Page.FIRST * Page.SIZE]);

  /** Not 0, which a read of a mapping that faults is likely to yield. */
  private static final long NO_WORD = 0x9E37_79B9_7F4A_7C15L;

  private final StoreFile file;
  private final int offset;

  /** Throws unless the second header, which may be damaged, allows reading on. */
  private final Consumer<ByteBuffer> test;

  private volatile ByteBuffer headers;

  /** The word of a header that has passed the test. */
  private volatile long harmless = NO_WORD;

  private HeaderWatch(StoreFile file, int offset, Consumer<ByteBuffer> test) {
    this.file = file;
    this.offset = offset;
    this.test = test;
    headers = file.map(0, Page.FIRST * Page.SIZE).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** For the writer, whose pages only a successor reuses. */
  static HeaderWatch ofClaim(StoreFile file, long claim) {
    HeaderWatch watch =
        new HeaderWatch(
            file,
            WriterNote.CLAIM,
            page -> {
              if (Header.isSealed(page) && page.getLong(WriterNote.CLAIM) != claim) {
                throw StorageException.takenOver(file.path());
              }
            });
    watch.harmless = claim;
    return watch;
  }

  /** For a reader of the checkpoint with this epoch. */
  public static HeaderWatch ofCheckpoint(StoreFile file, long epoch, StoreLocks.Pin pin) {
    HeaderWatch watch =
        new HeaderWatch(
            file,
            Header.CHECKSUM,
            page -> {
              if (!isKept(file, page, epoch, pin)) {
                throw new StorageException(
                    StorageException.Kind.LOCKED,
                    file.path()
                        + " was changed under this snapshot, which had no lock file to hold it by, or"
                        + " lost its lock; take a new snapshot");
              }
            });
    // The mapping of an overlay's lower file shows no writer, whose pages then look like damage.
    file.onDamage(() -> watch.harmless = NO_WORD);
    return watch;
  }

  private static boolean isKept(StoreFile file, ByteBuffer page, long epoch, StoreLocks.Pin pin) {
    Header header = Header.decode(page);
    if (header == null) {
      return pin.isVisible() || HeaderPair.read(file).newest().epoch() == epoch;
    }
    if (header.epoch() <= epoch) {
      return true;
    }
    return pin != StoreLocks.Pin.NONE && WriterNote.decode(page).keepsAny(epoch, epoch);
  }

  /** Throws if what this thread has read from the store so far may have been written over. */
  public void requireIntact() {
    VarHandle.acquireFence();
    if (headers.getLong(Page.SIZE + offset) != harmless) {
      examine();
    }
  }

  private void examine() {
    boolean faulted = MappingFaults.take();
    ByteBuffer page = HeaderPair.readPage(file, 1);
    // Before the fault, as a writer that no longer keeps the pages may also shorten the files.
    test.accept(page);
    if (Header.isSealed(page)) {
      harmless = page.getLong(offset);
    }
    if (faulted) {
      throw StorageException.corrupt(
          file.path(), 1, "the file was cut off before it, or the disk failed");
    }
  }

  /** Lets the garbage collector unmap the file. */
  @Override
  public void close() {
    headers = RELEASED;
  }
}
