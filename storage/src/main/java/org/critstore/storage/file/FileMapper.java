package org.critstore.storage.file;

import static java.lang.invoke.MethodType.methodType;

import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileChannel.MapMode;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import org.agrona.CloseHelper;
import org.critstore.storage.Daemons;
import org.jspecify.annotations.Nullable;

/**
 * Makes the mappings of one open file, and as few as it can.
 *
 * <p>From Java 22 on they belong to a shared arena, and closing that unmaps them safely: a thread
 * that still reads gets an {@link IllegalStateException}. Before, unmapping under a reader kills
 * the JVM, so it is left to the garbage collector. As that may take long, and a process gets only
 * about 65,000 mappings, all who open a file share those that are still there.
 *
 * <p>On an overlay file system, opening a file of a lower layer for writing copies it up. Its
 * identity stays, and reads follow it, but mappings through earlier descriptors go on showing the
 * lower file. So a writer shares only writers' mappings, and a reader tests what it is to use.
 */
final class FileMapper implements AutoCloseable {
  private static final int MIN_SWEEP = 64;
  private static final int TESTED_BYTES = 8 << 10;
  private static final @Nullable Arenas ARENAS = Arenas.find();

  /** While a mapping exists, no other file can get the identity of its own. */
  private static final Known SHARED = new Known();

  private final Object identity;
  private final boolean writable;
  private final Known known;
  private final @Nullable AutoCloseable arena = ARENAS == null ? null : ARENAS.open();

  /** The start of a data file changes with each writer, so its test vouches for the rest. */
  private volatile @Nullable Mapping head;

  /** Whether mapped bytes are those that a read at this position of the file gives. */
  @FunctionalInterface
  interface Comparison {
    boolean agrees(ByteBuffer mapped, long position) throws IOException;
  }

  /** The file is known by its identity, or after its head by the mapping of that. */
  private record Place(Object file, long position) {}

  private static final class Mapping extends WeakReference<ByteBuffer> {
    final boolean byWriter;

    Mapping(ByteBuffer buffer, boolean byWriter) {
      super(buffer);
      this.byWriter = byWriter;
    }
  }

  /** The longest mapping at each place. */
  private static final class Known {
    private final Map<Place, Mapping> mappings = new HashMap<>();
    private int sweepAt = MIN_SWEEP;

    synchronized @Nullable Mapping get(Place place) {
      return mappings.get(place);
    }

    synchronized void put(Place place, Mapping mapping) {
      if (mappings.size() >= sweepAt) {
        mappings.values().removeIf(each -> each.refersTo(null));
        sweepAt = Math.max(MIN_SWEEP, 2 * mappings.size());
      }
      mappings.put(place, mapping);
    }
  }

  /** The foreign memory API, which code for Java 17 cannot name. */
  private record Arenas(MethodHandle ofShared, MethodHandle map, MethodHandle asByteBuffer) {
    static @Nullable Arenas find() {
      if (Runtime.version().feature() < 22) {
        return null;
      }
      try {
        Class<?> arena = Class.forName("java.lang.foreign.Arena");
        Class<?> segment = Class.forName("java.lang.foreign.MemorySegment");
        MethodHandles.Lookup lookup = MethodHandles.publicLookup();
        return new Arenas(
            lookup.findStatic(arena, "ofShared", methodType(arena)),
            lookup.findVirtual(
                FileChannel.class,
                "map",
                methodType(segment, MapMode.class, long.class, long.class, arena)),
            lookup.findVirtual(segment, "asByteBuffer", methodType(ByteBuffer.class)));
      } catch (ReflectiveOperationException e) {
        throw new LinkageError("java.lang.foreign", e);
      }
    }

    AutoCloseable open() {
      try {
        return (AutoCloseable) ofShared.invoke();
      } catch (RuntimeException | Error e) {
        throw e;
      } catch (Throwable e) {
        throw new LinkageError("Arena.ofShared", e);
      }
    }

    ByteBuffer map(
        FileChannel channel, MapMode mode, long position, long length, AutoCloseable arena)
        throws IOException {
      try {
        Object segment = map.invoke(channel, mode, position, length, arena);
        return (ByteBuffer) asByteBuffer.invoke(segment);
      } catch (IOException | RuntimeException | Error e) {
        throw e;
      } catch (Throwable e) {
        throw new LinkageError("FileChannel.map", e);
      }
    }
  }

  FileMapper(Object identity, boolean writable) {
    this.identity = identity;
    this.writable = writable;
    // A path, which stands in where files have no identity, may come to name another file.
    known = arena != null || identity instanceof Path ? new Known() : SHARED;
  }

  /**
   * Cuts the view from a mapping that is there, or else from one that {@code mapper} makes. Null if
   * even that does not show the file, which must then be opened again.
   */
  @Nullable ByteBuffer view(long position, int length, Callable<ByteBuffer> mapper, Comparison test)
      throws IOException {
    Mapping voucher = position == 0 ? null : head;
    Place place = new Place(voucher == null ? identity : voucher, position);
    boolean trusted = writable || voucher != null;
    int tested = Math.min(length, TESTED_BYTES);
    int from = position == 0 ? 0 : length - tested; // A log changes at its end.
    Mapping mapping = known.get(place);
    ByteBuffer buffer = mapping == null || (writable && !mapping.byWriter) ? null : mapping.get();
    if (buffer == null
        || buffer.capacity() < length
        || !(trusted || test.agrees(buffer.slice(from, tested), position + from))) {
      buffer = mapUninterrupted(mapper);
      if (!(trusted || test.agrees(buffer.slice(from, tested), position + from))) {
        return null;
      }
      mapping = new Mapping(buffer, writable);
      known.put(place, mapping);
    }
    if (position == 0) {
      head = mapping;
    }
    return buffer.slice(0, length);
  }

  /** For the mapper that {@link #view} is given. */
  ByteBuffer map(FileChannel channel, MapMode mode, long position, long length) throws IOException {
    return ARENAS == null || arena == null
        ? channel.map(mode, position, length)
        : ARENAS.map(channel, mode, position, length, arena);
  }

  /** No one shares it. */
  ByteBuffer mapForWriting(FileChannel channel, long position, long length) throws IOException {
    return mapUninterrupted(() -> map(channel, MapMode.READ_WRITE, position, length));
  }

  /**
   * Maps in a thread that no one interrupts. A channel that is interrupted while it maps throws
   * after the mapping is made, and then nothing ever unmaps it.
   */
  private static ByteBuffer mapUninterrupted(Callable<ByteBuffer> mapper) throws IOException {
    AtomicReference<Object> result = new AtomicReference<>();
    Semaphore done = new Semaphore(0);
    Daemons.POOL.execute(
        () -> {
          try {
            result.set(mapper.call());
          } catch (Exception | Error e) {
            result.set(e);
          } finally {
            done.release();
          }
        });
    done.acquireUninterruptibly();
    if (result.get() instanceof ByteBuffer mapping) {
      return mapping;
    } else if (result.get() instanceof Error error) {
      throw error;
    }
    IOException failure =
        result.get() instanceof IOException io ? io : new IOException((Exception) result.get());
    if (failure.getCause() instanceof OutOfMemoryError) { // The JDK says only "Map failed".
      throw new IOException(
          "the process has no address space or no mappings left; raise its limit (ulimit -v), or vm.max_map_count",
          failure);
    }
    throw failure;
  }

  @Override
  public void close() {
    CloseHelper.quietClose(arena);
  }
}
