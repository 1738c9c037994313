package org.critstore.storage.page;

import java.nio.ByteBuffer;
import org.critstore.storage.MappingFaults;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreFile;

/** Reads checked copies of pages and pieces from a file, and writes pages with their checksums. */
public final class ChecksummedPages {

  /** Where mapped bytes are checked, as a checksum of the mapping itself could kill the JVM. */
  private static final ThreadLocal<ByteBuffer> COPY = ThreadLocal.withInitial(Page::allocate);

  private final StoreFile file;
  private final int firstPage;
  private final PageCheck check;

  /** The file starts with the page numbered {@code firstPage}. */
  public ChecksummedPages(StoreFile file, int firstPage, PageCheck check) {
    this.file = file;
    this.firstPage = firstPage;
    this.check = check;
  }

  public StoreFile file() {
    return file;
  }

  /** Reads the one page by a system call, which also reports an I/O error as what it is. */
  public ByteBuffer load(long ref) {
    int number = Page.number(ref);
    byte[] bytes = new byte[Page.SIZE];
    if (file.read(Page.position(number - firstPage), bytes, Page.SIZE) < Page.SIZE) {
      throw corrupt(ref, "the file ends before it");
    }
    ByteBuffer page = Page.wrap(bytes);
    if (!Page.isSealed(page, 0, number)) {
      throw corrupt(ref, "its checksum is wrong");
    }
    requireCurrent(page, 0, ref);
    if (!isWellFormed(page)) {
      throw corrupt(ref, "its layout is invalid");
    }
    return page;
  }

  /** Checks a copy from the mapping. If that fails, only {@link #load} can tell why. */
  boolean passes(ByteBuffer mapping, int base, long ref) {
    ByteBuffer copy = COPY.get();
    try {
      mapping.get(base, Page.bytes(copy), 0, Page.SIZE);
      if (Page.isSealed(copy, 0, Page.number(ref))
          && Page.hasStamp(copy, 0, ref)
          && isWellFormed(copy)) {
        return true;
      }
      MappingFaults.take();
      return false;
    } catch (InternalError fault) {
      return false;
    }
  }

  /** The same for a piece, whose copy the caller needs. */
  static boolean passes(ByteBuffer mapping, int from, Piece piece, byte[] into, int at) {
    try {
      mapping.get(from, into, at, piece.length());
      if (Page.checksum(into, at, piece.length()) == piece.checksum()) {
        return true;
      }
      MappingFaults.take();
      return false;
    } catch (InternalError fault) {
      return false;
    }
  }

  /** Reads a piece by a system call, and returns whether it is whole and its checksum is right. */
  public boolean load(Piece piece, byte[] into, int at) {
    int length = piece.length();
    byte[] bytes = at == 0 ? into : new byte[length];
    int read = file.read(piece.position() - Page.position(firstPage), bytes, length);
    if (bytes != into) {
      System.arraycopy(bytes, 0, into, at, length);
    }
    return read == length && Page.checksum(into, at, length) == piece.checksum();
  }

  public void writeValues(long position, byte[] bytes, int length) {
    file.write(position - Page.position(firstPage), bytes, length);
  }

  void requireCurrent(ByteBuffer page, int base, long ref) {
    if (!Page.hasStamp(page, base, ref)) {
      throw corrupt(ref, "it is not the version that was last written there");
    }
  }

  private boolean isWellFormed(ByteBuffer page) {
    try {
      int kind = Page.kind(page, 0);
      return kind == Page.CHAIN || kind == Page.SPACE_MAP || check.isWellFormed(page);
    } catch (IndexOutOfBoundsException e) {
      return false;
    }
  }

  /** Seals and writes {@code count} pages with consecutive numbers. */
  public void write(int first, byte[] pages, int count) {
    ByteBuffer buffer = Page.wrap(pages);
    for (int i = 0; i < count; i++) {
      Page.seal(buffer, i * Page.SIZE, first + i);
    }
    file.write(Page.position(first - firstPage), pages, count * Page.SIZE);
  }

  public StorageException corrupt(long ref, String problem) {
    return corrupt("page " + Integer.toUnsignedString(Page.number(ref)), problem);
  }

  public StorageException corrupt(String what, String problem) {
    String cause =
        MappingFaults.take() ? "the file was cut off before it, or the disk failed" : problem;
    file.noteDamage();
    return StorageException.corrupt(file.path(), what + " is damaged: " + cause);
  }
}
