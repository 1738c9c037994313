package org.critstore;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.function.Supplier;
import org.critstore.engine.Uploads;
import org.critstore.guard.Place;
import org.critstore.layer.LargePut;
import org.critstore.layer.Layer;
import org.critstore.option.Limits;
import org.critstore.storage.StorageException;
import org.critstore.storage.version.ExtentWriter;

/** Puts a value that comes from a stream, whole or not at all. */
record StreamedPut(Transaction transaction, MutableIndex index) {
  /** For a key that is within its limit. */
  void put(byte[] key, InputStream value) throws IOException {
    index.guard.enter();
    int most = Limits.longestValue(index.options, key);
    Uploads uploads = transaction.uploads;
    if (uploads == null) {
      putNow(key, value, most);
    } else {
      putThrough(uploads, key, value, most);
    }
  }

  /** For a transaction that began as a concurrent one. */
  private void putThrough(Uploads uploads, byte[] key, InputStream value, int most)
      throws IOException {
    Place place = new Place(index.writer.name(), ByteBuffer.wrap(key.clone()));
    if (!index.guard.isConcurrent() && !uploads.knows(place, value)) {
      putNow(key, value, most);
      return;
    }
    Uploads.Upload upload = uploads.read(place, value, most);
    index.writeGuard.count(upload.heapBytes());
    if (!upload.isWhole()) {
      index.writeGuard.takeTurn();
    }
    byte[] kept = index.guard.keep(key);
    if (!upload.isShort()) {
      index.createIfAbsent();
    }
    if (upload.isShort() || !index.guard.isConcurrent()) {
      putUpload(kept, upload, most);
    } else {
      index.indexGuard.defer(
          kept,
          () -> {
            try {
              putNow(kept, upload.open(), most);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          });
    }
  }

  private void putUpload(byte[] key, Uploads.Upload upload, int most) throws IOException {
    try {
      putNow(key, upload.open(), most);
    } catch (StorageException e) {
      throw index.writeGuard.abort(e);
    }
  }

  private void putNow(byte[] key, InputStream value, int most) throws IOException {
    int held = index.mayStream() ? Math.min(most, Layer.STREAMED_LENGTH - 1) : most;
    byte[] start = value.readNBytes(held + 1);
    Limits.checkStreamed(start.length, most);
    if (start.length <= held) {
      index.put(key, start);
    } else {
      run(() -> index.top.planLargePut(key), start, value, most);
    }
  }

  /**
   * For a transaction that has the turn. The value is {@code start} and then {@code rest}, and may
   * have {@code most} bytes.
   */
  void run(Supplier<LargePut> plan, byte[] start, InputStream rest, int most) throws IOException {
    Savepoint before = transaction.savepoint();
    try {
      LargePut put = index.write(null, plan);
      index.createIfAbsent();
      write(put.storedKey(), put.head(), start, rest, most);
      index.add(put.bookkeeping());
      if (put.recoder() != null) {
        recode(put.storedKey(), put.recoder());
      }
    } catch (IOException | RuntimeException | Error e) {
      if (index.writeGuard.isOpen()) {
        before.rollback();
      }
      throw e;
    } finally {
      if (index.writeGuard.isOpen()) {
        before.release();
      }
    }
  }

  private void recode(byte[] key, LargePut.Recoder recoder) throws IOException {
    try (Snapshot written = transaction.snapshot()) {
      Index stored = written.withoutLayers(index.writer.name());
      try (InputStream better = recoder.recode(() -> Objects.requireNonNull(stored.stream(key)))) {
        if (better != null) {
          write(key, Layer.NO_BYTES, Layer.NO_BYTES, better, Index.MAX_VALUE_LENGTH);
        }
      }
    }
  }

  /** Reads between writes, so that a slow stream holds up no other call on the store. */
  private void write(byte[] key, byte[] head, byte[] start, InputStream rest, int most)
      throws IOException {
    ExtentWriter.Parts parts = index.write(null, index.writer::startValue);
    int room = Math.max(1, head.length + start.length); // The stream refuses a size of 0.
    PushbackInputStream stored = new PushbackInputStream(rest, room);
    stored.unread(start);
    stored.unread(head);
    byte[] part = readPart(stored);
    long length = (long) part.length - head.length;
    while (part.length > 0) {
      ByteBuffer read = ByteBuffer.wrap(part);
      part = readPart(stored);
      length += part.length;
      Limits.checkStreamed(length, most);
      index.add(
          part.length > 0
              ? () -> parts.add(read)
              : () -> index.writer.put(key, parts.add(read).finish()));
    }
  }

  private byte[] readPart(InputStream value) throws IOException {
    long writes = index.writeGuard.writes();
    byte[] part = value.readNBytes(Layer.STREAMED_LENGTH);
    if (index.writeGuard.writes() != writes) {
      throw new IllegalStateException("the stream of a value wrote to the transaction");
    }
    return part;
  }
}
