package org.critstore.memtable;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.Page;

/**
 * Copies buffers that no longer change to the end of a scratch file, and gives each owner a mapping
 * of its copy to read in place of the heap. Readers may go on meanwhile, as both have the same
 * contents.
 */
final class OffHeap {
  private static final int WRITTEN_AT_ONCE = 64 << 10;

  /** Buffers share one mapping until they pass this size. A larger one stays on the heap. */
  private static final int MAX_BYTES = 1 << 30;

  private final StoreFile file;
  private final ByteBuffer pending = Page.wrap(new byte[WRITTEN_AT_ONCE]);
  private final List<Consumer<ByteBuffer>> waitingForMapping = new ArrayList<>();
  private long written;
  private long mapped;

  OffHeap(StoreFile file) {
    this.file = file;
    written = file.size();
    mapped = written;
  }

  void add(LongBuffer longs, Consumer<LongBuffer> owner) {
    if (start((long) longs.capacity() * Long.BYTES, copy -> owner.accept(copy.asLongBuffer()))) {
      for (int i = 0; i < longs.capacity(); i++) {
        makeRoom(Long.BYTES).putLong(longs.get(i));
      }
    }
  }

  void add(ByteBuffer bytes, Consumer<ByteBuffer> owner) {
    if (start(bytes.capacity(), owner)) {
      for (int at = 0; at < bytes.capacity(); at += WRITTEN_AT_ONCE) {
        int length = Math.min(WRITTEN_AT_ONCE, bytes.capacity() - at);
        makeRoom(length).put(bytes.slice(at, length));
      }
    }
  }

  private boolean start(long length, Consumer<ByteBuffer> owner) {
    if (length > MAX_BYTES) {
      return false;
    }
    if (unmappedBytes() >= MAX_BYTES) {
      finish();
    }
    int at = unmappedBytes();
    waitingForMapping.add(
        all -> owner.accept(all.slice(at, (int) length).order(ByteOrder.LITTLE_ENDIAN)));
    return true;
  }

  private int unmappedBytes() {
    return (int) (written + pending.position() - mapped);
  }

  private ByteBuffer makeRoom(int bytes) {
    if (pending.remaining() < bytes) {
      write();
    }
    return pending;
  }

  private void write() {
    file.write(written, Page.bytes(pending), pending.position());
    written += pending.position();
    pending.clear();
  }

  /** Gives back the room of the copies that were not handed out. */
  void abandon() {
    file.tryShorten(mapped);
  }

  /** Maps the copies so far, and hands them out. */
  void finish() {
    write();
    ByteBuffer all = file.map(mapped, unmappedBytes());
    mapped = written;
    waitingForMapping.forEach(owner -> owner.accept(all));
    waitingForMapping.clear();
  }
}
