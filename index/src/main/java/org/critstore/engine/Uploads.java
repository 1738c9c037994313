package org.critstore.engine;

import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.CRC32C;
import org.agrona.CloseHelper;
import org.critstore.layer.Layer;
import org.critstore.option.Limits;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreDirectory;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.PartStream;
import org.critstore.storage.page.Piece;
import org.jspecify.annotations.Nullable;

/**
 * The streams that a concurrent transaction has read values from, into memory or a scratch file. A
 * stream can be read only once, so these also serve the transaction's later attempts. For one
 * thread at a time, but any may close it.
 */
public final class Uploads implements AutoCloseable {
  private Map<InputStream, Upload> earlier = Collections.emptyMap();

  /** Null until this attempt reads a stream. */
  private @Nullable Map<InputStream, Upload> current;

  private long fileLength;

  /** The places that got a value with bytes, in any attempt and in an earlier one. */
  private final Set<Object> filled = new HashSet<>(0);

  private Set<Object> filledEarlier = Set.of();

  private final Scratch scratch;

  /** Refers to no stream, as a stream may lead to its transaction and hide that it was dropped. */
  private static final class Scratch {
    private final StoreDirectory directory;
    private @Nullable StoreFile file;
    private boolean closed;

    Scratch(StoreDirectory directory) {
      this.directory = directory;
    }

    synchronized StoreFile file() {
      if (closed) {
        throw new IllegalStateException("the transaction is closed");
      }
      file = file != null ? file : directory.createScratch();
      return file;
    }

    synchronized void close() {
      closed = true;
      CloseHelper.quietClose(file);
    }
  }

  public Uploads(Engine engine) {
    scratch = new Scratch(engine.directory);
  }

  /** A value: a part in the scratch file, then one in memory, then what the stream still has. */
  public final class Upload {
    private final InputStream source;
    private final long position = fileLength;
    private final CRC32C checksum = new CRC32C();
    private int inFile;
    private byte[] tail;

    /** Why it was not read to its end. What is left of the stream is no value. */
    private @Nullable Exception failure;

    private Upload(InputStream source, byte[] start) {
      this.source = source;
      tail = start;
    }

    /** False if the scratch file had no room for all of it. */
    public boolean isWhole() {
      return tail.length < Layer.STREAMED_LENGTH;
    }

    /** Whether it is whole, and in memory. */
    public boolean isShort() {
      return inFile == 0 && isWhole();
    }

    public int heapBytes() {
      return tail.length;
    }

    /**
     * Returns false, having changed nothing, if there is no temporary directory or no room in it.
     */
    private boolean tryMoveTailToFile() {
      try {
        scratch.directory.requireScratchRoom(tail.length);
        scratch.file().write(fileLength, tail, tail.length);
      } catch (StorageException noScratch) {
        return false;
      }
      checksum.update(tail);
      fileLength += tail.length;
      inFile += tail.length;
      return true;
    }

    /** Only a whole one can be read twice. */
    public InputStream open() {
      InputStream rest = new ByteArrayInputStream(tail);
      // Not the source itself, which a SequenceInputStream would close.
      InputStream unread =
          new FilterInputStream(isWhole() ? InputStream.nullInputStream() : source) {
            @Override
            public void close() {}
          };
      return new SequenceInputStream(Collections.enumeration(List.of(openFile(), rest, unread)));
    }

    private InputStream openFile() {
      CRC32C found = new CRC32C();
      return new PartStream(inFile) {
        @Override
        protected ByteBuffer nextPart(int remaining, int unwanted) {
          byte[] part = new byte[Math.min(remaining, Piece.MAX_LENGTH)];
          scratch.file().read(position + inFile - remaining, part, part.length);
          found.update(part);
          if (part.length == remaining && found.getValue() != checksum.getValue()) {
            throw new StorageException(
                StorageException.Kind.IO, "the temporary file of a streamed value is damaged");
          }
          return ByteBuffer.wrap(part);
        }
      };
    }
  }

  /** Call before a transaction runs again. */
  public void startAttempt() {
    if (current != null) {
      earlier.forEach(current::putIfAbsent);
      earlier = current;
      filledEarlier = Set.copyOf(filled);
      current = null;
    }
  }

  /** Whether an earlier attempt has read this stream, or one for this place. */
  public boolean knows(Object place, InputStream source) {
    return earlier.containsKey(source) || filledEarlier.contains(place);
  }

  /**
   * Reads all that the stream has left, at most so many bytes; or gives what an earlier attempt
   * read of it.
   */
  public Upload read(Object place, InputStream source, int most) throws IOException {
    Upload known = earlier.remove(source);
    current = current != null ? current : new IdentityHashMap<>();
    Upload upload;
    try {
      upload = read(known, source, most);
    } catch (IOException | RuntimeException e) {
      Upload failed = new Upload(source, Layer.NO_BYTES);
      failed.failure = e;
      current.put(source, failed);
      throw e;
    }
    if (upload.inFile > 0 || upload.tail.length > 0) {
      filled.add(place);
    } else if (known == null && !current.containsKey(source) && filledEarlier.contains(place)) {
      throw new IllegalStateException(
          "the stream is empty now that the transaction runs again; create it, with its wrappers, before transact");
    }
    current.putIfAbsent(source, upload);
    return upload;
  }

  private Upload read(@Nullable Upload known, InputStream source, int most) throws IOException {
    if (known != null && known.failure instanceof IOException failure) {
      throw failure;
    } else if (known != null && known.failure instanceof RuntimeException failure) {
      throw failure;
    }
    byte[] start = known == null || known.isWhole() ? readPart(source, 0, most) : Layer.NO_BYTES;
    Upload upload = known != null && start.length == 0 ? known : new Upload(source, start);
    while (upload != known && !upload.isWhole() && upload.tryMoveTailToFile()) {
      upload.tail = readPart(source, upload.inFile, most);
    }
    if (upload != known && upload.inFile > 0 && upload.isWhole() && upload.tryMoveTailToFile()) {
      upload.tail = Layer.NO_BYTES;
    }
    return upload;
  }

  private static byte[] readPart(InputStream source, int done, int most) throws IOException {
    byte[] part = source.readNBytes(Math.min(Layer.STREAMED_LENGTH, most - done + 1));
    Limits.checkStreamed((long) done + part.length, most);
    return part;
  }

  /** Does what {@link #close} does, and keeps nothing else reachable. */
  public Runnable closer() {
    return scratch::close;
  }

  @Override
  public void close() {
    scratch.close();
  }
}
