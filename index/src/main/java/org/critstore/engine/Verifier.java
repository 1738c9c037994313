package org.critstore.engine;

import java.util.BitSet;
import java.util.function.LongConsumer;
import org.agrona.collections.Int2IntCounterMap;
import org.agrona.collections.IntHashSet;
import org.critstore.engine.state.Catalog;
import org.critstore.engine.state.State;
import org.critstore.memtable.Overlay;
import org.critstore.storage.StorageException;
import org.critstore.storage.file.StoreFile;
import org.critstore.storage.page.HeaderPair;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Piece;
import org.critstore.storage.version.Checkpoint;
import org.critstore.storage.version.DataFile;
import org.critstore.storage.version.Extent;
import org.critstore.storage.version.Pager;
import org.critstore.storage.version.SpaceMap;
import org.critstore.storage.version.Version;
import org.critstore.tree.check.TreeVerifier;
import org.jspecify.annotations.Nullable;

/**
 * Checks a whole store: its headers, its last checkpoint, its newest version and its log. It is
 * made while the engine holds still, runs beside the writer, and releases the two versions that it
 * was given.
 *
 * @param newestContent what the writer counts as used, or null in a read-only store
 */
record Verifier(
    StoreFile file,
    Checkpoint checkpoint,
    Version newest,
    SpaceMap.@Nullable Content newestContent) {
  static Verifier of(DataFile store, SpaceMap.@Nullable Content newestContent) {
    return new Verifier(
        store.file(), store.retainCheckpoint(), store.newest().retain(), newestContent);
  }

  /** Progress counts the entries of the state, which may have more or fewer than the trees. */
  void run(State state, LongConsumer progress) {
    try {
      state.verifyLog();
      state.overlays().forEach(Overlay::verifyValues);
      BoundedProgress bounded = bounded(state, progress);
      verifyFile(bounded);
      bounded.finish();
    } finally {
      checkpoint.version().release();
      newest.release();
    }
  }

  private BoundedProgress bounded(State state, LongConsumer progress) {
    try {
      return new BoundedProgress(state, progress);
    } catch (RuntimeException e) {
      verifyFile(entries -> {}); // It names the page that was damaged after its first use.
      throw e;
    }
  }

  private void verifyFile(LongConsumer progress) {
    verifyHeaders();
    SpaceMap stored = SpaceMap.load(newest.pager(), checkpoint.header());
    stored.usedAndOwnPages(checkpoint.header().pageCount());
    boolean same = newest.catalog().equals(checkpoint.version().catalog());
    Reached reached = verifyTrees(checkpoint.version(), same ? progress : entries -> {});
    reached.requireSame(new SpaceMap.Content(stored.usedPages(), stored.extents()));
    if (!same) {
      reached = verifyTrees(newest, progress);
    }
    if (newestContent != null) {
      reached.requireSame(newestContent);
    }
  }

  private void verifyHeaders() {
    HeaderPair headers = HeaderPair.read(file);
    if (headers.first() == null || headers.second() == null) {
      throw StorageException.corrupt(
          file.path(),
          headers.first() == null ? 0 : 1,
          "it is one of the two headers; opening the store for writing mends it from the other");
    }
  }

  private static Reached verifyTrees(Version version, LongConsumer progress) {
    Pager pager = version.pager();
    Reached reached = new Reached(version);
    version.map().forEachMapPage(pager, version::requireBorn);
    TreeVerifier.verify(pager, Catalog.descriptor(version.catalog()), reached, entries -> {});
    Catalog.of(version)
        .forEach(
            (name, index) -> TreeVerifier.verify(pager, index.descriptor(), reached, progress));
    return reached;
  }

  /** What the trees of one version use. */
  private static final class Reached implements TreeVerifier.Claim {
    private final Version version;
    private final BitSet pages = new BitSet();

    /** By extent, the bytes of its pieces, and the pages up to the last of them. */
    private final Int2IntCounterMap liveBytes = new Int2IntCounterMap(0);

    private final Int2IntCounterMap leastPages = new Int2IntCounterMap(0);

    Reached(Version version) {
      this.version = version;
    }

    @Override
    public void page(long ref) {
      require(!pages.get(Page.number(ref)), Page.number(ref), "it is used twice");
      pages.set(Page.number(ref));
      version.requireBorn(ref);
    }

    @Override
    public void piece(Piece piece) {
      liveBytes.getAndAdd(piece.extent(), piece.length());
      leastPages.put(piece.extent(), Math.max(leastPages.get(piece.extent()), piece.extentPages()));
    }

    /** Uses the map's pages up. */
    void requireSame(SpaceMap.Content map) {
      BitSet all = (BitSet) pages.clone();
      IntHashSet listed = new IntHashSet();
      for (Extent extent : map.extents()) {
        int first = extent.first();
        require(all.get(first, extent.end()).isEmpty(), first, "its extent's pages are used twice");
        require(
            liveBytes.get(first) == extent.liveBytes() && leastPages.get(first) <= extent.pages(),
            first,
            "the space map miscounts the values of its extent");
        all.set(first, extent.end());
        listed.add(first);
      }
      liveBytes.forEach(
          (first, bytes) ->
              require(
                  listed.contains(first),
                  first,
                  "a value lies there, but the space map has no such extent"));
      map.pages().xor(all);
      int number = map.pages().nextSetBit(0);
      if (number >= 0) {
        require(!all.get(number), number, "it is in use, but marked as free");
        throw version.pager().corrupt(number, "it is neither in use nor free");
      }
    }

    private void require(boolean condition, int number, String problem) {
      if (!condition) {
        throw version.pager().corrupt(number, problem);
      }
    }
  }
}
