package org.critstore.storage.simulation;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.critstore.storage.StorePaths;
import org.critstore.storage.file.Disk;
import org.critstore.storage.file.FileHandle;
import org.critstore.storage.lock.StoreLocks;
import org.critstore.storage.rights.FileRights;
import org.critstore.storage.simulation.Step.Interceptor;
import org.critstore.storage.simulation.Step.Kind;
import org.critstore.storage.simulation.Step.Outcome;

/**
 * A file system in memory that knows what is not yet durable. A crash does not disturb it, but
 * yields another disk, so that one run can be crashed at each of its steps in many ways.
 *
 * <p>Safe for any number of threads. The interceptor is called outside the disk's monitor.
 */
public final class SimulatedDisk implements Disk {
  public static final int SECTOR = 512;

  public static final String IO_ERROR = "Input/output error";
  private static final String IN_USE = "The file is being used by another process";
  public static final String DISK_FULL = "No space left on device";

  private final Map<Path, Inode> names = new TreeMap<>();
  private final Map<Path, Inode> durableNames = new TreeMap<>();
  private final Rules rules;
  private final List<Link> unsyncedLinks = new ArrayList<>();

  private final List<OpenFile> openFiles = new ArrayList<>();
  private final Set<OpenFile> mappedFiles = new HashSet<>();
  private final SimulatedLocks locks = new SimulatedLocks();
  private final List<Step> retriedSyncs = new ArrayList<>();
  private final SplittableRandom random;
  private volatile Interceptor interceptor = Interceptor.NONE;
  private boolean tellsRoom;
  private int capacityBlocks = Integer.MAX_VALUE;

  /** What a platform refuses. */
  public enum Rules {
    POSIX,
    /**
     * A file that is open cannot be renamed, replaced or deleted. One that is mapped cannot be
     * shortened, replaced or deleted, and stays mapped until the process dies or {@link
     * #unmapClosed}. A lock bars others from its byte. A sync through a read-only handle does
     * nothing.
     */
    WINDOWS
  }

  /** A create has no source, and a delete no target. */
  private record Link(Path source, Path target, Inode inode) {
    Path directory() {
      return (source != null ? source : target).getParent();
    }

    void applyTo(Map<Path, Inode> entries) {
      if (source != null) {
        entries.remove(source, inode);
      }
      if (target != null) {
        entries.put(target, inode);
      }
    }
  }

  /** The seed decides how much of a failing write or sync is done. */
  public SimulatedDisk(long seed) {
    this(seed, Rules.POSIX);
  }

  public SimulatedDisk(long seed, Rules rules) {
    this.rules = rules;
    random = new SplittableRandom(seed);
  }

  public void intercept(Interceptor next) {
    interceptor = next;
  }

  public synchronized void limitTo(int blocks) {
    capacityBlocks = blocks;
  }

  /** As if another program took all but so many blocks. */
  public synchronized void leave(int blocks) {
    capacityBlocks = usedBlocks() + blocks;
    tellRoom();
  }

  /** What the next process finds: the cache is intact, and nothing more is durable. */
  public synchronized SimulatedDisk afterProcessDeath() {
    Map<Inode, Inode> copies = new HashMap<>();
    Function<Inode, Inode> copy = inode -> copies.computeIfAbsent(inode, Inode::copy);
    SimulatedDisk next = new SimulatedDisk(0, rules);
    names.forEach((path, inode) -> next.names.put(path, copy.apply(inode)));
    durableNames.forEach((path, inode) -> next.durableNames.put(path, copy.apply(inode)));
    for (Link link : unsyncedLinks) {
      next.unsyncedLinks.add(new Link(link.source(), link.target(), copy.apply(link.inode())));
    }
    return next;
  }

  public synchronized SimulatedDisk afterPowerLoss(Luck luck) {
    SimulatedDisk next = new SimulatedDisk(0, rules);
    next.names.putAll(durableNames);
    for (Link link : unsyncedLinks) {
      if (luck.keepsChange()) {
        link.applyTo(next.names);
      }
    }
    next.names.replaceAll((path, inode) -> inode.afterPowerLoss(luck));
    next.durableNames.putAll(next.names);
    return next;
  }

  /** Durable damage to a file at rest. */
  public synchronized void flipByte(Path path, int position) {
    Inode inode = names.get(path);
    byte[] one = new byte[1];
    inode.cache().read(position, one, 1);
    one[0] = (byte) ~one[0];
    inode.write(position, one, 1);
    inode.sync();
  }

  /** What the garbage collector does at some time. */
  public synchronized void unmapClosed() {
    mappedFiles.retainAll(openFiles);
  }

  /** As if each process had closed a descriptor of each file, and a job had deleted lock files. */
  public synchronized void loseLocks() {
    loseLockFiles();
    openFiles.forEach(file -> file.lockedByte = -1);
  }

  public synchronized void loseLockFiles() {
    locks.loseAll();
  }

  public synchronized List<Path> files() {
    return List.copyOf(names.keySet());
  }

  /** The files and locks that are open. */
  public synchronized List<Path> inUse() {
    return Stream.concat(openFiles.stream().map(file -> file.path), locks.inUse().stream())
        .toList();
  }

  /** Syncs of an open file whose sync had failed before. */
  public synchronized List<Step> retriedSyncs() {
    return List.copyOf(retriedSyncs);
  }

  private Outcome step(Kind kind, Path path) throws IOException {
    Outcome outcome = interceptor.before(new Step(kind, path));
    if (outcome == Outcome.FAILED) {
      throw new IOException(IO_ERROR);
    }
    return outcome;
  }

  private void link(Path source, Path target, Inode inode) {
    Link link = new Link(source, target, inode);
    link.applyTo(names);
    unsyncedLinks.add(link);
  }

  private Inode find(Path path) throws IOException {
    Inode inode = names.get(path);
    if (inode == null) {
      throw new NoSuchFileException(path.toString());
    }
    return inode;
  }

  private boolean barsByOpening(Inode inode) {
    return hasWindowsRules() && openFiles.stream().anyMatch(file -> file.inode == inode);
  }

  private boolean barsByMapping(Inode inode) {
    return hasWindowsRules() && mappedFiles.stream().anyMatch(file -> file.inode == inode);
  }

  /** Negative if the limit was set below what is used. */
  private int freeBlocks() {
    return capacityBlocks == Integer.MAX_VALUE ? capacityBlocks : capacityBlocks - usedBlocks();
  }

  /** A deleted file takes room for as long as it is open. */
  private int usedBlocks() {
    Set<Inode> live = new HashSet<>(names.values());
    openFiles.forEach(file -> live.add(file.inode));
    return live.stream().mapToInt(Inode::usedBlocks).sum();
  }

  @Override
  public Path resolve(Path path) {
    return path;
  }

  @Override
  public List<Path> list(Path directory) {
    return files().stream().filter(file -> directory.equals(file.getParent())).toList();
  }

  /** Every directory exists. */
  @Override
  public void createDirectory(Path directory) {}

  @Override
  public synchronized long usableBytes(Path directory) {
    return tellsRoom ? (long) Math.max(0, freeBlocks()) * Inode.BLOCK : Long.MAX_VALUE;
  }

  /** Otherwise the disk is full without warning, as under a quota. */
  public synchronized void tellRoom() {
    tellsRoom = true;
  }

  @Override
  public boolean hasWindowsRules() {
    return rules == Rules.WINDOWS;
  }

  @Override
  public boolean exists(Path path) {
    interceptor.beforeLookup();
    return has(path);
  }

  private synchronized boolean has(Path path) {
    return names.containsKey(path);
  }

  @Override
  public FileHandle open(Path path, boolean writable) throws IOException {
    step(Kind.OPEN, path);
    synchronized (this) {
      return register(new OpenFile(path, find(path), writable));
    }
  }

  @Override
  public FileHandle create(Path path, FileRights rights) throws IOException {
    step(Kind.CREATE, path);
    synchronized (this) {
      if (has(path)) {
        throw new FileAlreadyExistsException(path.toString());
      }
      link(null, path, new Inode());
      return register(new OpenFile(path, find(path), true));
    }
  }

  private FileHandle register(OpenFile file) {
    openFiles.add(file);
    return file;
  }

  /** It is on a disk of its own, which never fails or fills. */
  @Override
  public FileHandle createScratch() throws IOException {
    Path path = Path.of("/scratch");
    return new SimulatedDisk(0).create(path, FileRights.DEFAULT);
  }

  @Override
  public void rename(Path source, Path target) throws IOException {
    step(Kind.RENAME, target);
    synchronized (this) {
      Inode replaced = names.get(target);
      if (barsByOpening(find(source)) || barsByOpening(replaced) || barsByMapping(replaced)) {
        throw new IOException(IN_USE);
      }
      link(source, target, find(source));
    }
  }

  @Override
  public boolean tryDelete(Path path) throws IOException {
    if (has(path)) {
      step(Kind.DELETE, path);
      synchronized (this) {
        if (barsByOpening(find(path)) || barsByMapping(find(path))) {
          return false;
        }
        link(path, null, find(path));
      }
    }
    return true;
  }

  @Override
  public void syncIfWritable(Path path) throws IOException {
    try (FileHandle file = open(path, true)) {
      file.sync();
    }
  }

  @Override
  public void syncDirectory(Path directory) throws IOException {
    if (step(Kind.SYNC_DIRECTORY, directory) == Outcome.DONE) {
      synchronized (this) {
        List<Link> here =
            unsyncedLinks.stream().filter(link -> link.directory().equals(directory)).toList();
        here.forEach(link -> link.applyTo(durableNames));
        unsyncedLinks.removeAll(here);
      }
    }
  }

  @Override
  public StoreLocks lock(StorePaths paths, boolean writer, FileRights rights) throws IOException {
    step(Kind.LOCK, paths.lock());
    return locks.join(paths, writer);
  }

  private final class OpenFile implements FileHandle {
    private final Path path;
    private final Inode inode;
    private final boolean writable;
    private boolean syncFailed;
    private long lockedByte = -1;

    OpenFile(Path path, Inode inode, boolean writable) {
      this.path = path;
      this.inode = inode;
      this.writable = writable;
    }

    private Inode require(boolean writing) throws IOException {
      if (!openFiles.contains(this)) {
        throw new ClosedChannelException();
      }
      if (writing && !writable) {
        throw new IOException("Bad file descriptor");
      }
      return inode;
    }

    private boolean isLockedByAnother(long position, long length) {
      return openFiles.stream()
          .filter(other -> other != this && other.inode == inode)
          .anyMatch(other -> other.lockedByte >= position && other.lockedByte < position + length);
    }

    private void requireUnlocked(long position, int length) throws IOException {
      if (hasWindowsRules() && isLockedByAnother(position, length)) {
        throw new IOException("Another process has locked a portion of the file");
      }
    }

    @Override
    public boolean tryLock(long position) {
      synchronized (SimulatedDisk.this) {
        lockedByte = isLockedByAnother(position, 1) ? -1 : position;
        return lockedByte == position;
      }
    }

    @Override
    public long size() throws IOException {
      step(Kind.SIZE, path);
      synchronized (SimulatedDisk.this) {
        return require(false).cache().size();
      }
    }

    @Override
    public int read(long position, byte[] into, int length) throws IOException {
      step(Kind.READ, path);
      synchronized (SimulatedDisk.this) {
        requireUnlocked(position, length);
        return require(false).cache().read(Math.toIntExact(position), into, length);
      }
    }

    @Override
    public void write(long position, byte[] bytes, int length) throws IOException {
      boolean fails = interceptor.before(new Step(Kind.WRITE, path)) == Outcome.FAILED;
      synchronized (SimulatedDisk.this) {
        requireUnlocked(position, length);
        int at = Math.toIntExact(position);
        int done = require(true).fit(at, fails ? random.nextInt(length) : length, freeBlocks());
        inode.write(at, bytes, done);
        if (done < length) {
          throw new IOException(fails ? IO_ERROR : DISK_FULL);
        }
      }
    }

    @Override
    public void resize(long size) throws IOException {
      if (!tryShorten(size)) {
        throw new IOException("The operation cannot be performed on a file that is mapped");
      }
    }

    @Override
    public boolean tryShorten(long size) throws IOException {
      step(Kind.RESIZE, path);
      synchronized (SimulatedDisk.this) {
        if (size < require(true).cache().size() && barsByMapping(inode)) {
          return false;
        }
        inode.resize(Math.toIntExact(size));
        return true;
      }
    }

    @Override
    public void sync() throws IOException {
      Step step = new Step(Kind.SYNC, path);
      Outcome outcome = interceptor.before(step);
      synchronized (SimulatedDisk.this) {
        require(false);
        if (syncFailed) {
          retriedSyncs.add(step);
        }
        if (outcome == Outcome.FAILED) {
          syncFailed = true;
          inode.failSync(random.nextInt(4) > 0 ? Luck.losingAll() : Luck.tearing(random));
          throw new IOException(IO_ERROR);
        }
        if (outcome == Outcome.DONE && (writable || !hasWindowsRules())) {
          inode.sync();
        }
      }
      interceptor.afterSync();
    }

    @Override
    public ByteBuffer map(long position, int length) throws IOException {
      step(Kind.MAP, path);
      synchronized (SimulatedDisk.this) {
        mappedFiles.add(this);
        return require(false).cache().map(Math.toIntExact(position), length);
      }
    }

    @Override
    public boolean isReplaced() {
      synchronized (SimulatedDisk.this) {
        return names.get(path) != inode;
      }
    }

    @Override
    public void close() {
      synchronized (SimulatedDisk.this) {
        openFiles.remove(this);
      }
    }
  }
}
