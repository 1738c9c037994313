package org.critstore.engine.state;

import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.critstore.memtable.Redo;
import org.critstore.option.Feature;
import org.critstore.option.StoredOptions;
import org.critstore.storage.StorageException;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.Root;
import org.critstore.storage.version.PageWriter;
import org.critstore.storage.version.Pager;
import org.critstore.storage.version.Version;
import org.critstore.tree.Descriptor;
import org.critstore.tree.Edits;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.Tree;
import org.critstore.tree.write.TreeMerger;
import org.jspecify.annotations.Nullable;

/**
 * The tree, with id 0, that lists the indexes. A key is a name in UTF-8, and its value is:
 *
 * <pre>
 *  0  u64  ref of the index's root, or 0 if it is empty
 *  8  u64  number of entries
 * 16  u32  id
 * 20  u16  hints: 1 if the index may have keys or values outside its leaves
 * 22       the index's properties, which start with a u16 of features that a reader must know
 * </pre>
 *
 * An index without properties has two zeros there.
 */
public final class Catalog {
  private static final int KNOWN_FEATURES = StoredOptions.KNOWN;
  private static final int PROPERTIES = 22;
  private static final int MIN_SIZE = 24;
  private static final int MAY_HAVE_OVERFLOW = 1;

  /** A feature by which format 1 marks a tree with packs. Its leaves tell that too. */
  private static final int MAY_HAVE_PACKS = 0x8000;

  private static final int MAX_CACHED = 1024;
  private static final byte[] NO_PROPERTIES = {};

  private final Tree tree;
  public final BooleanSupplier isHeld;
  private final Map<String, Found> cache = new ConcurrentHashMap<>();

  /** Null until it is asked for. */
  private volatile @Nullable Boolean mayHaveExpiry;

  /** An index as the catalog lists it. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
  public record Listing(Descriptor descriptor, byte[] properties) {
    public Listing with(Descriptor changed) {
      return new Listing(changed, properties);
    }
  }

  record Found(@Nullable Listing listing, Tree tree) {
    boolean hasProperties() {
      return listing != null && listing.properties().length > 0;
    }
  }

  /** What was read is kept only if {@code isHeld} says afterwards that the pages were intact. */
  Catalog(Pager pager, Root root, BooleanSupplier isHeld) {
    tree = new Tree(pager, root);
    this.isHeld = isHeld;
  }

  public static Catalog of(Version version) {
    return new Catalog(version.pager(), version.catalog(), version::isHeld);
  }

  /** Describes the catalog's own tree. */
  public static Descriptor descriptor(Root root) {
    return new Descriptor(root, 0, true);
  }

  public Root root() {
    return tree.root();
  }

  /** An empty tree if there is no such index. */
  public Tree tree(String name) {
    return lookUp(name).tree();
  }

  public @Nullable Listing find(String name) {
    return lookUp(name).listing();
  }

  Found lookUp(String name) {
    Found found = cache.get(name);
    if (found == null) {
      byte[] key = name.getBytes(StandardCharsets.UTF_8);
      byte[] value = tree.get(key);
      Listing listing = value == null ? null : decode(key, value);
      Root root = listing == null ? Root.EMPTY : listing.descriptor().root();
      found = new Found(listing, new Tree(tree.pager, root, isHeld));
      VarHandle.acquireFence();
      if (cache.size() < MAX_CACHED && isHeld.getAsBoolean()) {
        cache.put(name, found);
      }
    }
    return found;
  }

  /** Does not read a large catalog to find out. */
  boolean mayHaveExpiry() {
    Boolean known = mayHaveExpiry;
    if (known == null) {
      known = root().size() > MAX_CACHED || listsExpiry();
      mayHaveExpiry = known;
    }
    return known;
  }

  private boolean listsExpiry() {
    boolean[] found = {false};
    try {
      forEach(
          (name, listing) ->
              found[0] |= StoredOptions.decode(name, listing.properties()).has(Feature.EXPIRY));
      return found[0];
    } catch (RuntimeException | InternalError unreadable) {
      return true; // The damage is for those who read an index to meet.
    }
  }

  List<String> names() {
    List<String> names = new ArrayList<>();
    forEachEntry((name, value) -> names.add(new String(name, StandardCharsets.UTF_8)));
    return names;
  }

  public void forEach(BiConsumer<String, Listing> action) {
    forEachEntry(
        (name, value) ->
            action.accept(new String(name, StandardCharsets.UTF_8), decode(name, value)));
  }

  /** Checks the order, as branches that share their children could list names without end. */
  private void forEachEntry(BiConsumer<byte[], byte[]> action) {
    byte[] last = null;
    for (EntryCursor cursor = tree.cursor(); cursor.next(); ) {
      byte[] name = cursor.key();
      if (!isName(name) || (last != null && Arrays.compareUnsigned(last, name) >= 0)) {
        throw invalid();
      }
      action.accept(name, cursor.value());
      last = name;
    }
  }

  private StorageException invalid() {
    return tree.pager.corrupt(tree.root().ref(), "the catalog below it has an invalid entry");
  }

  /** Writes a catalog with these listings in place of its own. Null removes an index. */
  public Catalog with(PageWriter pages, Map<String, ? extends @Nullable Listing> changes) {
    TreeMap<byte[], @Nullable ByteBuffer> entries = new TreeMap<>(Arrays::compareUnsigned);
    for (String name : changes.keySet()) {
      Listing listing = changes.get(name);
      entries.put(name.getBytes(StandardCharsets.UTF_8), listing == null ? null : encode(listing));
    }
    Descriptor written =
        new TreeMerger(pages, descriptor(root()), () -> false).merge(Edits.of(entries, null));
    return new Catalog(pages.pager(), written.root(), isHeld);
  }

  private static ByteBuffer encode(Listing listing) {
    Descriptor descriptor = listing.descriptor();
    return Page.wrap(new byte[Math.max(MIN_SIZE, PROPERTIES + listing.properties().length)])
        .putLong(descriptor.root().ref())
        .putLong(descriptor.root().size())
        .putInt(descriptor.id())
        .putChar((char) (descriptor.mayHaveOverflow() ? MAY_HAVE_OVERFLOW : 0))
        .put(listing.properties());
  }

  private Listing decode(byte[] name, byte[] value) {
    Listing listing = tryDecode(name, value);
    if (listing == null) {
      throw invalid();
    }
    return listing;
  }

  /** Null if the entry is invalid. */
  public static @Nullable Listing tryDecode(byte[] name, byte[] value) {
    if (value.length < MIN_SIZE || value.length > PROPERTIES + Redo.MAX_PROPERTIES_LENGTH) {
      return null;
    }
    ByteBuffer in = Page.wrap(value.clone());
    int features = in.getChar(PROPERTIES);
    in.putChar(PROPERTIES, (char) (features & ~MAY_HAVE_PACKS));
    Root root = new Root(in.getLong(), in.getLong());
    Descriptor descriptor =
        new Descriptor(root, in.getInt(), (in.getChar() & MAY_HAVE_OVERFLOW) != 0);
    boolean plain = value.length == MIN_SIZE && in.getChar() == 0;
    byte[] properties =
        plain ? NO_PROPERTIES : Arrays.copyOfRange(Page.bytes(in), PROPERTIES, value.length);
    requireKnownFeatures(new String(name, StandardCharsets.UTF_8), properties);
    return root.size() >= 0 && (root.size() == 0) == (root.ref() == Page.NONE)
        ? new Listing(descriptor, properties)
        : null;
  }

  static void requireKnownFeatures(String name, byte[] properties) {
    if (properties.length > 0 && (Page.wrap(properties).getChar(0) & ~KNOWN_FEATURES) != 0) {
      throw new StorageException(
          StorageException.Kind.UNSUPPORTED_FORMAT,
          "index \"" + name + "\" has a newer format; open it with a newer CritStore");
    }
  }

  /** Whether the bytes are UTF-8, without which no caller could name the index. */
  public static boolean isName(byte[] name) {
    String text = new String(name, StandardCharsets.UTF_8);
    return Arrays.equals(name, text.getBytes(StandardCharsets.UTF_8));
  }
}
