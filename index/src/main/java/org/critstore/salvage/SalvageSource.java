package org.critstore.salvage;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BinaryOperator;
import org.critstore.engine.state.Catalog;
import org.critstore.storage.page.Header;
import org.critstore.storage.page.Page;
import org.critstore.storage.version.DamagedFile;
import org.critstore.tree.Descriptor;
import org.critstore.tree.KeyInterval;
import org.critstore.tree.check.FoundLeaf;
import org.critstore.tree.check.SalvageWalk;
import org.jspecify.annotations.Nullable;

/** What can be found in a damaged data file: its indexes, and leaves that nothing leads to. */
final class SalvageSource {
  private static final String NAMELESS = "lost+found-";

  private final DamagedFile file;
  final SalvageWalk walk;
  private final Map<byte[], Found> indexes = new TreeMap<>(Arrays::compareUnsigned);

  /** The names that the catalog may have had, where it cannot be read. */
  final KeyIntervals catalogGaps = new KeyIntervals();

  /** The best entry for each name in those gaps, from any image of a catalog leaf. */
  private final Map<byte[], Mention> mentions = new TreeMap<>(Arrays::compareUnsigned);

  private @Nullable LooseLeaves loose;

  /** An index without a root is known only from a scan. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Found(int id, @Nullable Descriptor descriptor, byte[] properties) {}

  private record Mention(Catalog.Listing listing, boolean mayBeInUse, long birth) {
    static final Comparator<Mention> BY_TRUST =
        Comparator.comparing(Mention::mayBeInUse).thenComparingLong(Mention::birth);
  }

  SalvageSource(DamagedFile file) {
    this.file = file;
    walk = new SalvageWalk(file.pager());
  }

  /** The indexes by name. Call this first, and once. */
  Map<byte[], Found> findIndexes() {
    Header header = file.header();
    if (header == null) {
      catalogGaps.add(KeyInterval.ALL);
    } else {
      walk.walk(Catalog.descriptor(header.catalog()), new CatalogVisitor());
    }
    if (catalogGaps.start() != null) {
      addUnlisted();
    }
    return indexes;
  }

  private final class CatalogVisitor implements SalvageWalk.Visitor {
    @Override
    public void entry(FoundLeaf leaf, int slot, byte[] name) {
      Catalog.Listing listing = decode(leaf, slot, name);
      if (listing == null) {
        lost(KeyInterval.around(name));
      } else {
        indexes.put(
            name, new Found(listing.descriptor().id(), listing.descriptor(), listing.properties()));
      }
    }

    @Override
    public void lost(KeyInterval span) {
      catalogGaps.add(span);
    }
  }

  private static Catalog.@Nullable Listing decode(FoundLeaf leaf, int slot, byte[] name) {
    byte[] value = leaf.shortValue(slot);
    return value == null || !Catalog.isName(name) ? null : Catalog.tryDecode(name, value);
  }

  /** Adds the indexes that the scan finds, under a made-up name if no image of theirs is left. */
  private void addUnlisted() {
    Set<Integer> nameless = new TreeSet<>(looseLeaves().owners());
    indexes.values().forEach(found -> nameless.remove(found.id()));
    mentions.forEach(
        (name, mention) -> {
          int id = mention.listing().descriptor().id();
          if (!indexes.containsKey(name) && (nameless.remove(id) || mention.mayBeInUse())) {
            indexes.put(name, new Found(id, null, mention.listing().properties()));
          }
        });
    for (int id : nameless) {
      byte[] name = (NAMELESS + HexFormat.of().toHexDigits(id)).getBytes(StandardCharsets.UTF_8);
      while (indexes.putIfAbsent(name, new Found(id, null, new byte[0])) != null) {
        name = Arrays.copyOf(name, name.length + 1);
        name[name.length - 1] = '+';
      }
    }
  }

  /** Scans the file the first time. */
  LooseLeaves looseLeaves() {
    if (loose == null) {
      LooseLeaves leaves = new LooseLeaves(file.scratch());
      DamagedFile.Usage usage = file.usage();
      file.scan(
          (number, page) -> {
            long ref = Page.ref(number, Page.birth(page, 0));
            boolean mayBeInUse = usage.mayBeInUse(number, page);
            if (Page.kind(page, 0) == Page.LEAF && Page.owner(page, 0) == 0) {
              noteMentions(FoundLeaf.read(file.pager(), ref), mayBeInUse);
            } else if (Page.kind(page, 0) == Page.LEAF && mayBeInUse) {
              leaves.add(ref);
            }
          });
      loose = leaves;
    }
    return loose;
  }

  private void noteMentions(@Nullable FoundLeaf leaf, boolean mayBeInUse) {
    for (int slot = 0; leaf != null && slot < leaf.count(); slot++) {
      byte[] name = leaf.key(slot);
      if (name != null && catalogGaps.contains(name)) {
        Catalog.Listing listing = decode(leaf, slot, name);
        if (listing != null) {
          Mention mention = new Mention(listing, mayBeInUse, leaf.birth());
          mentions.merge(name, mention, BinaryOperator.maxBy(Mention.BY_TRUST));
        }
      }
    }
  }
}
