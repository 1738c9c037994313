package org.critstore.storage.file;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.agrona.CloseHelper;
import org.critstore.storage.FileAccess;
import org.jspecify.annotations.Nullable;

/**
 * A real file that no interrupt can close.
 *
 * <p>An interrupt closes a {@link FileChannel} for every thread. So writes go through {@link
 * RandomAccessFile} and syncs through {@link AsynchronousFileChannel}, which are immune. A spare
 * channel maps the file and serves reads without a lock; it is opened again when it is lost.
 */
final class LocalFileHandle implements FileHandle {
  private static final int MAX_ATTEMPTS = 1000;
  private static final int MAX_COMPARISONS = 8;

  /** The JDK keeps a direct buffer for each thread, as large as its largest channel read. */
  private static final int MAX_CHANNEL_READ = 64 << 10;

  /** {@link RandomAccessFile} copies each call's bytes to a native buffer of that size. */
  private static final int MAX_TRANSFER = 1 << 20;

  private static final int MAX_MAPPING = 1 << 30;

  /** The handles that have a lock, by the identity of their file. */
  private static final Map<Object, LocalFileHandle> LOCKING = new ConcurrentHashMap<>();

  private final Path path;
  private final Object identity;
  private final RandomAccessFile file;
  private final AsynchronousFileChannel syncChannel;
  private final FileMapper mapper;
  private final AtomicReference<@Nullable FileChannel> spareChannel = new AtomicReference<>();
  private final ReentrantLock pointerLock = new ReentrantLock();

  /** The file pointer, or -1 if it is unknown. Guarded by {@code pointerLock}. */
  private long pointer;

  private boolean deleteOnClose;

  /** For the thread that overwrites. A resize drops it. */
  private volatile @Nullable WriteWindow window;

  private boolean mapsWrites = WriteWindow.IS_SAFE;

  /** Guarded by this. */
  private @Nullable FileLock lock;

  private volatile boolean closed;

  /** Whether the descriptors are known to map a lower layer of an overlay, which is out of date. */
  private volatile boolean copiedUp;

  private LocalFileHandle(Path path, boolean writable) throws IOException {
    this.path = path;
    identity = FileAccess.identity(path);
    syncChannel =
        writable
            ? AsynchronousFileChannel.open(path, READ, WRITE)
            : AsynchronousFileChannel.open(path, READ);
    try {
      file = new RandomAccessFile(path.toFile(), writable ? "rw" : "r");
    } catch (IOException e) {
      syncChannel.close();
      // Its exception does not tell a file that has just been deleted from one that is protected.
      throw FileAccess.names(path, identity) ? e : new NoSuchFileException(path.toString());
    }
    mapper = new FileMapper(identity, writable);
  }

  static LocalFileHandle open(Path path, boolean writable) throws IOException {
    boolean wasFilled = false;
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      try {
        LocalFileHandle opened = new LocalFileHandle(path, writable);
        if (opened.isAtItsPath()) {
          return opened;
        }
        opened.close();
      } catch (AccessDeniedException e) {
        // A new file is private until its creator has given it the store's access rights.
        if (attempt == MAX_ATTEMPTS - 1 || wasFilled) {
          throw e;
        }
        wasFilled = Files.size(path) > 0;
        LockSupport.parkNanos(TimeUnit.MICROSECONDS.toNanos(100));
      }
    }
    throw new IOException("The file keeps being replaced");
  }

  static LocalFileHandle openAndUnlink(Path path) throws IOException {
    LocalFileHandle opened = open(path, true);
    opened.spareChannel(); // It needs the path.
    opened.deleteOnClose = !path.toFile().delete(); // Windows keeps an open file.
    return opened;
  }

  @Override
  public long size() throws IOException {
    return syncChannel.size();
  }

  @Override
  public int read(long position, byte[] into, int length) throws IOException {
    FileChannel channel = Thread.currentThread().isInterrupted() ? null : spareChannel();
    if (channel == null) {
      return readAtPointer(position, into, length);
    }
    try {
      ByteBuffer target = ByteBuffer.wrap(into, 0, length);
      int count = 0;
      while (count >= 0 && target.position() < length) {
        target.limit(Math.min(length, target.position() + MAX_CHANNEL_READ));
        count = channel.read(target, position + target.position());
      }
      return target.position();
    } catch (ClosedChannelException interrupted) {
      return readAtPointer(position, into, length);
    }
  }

  private int readAtPointer(long position, byte[] into, int length) throws IOException {
    pointerLock.lock();
    try {
      pointer = -1;
      file.seek(position);
      int done = 0;
      while (done < length) {
        int count = file.read(into, done, Math.min(length - done, MAX_TRANSFER));
        if (count < 0) {
          break;
        }
        done += count;
      }
      return done;
    } finally {
      pointerLock.unlock();
    }
  }

  @Override
  public void write(long position, byte[] bytes, int length) throws IOException {
    pointerLock.lock();
    try {
      boolean inPlace = pointer == position;
      pointer = -1;
      if (!inPlace) {
        file.seek(position);
      }
      for (int done = 0; done < length; done += MAX_TRANSFER) {
        file.write(bytes, done, Math.min(length - done, MAX_TRANSFER));
      }
      pointer = position + length;
    } finally {
      pointerLock.unlock();
    }
  }

  @Override
  public void overwrite(long position, byte[] bytes, int length) throws IOException {
    WriteWindow known = window;
    if (mapsWrites && (known == null || !known.covers(position, length))) {
      known = tryMapWindow(position);
      window = known;
    }
    if (closed
        || known == null
        || !known.covers(position, length)
        || !known.tryWrite(position, bytes, length)) {
      write(position, bytes, length);
    }
  }

  private @Nullable WriteWindow tryMapWindow(long position) {
    try {
      long length = Math.max(0, Math.min(size() - position, WriteWindow.MAX_BYTES));
      return new WriteWindow(position, mapper.mapForWriting(file.getChannel(), position, length));
    } catch (IOException | OutOfMemoryError refused) {
      mapsWrites = false; // Calls do as well.
      return null;
    }
  }

  @Override
  public void resize(long size) throws IOException {
    window = null;
    pointerLock.lock();
    try {
      pointer = -1;
      file.setLength(size);
    } finally {
      pointerLock.unlock();
    }
  }

  @Override
  public boolean tryShorten(long size) throws IOException {
    try {
      resize(size);
      return true;
    } catch (IOException e) {
      if (FileAccess.ON_WINDOWS && !closed) { // Only a translated message names the cause.
        return false;
      }
      throw e;
    }
  }

  @Override
  public void sync() throws IOException {
    syncChannel.force(false);
  }

  @Override
  public synchronized boolean tryLock(long position) throws IOException {
    FileLock held = lock;
    lock = null;
    if (held != null) {
      held.release(); // The JVM refuses a lock that it believes it has.
    }
    try {
      lock = syncChannel.tryLock(position, 1, false);
    } catch (OverlappingFileLockException heldInThisJvm) {
      return false;
    }
    if (lock != null) {
      LOCKING.put(identity, this);
    }
    return lock != null;
  }

  /** Takes this process's lock on a file afresh, if it had one, after a descriptor was closed. */
  static void renewLock(@Nullable Path path) {
    try {
      LocalFileHandle holder = path == null ? null : LOCKING.get(FileAccess.identity(path));
      if (holder != null) {
        holder.renewLock();
      }
    } catch (IOException goneOrClosed) {
      // A writer renews its lock before each change anyway.
    }
  }

  private synchronized void renewLock() throws IOException {
    if (lock != null) {
      tryLock(lock.position());
    }
  }

  @Override
  public ByteBuffer map(long position, int length) throws IOException {
    ByteBuffer view = mapper.view(position, length, () -> mapAhead(position, length), this::agrees);
    if (view == null) {
      copiedUp = true;
      throw new IOException("It was copied to another layer of the file system");
    }
    return view;
  }

  /** Tries again, as a writer may change the bytes between the two reads. */
  private boolean agrees(ByteBuffer mapped, long position) throws IOException {
    byte[] read = new byte[mapped.capacity()];
    byte[] shown = new byte[read.length];
    for (int attempt = 0; attempt < MAX_COMPARISONS; attempt++) {
      int count = read(position, read, read.length);
      mapped.get(0, shown, 0, count);
      if (Arrays.equals(read, 0, count, shown, 0, count)) {
        return true;
      }
    }
    return false;
  }

  /** Maps as much of the file as there is, which serves later calls as the store grows into it. */
  private ByteBuffer mapAhead(long position, int length) throws IOException {
    long there = Math.min(size() - position, MAX_MAPPING);
    try {
      return mapThroughSpare(position, Math.max(there, length));
    } catch (IOException e) {
      if (there <= length) {
        throw e;
      }
      return mapThroughSpare(position, length); // The writer may have shortened the file.
    }
  }

  private ByteBuffer mapThroughSpare(long position, long length) throws IOException {
    while (true) { // Each further round needs a further interrupt of a reader.
      FileChannel channel = spareChannel();
      if (channel == null) {
        // As after a compaction. An interrupt would close the whole file, so this comes last.
        return mapper.map(file.getChannel(), FileChannel.MapMode.READ_ONLY, position, length);
      }
      try {
        return mapper.map(channel, FileChannel.MapMode.READ_ONLY, position, length);
      } catch (ClosedChannelException lost) {
        spareChannel.compareAndSet(channel, null);
      }
    }
  }

  /** Null if the channel is lost and the file can no longer be opened by its path. */
  private @Nullable FileChannel spareChannel() {
    FileChannel known = spareChannel.get();
    if (known != null && known.isOpen()) {
      return known;
    }
    if (closed || !isAtItsPath()) {
      return null;
    }
    try {
      FileChannel opened = FileChannel.open(path, READ);
      if (!isAtItsPath() || !spareChannel.compareAndSet(known, opened) || closed) {
        opened.close();
      }
      return opened; // If it is closed, the caller falls back as after an interrupt.
    } catch (IOException refused) {
      return null; // Reading and mapping can do without.
    }
  }

  private boolean isAtItsPath() {
    try {
      return !isReplaced();
    } catch (IOException gone) {
      return false;
    }
  }

  @Override
  public boolean isReplaced() throws IOException {
    return copiedUp || !FileAccess.names(path, identity);
  }

  @Override
  public void close() throws IOException {
    closed = true;
    window = null;
    LOCKING.remove(identity, this);
    pointerLock.lock(); // A descriptor must not be reused under a call that is in progress.
    try {
      CloseHelper.closeAll(spareChannel.get(), syncChannel, file, mapper);
    } finally {
      pointerLock.unlock();
    }
    if (deleteOnClose) {
      Files.deleteIfExists(path);
    }
  }
}
